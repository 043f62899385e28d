import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
FOLDERS = ("exact", "hybrid", "scenarios", "app")


def test_every_path_on_the_page_exists():
    """A path that does not start at the root lies in or beside one that its paragraph or row has named."""
    missing, text = [], (ROOT / "docs" / "architecture.md").read_text("utf-8")
    for passage in re.split(r"\n\n|\n(?=\|)", text):
        places = [ROOT]
        for name in re.findall(r"`([\w./-]+(?:/|\.pyi?|\.toml))`", passage):
            found = [place / name for place in places if (place / name).exists()]
            places += [path if path.is_dir() else path.parent for path in found]
            missing += [] if found else [name]
    assert not missing


def test_every_package_is_on_the_page():
    text = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    packages = [path.parent for folder in FOLDERS for path in (ROOT / folder).glob("*/__init__.py")]
    assert [package for package in packages if f"`{package.relative_to(ROOT).as_posix()}/`" not in text] == []


def test_no_two_modules_share_a_name():
    paths = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")]
    names = Counter(path.parent.name if path.stem == "__init__" else path.stem for path in paths)
    assert [name for name, count in names.items() if count > 1] == []
