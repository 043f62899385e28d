"""The three stages of a dispatch for a design of `designs.py`, written from the manual, without lexfront."""

from collections import defaultdict
from itertools import product as every

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

_BIG = 3000
_KEYS = {"supply": "source", "demand": "destination", "capacity": "conveyance", "depots": "depot", "stock": "place"}
_LABELS = ("place", "source", "destination", "conveyance", "product", "period")


def random_week(design, seed):
    """The design with plain numbers, and the rows that tell those that are not at their likely values."""
    random, week, actual = np.random.default_rng(seed), dict(design), defaultdict(list)

    def plain(number, heading, told, chance=0.5):
        if random.random() > chance:
            return float(number[len(number) // 2])
        told[heading] = round(random.uniform(0.5 * number[0], 1.4 * number[-1] + 1), 2)
        return told[heading]

    for table in ("routes", *_KEYS):
        week[table], sites = [], {}
        for row in design[table]:
            labels = {key: row[key] for key in _LABELS if key in row}
            told = {_KEYS[table] if key == "place" else key: name for key, name in labels.items() if name}
            count, prefix = len(told), {"demand": "shortage ", "stock": "holding "}.get(table, "")
            new = {k: plain(row[k], k, told) for k in ("amount", "minimum", "maximum", "load", "opening") if k in row}
            new["rates"] = {name: plain(rate, prefix + name, told) for name, rate in row.get("rates", {}).items()}
            if (site := row.get("place", len(sites))) not in sites:
                sites[site] = {name: plain(own, f"{name} (fixed)", told) for name, own in row.get("fixed", {}).items()}
            week[table].append(labels | new | {"fixed": sites[site]})
            if len(told) > count:
                actual[table].append(told)
    return week, dict(actual)


def _route(flow):
    return f"{flow['source']}->{flow['destination']}" + (f" via {flow['conveyance']}" if flow["conveyance"] else "")


def _timed(name, period):
    return f"{name} in {period}" if period else name


def _at(place, kind, period):
    return _timed(f"{kind} at {place}" if kind else place, period)


class Stages:
    """Variables have the names that the manual gives them."""

    def __init__(self, week, switches, plan):
        self.week, self.switches, self.plan = week, switches, plan
        self.upper, self.whole, self.rows, self.flows = {}, set(), [], []
        self.costs, self.constants, self.unmet = defaultdict(lambda: defaultdict(float)), defaultdict(float), []
        self.before, self.after, self.opening = defaultdict(list), defaultdict(list), defaultdict(float)
        self._routes()
        self._stock()
        self._sites()
        self._demands()
        used = {_route(flow) for flow in self.flows if flow["x"] in plan}
        self.off_plan = [flow["x"] for flow in self.flows if _route(flow) not in used]

    def add(self, name, rates, upper=np.inf, whole=False):
        self.upper[name] = upper
        self.whole |= {name} if whole else set()
        self.pay(rates, [name])
        return name

    def pay(self, rates, names):
        for (objective, rate), name in every(rates.items(), names):
            self.costs[objective][name] += rate

    def hold(self, plus, minus=(), low=-np.inf, high=np.inf, times=1):
        self.rows.append((dict.fromkeys(plus, 1) | dict.fromkeys(minus, -times), low, high))

    def during(self, row):
        return [row["period"]] if row.get("period") else self.week["periods"]

    def flowing(self, **wanted):
        return [f["x"] for f in self.flows if all(value in (None, f[key]) for key, value in wanted.items())]

    def _routes(self):
        for route in self.week["routes"]:
            for period in self.during(route):
                carried = []
                for kind in [route["product"]] if route["product"] else self.week["products"]:
                    name = _timed(f"{kind}: " * bool(kind) + _route(route), period)
                    carried.append(self.add(name, route["rates"], whole=self.switches["whole_units"]))
                    self.flows.append(route | {"product": kind, "period": period, "x": name})
                self.hold(carried, low=route.get("minimum", 0), high=route.get("maximum", np.inf))
                leg = carried[0] if route["product"] or not kind else _timed(_route(route), period)
                if route["fixed"] and "load" in route:
                    vehicles = self.add(f"vehicles {leg}", route["fixed"], whole=True)
                    self.hold(carried, [vehicles], high=0, times=route["load"])
                elif route["fixed"]:
                    used = self.add(f"used {leg}", route["fixed"], any(x in self.plan for x in carried), whole=True)
                    self.hold(carried, [used], high=0, times=_BIG)
        for row in self.week["capacity"]:
            for period in self.during(row):
                self.hold(self.flowing(conveyance=row["place"], period=period), high=row["amount"])
        rivals = defaultdict(set)
        for flow in self.flows if self.switches["single_source"] else ():
            if flow["destination"].startswith("D"):
                rivals[flow["destination"], flow["product"]].add(_route(flow))
        for flow in self.flows:
            choice = "chosen " + f"{flow['product']}: " * bool(flow["product"]) + _route(flow)
            if len(rivals[flow["destination"], flow["product"]]) > 1 and choice not in self.plan:
                self.upper[flow["x"]] = 0

    def _stock(self):
        periods = self.week["periods"]
        for row in self.week["stock"]:
            place, kinds = row["place"], [row["product"]] if row["product"] else self.week["products"]
            self.opening[place, kinds[0], periods[0]] = row.get("opening", 0)
            for period, following in zip(periods, [*periods[1:], "end"], strict=True):
                held = [self.add(f"stock {_at(place, kind, period)}", row["rates"]) for kind in kinds]
                self.hold(held, high=row.get("maximum", np.inf))
                for kind, name in zip(kinds, held, strict=True):
                    self.after[place, kind, period] = self.before[place, kind, following] = [name]

    def _sites(self):
        for sort, table, end in (("sources", "supply", "source"), ("depots", "depots", "destination")):
            rows, opened = self.week[table], {}
            for place in dict.fromkeys(row["place"] for row in rows):
                own = [row for row in rows if row["place"] == place]
                closable = sort in self.switches["max_open"] or any(r["fixed"] or "minimum" in r for r in own)
                opened[place] = not closable or f"open {place}" in self.plan
                for objective, cost in own[0]["fixed"].items():
                    self.constants[objective] += cost * opened[place]
                if not opened[place]:
                    self.hold(self.flowing(source=place) + self.flowing(destination=place), high=0)
            for row in rows:
                for period in self.during(row):
                    node = row["place"], row["product"], period
                    moved = self.flowing(**{end: row["place"]}, product=row["product"], period=period)
                    self.pay(row["rates"], moved)
                    self.hold(moved, low=row.get("minimum", 0) * opened[row["place"]])
                    if sort == "sources":
                        limit = row.get("amount", np.inf) + self.opening[node]
                        self.hold(moved + self.after[node], self.before[node], high=limit)
                    else:
                        self.hold(moved, high=row.get("amount", np.inf))
        depots = dict.fromkeys(row["place"] for row in self.week["depots"])
        for node in every(depots, self.week["products"], self.week["periods"]):
            into, out = (
                self.flowing(**{e: node[0]}, product=node[1], period=node[2]) for e in ("destination", "source")
            )
            self.hold(out + self.after[node], into + self.before[node], self.opening[node], self.opening[node])

    def _demands(self):
        for row in self.week["demand"]:
            node = row["place"], row["product"], row["period"]
            unmet = self.add(f"unmet {_at(*node)}", row["rates"] | {"shortage": 1}, row["amount"])
            self.unmet += [] if row["rates"] else [unmet]
            arriving = [*self.flowing(destination=node[0], product=node[1], period=node[2]), *self.before[node], unmet]
            need = row["amount"] - self.opening[node]
            self.hold(arriving, self.after[node], need, need if self.switches["exact_demand"] else np.inf)

    def vector(self, terms):
        return np.array([terms.get(name, 0.0) for name in self.upper], dtype=float)

    def stage_costs(self, weights):
        third = sum(weight * self.vector(self.costs[name]) for name, weight in weights.items())
        return [self.vector(dict.fromkeys(self.unmet, 1)), self.vector(dict.fromkeys(self.off_plan, 1)), third]

    def limits(self):
        terms, low, high = zip(*self.rows, strict=True)
        return LinearConstraint(np.array([self.vector(own) for own in terms]), low, high)

    def least(self, costs):
        """The least of each cost in turn; None if the constraints cannot all hold."""
        limits, least, whole = [self.limits()], [], [name in self.whole for name in self.upper]
        for cost in costs:
            bounds, options = Bounds(0, self.vector(self.upper)), {"mip_rel_gap": 1e-9, "presolve": False}
            found = milp(cost, constraints=limits, integrality=whole, bounds=bounds, options=options)
            if found.status == 2 and not least:
                return None
            assert found.status == 0
            least.append(found.fun)
            limits.append(LinearConstraint(cost, -np.inf, found.fun + 2e-6))
        return least

    def admits(self, values):
        limits, whole = self.limits(), values[[name in self.whole for name in self.upper]]
        sums, within = limits.A @ values, (values >= 0) & (values <= self.vector(self.upper) + 1e-7)
        return (
            within.all() and (whole % 1 == 0).all() and ((sums >= limits.lb - 1e-7) & (sums <= limits.ub + 1e-7)).all()
        )
