"""Writing a problem in another form."""

import json
import os
import shlex
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from lexfront.api.problems import PathLike, ProblemLike, load, save, write_tables
from lexfront.exact.errors import InputError, InputWarning
from lexfront.exact.modelling.problem import Problem
from lexfront.results.summary import as_flag
from lexfront.scenarios.files.writing import keep_copy
from lexfront.scenarios.networks.differences import difference
from lexfront.scenarios.networks.recognition import network_of
from lexfront.scenarios.networks.tabulating import scenario_of, switches_of
from lexfront.scenarios.networks.transport import Scenario
from lexfront.scenarios.tables.account import LOG
from lexfront.scenarios.tables.scenario import tables_of

_INSTEAD = "write a .json model instead"


def convert(problem: ProblemLike | Mapping[str, Any], out: PathLike, **reading: Any) -> Problem:
    """Write the problem, as `load` reads it with these keywords: as .json or, for a network, as .xlsx or a folder.

    What is written reads back as the same problem. A warning names any flags that tables need for that.
    """
    path, suffix = Path(out), Path(out).suffix.lower()
    if suffix not in ("", ".json", ".xlsx") and not path.is_dir():
        raise InputError(f"{path}: name a .json file or, for a network's tables, an .xlsx file or a folder")
    if isinstance(problem, str | os.PathLike):
        _require_apart(Path(problem), path)
    problem = load(problem, **reading)
    if suffix == ".json":
        keep_copy(path)
        save(problem, path)
        return problem
    scenario, switches = _as_tables(problem, path)
    own = {f"{table}.csv" for table in tables_of(scenario)}
    if others := sorted({file.name for file in path.glob("*.[cCtT][sS][vV]")} - own):
        raise InputError(f"{path}: holds {others[0]}, which could be read as one of the tables; choose another folder")
    write_tables(scenario, path)
    if switches:
        flags = shlex.join(word for keyword, value in switches.items() for word in _flag(keyword, value))
        warnings.warn(f"tables do not hold every choice; read {path} with {flags}", InputWarning, stacklevel=2)
    return problem


def _require_apart(source: Path, out: Path) -> None:
    """One CSV file stands for the folder that it is in."""
    read = [source, source.parent] if source.suffix.lower() in (".csv", ".tsv") else [source]
    if os.path.exists(out) and any(os.path.exists(path) and out.samefile(path) for path in read):
        raise InputError(f"{out}: the problem is read from there; choose another name")


def _as_tables(problem: Problem, path: Path) -> tuple[Scenario, dict[str, Any]]:
    """The tables and the keywords to read them with, once a draft has read back as the same problem."""
    if (network := network_of(problem)) is None:
        raise InputError(f"{path}: tables hold only a transportation network, and this problem is none; {_INSTEAD}")
    scenario, switches = scenario_of(problem, network), switches_of(problem, network)
    with TemporaryDirectory() as folder, _quietly():
        draft = Path(folder, "tables.xlsx" if path.suffix.lower() == ".xlsx" else "tables")
        try:
            write_tables(scenario, draft)
            again = load(draft, **switches)
        except InputError as error:
            cause = error.faults[0].replace(str(draft), str(path))
            raise InputError(f"{path}: tables cannot hold this problem ({cause}); {_INSTEAD}") from None
    its_network = network_of(again)
    if lost := difference(problem, network, again, its_network) if its_network else "its constraints":
        rules = "they have rates and charges, at most a supply, at least a demand, and one order"
        raise InputError(f"{path}: tables cannot hold {lost} as it is ({rules}); {_INSTEAD}")
    return scenario, switches


@contextmanager
def _quietly() -> Iterator[None]:
    disabled, LOG.disabled = LOG.disabled, True
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            yield
    finally:
        LOG.disabled = disabled


def _flag(keyword: str, value: Any) -> list[str]:
    flag = as_flag(keyword, None)
    if keyword == "maximize":
        return [word for name in value for word in (flag, name)]
    if keyword == "max_open":
        return [word for sort, count in value.items() for word in (flag, f"{sort}={count}")]
    return [flag] if value is True else [flag, value if isinstance(value, str) else json.dumps(value)]
