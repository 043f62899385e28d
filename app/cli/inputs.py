"""Turning a command's arguments into the keywords of the functions behind it, and refusing bad ones early."""

import inspect
import json
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from lexfront.api.requests import error_share
from lexfront.exact.errors import InputError, shown
from lexfront.results.summary import as_flag
from lexfront.scenarios.files.writing import require_writable
from lexfront.scenarios.tables.words import LEGS, MEASURES, TABLES, WAREHOUSES, is_among


class Given(SimpleNamespace):
    """A command's arguments, each parsed and named as the keyword that it stands for in Python."""

    def __init__(self, arguments: Mapping[str, Any]) -> None:
        for name, value in arguments.items():
            parse = _PARSERS.get(name)
            setattr(self, _KEYWORDS.get(name, name), parse(as_flag(name, None), value) if parse else value)

    def keywords_of(self, function: Callable[..., object]) -> dict[str, Any]:
        """Those that the function has a parameter for."""
        return {name: getattr(self, name) for name in inspect.signature(function).parameters if hasattr(self, name)}


def _pairs(option: str, entries: Sequence[str] | None, form: str = "NUMBER") -> dict[str, str]:
    """NAME=VALUE entries as a mapping. A name may hold "=", since no value does."""
    found: dict[str, str] = {}
    for entry in entries or ():
        name, _, value = entry.rpartition("=")
        if not name.strip():
            raise InputError(f"{option} takes NAME={form}, not {shown(entry)}")
        if name.strip() in found:
            raise InputError(f"{option} names {shown(name.strip())} twice")
        found[name.strip()] = value
    return found


def _reals(option: str, entries: Sequence[str] | None) -> dict[str, float]:
    numbers = {}
    for name, value in _pairs(option, entries).items():
        try:
            numbers[name] = float(value)
        except ValueError:
            raise InputError(f"{option} {name}: {shown(value)} is not a plain number") from None
    return numbers


def _counts(option: str, entries: Sequence[str] | None) -> dict[str, int]:
    """NAME=N entries, several of which may share one, between commas."""
    given = _pairs(option, [part for entry in entries or () for part in entry.split(",")], "N")
    if wrong := [value for value in given.values() if not value.strip().isdecimal()]:
        raise InputError(f"{option}: {shown(wrong[0])} is not a whole number of 0 or more")
    return {name.lower(): int(value) for name, value in given.items()}


def _roles(option: str, entries: Sequence[str] | None) -> dict[str, list[str]]:
    """The names that ROLE=NAME entries give each role."""
    found: dict[str, list[str]] = {}
    for entry in entries or ():
        role, _, name = (part.strip() for part in entry.partition("="))
        if not role or not name:
            raise InputError(f"{option} takes ROLE=NAME, not {shown(entry)}")
        if name not in found.setdefault(role.lower(), []):
            found[role.lower()].append(name)
    return found


def _ranking(option: str, text: str | None) -> object:
    """A name, or a matrix."""
    try:
        return json.loads(text) if text is not None and text.lstrip().startswith("[") else text
    except ValueError:
        raise InputError(f"{option}: {shown(text)} is not a list of rows in JSON") from None


_PARSERS: dict[str, Callable[[str, Any], object]] = {
    **dict.fromkeys(["maximize", "with_", "mark"], lambda _, entries: entries or ()),
    **dict.fromkeys(["bound", "concede"], _pairs),
    **dict.fromkeys(["level_bound", "weight", "goal"], _reals),
    **dict.fromkeys(["column", "sheet"], _roles),
    "sum": partial(_pairs, form="A,B"),
    "per_km": partial(_pairs, form="RATE"),
    "spread": partial(_pairs, form="LOW%,HIGH%"),
    "max_open": _counts,
    "ranking": _ranking,
    "max_error": lambda _, text: error_share(text),
}
"""Each takes the flag and its value. Typer parses the rest."""
_KEYWORDS = {"problem": "source"} | {name: f"{name}s" for name in ("bound", "level_bound", "weight", "goal", "mark")}
"""The arguments that are not named as their flags are."""


def require_outputs(outputs: Sequence[Path | None], inputs: Sequence[str | Path]) -> None:
    """Refuse an output that cannot be written, or that would overwrite an input or another output."""
    taken = set()
    for source in map(Path, inputs):
        tables = (f"{name}.csv" for name in ("routes", "supply", "demand", "capacity", "depots", "stock"))
        taken |= {source.resolve(), *((source / table).resolve() for table in tables)}
        if source.is_dir():
            usual = frozenset().union(WAREHOUSES, LEGS, *TABLES.values(), MEASURES)
            taken |= {file.resolve() for file in source.glob("*.csv") if is_among(file.stem, usual)}
    for path in filter(None, outputs):
        require_writable(path)
        if path.resolve() in taken:
            raise InputError(f"{path}: this command already reads or writes that file; choose another name")
        taken.add(path.resolve())
