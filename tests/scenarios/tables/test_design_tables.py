"""Tables with sites, periods, stock, vehicles and coordinates. Each level is worked out by hand."""

import datetime
import logging
import math

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lexfront
from lexfront import InputError, InputWarning
from lexfront.exact.numbers.shapes import shape_named
from lexfront.scenarios.tables.choices import Choices
from lexfront.scenarios.tables.dates import ORDERS, moment_of
from lexfront.scenarios.tables.scenario_reading import read_scenario

pytestmark = pytest.mark.filterwarnings("error::lexfront.InputWarning")

LEGS = {"routes": None, "inbound": "plant,hub,cost\nA,H,1\nB,H,5", "outbound": "from,to,cost\nH,X,2"}
WEEKS = {"demand": "customer,week,demand\nX,10,10\nX,9,2", "stock": "place,opening,max,holding cost\nX,1,,0.5"}
"""A sends 5 in week 9 and 6 in week 10, and 4 wait for a week: 11 + 2."""
EQUATOR = {
    "routes": None,
    "supply": "plant,supply,lat,lon\nA,6,0,1\nB,10,0,-3",
    "demand": "customer,demand,latitude,longitude\nX,10,0,0",
}
DEGREE = 6371 * math.pi / 180


def cost(source, **flags):
    (level,) = lexfront.solve(lexfront.load(source, **flags)).levels.tolist()[0]
    return pytest.approx(level)


def scenario(folder, **choices):
    return read_scenario(folder, shape_named("tifn"), None, Choices(**choices))


def demand_in(*periods):
    return "customer;period;demand\n" + "\n".join(f"X;{period};1" for period in periods)


def test_a_fixed_cost_is_paid_once(data):
    assert cost(data / "planners/site-cost") == 120


def test_parts_of_a_cost_get_a_flag_that_adds_them(data, cli):
    with pytest.warns(InputWarning, match="--sum 'cost=freight cost,handling cost'"):
        lexfront.load(data / "planners/cost-parts")
    assert cost(data / "planners/cost-parts", sum={"cost": ["freight cost", "handling cost"]}) == 60
    ran = cli("solve", data / "planners/cost-parts", "--sum", "cost=freight cost,handling cost")
    assert ran.status == 0 and "60" in ran.out


def test_a_load_and_a_period_are_no_objectives(data):
    read = scenario(data / "planners/truck-cap")
    assert read.objectives == ("cost",) and read.load[:, 2].tolist() == [20, 10]
    assert cost(data / "planners/truck-cap") == 40


@pytest.mark.parametrize(
    ("changes", "flags", "level"),
    [
        ({"supply": "plant,supply,production cost,Handling_Cost\nA,6,2,3\nB,10,,"}, {}, 50),
        ({"supply": "plant,supply,opening cost\nA,6,25\nB,10,"}, {}, 50),
        ({"supply": "plant,supply,cost (fixed)\nA,6,20\nB,10,"}, {}, 46),
        ({"supply": "plant,min capacity,max capacity\nA,,6\nB,7,10"}, {}, 38),
        ({"supply": "plant,min,likely,max\nA,6,6,6\nB,10,10,10"}, {}, 26),
        ({"supply": "plant,supply,making\nA,6,1\nB,10,0"}, {"sum": {"cost": "cost,making"}}, 32),
        ({"demand": "customer,demand,shortage cost\nX,10,3"}, {}, 18),
        ({"demand": "customer,demand,shortage cost\nX,10,"}, {}, 26),
        ({"routes": "from,to,cost,fixed cost,truck size\nA,X,1,6,5\nB,X,5,0,"}, {}, 36),
        (WEEKS, {}, 13),
        ({"stock": "plant,stock\nA,6\nB,10", "supply": None}, {}, 26),
        (LEGS, {}, 46),
        (LEGS | {"depots": "hub,handling cost,fixed cost\nH,1,7"}, {}, 63),
        (LEGS | {"outbound": "from,to,delivery\nH,X,2"}, {"sum": {"cost": "cost,delivery"}}, 46),
        (LEGS | {"demand": WEEKS["demand"], "outbound": "from,to,week,cost\nH,X,9,0\nH,X,10.0,2"}, {}, 48),
        (LEGS | {"extra": "from,to,cost\nA,X,0"}, {"sheet": {"routes": ["inbound", "outbound"]}}, 46),
        ({"supply": None, "demand": None, "nodes": "node,supply\nA,6\nB,10\nX,-10"}, {}, 26),
        ({"supply": None, "demand": None, "nodes": "node,demand\nA,-6\nB,-10\nX,10"}, {}, 26),
        (LEGS | {"supply": "name,amount,cost\nA,6,\nB,10,\nH,0,1\nX,-10,", "demand": None}, {}, 56),
        (EQUATOR, {"per_km": {"cost": 2}}, 36 * DEGREE),
        (EQUATOR | {"routes": "from,to,cost\nA,X,1\nB,X,5"}, {"per_km": {"Cost": 1}}, 26 + 18 * DEGREE),
        (
            {"routes": None, "towns": "no,town,lat,lon\n1,A,0,1\n2,B,0,-3\n3,X,0,0"},
            {"per_km": {"cost": 1}},
            18 * DEGREE,
        ),
        ({"demand": "customer,demand,unmet_penalty\nX,10,3"}, {}, 18),
        (LEGS | {"depots": "hub,cost\nH,1"}, {"column": {"depot": "hub"}}, 56),
        (EQUATOR | {"hubs": "hub;lat;lon\nH;0,000;1°0'0\" W"}, {"per_km": {"cost": 1}}, 30 * DEGREE),
    ],
)
def test_columns_count_as_what_they_say(tables, changes, flags, level):
    assert cost(tables(**changes), **flags) == level


def test_a_rate_and_a_signed_amount_may_be_fuzzy(tables):
    places = 'node,amount,cost low,cost likely,cost high\nA,6,0,1,2\nB,10,,,\nX,"(-9, -5, -4)",,,'
    read = scenario(tables(supply=places, demand=None))
    assert read.supply.rates["cost"].tolist() == [[0, 0, 1, 2, 2], [0] * 5]
    assert read.demand.amounts.tolist() == [[4, 4, 5, 9, 9]]


@pytest.mark.parametrize(
    ("changes", "flags", "cause"),
    [
        (
            {"routes": "from,to,cost (EUR),cost (USD)\nA,X,1,1\nB,X,5,5", "supply": "plant,supply,cost\nA,6,1\nB,9,1"},
            {},
            r"supply.csv, row 1, column C \(cost\): this could belong to 'cost \(EUR\)' and 'cost \(USD\)'",
        ),
        (
            {"demand": WEEKS["demand"], "supply": "plant,week,supply\nA,9,6\nB,11,10"},
            {},
            r"supply.csv, row 3, column B \(week\): demand has no period '11'",
        ),
        (
            {"routes": "from,to,period,cost\nA,X,1,1\nB,X,2,5"},
            {},
            r"routes.csv, row 3, column C.*demand has no periods",
        ),
        (
            {"demand": WEEKS["demand"], "supply": "plant,week,supply,fixed cost\nA,9,6,1\nB,9,9,\nA,10,6,2"},
            {},
            r"supply.csv, row 4, column D \(fixed cost\): 'A' has another fixed cost in row 2",
        ),
        ({"supply": "plant,supply,lat,lon\nA,6,91,0\nB,10,0,0"}, {}, r"row 2, column C \(lat\): '91' is no latitude"),
        ({"supply": "plant,supply,lat,lon\nA,6,1,\nB,10,0,0"}, {}, r"row 2, column D \(lon\): is empty"),
        ({"demand": demand_in("01/02/2025", "02/01/2025")}, {}, r"row 2, column B.*2025-02-01 or 2025-01-02"),
        ({"demand": demand_in("13/02/2025", "02/14/2025")}, {}, r"row 3, column B.*is no date"),
        ({"demand": demand_in("2025-02-28", "2025-02-30")}, {}, r"row 3, column B.*is no date"),
        ({"demand": demand_in("1", "", "")}, {}, r"row 3, column B.*empty"),
        ({"demand": demand_in("1", "01")}, {}, "'X' is also in row 2"),
        (WEEKS | {"stock": "place,opening\nXX,1"}, {}, r"stock.csv, row 2, column A.*unknown place 'XX'"),
        ({"routes": "from,to,cost,load\nA,X,1,0\nB,X,5,"}, {}, r"row 2, column D.*more than 0"),
        (LEGS | {"outbound": "from,to,cost\nH,X,two"}, {}, r"outbound.csv, row 2, column C \(cost\).*not a number"),
        (LEGS | {"outbound": "from,to,cost,co2\nH,X,2,1"}, {}, r"inbound.csv, row 1.*'co2'"),
        (LEGS | {"inbound": 'from,to,cost\nA,H,"1,200"\nB,H,5', "outbound": "from;to;cost\nH;X;2,5"}, {}, "ambiguous"),
        ({"supply": 'node,amount\nA,6\nB,"(-1, 0, 1)"\nX,-5', "demand": None}, {}, "row 3, column B.*neither"),
        (WEEKS | {"stock": "opening,max\n1,2"}, {}, "stock.csv, row 1: the column 'place' is missing"),
        ({"demand": "customer,week,demand"}, {}, "demand.csv: there are no rows"),
        ({}, {"sum": {"cost": "cost,tol"}}, "--sum: unknown column 'tol'"),
        ({}, {"per_km": {"cost": 1}}, "no coordinates for 'A', 'B' and 'X'"),
    ],
)
def test_doubts_are_refused_with_their_place(tables, changes, flags, cause):
    with pytest.raises(InputError, match=cause):
        lexfront.load(tables(**changes), **flags)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"supply": "plant,supply,price\nA,6,1\nB,10,1"}, "'price' is not counted.*--sum"),
        ({"demand": "customer,demand,shortage\nX,10,1"}, "'shortage' is not counted"),
        ({"demand": "customer,demand,late penalty cost\nX,10,1"}, "'late penalty cost' is not counted"),
        (
            LEGS | {"supply": "node,amount,cost\nA,6,\nB,9,\nH,0,1\nX,-10,", "demand": None, "depots": "hub,max\nH,20"},
            "the rows with no amount are not used",
        ),
        (WEEKS | {"stock": "place,inventory\nX,1"}, "'inventory' is not counted"),
        ({"demand": "customer,demand,cost\nX,10,1"}, "'cost' is not counted.*'shortage cost'"),
        ({"supply": "plant,supply,holding cost\nA,6,1\nB,10,1"}, "is read as a rate on each unit that leaves"),
        ({"routes": "from,to,date,cost\nA,X,2025-01-01,1\nB,X,2025-02-01,5"}, "'date' is not read as the period"),
        ({"demand": WEEKS["demand"], "supply": "plant,week,supply\nA,9,6\nB,9,10"}, "no row for the period '10'"),
    ],
)
def test_what_may_be_misread_gets_a_warning(tables, changes, warning):
    with pytest.warns(InputWarning, match=warning):
        scenario(tables(**changes))


def test_the_run_says_what_each_column_became(tables, caplog):
    caplog.set_level(logging.INFO, "lexfront.tables")
    scenario(tables(**WEEKS, supply="plant,supply,production cost,opening cost\nA,6,1,2\nB,10,,"))
    for line in (
        "'week' as period",
        "Periods: 9, 10.",
        "'production cost' of supply as cost, on each unit that leaves",
        "'opening cost' of supply as cost, paid once if the site is open",
        "'holding cost' of stock as cost, on each unit held",
    ):
        assert line in caplog.text


@pytest.mark.parametrize(
    ("written", "periods"),
    [
        (("10", "9", "9,5"), ("9", "9,5", "10")),
        (("spring", "autumn"), ("spring", "autumn")),
        (("Feb", "Jan"), ("Feb", "Jan")),
        (("1.2025", "12.2024"), ("12.2024", "1.2025")),
        (("Jan 2025", "December 2024"), ("December 2024", "Jan 2025")),
        (("2025-W10", "2025-W9"), ("2025-W9", "2025-W10")),
        (("01.02.2025", "02.01.2025"), ("2025-01-02", "2025-02-01")),
        (("2/1/2025", "1/13/2025"), ("2025-01-13", "2025-02-01")),
        (("01/03/2025", "01/02/2025"), ("01/02/2025", "01/03/2025")),
    ],
)
def test_periods_go_by_value_or_else_as_they_come(tables, written, periods):
    assert scenario(tables(demand=demand_in(*written))).periods == periods


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.dates(datetime.date(2000, 1, 1), datetime.date(2068, 1, 1)), st.sampled_from(ORDERS))
def test_a_date_that_is_beyond_doubt_is_read_in_any_order(day, order):
    for form in ("%Y-%m-%d", "%Y/%m/%d 00:00", "%d.%m.%Y", "%d.%m.%y", "%d-%b-%y", "%B %d, %Y", "%a, %d %B %Y"):
        assert moment_of(day.strftime(form), order).date() == day


def test_dates_in_a_workbook_match_those_in_text(tmp_path):
    book = openpyxl.Workbook()
    early, late = datetime.date(2025, 1, 2), datetime.datetime(2025, 2, 1)
    for name, rows in {
        "routes": [["from", "to", "date", "cost"], ["A", "X", "2.1.2025", 1], ["A", "X", "1 Feb 2025", 9]],
        "supply": [["plant", "supply"], ["A", 10]],
        "demand": [["customer", "date", "demand"], ["X", late, 4], ["X", early, 3]],
        "stock": [["place", "holding cost"], ["X", 2]],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    assert scenario(tmp_path / "book.xlsx").periods == ("2025-01-02", "2025-02-01")
    assert cost(tmp_path / "book.xlsx") == 15


def test_frames_have_the_same_columns(tables):
    frames = {file.stem: pd.read_csv(file) for file in tables(**LEGS, **WEEKS).iterdir()}
    frames["demand"]["week"] = pd.to_datetime(["2025-03-10", "2025-03-03"])
    assert cost(frames) == 35
    legs = [frames["inbound"], frames["outbound"]]
    assert cost(lexfront.transportation(frames["supply"], frames["demand"], legs, stock=frames["stock"])) == 35


def test_mappings_have_the_same_columns():
    problem = lexfront.transportation(
        {"A": {"amount": 6, "fixed cost": 2}, "B": 10},
        {"X": [{"period": 10, "amount": 10}, {"period": 9, "amount": 2}]},
        {("A", "X"): {"cost": 1}, ("B", "X"): {"cost": 5}},
        stock={"X": {"opening": 1, "holding cost": 0.5}},
    )
    assert cost(problem) == 15
    supply, demand = {"A": {"amount": 6, "lat": 90, "lon": 0}}, {"X": {"amount": 1, "lat": -30, "lon": 77}}
    assert cost(lexfront.transportation(supply, demand, None, per_km={"cost": 1})) == 120 * DEGREE


@pytest.mark.parametrize("flags", [{"max_open": {"sources": 1}}, {"single_source": True}])
def test_mappings_take_the_decisions_of_a_design(flags):
    routes = {("A", "X"): {"cost": 1}, ("B", "X"): {"cost": 5}}
    assert cost(lexfront.transportation({"A": 6, "B": 10}, {"X": 10}, routes, **flags)) == 50


def test_a_plan_may_have_periods(tables, tmp_path):
    folder = tables(**WEEKS, supply="plant,supply,fixed cost\nA,6,2\nB,10,100")
    (plan := tmp_path / "plan.csv").write_text("from,to,week,amount\nA,X,09,5\nA,X,10,6")
    audit = lexfront.check(folder, plan)
    assert audit.feasible
    plan.write_text("from,to,week,amount\nA,X,11,5")
    with pytest.raises(InputError, match=r"row 2, column C.*unknown period '11'"):
        lexfront.check(folder, plan)


def test_stock_is_no_tableau_when_distances_stand_for_the_routes(tmp_path):
    tables = {
        "supply": "plant,supply,lat,lon\nA,6,0,1",
        "demand": "customer,week,demand,lat,lon\nX,1,2,0,0\nX,2,10,0,0",
        "stock": "place,opening,maximum,holding cost\nX,1,50,0.5",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text, "utf-8")
    assert cost(tmp_path, per_km={"cost": 1}) == 11 * DEGREE + 2
