"""What a release promises. Run as a script, with that release installed, it stores the promises in a folder."""

import ast
import dataclasses
import inspect
import json
import os
import re
import sys
import textwrap
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import get_args

import numpy as np
import typer

import lexfront
from lexfront.cli.commands import app
from lexfront.cli.main import run

SOLVES = 12
CHECKPOINTS = ["network", "knapsack", "constants", "fixed-charge"]
OPERATORS = re.compile(r"__(len|getitem|iter|contains|call|float|r?(add|sub|mul|truediv)|neg|[lg][te])__")


def signature(function):
    """Each parameter's kind, its default, and its place if it can be given by position. Typed keywords count too."""
    found = {}
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        name = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, p.name)
        kind = p.kind.description + (f" {place}" if p.kind < p.KEYWORD_ONLY else "")
        found[name] = (
            kind + (" required" if name == p.name else "") if p.default is p.empty else f"{kind} = {p.default!r}"
        )
        if p.kind is p.VAR_KEYWORD:
            for keywords in get_args(p.annotation):
                found |= dict.fromkeys(getattr(keywords, "__annotations__", ()), "keyword-only, optional")
    return found


def members(cls):
    """Public methods with their signatures. A property, a field and an attribute are the same to a user."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("lexfront")]
    names = {field.name for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else set()
    for base in own:
        names |= set(vars(base))
        with suppress(OSError):
            for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(base)))):
                if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
                    names |= {node.attr} if ast.unparse(node.value) == "self" else set()
    found = {}
    for name in sorted(names):
        member = getattr(cls, name, None)
        if OPERATORS.fullmatch(name):
            found[name] = "operator"
        elif name == "__init__" or not name.startswith("_"):
            method = inspect.isroutine(member) and not isinstance(member, cached_property)
            found[name] = signature(member) if method else "attribute"
    return found | {f"is a {base.__name__}": True for base in cls.__mro__[1:-1] if base.__module__ == "builtins"}


def flags(command):
    found, places = {}, iter(range(len(command.params)))
    for p in command.params:
        kind = "switch" if getattr(p, "is_flag", False) else "repeatable" if p.multiple else f"{p.nargs} value"
        names = [f"argument {next(places)}"] if p.param_type_name == "argument" else p.opts + p.secondary_opts
        found |= dict.fromkeys(names, f"{kind} required" if p.required else f"{kind} = {p.default}")
    return found


def interface():
    public, group = (
        {name: getattr(lexfront, name) for name in lexfront.__all__ if name != "__version__"},
        typer.main.get_command(app),
    )
    found = {name: members(value) if inspect.isclass(value) else signature(value) for name, value in public.items()}
    return found | {"lexfront": flags(group)} | {f"lexfront {name}": flags(c) for name, c in group.commands.items()}


def knapsack(constants):
    """By public names alone, unlike the one in `models`, so that any release can build it."""
    model = lexfront.Model()
    chosen = [model.binary(f"x{i}") for i in range(13)]
    rows = np.random.default_rng(1).integers(1, 40, (4, 13)).tolist()
    weight, *profits = (sum(c * x for c, x in zip(row, chosen, strict=True)) for row in rows)
    for r, constant in enumerate(constants):
        model.maximize(f"f{r}", profits[r] + constant)
    model.constrain(weight <= sum(rows[0]) // 2)
    return model


def store(folder):
    os.chdir(folder)
    Path("interface.json").write_text(json.dumps(interface(), indent=1) + "\n", "utf-8")
    problems = [
        lexfront.generate(3, 3, objectives=3, seed=1),
        knapsack([0, 0, 0]),
        knapsack([-1e6, 0.5, 3e8]),
        lexfront.generate(3, 3, fixed_charge=True, shape="triangular", seed=2),
    ]
    for name, problem in zip(CHECKPOINTS, problems, strict=True):
        lexfront.front(problem, solves=SOLVES, jobs=1, checkpoint=f"{name}.checkpoint").save(f"{name}.json")
    lexfront.compromise("tied-levels").save("compromise.json")
    run(["check", "tied-levels", "compromise.json", "--out", "audit.json"])
    lexfront.compare("mahajan-gupta", solves=6, seeds=1, jobs=1).save("comparison.json")
    for out in ("tables", "tables.xlsx", "tables.json"):
        lexfront.generate(2, 3, conveyances=2, fixed_charge=True, out=out)


if __name__ == "__main__":
    store(sys.argv[1])
