"""The manual's examples run, and its links and limits are true."""

import re
import shlex
from pathlib import Path

import pytest

import lexfront
from lexfront.exact.size_limits import LIMITS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```(bash|python|json|lp|csv \S+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name == "design.md"))
        for page in PAGES
        if EXAMPLE.search(page.read_text("utf-8"))
    ],
)
def test_examples_run(page, cli):
    names = {}
    for language, code in EXAMPLE.findall(page.read_text("utf-8")):
        if language == "python":
            exec(code, names)
        elif language == "lp":  # Its first line is a comment that names the file.
            Path(code.split()[1]).write_text(code)
        elif language.startswith("csv"):
            (path := Path(language.split()[1])).parent.mkdir(exist_ok=True)
            path.write_text(code)
        elif language == "json":
            Path("example.json").write_text(code)
            assert len(lexfront.front("example.json", jobs=1)) > 1
        else:
            for program, *arguments in (shlex.split(line, comments=True) for line in code.splitlines()):
                ran = cli(*arguments)
                assert (program, ran.status) == ("lexfront", 0), ran.err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
        assert (page.parent / path).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / path).read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_stated_limits_are_those_in_force():
    page = (ROOT / "docs" / "long-runs.md").read_text("utf-8")
    assert all(f"| {limit:,} |" in page for what, limit in LIMITS.items() if what != "bytes")
