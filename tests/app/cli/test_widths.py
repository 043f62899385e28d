"""All output fits its width, and is the same at any width but for where lines break."""

import re
import shlex
from collections import Counter

import pytest
from rich.cells import cell_len
from typer.main import get_command

import lexfront
from lexfront.cli.commands import app
from lexfront.cli.help_pages import EXAMPLES
from lexfront.cli.wrapping import table_lines

WIDTHS = (60, 80, 120)
COMMANDS = get_command(app).commands
RUNS = [
    "front demo --solves 4 --jobs 1",
    "front {data}/mahajan-gupta-tables --solves 4 --jobs 1",
    "solve demo",
    "solve mahajan-gupta --bound delay=1",
    "compare mahajan-gupta --solves 3 --seeds 1 --jobs 1",
    "compromise mahajan-gupta",
    "check mahajan-gupta {data}/mahajan-gupta-plan-as-printed.json",
    "check mahajan-gupta {data}/mahajan-gupta-plan.json --tolerance 0.001",
    "dispatch demo plan.json",
    "stress demo plan.json --draws 10 --jobs 1",
    "generate --sources 3 --destinations 4 --out network",
    "convert {data}/mahajan-gupta-tables --out model.json",
    "report plan.json --out plan.csv",
    "export mahajan-gupta --out model.lp",
    "front demo --no-such-flag-as-this-one-is-known",
    "--help",
    *(f"{name} --help" for name in COMMANDS),
]


def words(text):
    """Without rules, the marks that continue a command, and times."""
    return Counter(re.sub(r"─+|\\\n|in [\d.]+\s+s\b|\nseconds .*", " ", text).split())


def test_every_command_is_tried():
    assert {run.split()[0] for run in RUNS if "--help" not in run} == set(COMMANDS) == set(EXAMPLES)


@pytest.mark.parametrize("run", RUNS)
def test_output_fits_and_loses_nothing(cli, monkeypatch, data, tmp_path, run):
    (tmp_path / "data").symlink_to(data)
    if " plan.json" in run:
        lexfront.solve("demo").save("plan.json")

    def printed(width):
        monkeypatch.setenv("COLUMNS", str(width))
        ran = cli(*run.format(data="data").replace("--out ", f"--out {width}/").split())
        return (ran.out + ran.err).replace(f"{width}/", "x" * len(str(width)) + "/")

    for width in (2000, *WIDTHS):
        (tmp_path / str(width)).mkdir()
    whole = words(re.sub("x+/", "", printed(2000)))
    for width in WIDTHS:
        text = printed(width)
        own = words(re.sub("x+/", "", text))
        assert max(map(cell_len, text.splitlines())) <= width
        assert set(own) == set(whole) and not whole - own


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize("name", ["a", "東京" * 12, "n" * 55])
def test_a_table_of_long_names_and_many_columns_keeps_every_number(width, name):
    columns = [["name", name], *([f"objective{k}", f"{k}23456789.123456"] for k in range(1, 9))]
    lines = list(table_lines(columns, range(1, 9), width))
    assert max(map(cell_len, lines)) <= width
    assert {cell for column in columns for cell in column} <= set(" ".join(lines).replace(",", "").split())


@pytest.mark.parametrize("name", COMMANDS)
def test_help_lists_every_flag_and_its_example_runs(cli, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "60")
    text = cli(name, "--help").out
    flags = {flag for each in COMMANDS[name].params for flag in each.opts if flag.startswith("--")}
    assert flags <= set(re.findall(r"^  (--[\w-]+)", text, re.MULTILINE))
    assert "\nWhat to write:\n  --" in text
    lines = text.partition("Example:\n")[2].partition("\n\n")[0].replace("\\\n", "").splitlines()
    assert shlex.split(lines[-1])[:2] == ["lexfront", name]
    for line in lines:
        assert cli(*shlex.split(line)[1:]).status == 0
