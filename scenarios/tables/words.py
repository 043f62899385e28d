"""The words by which tables and their columns are recognised. All are compared in the form that `plain` gives."""

import re
from functools import lru_cache

from lexfront.scenarios.tables.cells import folded, text_of


def _words(text: str) -> frozenset[str]:
    return frozenset(word.strip() for word in text.split(","))


def _plurals(words: frozenset[str]) -> frozenset[str]:
    return words | {re.sub("(?<=[^aeiou])y$", "ie", word) + "s" for word in words}


_SOURCES = _words("source, from, origin, plant, factory, supplier, mill, producer, ship from")
_DESTINATIONS = _words("destination, to, dest, customer, client, market, store, sink, consumer, retailer, ship to")
_CONVEYANCES = _words("conveyance, mode, transport mode, mode of transport, vehicle, vehicle type, carrier")
_DEPOTS = _words("depot, hub, transshipment, cross dock, terminal")
WAREHOUSES = _plurals(_words("warehouse, dc, distribution centre, distribution center"))
"""These send, receive or pass on, as the other tables leave room for."""
_PLACES = WAREHOUSES | _words("name, place, location, site, city, node, facility, id, code")
_PRODUCTS = _words("product, commodity, item, sku, material, article, goods")
_AMOUNTS = _words("amount, quantity, qty, volume, units, tons, tonnes, pallets, value")
_LIMITS = _words("capacity, max, maximum, limit, max capacity")
SUPPLIES = _LIMITS | _words(
    "supply, supplies, available, availability, stock, production, output, output limit, inventory"
)
DEMANDS = _words("demand, demands, required, requirement, requirements, need, needs, order, orders, forecast")
_LOADS = _words("load, flow, amount, quantity, qty, volume, shipment, units, tons, tonnes, capacity")
_PERIOD = {"period": (_words("time period"), _words("week"), _words("month"), _words("date"), _words("quarter"))}
_POSITION = {"latitude": (_words("lat"),), "longitude": (_words("lon, lng, long"),)}
_SITE_MINIMUM = _words("min, at least") | {
    f"{m} {w}" for m in ("min", "minimum") for w in _LOADS | _words("supply, production, output, throughput")
}
_STOCKS = _words("stock, inventory")
LEGS = _words("inbound, outbound, trunk, linehaul")
"""Words in the names of further tables of routes."""

TABLES = {
    "routes": _plurals(
        _words("route, lane, arc, link, edge, leg, connection, rate, freight rate, rate card, tariff, cost")
    ),
    "supply": _plurals(_SOURCES | {"supply", "production", "stock"}),
    "demand": _plurals(_DESTINATIONS | {"demand", "order", "requirement", "need"}),
    "capacity": _plurals(_CONVEYANCES | {"capacity", "fleet"}),
    "depots": _plurals(_DEPOTS),
    "stock": _plurals(_STOCKS | {"storage"}),
    "places": _plurals(_words("place, node, location, site")),
}
KEYS = {
    "supply": "source",
    "demand": "destination",
    "capacity": "conveyance",
    "depots": "depot",
    "stock": "place",
    "places": "place",
}
"""The column that names the places of each table of amounts."""

COLUMNS: dict[str, dict[str, tuple[frozenset[str], ...]]] = {
    "routes": {
        "source": (_words("from, origin, ship from"), _SOURCES, WAREHOUSES | _DEPOTS),
        "destination": (_words("to, dest, ship to"), _DESTINATIONS, WAREHOUSES | _DEPOTS),
        "conveyance": (_CONVEYANCES,),
        "product": (_PRODUCTS,),
        "minimum": (
            _words("min, lower bound, lower limit, at least")
            | {f"{m} {w}" for m in ("min", "minimum") for w in _LOADS},
        ),
        "maximum": (
            _LIMITS
            | _words("cap, upper bound, upper limit, at most, route capacity, lane capacity, arc capacity, load limit")
            | {f"{m} {w}" for m in ("max", "maximum") for w in _LOADS},
        ),
        "active": (_words("open, enabled, allowed, available, is active, in use"),),
        "closed": (_words("inactive, disabled, blocked, forbidden"),),
        "load": (
            _words("truckload, truck load, payload, load size")
            | {f"{v} {w}" for v in ("truck", "vehicle", "lorry", "container") for w in ("size", "cap", "capacity")},
        ),
        **_PERIOD,
    },
    "supply": {
        "source": (_SOURCES, _PLACES | _DEPOTS),
        "product": (_PRODUCTS,),
        "minimum": (_SITE_MINIMUM,),
        "amount": (SUPPLIES | _AMOUNTS,),
        **_PERIOD,
        **_POSITION,
    },
    "demand": {
        "destination": (_DESTINATIONS, _PLACES),
        "product": (_PRODUCTS,),
        "amount": (DEMANDS | _AMOUNTS,),
        **_PERIOD,
        **_POSITION,
    },
    "capacity": {"conveyance": (_CONVEYANCES, _words("name, type")), "amount": (_LIMITS | _AMOUNTS,), **_PERIOD},
    "depots": {
        "depot": (_DEPOTS, _PLACES),
        "minimum": (_SITE_MINIMUM,),
        "amount": (_LIMITS | _AMOUNTS | _words("throughput, max throughput"),),
        **_PERIOD,
        **_POSITION,
    },
    "stock": {
        "place": (_DEPOTS | _SOURCES | _DESTINATIONS | WAREHOUSES, _PLACES),
        "product": (_PRODUCTS,),
        "opening": (
            _words("initial, start, on hand")
            | {f"{w} {s}" for w in ("opening", "initial", "starting", "beginning") for s in _STOCKS},
        ),
        "maximum": (_LIMITS | {"storage capacity"} | {f"{m} {s}" for m in ("max", "maximum") for s in _STOCKS},),
    },
    "coordinates": {**_POSITION},
    "places": {
        "place": (_words("node"), _PLACES),
        "amount": (
            _words("net supply, net demand, net, balance, supply/demand, supply demand"),
            _words("supply, demand") | _AMOUNTS,
        ),
    },
}
"""For each table and role, the other headings that it may have: the surest first."""
PLAN_COLUMNS: dict[str, dict[str, tuple[frozenset[str], ...]]] = {
    "flows": {
        **{role: COLUMNS["routes"][role] for role in ("source", "destination", "conveyance", "product", "period")},
        "amount": (_words("flow"), _AMOUNTS | _words("shipped, shipment, load, sent, delivered, allocation, plan")),
    },
    "values": {"variable": (_words("var, name, column"),), "amount": (_words("flow"), _AMOUNTS | _words("solution"))},
}
"""The same for a plan, with a row for each route or for each variable."""
HEADINGS = frozenset(
    word for roles in COLUMNS.values() for role, tiers in roles.items() for tier in tiers for word in (role, *tier)
)

SURE_PARTS = {
    **{word: word for word in ("lowest", "low", "likely", "high", "highest")},
    **dict.fromkeys(("most likely", "mid", "expected"), "likely"),
    **dict.fromkeys(("min", "minimum"), "low"),
    **dict.fromkeys(("max", "maximum"), "high"),
}
"""The words that head the columns of one fuzzy number."""
_BEST, _WORST = _words("optimistic, best, best case"), _words("pessimistic, worst, worst case")
EITHER_END = _BEST | _WORST
"""The best cost is the lowest, and the best supply the highest."""
PARTS = {
    **dict.fromkeys(_BEST | _words("lower, lower bound, lo, lb, left, p5, p10"), "low"),
    **dict.fromkeys(
        _words("mode, modal, most probable, probable, realistic, base, base case, baseline, nominal, normal, typical")
        | _words("mean, average, avg, median, medium, middle, central, centre, center, best guess, best estimate, p50"),
        "likely",
    ),
    **dict.fromkeys(_WORST | _words("upper, upper bound, hi, ub, right, p90, p95"), "high"),
    **SURE_PARTS,
}
"""With those that count only if all three parts are there: "average cost" and "worst cost" may be two objectives."""
MONEY = _words("cost, costs, price, rate, freight, tariff, charge, fee")
MEASURES = MONEY | _words("time, distance, emissions, co2, risk, profit")
"""Headings that promise numbers, so that text under one is a fault."""
PLANS = _words("plan, solution, flow, flows, shipment, shipments, allocation, result, results, decision variables")
UNLIMITED = _words(", unlimited, no limit, inf, ∞")
YES, NO = _words("1, true, yes, y, x, open, active"), _words("0, false, no, n, closed, inactive")

IDENTIFIER = re.compile(
    r"(.* )?(id|code|no|nr|ref|key|zip|postcode)|(id|unnamed) .*|#|.* #|index|row|line|number|serial|year|"
    r"(route|lane|arc|row|line|serial|contract|order)( ?(id|number))?"
)
COORDINATE = re.compile(
    r"(.* )?(lat|latitude|lon|lng|longitude|easting|northing)( .*)?|"
    r"((from|to|source|origin|destination) )?(x|y|long)|.*coord\w*"
)
LIMIT = re.compile(r"(.* )?(min|max|minimum|maximum|limit|bound|capacity)( .*)?|supply|demand")
FIXED = re.compile(r" ?[(\[] ?fixed ?[)\]]", re.IGNORECASE)
TOTAL = re.compile(r"(grand |sub ?)?totals?( .*)?|.* total|sum|summe|gesamt|σ")

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PER_UNIT = re.compile(r"( per | ?/ ?)(unit|t|ton|tonne|kg|pallet|case|carton|item|piece)$")
_AFFIXES = re.compile(r"^(total|annual|monthly|weekly|daily) | (name|id|code|city|location|site|node|quantity|qty)$")


@lru_cache(maxsize=4096)
def plain(title: str) -> str:
    """The words of a heading, in lower case and without what is in brackets."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _BRACKETS.sub(" ", text_of(title)))
    return " ".join(re.sub(r"[-_.:*?]", " ", folded(text)).split())


def measure(title: str) -> str:
    """What a heading measures: "cost" for "Costs per unit (EUR)"."""
    return re.sub(r"\bcosts\b", "cost", _PER_UNIT.sub("", plain(title))).removeprefix("unit ").replace("₂", "2")


def bracketed(title: str) -> list[str]:
    """What a heading has in brackets: units, and words such as "fixed"."""
    return [text.strip() for text in _BRACKETS.findall(title)]


def is_among(title: str, words: frozenset[str]) -> bool:
    """Whether the heading is one of the words, perhaps as in "Plant name" or "Weekly demand"."""
    text = plain(title)
    return text in words or _AFFIXES.sub("", text) in words


@lru_cache(maxsize=4096)
def split_part(title: str, loosely: bool = True) -> tuple[str, str]:
    """A heading such as "cost low (EUR)" as "cost (EUR)" and "low". The word is empty if there is none."""
    for known in (SURE_PARTS, PARTS)[: 1 + loosely]:
        words = "|".join(sorted(known, key=len, reverse=True)).replace(" ", "[ _-]")
        for pattern in (rf" ?[(\[]({words})[)\]]", rf"(?:^|[ _,:-]+)({words})(?= ?[(\[]|$)", rf"^({words})[ _]+"):
            if match := re.search(pattern, title, re.IGNORECASE):
                base, word = (title[: match.start()] + title[match.end() :]).strip(), plain(match[1].lower())
                if word in known and (plain(base) or word != "mode"):  # Alone, that is a conveyance.
                    return base, word
    return title, ""
