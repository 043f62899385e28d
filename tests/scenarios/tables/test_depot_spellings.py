"""A depot that is entered under one spelling and left under another."""

import pytest

import lexfront


def refusal(folder, left_as):
    (folder / "routes.csv").write_text(f"from,to,cost\nLeeds,North Hub,1\n{left_as},Hull,1\nLeeds,Hull,5\n")
    (folder / "supply.csv").write_text("plant,supply\nLeeds,20\n")
    (folder / "demand.csv").write_text("customer,demand\nHull,10\n")
    with pytest.raises(lexfront.InputError) as caught:
        lexfront.load(folder)
    return str(caught.value)


@pytest.mark.parametrize("left_as", ["North-Hub", "Nort Hub"])
def test_each_spelling_names_the_other(tmp_path, left_as):
    message = refusal(tmp_path, left_as)
    assert f"the source '{left_as}' is the same place" in message
    assert "the destination 'North Hub' is the same place" in message


def test_unlike_names_are_not_paired(tmp_path):
    assert "same place" not in refusal(tmp_path, "Exeter")
