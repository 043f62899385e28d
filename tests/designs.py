"""Small random networks as plain rows, and their optimum by a program written from the manual, without lexfront.

A number is an array with one entry for each parameter. A row is a dict; a key that it lacks is blank.
"""

from collections import defaultdict
from itertools import product as every

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

OBJECTIVES = ("cost", "co2")
_BIG = 2000


def random_design(seed, size):
    """Tables and switches, in which each feature is there or not by chance."""
    random = np.random.default_rng(seed)
    spread = 0 if random.random() < 0.25 else 1

    def may(chance=0.5):
        return random.random() < chance

    def number(low, high, step=2):
        return random.integers(low, high + 1) + np.append(0, random.integers(0, step * spread + 1, size - 1).cumsum())

    def rates(low, high, step=1):
        return {name: number(low, high, step) for name in OBJECTIVES if may(0.75)}

    def optional(row, **cells):
        return row | {key: make() for key, (there, make) in cells.items() if there and may(0.7)}

    periods = [f"W{t + 1}" for t in range(random.integers(2, 4))] if may(0.6) else [None]
    products = ["a", "b"] if may(0.35) else [None]
    modes = ["road", "rail"] if may(0.2) else [None]
    sources, customers, depots = ["S1", "S2"], ["D1", "D2"], ["H1", "H2"] if may() else []

    def times():
        return periods if may(0.3) else [None]

    def sites(places, kinds, low, high):
        rated, least, fixed = may(), may(0.3), {p: rates(10, 80, 3) for p in places if may(0.8)} if may(0.6) else {}
        rows = []
        for place, kind, period in every(places, kinds, times()):
            row = {"place": place, "product": kind, "period": period, "fixed": fixed.get(place, {})}
            row |= {"amount": number(low, high)} if may(0.85) else {}
            rows.append(optional(row, rates=(rated, lambda: rates(0, 5)), minimum=(least, lambda: number(1, 9, 1))))
        return rows

    priced, steady, charged, loaded, limited = may(0.4), rates(5, 30) if may() else None, may(0.4), may(), may(0.2)
    tables = {"supply": sites(sources, products, 12, 40), "depots": sites(depots, [None], 15, 60), "demand": []}
    for place, kind, period in every(customers, products, periods):
        row = {"place": place, "product": kind, "period": period, "amount": number(2, 14)}
        if priced and steady is not None:
            row["rates"] = steady
        tables["demand"].append(optional(row, rates=(priced and steady is None, lambda: rates(5, 30))))
    tables["capacity"] = [{"place": m, "period": t, "amount": number(30, 90)} for m, t in every(modes, times()) if m]
    pairs = [*every(sources, depots), *every(depots, customers)]
    pairs += [pair for pair in every(sources, customers) if not depots or may(0.4)]
    tables["routes"] = [
        optional(
            {"source": start, "destination": end, "conveyance": mode, "product": kind, "period": period},
            fixed=(charged, lambda: rates(3, 25)),
            load=(loaded, lambda: number(4, 12, 0) + (np.arange(size) > size // 2) * spread),
            minimum=(limited and may(0.3), lambda: number(1, 2, 0)),
            maximum=(limited, lambda: number(8, 25)),
        )
        | {"rates": {name: number(1, 9, 1) for name in OBJECTIVES}}
        for (start, end), mode, kind, period in every(pairs, modes, products if may(0.3) else [None], times())
    ]
    kinds = products if may() else [None]
    tables["stock"] = [
        optional(
            {"place": place, "product": kind},
            opening=(kinds == products and may(), lambda: number(1, 9, 0)),
            maximum=(may(), lambda: number(9, 20)),
            rates=(True, lambda: rates(0, 2)),
        )
        for place, kind in every([p for p in sources + depots + customers if may()] if may(0.7) else [], kinds)
    ]
    for row in tables["supply"] if charged else ():
        row.setdefault("amount", number(40, 60))  # A fixed charge needs some limit on its route.
    switches = {name: may(0.2) for name in ("single_source", "shortage", "exact_demand", "whole_units")}
    switches["max_open"] = {sort: 1 for sort in ("sources", "depots") if may(0.2) and (depots or sort == "sources")}
    return {"periods": periods, "products": products, "size": size, **tables}, switches


class _Program:
    def __init__(self, size):
        self.size, self.upper, self.whole, self.rows = size, [], [], []
        self.costs = defaultdict(list)

    def crisp(self):
        self.upper.append(1)
        self.whole.append(True)
        return [len(self.upper) - 1] * self.size

    def fuzzy(self, whole=False, upper=np.inf):
        columns = list(range(len(self.upper), len(self.upper) + self.size))
        self.upper += list(np.broadcast_to(upper, self.size))
        self.whole += [whole] * self.size
        self.rows += [([(columns[k], 1), (columns[k + 1], -1)], -np.inf, 0) for k in range(self.size - 1)]
        return columns

    def hold(self, plus, minus=(), low=-np.inf, high=np.inf, times=1):
        """low ≤ the sum of `plus`, less `times` the sum of `minus` ≤ high, in each parameter."""
        low, high, times = (np.broadcast_to(part, self.size) for part in (low, high, times))
        for k in range(self.size):
            self.rows.append(([(v[k], 1) for v in plus] + [(v[k], -times[k]) for v in minus], low[k], high[k]))

    def pay(self, rates, variables):
        for (name, rate), variable in every(rates.items(), variables):
            self.costs[name].append((variable, np.broadcast_to(rate, self.size)))

    def least(self, weights, level):
        cost = np.zeros(len(self.upper))
        for name, weight in weights.items():
            for variable, rate in self.costs[name]:
                np.add.at(cost, variable, weight * level * rate)
        entries = [(i, column, value) for i, (terms, *_) in enumerate(self.rows) for column, value in terms]
        rows, columns, values = zip(*entries, strict=True)
        matrix = sparse.csr_array((np.array(values, float), (rows, columns)), (len(self.rows), cost.size))
        limits = LinearConstraint(matrix, [row[1] for row in self.rows], [row[2] for row in self.rows])
        options = {"mip_rel_gap": 1e-9}
        found = milp(cost, constraints=limits, integrality=self.whole, bounds=Bounds(0, self.upper), options=options)
        assert found.status in (0, 2)
        return found.fun


def _fits(flow, **wanted):
    return all(value is None or flow[key] == value for key, value in wanted.items())


def least_level(design, switches, weights, level):
    """The least weighted sum of the objectives' levels; None if there is no plan. `level` weighs the parameters."""
    program, flows, periods, products = _Program(design["size"]), [], design["periods"], design["products"]

    def during(row):
        return [row["period"]] if row.get("period") else periods

    def flowing(**wanted):
        return [flow["x"] for flow in flows if _fits(flow, **wanted)]

    for route in design["routes"]:
        for period in during(route):
            kinds = [route["product"]] if route["product"] else products
            own = [route | {"product": k, "period": period, "x": program.fuzzy(switches["whole_units"])} for k in kinds]
            flows, carried = flows + own, [flow["x"] for flow in own]
            program.pay(route["rates"], carried)
            program.hold(carried, low=route.get("minimum", 0), high=route.get("maximum", np.inf))
            if route.get("fixed"):
                vehicles = program.fuzzy(True, np.inf if "load" in route else 1)
                program.hold(carried, [vehicles], high=0, times=route.get("load", _BIG))
                program.pay(route["fixed"], [vehicles])
    for row in design["capacity"]:
        for period in during(row):
            program.hold(flowing(conveyance=row["place"], period=period), high=row["amount"])

    before, after, opening = defaultdict(list), defaultdict(list), defaultdict(int)
    for row in design["stock"]:
        kinds = [row["product"]] if row["product"] else products
        opening[row["place"], kinds[0], periods[0]] = row.get("opening", 0)
        for period, following in zip(periods, [*periods[1:], "end"], strict=True):
            held = [program.fuzzy() for _ in kinds]
            program.pay(row.get("rates", {}), held)
            program.hold(held, high=row.get("maximum", np.inf))
            for kind, variable in zip(kinds, held, strict=True):
                after[row["place"], kind, period] = before[row["place"], kind, following] = [variable]

    for sort, table, end in (("sources", "supply", "source"), ("depots", "depots", "destination")):
        opened = {place: program.crisp() for place in dict.fromkeys(row["place"] for row in design[table])}
        program.hold(opened.values(), high=switches["max_open"].get(sort, np.inf))
        for place, switch in opened.items():
            program.pay(next(row["fixed"] for row in design[table] if row["place"] == place), [switch])
            program.hold(flowing(source=place) + flowing(destination=place), [switch], high=0, times=_BIG)
        for row in design[table]:
            for period in during(row):
                node = row["place"], row["product"], period
                moved = flowing(**{end: row["place"]}, product=row["product"], period=period)
                program.pay(row.get("rates", {}), moved)
                program.hold(moved, [opened[row["place"]]], low=0, times=row.get("minimum", 0))
                if sort == "sources":
                    program.hold(moved + after[node], before[node], high=row.get("amount", np.inf) + opening[node])
                else:
                    program.hold(moved, high=row.get("amount", np.inf))
    for node in every(dict.fromkeys(row["place"] for row in design["depots"]), products, periods):
        into, out_of = (flowing(**{end: node[0]}, product=node[1], period=node[2]) for end in ("destination", "source"))
        program.hold(out_of + after[node], into + before[node], opening[node], opening[node])

    for row in design["demand"]:
        node = row["place"], row["product"], row["period"]
        unmet = [program.fuzzy(upper=row["amount"])] if row.get("rates") or switches["shortage"] else []
        program.pay(row.get("rates", {}) | {"shortage": 1}, unmet)
        arriving, need = flowing(destination=node[0], product=node[1], period=node[2]), row["amount"] - opening[node]
        program.hold(arriving + before[node] + unmet, after[node], need, need if switches["exact_demand"] else np.inf)
    if switches["single_source"]:
        for place, kind in every(dict.fromkeys(row["place"] for row in design["demand"]), products):
            chosen = defaultdict(program.crisp)
            for flow in flows:
                if _fits(flow, destination=place, product=kind):
                    program.hold([flow["x"]], [chosen[flow["source"], flow["conveyance"]]], high=0, times=_BIG)
            program.hold(chosen.values(), high=1)
    return program.least(weights, level)
