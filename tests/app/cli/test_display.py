import io
import os
import sys

import lexfront
from lexfront.cli.wrapping import wrapped


def test_a_mixed_front_prints_its_segments(cli):
    """Paying 3 lets x rise from 0 to 4, at 1 for each unit. At x = 0 that is dominated by not paying."""
    problem = lexfront.from_matrices(
        [[1, 3], [-1, 0]], [[1, -4]], [0], upper=[4, 1], integer=[False, True], objective_names=["cost", "loss"]
    )
    lexfront.save(problem, "mixed.json")
    printed = " ".join(cli("front", "mixed.json", "--method", "complete", "--jobs", "1").out.split())
    assert "segment from cost, loss to" in printed
    assert "1 3, 0 (open) 7, -4" in printed


def test_a_terminal_gets_whole_words_and_a_pipe_80_columns(cli, monkeypatch):
    monkeypatch.delenv("COLUMNS")
    assert wrapped("wordy-one " * 16, io.StringIO()).splitlines() == [" ".join(["wordy-one"] * 8)] * 2
    monkeypatch.setattr(os, "get_terminal_size", lambda _: os.terminal_size((30, 24)))
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "fileno", lambda: 1)
    ending = cli("front", "mahajan-gupta", "--solves", "4", "--jobs", "1").out.split("\n\n")[-1]
    assert max(map(len, ending.splitlines())) <= 30 and "the front may have more points" in " ".join(ending.split())
    assert max(map(len, cli("solve", "nowhere").err.splitlines())) <= 30
