"""Writing a random model document around a plan that is feasible in it."""

import copy

from gmpy2 import mpq

from .model import DRAWN, SIZES, number, product


class Draft:
    """Numbers are arrays of exact parameters until `document` writes them."""

    def __init__(self, random, shape=None):
        self.random = random
        drawn = random.choice(DRAWN)
        self.shape, self.ranking = (shape, "accuracy") if shape else drawn
        self.size, self.crisp = SIZES[self.shape], random.random() < 0.25
        self.variables, self.inside, self.objectives, self.rows = {}, {}, [], []
        self.common = {}
        """For an objective's name, the cost that `surcharge` adds to each of some variables."""
        self.count = random.choice([2, 2, 3])

    def fixed(self, value):
        return number(value, self.size)

    def number(self, low, high, unit=1, spread=2):
        """Whole multiples of `unit`. The parameters rise from between `low` and `high`."""
        start = self.random.randint(low, high)
        if self.crisp or self.random.random() < 0.2:
            return self.fixed(start) * mpq(unit)
        return self.fixed(sorted(start + self.random.randint(0, spread) for _ in range(self.size))) * mpq(unit)

    def variable(self, kind, upper=1, lower=0, inside=None):
        name, entry = f"{kind[0]}{len(self.variables)}", {"type": kind}
        if kind != "binary":
            entry |= {"lower": lower, "upper": upper} | ({"free": True} if kind == "fuzzy" and lower < 0 else {})
        values = sorted(self.random.randint(lower, upper) for _ in range(self.size if kind == "fuzzy" else 1))
        self.variables[name] = entry
        self.inside[name] = self.fixed(inside if inside is not None else values if kind == "fuzzy" else values[0])
        return name

    def indicator(self, of):
        name = f"on_{of}"
        self.variables[name] = {"type": "indicator", "of": of}
        self.inside[name] = self.fixed([int(v > 0) for v in self.inside[of]])
        return name

    def some(self, names):
        return [name for name in names if self.random.random() < 0.8] or [self.random.choice(names)]

    def objective(self, terms, sense=None):
        """Without a sense, the terms are costs: they are minimised, or negated and maximised."""
        if sense is None:
            sense = self.random.choice(["min", "min", "max"])
            terms = terms if sense == "min" else {name: -c[::-1] for name, c in terms.items()}
        self.objectives.append({"name": f"z{len(self.objectives)}", "sense": sense, "terms": terms})

    def row(self, terms, relation, rhs=None, room=0, order="componentwise", rhs_terms=None):
        """Without `rhs`, the row holds at the plan inside with this much room."""
        entry = {"name": f"r{len(self.rows)}", "terms": terms, "relation": relation, "order": order}
        if rhs is None:
            rhs = self._value(terms) - self._value(rhs_terms or {}) + {"<=": room, "=": 0, ">=": -room}[relation]
            rhs = self.fixed([max(rhs[: k + 1]) if relation == "<=" else min(rhs[k:]) for k in range(self.size)])
        self.rows.append(entry | {"rhs": rhs} | ({"rhs_terms": rhs_terms} if rhs_terms else {}))

    def _value(self, terms):
        return sum((product(c, self.inside[name]) for name, c in terms.items()), self.fixed(0))

    def surcharge(self, objective, names, cost):
        self.common[objective["name"]] = dict.fromkeys(names, mpq(cost if objective["sense"] == "min" else -cost))

    def permute(self):
        def shuffled(entries):
            return self.random.sample(list(entries), len(entries))

        self.variables = dict(shuffled(self.variables.items()))
        self.objectives, self.rows = shuffled(self.objectives), shuffled(self.rows)
        for entry in self.objectives + self.rows:
            entry["terms"] = dict(shuffled(entry["terms"].items()))

    def rescale(self):
        """Other units for rows, objectives and continuous variables. Rows keep the exactness of their floats."""
        units = {
            name: mpq(self.random.choice([1, 1, 8, 1024, "1/10"]))
            for name, v in self.variables.items()
            if v["type"] in ("fuzzy", "continuous")
        }
        for name, unit in units.items():
            entry = self.variables[name]
            entry |= {end: entry[end] * unit for end in ("lower", "upper") if entry[end] is not None}
        for entry in self.objectives + self.rows:
            factor = mpq(self.random.choice([1, "1/1000", 10, 1000] if "sense" in entry else [1, "1/64", 10, 1000]))
            entry |= {key: entry[key] * factor for key in ("constant", "rhs") if key in entry}
            for terms in (entry["terms"], entry.get("rhs_terms", {}), self.common.get(entry["name"], {})):
                terms.update({name: c * factor / units.get(name, 1) for name, c in terms.items()})

    def document(self, plain=False):
        """Raises `InexactError` if a number has too many digits to be written."""
        objectives = copy.deepcopy(self.objectives)
        for objective in [] if plain else objectives:
            for name, cost in self.common.get(objective["name"], {}).items():
                objective["terms"][name] = objective["terms"][name] + cost
        head = {"format": "lexfront-problem", "version": 1, "shape": self.shape, "ranking": self.ranking}
        return head | _written({"variables": self.variables, "objectives": objectives, "constraints": self.rows})


class InexactError(ValueError):
    pass


def _written(value):
    if isinstance(value, dict):
        return {key: _written(entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [_written(entry) for entry in value]
    if hasattr(value, "tolist"):
        return _written(value[0] if value[0] == value[-1] else value.tolist())
    if isinstance(value, mpq):
        if mpq(f"{float(value):.14e}") != value:
            raise InexactError(value)
        return int(value) if value.denominator == 1 else float(value)
    return value
