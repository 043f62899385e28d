"""Reading `--actual`, in whichever form it comes."""

import os
from collections.abc import Mapping
from pathlib import Path

from lexfront.exact.errors import InputError, located, shown
from lexfront.exact.modelling.problem import Problem
from lexfront.scenarios.files.reading import read_json
from lexfront.scenarios.networks.recognition import network_of
from lexfront.scenarios.operating.committed import operated_network
from lexfront.scenarios.operating.known import Known
from lexfront.scenarios.operating.known_by_name import known_by_name, known_right_sides
from lexfront.scenarios.operating.known_sheets import names_tables, sheets_in, sheets_of
from lexfront.scenarios.operating.known_tables import KnownTables
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.shelf import read_sheet


def read_actual(problem: Problem, actual: object, encoding: str | None, choices: Choices) -> Known:
    """From a network's tables in files or in a mapping, or from numbers by name in a JSON file or a mapping."""
    if isinstance(actual, Mapping):
        return _from_mapping(problem, actual, choices)
    if not isinstance(actual, str | os.PathLike):
        raise InputError(f"actual is a path, or a mapping of tables or of names to numbers, not {shown(actual)}")
    if not str(actual) or not os.path.exists(path := Path(actual)):
        raise InputError(f"{actual}: no such file or folder")
    if path.suffix.lower() == ".json":
        document = read_json(path)
        with located(str(path)):
            return _from_mapping(problem, document, choices)
    network = network_of(problem) if path.is_dir() else operated_network(problem)
    if network is None:
        return known_right_sides(problem, read_sheet(path, (), encoding))
    tables = KnownTables(problem, network, choices)
    return tables.read(sheets_in(path, tables.places, encoding, choices))


def _from_mapping(problem: Problem, given: object, choices: Choices) -> Known:
    if not isinstance(given, Mapping) or not names_tables(given):
        return known_by_name(problem, given)
    if (network := network_of(problem)) is None:
        raise InputError(
            "the problem is no network, so it has no tables; give its numbers by name, as a model file does"
        )
    return KnownTables(problem, network, choices).read(sheets_of(given, network))
