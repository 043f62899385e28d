"""Plans and the model behind them, compact enough for a page, whose scripts work out the rest."""

from typing import Any

import numpy as np

from lexfront.exact import tolerances
from lexfront.exact.arrays import Floats, Ints
from lexfront.exact.modelling.forms import Forms
from lexfront.exact.modelling.problem import Problem
from lexfront.outputs.allowances import allowances_of
from lexfront.outputs.layouts import PLACE_COLUMNS, Labels, Layout
from lexfront.scenarios.networks.implied import unmet_rows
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


def variable_data(problem: Problem, layout: Layout | None, used: Ints) -> dict[str, Any]:
    """What the variables `used` stand for. A page knows each by its place among them."""
    place = {v: i for i, v in enumerate(used.tolist())}
    if layout is None:
        design: dict[str, Any] = {key: [] for key in ("periods", "sites", "destinations", "stock", "unmet", "vehicles")}
        names = [[problem.variables.names[v]] for v in place]
        return {"routeColumns": None, "depots": [], "variables": names, "design": design}

    def listing(labels: Labels, *keys: str) -> list[dict[str, Any]]:
        return [
            {"variable": place[v], **{key: cell for key, cell in zip(keys, cells, strict=True) if cell}}
            for v, cells in labels.items()
            if v in place
        ]

    design = {
        "periods": layout.network.design.periods,
        # The binary of a site that no plan opens has no place.
        "sites": [
            {"name": name, "kind": kind} | ({} if v is None else {"variable": place.get(v, -1 - v)})
            for name, kind, v in layout.sites
        ],
        "destinations": layout.destinations,
        "stock": listing(layout.stock, *PLACE_COLUMNS),
        "unmet": listing(layout.unmet, *PLACE_COLUMNS),
        "vehicles": listing(layout.vehicles, "from", "to", "conveyance", "period"),
    }
    routes = [layout.routes.get(v) for v in place]
    return {"routeColumns": layout.network.columns, "depots": layout.depots, "variables": routes, "design": design}


def model_data(problem: Problem, layout: Layout | None, used: Ints, numbers: Numbers) -> dict[str, Any]:
    """The terms of the variables `used` in the objectives and the allowances."""
    allowances = allowances_of(problem, layout.network if layout else None, used)
    place = {v: i for i, v in enumerate(used.tolist())}
    unmet, bearers = (unmet_rows(problem, layout.network), layout.bearers(used)) if layout else ({}, {})
    return {
        "listed": {place[v]: cells for v, cells in unmet.items() if v in place},
        "bearers": {place[v]: [place[flow] for flow in flows] for v, flows in bearers.items()},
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
