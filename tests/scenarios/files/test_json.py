import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexfront.exact.errors import InputError
from lexfront.scenarios.files.json_text import Encoded, pieces
from lexfront.scenarios.files.reading import read_json
from lexfront.scenarios.files.writing import write_json

plain = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text()
values = st.recursive(plain, lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner), max_leaves=10)


@given(st.dictionaries(st.text(), values, max_size=4))
def test_a_document_reads_back(tmp_path_factory, document):
    path = tmp_path_factory.mktemp("json") / "document.json"
    write_json(path, document)
    assert repr(read_json(path)) == repr(document)


def test_parts_may_be_made_as_they_are_written():
    document = {"a": iter([Encoded("{}", [['"x": 1'], ['"y": 2']])]), "b": Encoded("[]", []), "c": iter([])}
    assert json.loads("".join(pieces(document))) == {"a": [{"x": 1, "y": 2}], "b": [], "c": []}


@pytest.mark.parametrize("text", ['{"a": 1, "a": 1}', '{"a": 1, "a": "\\u003a"}', '[{"b": {"a": ":", "\\u0061": 2}}]'])
def test_a_repeated_key_is_never_lost(tmp_path, text):
    (tmp_path / "twice.json").write_text(text)
    with pytest.raises(InputError, match="duplicate key 'a'"):
        read_json(tmp_path / "twice.json")


@pytest.mark.parametrize("depth", [300, 900, 985, 3000])
def test_a_deep_repeated_key_is_refused_in_a_short_line(tmp_path, depth):
    (tmp_path / "deep.json").write_text('{"b": ' * depth + '{"a": 1, "a": 2}' + "}" * depth)
    with pytest.raises(InputError, match=r"json: (duplicate key 'a' in|not usable JSON).{,130}$"):
        read_json(tmp_path / "deep.json")
