import pytest

PLAIN = {
    "routes": "from,to,cost\nA,X,1\nB,X,5",
    "supply": "plant,supply\nA,6\nB,10",
    "demand": "customer,demand\nX,10",
}


@pytest.fixture
def tables(tmp_path):
    """Writes a folder of small tables, with some replaced or added. None leaves one out."""

    def write(**changes):
        (folder := tmp_path / "tables").mkdir()
        for name, text in (PLAIN | changes).items():
            if text:
                (folder / f"{name}.csv").write_text(text, "utf-8")
        return folder

    return write
