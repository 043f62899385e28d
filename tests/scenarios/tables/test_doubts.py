"""Tables that could be misread in silence, or refused for no good reason."""

import shlex
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest

import lexfront
from lexfront import InputError, InputWarning
from lexfront.scenarios.files.progress import watched_by
from lexfront.scenarios.tables import scattered
from lexfront.scenarios.tables.books import Book

pytestmark = pytest.mark.filterwarnings("error::lexfront.InputWarning")

HUB = "from,to,cost\nA,North Hub,1\nB,North Hub,1\nNorth Hub,X,1"


def cost(source):
    return lexfront.solve(source).levels.tolist()[0]


@pytest.mark.parametrize(
    ("name", "table", "wrong", "right", "level"),
    [("depot-name", "depots", "North-Hub", "North Hub", 920), ("supply-name", "supply", "Hull Mil,", "Hull Mill,", 20)],
)
def test_a_misspelt_place_is_named_with_the_nearest(data, tmp_path, name, table, wrong, right, level):
    with pytest.warns(InputWarning, match=rf"'{wrong.strip(',')}' \(nearest: '{right.strip(',')}'\)"):
        lexfront.load(data / "planners" / name)
    file = shutil.copytree(data / "planners" / name, tmp_path / name) / f"{table}.csv"
    file.write_text(file.read_text().replace(wrong, right))
    assert cost(file.parent) == [level]


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"demand": "customer,demand\nX,10\nX.,3"}, r"no route leads to 'X.' \(nearest: 'X'\)"),
        ({"routes": HUB, "depots": "depot,capacity\nNorth Hbu,5"}, r"'North Hbu' \(nearest: 'North Hub'\)"),
        ({"routes": HUB, "deopts": "depot,capacity\nNorth Hub,5"}, "'deopts' is not used"),
        ({"routes": HUB + "\nA,North-Hub,1\nNorth-Hub,X,1"}, "'North Hub' and 'North-Hub' are read as two"),
        (
            {"routes": "from,to,mode,cost\nA,X,rail,1\nB,X,road,2", "capacity": "mode,max\nrail,9\nroad,9\nraod,1"},
            r"no route uses 'raod' \(nearest: 'road'\)",
        ),
        (
            {"supply": "plant,item,supply\nA,fluor,6\nB,flour,10", "demand": "to,item,demand\nX,flour,10"},
            r"no row of demand has the product 'fluor' \(nearest: 'flour'\)",
        ),
        (
            {"supply": "plant,item,supply\nA,flour,6\nB,flour,10", "demand": "to,item,demand\nX,flour,9\nX,flor,1"},
            r"no row of supply has the product 'flor' \(nearest: 'flour'\)",
        ),
        (
            {"supply": "plant,supply\n" + "".join(f"P{n},1\n" for n in range(40)) + "A,6\nB,10\nB.,4"},
            r"no route leaves 'B.' \(nearest: 'B'\), 'P0' .* and 29 more",
        ),
        ({"routes": "from,to,cost best,cost worst\nA,X,1,2\nB,X,2,3"}, "separate objectives.*'cost likely'"),
    ],
)
def test_what_leads_nowhere_is_pointed_out(tables, changes, warning):
    with pytest.warns(InputWarning, match=warning):
        lexfront.load(tables(**changes))


def test_a_depot_that_no_route_knows_is_not_counted(data):
    with pytest.warns(InputWarning):
        lines = lexfront.load(data / "planners/depot-name").transcript.lines
    assert "2 depots (North Hub and South Hub)" in lines[0] and "none on North Hub" in lines[2]


def test_three_point_estimates_are_one_cost(data):
    assert cost(data / "planners/three-point") == [42.5]


@pytest.mark.parametrize(
    "headings",
    [
        "cost lower,cost likely,cost upper",
        "cost (best case),cost (base case),cost (worst case)",
        "optimistic cost,cost,pessimistic cost",
        "cost_min,cost_mode,cost_max",
        "cost lower bound,cost mean,cost upper bound",
        "cost P10,cost P50,cost P90",
        "base cost low,base cost,base cost high",
        "cost,,\n,,optimistic,most likely,pessimistic",
    ],
)
def test_other_words_for_the_three_points(tables, headings):
    folder = tables(routes=f"from,to,{headings}\nA,X,1,5,20\nB,X,3,4,6")
    assert cost(folder) == [42.5]


def test_an_optimistic_supply_is_the_highest(tables):
    folder = tables(supply="plant,optimistic,most likely,pessimistic\nA,9,6,5\nB,10,10,10")
    assert lexfront.load(folder).constraints.right.constant[0].tolist() == [5, 5, 6, 9, 9]


def test_estimates_that_run_both_ways_are_refused(tables):
    with pytest.raises(InputError, match=r"row 3.*need plain numbers"):
        lexfront.load(tables(routes="from,to,cost optimistic,cost likely,cost pessimistic\nA,X,1,2,3\nB,X,3,2,1"))


def test_an_average_on_its_own_is_no_part_of_the_amount(tables):
    with pytest.warns(InputWarning, match="not used: the columns 'average demand' and 'base'"):
        assert cost(tables(demand="customer,average demand,base,demand\nX,3,4,10")) == [26]


@pytest.mark.filterwarnings("default::lexfront.InputWarning")
@pytest.mark.parametrize("sites", [None, "plant,lat,supply\nA,50,10\nB,51,10", "Werk,Menge\nA,10\nB,10"])
def test_lists_under_strange_names_get_flags_that_work(cli, data, read, sites):
    folder = shutil.copytree(data / "planners/list-as-tableau", Path("lists"))
    if sites:
        (folder / "sites.csv").write_text(sites)
    ran = cli("solve", folder)
    assert ran.status == 2 and "--sheet routes=freight" in ran.err and "tableau " not in ran.err
    assert cli("solve", folder, *shlex.split(ran.err.partition(" give ")[2]), "--out", "r.json").status == 0
    assert read("r.json")["points"][0]["levels"] == {"cost": 20}


@pytest.mark.parametrize(
    "text",
    [
        "plant,X,supply,remarks\nA,1,6,2 shifts\nB,5,10,\ndemand,10,,",
        "plant,X,Notes,supply\nA,1,new,6\nB,5,,10\ndemand,10,,",
        "plant,region,X,supply,owner\nA,north,1,6,Ann\nB,south,5,10,Bo\ndemand,,10,,",
        "plant,X,supply\nA,1,6,ask Ann\nB,5,10\ndemand,10,",
    ],
)
def test_a_tableau_may_have_remarks(tmp_path, text):
    (tmp_path / "cost.csv").write_text(text, "utf-8")
    assert cost(tmp_path / "cost.csv") == [26]


@pytest.mark.parametrize("plan", ["plan.csv", "plan.ods"])
def test_plans_are_read_like_problems(data, plan):
    audit = lexfront.check(data / "planners/plan-file/cost.csv", data / "planners/plan-file" / plan)
    assert audit.feasible and audit.levels == {"cost": 16}


@pytest.mark.parametrize(
    "text",
    [
        "Plan for May\n\nPlant;Customer;Quantity (t)\nA;X;6\nB;X;4,0\nTotal;;10\n\nAgreed on Monday",
        "from,to,amount\n,,t\nA,X,6\nA total,,6\nB,X,4\nGrand total,all,10",
        "Kunde,Werk,flow\nX,A,6\nX,B,4",
        "from,to,low,likely,high\nA,X,6,6,6\nB,X,4,4,4",
        ",X,Total\nA,6,6\nB,4,4\nTotal,10,10",
        "Variable,Value\n,t\nA->X,6\nB->X,4\nTotal,10",
    ],
)
def test_layouts_of_a_plan(tables, tmp_path, text):
    (tmp_path / "plan.csv").write_text(text, "utf-8")
    audit = lexfront.check(tables(), tmp_path / "plan.csv")
    assert audit.feasible and audit.levels == {"cost": 26}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to,amount\nA,X,6\nTotal Fods,X,4", "unknown source 'Total Fods'"),
        ("from,to,amount\nA,X,6\nB,,4", "row 3, column B"),
        ("from,to,cost\nA,X,6", "the column 'amount' is missing"),
        (",X,Y\nA,6,1\nB,4,", "unknown destination 'Y'"),
    ],
)
def test_no_row_of_a_plan_is_lost(tables, tmp_path, text, cause):
    (tmp_path / "plan.csv").write_text(text, "utf-8")
    with pytest.raises(InputError, match=cause):
        lexfront.check(tables(), tmp_path / "plan.csv")


@pytest.mark.parametrize("far", ["CQ1048576", "A1048576", "XFD3000"])
def test_scattered_cells_keep_their_places_and_take_little_room(tmp_path, far):
    book = openpyxl.Workbook()
    for row in range(100):
        book.active.append([f"a & {row}", row + 0.5, None, True])
    book.active[far] = "stray"
    book.active.merge_cells("A2:A3")
    book.save(tmp_path / "far.xlsx")
    assert scattered.is_scattered(zipfile.ZipFile(tmp_path / "far.xlsx").read("xl/worksheets/sheet1.xml"))
    sheet, stray = Book(tmp_path / "far.xlsx").sheet("Sheet"), book.active[far]
    assert sheet.cells.size == 400 + stray.column and sheet.numbers.tolist() == [*range(1, 101), stray.row]
    assert (sheet.row(99), sheet.cell(2, 0)) == (["a & 99", 99.5, "", True], "a & 1")
    assert sheet.cell(100, stray.column - 1) == "stray"


def test_an_ods_workbook_with_a_far_cell_is_refused_before_it_is_parsed(data, tmp_path):
    far = (
        b'<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row><table:table-row>'
        b'<table:table-cell table:number-columns-repeated="94"/>'
        b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row></table:table>'
    )
    with zipfile.ZipFile(data / "planners/plan-file/plan.ods") as old, zipfile.ZipFile(tmp_path / "f.ods", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</table:table>", far))
    with pytest.raises(InputError, match="as far as row 1,048,003 and column CQ"):
        lexfront.load(tmp_path / "f.ods")


def test_the_filters_of_an_export_have_the_name_that_libreoffice_needs(tmp_path):
    lexfront.solve("mills", priority="cost").save(tmp_path / "r.xlsx")
    xml = zipfile.ZipFile(tmp_path / "r.xlsx").read("xl/workbook.xml").decode()
    for place, sheet in enumerate(openpyxl.load_workbook(tmp_path / "r.xlsx")):
        cells = openpyxl.utils.absolute_coordinate(sheet.auto_filter.ref)
        assert f'"_xlnm._FilterDatabase" localSheetId="{place}" hidden="1">\'{sheet.title}\'!{cells}<' in xml


def test_numbers_that_are_read_cell_by_cell_are_announced_as_they_go(tables):
    steps = []
    routes = "from,to,cost\n" + "\n".join(f"A,X{n},€ 1" for n in range(5000))
    demand = "to,demand\n" + "\n".join(f"X{n},1" for n in range(5000))
    with watched_by(lambda step, _: steps.append(step)):
        lexfront.load(tables(routes=routes, demand=demand, supply="from,supply\nA,1"))
    assert steps.count("reading column 'cost'") > 5 and steps.count("reading demand") > 3


def test_a_fault_in_the_names_of_tableaux_is_not_put_in_a_row(tables):
    tableau = ",X,supply\nA,1,5\ndemand,3,"
    folder = tables(routes=None, supply=None, demand=None, cost=tableau, max=tableau, limit=tableau)
    with pytest.raises(InputError, match=r"cost\.csv: 'limit' and 'max' could each be the maximum"):
        lexfront.load(folder)
