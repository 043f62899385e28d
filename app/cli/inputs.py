"""Turning a command's arguments into a problem and settings, and refusing bad ones before any solving."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, cast

from lexfront.exact.errors import InputError, shown
from lexfront.exact.settings import SettingsKeywords
from lexfront.scenarios.files.writing import require_writable
from lexfront.scenarios.tables.words import LEGS, MEASURES, TABLES, WAREHOUSES, is_among


def reading_from(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of `load` that the command's options give."""
    ranking = arguments["ranking"]
    if ranking is not None and ranking.lstrip().startswith("["):
        try:
            ranking = json.loads(ranking)
        except ValueError:
            raise InputError(f"--ranking: {shown(ranking)} is not a list of rows in JSON") from None
    options = {
        name: arguments[name] for name in ("order", "shape", "encoding", "exact_demand", "shortage", "whole_units")
    }
    options |= {"max_open": _counts("--max-open", arguments["max_open"]), "single_source": arguments["single_source"]}
    options |= {name: arguments[name] for name in ("likely", "cautious")}
    options |= {name: _roles(f"--{name}", arguments[name]) for name in ("column", "sheet")}
    options |= {
        "sum": pairs("--sum", arguments["sum"], "A,B"),
        "per_km": pairs("--per-km", arguments["per_km"], "RATE"),
    }
    return dict(
        objectives=arguments["objectives"] or (),
        maximize=arguments["maximize"] or (),
        objective_row=arguments["objective_row"] or (),
        ranking=ranking,
        spread=pairs("--spread", arguments["spread"], "LOW%,HIGH%"),
        **options,
    )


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


def settings_from(arguments: Mapping[str, Any]) -> SettingsKeywords:
    """The solver's options that the command has."""
    return cast(
        SettingsKeywords, {name: arguments[name] for name in SettingsKeywords.__annotations__ if name in arguments}
    )


def pairs(option: str, entries: Sequence[str] | None, form: str = "NUMBER") -> dict[str, str]:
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


def _counts(option: str, entries: Sequence[str] | None) -> dict[str, int]:
    """NAME=N entries, several of which may share one, between commas."""
    given = pairs(option, [part for entry in entries or () for part in entry.split(",")], "N")
    if wrong := [value for value in given.values() if not value.strip().isdecimal()]:
        raise InputError(f"{option}: {shown(wrong[0])} is not a whole number of 0 or more")
    return {name.lower(): int(value) for name, value in given.items()}


def real_pairs(option: str, entries: Sequence[str] | None) -> dict[str, float]:
    numbers = {}
    for name, value in pairs(option, entries).items():
        try:
            numbers[name] = float(value)
        except ValueError:
            raise InputError(f"{option} {name}: {shown(value)} is not a plain number") from None
    return numbers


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
