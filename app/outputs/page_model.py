"""Plans and the model behind them, compact enough for a page, whose scripts work out the rest."""

from typing import Any

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.problem import Forms
from lexfront.outputs.allowances import allowances_of
from lexfront.outputs.roles import bearers_of, depots_of
from lexfront.results.result import Result
from lexfront.scenarios.networks.implied import unmet_rows
from lexfront.scenarios.networks.recognition import network_of
from lexfront.scenarios.tables.cells import FORMULA_STARTS


class Numbers:
    """Each distinct fuzzy number once, in full precision. Neighbouring plans share most of theirs."""

    def __init__(self) -> None:
        self._places: dict[tuple[float, ...], int] = {}

    def places(self, values: Floats) -> list[int]:
        return [self._places.setdefault(tuple(row), len(self._places)) for row in values.tolist()]

    def listed(self) -> list[Any]:
        """A crisp number is one value; any other is its parameters."""
        return [_brief(row[0]) if len(set(row)) == 1 else list(map(_brief, row)) for row in self._places]


def model_data(result: Result, used: Ints, numbers: Numbers) -> dict[str, Any]:
    """The variables `used`, with their terms in the objectives and the allowances."""
    problem, network = result.problem, network_of(result.problem)
    routes = dict(zip(network.variables.tolist(), network.routes, strict=True)) if network else {}
    allowances, place = allowances_of(problem, network, used), {v: i for i, v in enumerate(used.tolist())}
    return {
        "routeColumns": network and network.columns,
        "depots": depots_of(problem, network),
        "variables": [routes.get(v) if network else [problem.variables.names[v]] for v in used.tolist()],
        "unmet": {
            place[v]: cells for v, cells in (unmet_rows(problem, network) if network else {}).items() if v in place
        },
        "bearers": {
            place[v]: [place[flow] for flow in flows] for v, flows in bearers_of(problem, network, used).items()
        },
        "objectiveForms": _forms(problem.objectives.forms, used, numbers),
        "allowances": {
            "kinds": allowances.kinds,
            "names": allowances.names,
            "relations": allowances.relation.tolist(),
            "used": _forms(allowances.used, used, numbers),
            "limit": _forms(allowances.limit, used, numbers),
        },
        "tolerances": {"feasibility": tolerances.FEASIBILITY, "rounding": tolerances.ROUNDING},
        "formulaStarts": FORMULA_STARTS,
    }


def _forms(forms: Forms, used: Ints, numbers: Numbers) -> dict[str, list[int]]:
    kept = np.isin(forms.variable, used)
    return {
        "rows": forms.row[kept].tolist(),
        "variables": np.searchsorted(used, forms.variable[kept]).tolist(),
        "coefficients": numbers.places(forms.coefficient[kept]),
        "constants": numbers.places(forms.constant),
    }


def _brief(value: float) -> float:
    return int(value) if value.is_integer() and abs(value) < 2**53 else value
