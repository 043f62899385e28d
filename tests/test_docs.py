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
QUICK = {"auditing.md", "checking.md", "numbers.md", "spreads.md", "spreadsheets.md", "tables.md"}
"""The pages whose examples take under two seconds."""


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name not in QUICK))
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
            for line in code.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                ran = cli(*arguments)
                assert (program, ran.status) == ("lexfront", 1 if line.endswith("# exits with 1") else 0), ran.err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_leads_to_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_stated_limits_are_those_in_force():
    page = (ROOT / "docs" / "running.md").read_text("utf-8")
    assert all(f"| {limit:,} |" in page for what, limit in LIMITS.items() if what != "bytes")
