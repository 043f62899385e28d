"""Tables as planners lay them out."""

import logging
import zipfile

import openpyxl
import pandas as pd
import pytest
from openpyxl.styles import Font

import lexfront
from lexfront import InputError, InputWarning
from lexfront.cli.main import run
from lexfront.outputs.checkpoint_file import fingerprint

pytestmark = pytest.mark.filterwarnings("error::lexfront.InputWarning", "ignore:the default λ")

PLAIN = {
    "routes": "source,destination,cost\nP1,C1,4\nP1,C2,6\nP2,C1,7\nP2,C2,3",
    "supply": "source,amount\nP1,100\nP2,100",
    "demand": "destination,amount\nC1,80\nC2,70",
}
TABLEAU = "Plant,C1,C2,Supply\nP1,4,6,100\nP2,7,3,100\nDemand,80,70,"
ONLY = dict.fromkeys(PLAIN)


@pytest.fixture(params=["csv", "xlsx"])
def tables(request, tmp_path):
    """Writes the plain tables with some replaced, added or, as None, left out."""

    def write(**changes):
        texts = {name: text for name, text in (PLAIN | changes).items() if text}
        return folder(tmp_path, texts) if request.param == "csv" else saved(book(texts), tmp_path)

    return write


def folder(path, texts):
    for name, text in texts.items():
        (path / f"{name}.csv").write_text(text, encoding="utf-8")
    return path


def book(texts):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, text in texts.items():
        sheet = workbook.create_sheet(name)
        for line in text.splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in line.split(",")])
    return workbook


def saved(workbook, path):
    workbook.save(path / "book.xlsx")
    return path / "book.xlsx"


def routes(headings, *cells):
    rows = zip(("source,destination", "P1,C1", "P1,C2", "P2,C1", "P2,C2"), (headings, *cells), strict=True)
    return "\n".join(map(",".join, rows))


def least(source, **options):
    problem = lexfront.load(source, **options)
    return round(float(lexfront.solve(problem, priority=[problem.objectives.names[0]]).levels[0, 0]), 6)


@pytest.mark.parametrize(
    ("name", "cost", "objectives", "warning"),
    [
        ("max-load", 620, ("cost", "time"), None),
        ("lane-id", 530, ("cost", "time"), None),
        ("low-likely-high", 907.5, ("cost",), None),
        ("fixed-with-unit", 950, ("cost (EUR)", "time"), None),
        ("depot", 600, ("cost", "time"), None),
        ("depot-listed", 150, ("cost", "time"), "two separate places: 'Hub'.*depots"),
        ("products", 980, ("cost", "time"), None),
        ("blank-cost", 920, ("cost", "time"), "closed.*P1->C1"),
        ("hidden-row.xlsx", 530, ("cost", "time"), "hidden, but used: row"),
        ("tableau.xlsx", 530, ("cost",), None),
        ("own-names.xlsx", 530, ("cost", "time"), None),
        ("merged.xlsx", 530, ("cost", "time"), None),
        ("false-warning", 530, ("cost", "time"), "not used: the columns 'min' and 'max'"),
    ],
)
def test_ordinary_tables_mean_what_their_authors_meant(data, name, cost, objectives, warning):
    if warning:
        with pytest.warns(InputWarning, match=warning):
            problem = lexfront.load(data / "planners" / name)
    else:
        problem = lexfront.load(data / "planners" / name)
    assert problem.objectives.names == objectives
    assert least(problem) == cost


@pytest.mark.parametrize(
    ("name", "cause"), [("formula.xlsx", "not computed"), ("thousands", "ambiguous"), ("thousands-mixed", "ambiguous")]
)
def test_doubtful_numbers_are_refused(data, name, cause):
    with pytest.raises(InputError, match=cause):
        lexfront.load(data / "planners" / name)


@pytest.mark.parametrize(
    "changes",
    [
        ONLY
        | {
            "Freight rates": "Rates 2026\n\nFrom,To,Cost\nP1,C1,4\nP1,C2,6\nP2,C1,7\nP2,C2,3",
            "Warehouses": "Warehouse,Capacity (t)\nP1,100\nP2,100",
            "Stores": "Store name,Weekly demand [tonnes],Latitude\nC1,80,52\nC2,70,48",
        },
        ONLY | {"a": PLAIN["routes"], "b": PLAIN["supply"], "c": PLAIN["demand"]},
        {"routes": PLAIN["routes"] + "\nTotal,,20\n\nFrom the ERP", "supply": PLAIN["supply"] + "\nTotal supply,200"},
        {"routes": PLAIN["routes"].replace("cost\n", "cost\n,,EUR/t\n")},
        {"routes": routes("cost", "$4", "$ 6.00", "$7", "3 $")},
        {"supply": ",source,amount\n0,P1,100\n1,P2,100"},
        {"routes": routes("cost,from_lat,RouteID,contact,valid", *(f"{c},5,{c},Ann,2026-01-05" for c in "4673"))},
        {"routes": routes("cost,active", "4,yes", "6,1", "7,TRUE", "3,1") + "\nP1,C1,1,0"},
        {"supply": "source,low,likely,high\nP1,100,100,100\nP2,100,100,100"},
        {"routes": routes("cost,,", "4,4,4", "6,6,6", "7,7,7", "3,3,3").replace(",,\n", ",,\n,,low,likely,high\n")},
        ONLY | {"cost": "Costs per tonne\n\n" + TABLEAU + "\n\nChecked by Ann"},
        ONLY | {"cost": TABLEAU.replace("Supply\n", "Supply\n,EUR,EUR,t\n")},
        {"routes": None, "cost": ",C1,C2\nP1,4,6\nP2,7,3"},
    ],
)
def test_layouts_change_nothing(tables, changes):
    problem = lexfront.load(tables(**changes))
    assert (len(problem.objectives.names), len(problem.variables.names), least(problem)) == (1, 4, 530)


@pytest.mark.parametrize(
    ("changes", "cost"),
    [
        *(({"routes": routes("cost", mark, "6", "7", "3")}, 920) for mark in ("", "-", "M")),
        ({"routes": routes("cost,minimum", "4,", "6,10", "7,", "3,")}, 560),
        ({"routes": routes("unit cost,fixed_cost", "4,5", "6,5", "7,5", "3,5")}, 540),
        ({"routes": routes("freight rate,Fixed charge", "4,5", "6,5", "7,5", "3,5")}, 540),
        ({"routes": PLAIN["routes"] + "\nP1,Hub,1\nhub,C1,1", "Hubs": "Hub,Throughput\nHub,30"}, 470),
        (
            {
                "routes": routes("cost,mode", "4,rail", "6,road", "7,road", "3,road"),
                "modes": "mode,capacity\nrail,50\nroad,500",
            },
            620,
        ),
        ({name: text.replace("P1", "Total") for name, text in PLAIN.items()}, 530),
        (ONLY | {"cost": TABLEAU.replace("4", "M"), "time": ",C2,C1\nP2,1,1\nP1,1,-"}, 920),
        (ONLY | {"cost": "x,Hub,C1,Supply\nP1,1,9,100\nHub,0,1,\nDemand,,80,"}, 160),
    ],
)
def test_what_a_column_or_a_cell_means(tables, changes, cost):
    assert least(tables(**changes)) == cost


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"supply": "Werk,amount\nP1,100"}, "'Werk' and 'amount'.*--column source=HEADING"),
        ({"supply": None, "Werke": "Werk,Menge\nP1,100"}, "found .*'Werke'.*--sheet supply=NAME"),
        ({"supply": "plant,stock,capacity\nP1,1,2"}, "could each be the amount.*--column supply="),
        ({"supply": "source,product,amount\nP1,a,100\nP2,b,100"}, "demand must have a column 'product'"),
        ({"routes": routes("cost low,cost high", "1,2", "1,2", "1,2", "1,2")}, "also needs 'cost likely'"),
        ({"routes": routes("cost low,cost likely,cost high", "3,2,4", "1,2,3", "1,2,3", "1,2,3")}, "row 2.*≤"),
        ({"routes": routes("cost", "$4", "€6", "7", "3")}, "one currency"),
        ({"routes": routes("cost", "#N/A", "6", "7", "3")}, "'#N/A' is not a number"),
        ({"routes": routes("cost,cost (fixed)", "4,", "6,1", "7,1", "3,1")}, "the cell is empty"),
        (ONLY | {"cost": TABLEAU.replace("7,3", "7,x")}, "row 3, column C: 'x' is not a number"),
        (ONLY | {"cost": TABLEAU, "time": TABLEAU.replace("80", "81")}, "the demand is '81' here"),
        (ONLY | {"cost": TABLEAU, "time": TABLEAU.replace("P2", "P3")}, "the same sources"),
        (ONLY | {"cost": TABLEAU.replace("Demand", "Bedarf")}, "no demand; head its last row"),
        (ONLY | {"cost": f"{TABLEAU}\n\n{TABLEAU}"}, "a sheet of its own"),
    ],
)
def test_a_refusal_gives_the_cure(tables, changes, cause):
    with pytest.raises(InputError, match=cause):
        lexfront.load(tables(**changes))


@pytest.mark.parametrize("other", [{"vehicles": "vehicle,capacity\nvan,3"}, {"warehouses": "warehouse,capacity\nP1,3"}])
def test_a_list_that_bears_on_no_route_is_pointed_out(tables, other):
    with pytest.warns(InputWarning, match="not used"):
        assert least(tables(**other)) == 530


def test_flags_name_the_rest_and_the_run_says_what_it_read(tables, capsys):
    lanes = routes("Kosten,Tour,Last", "4,1,50", "6,2,", "7,3,", "3,4,").replace("source", "Werk")
    path = tables(routes=None, Strecken=lanes, supply="Werk,Menge\nP1,100\nP2,100", Notizen="a\nb")
    flags = (
        "--sheet routes=Strecken --column source=Werk --column supply=Menge --column maximum=Last --objectives Kosten"
    )
    assert run(["solve", str(path), *flags.split()]) == 0
    out, err = capsys.readouterr()
    assert "620" in out
    for said in ("2 sources, 2 destinations and 4 routes", "a maximum on 1 route", "'Tour'", "'Notizen'"):
        assert said in err


@pytest.mark.parametrize(
    ("delimiter", "other", "amount", "value"),
    [
        (";", "2.000,5", "1.200", 1200),
        (";", "70,5", "1.200", 1200),
        ("\t", "70.5", "1,200", 1200),
        ("\t", "70.5", "1.200", 1.2),
        ("\t", "70", "1.200", None),
        ("\t", "70", "1,200", None),
    ],
)
def test_thousands_marks_are_read_by_evidence(tmp_path, delimiter, other, amount, value):
    path = folder(tmp_path, PLAIN | {"demand": f"destination|amount\nC1|{amount}\nC2|{other}".replace("|", delimiter)})
    if value is None:
        with pytest.raises(InputError, match="ambiguous"):
            lexfront.load(path)
    else:
        assert lexfront.load(path).constraints.right.constant[2, 0] == value


def test_far_formatting_is_passed_over_and_far_values_are_refused(tmp_path):
    workbook = book(PLAIN)
    workbook["routes"]["XFD1000000"].font = Font(bold=True)
    assert least(saved(workbook, tmp_path)) == 530
    workbook["routes"]["XFD1000000"] = "x"
    with pytest.raises(InputError, match="row 1000000, column XFD: 'x' is in a column with no heading"):
        lexfront.load(saved(workbook, tmp_path))


def test_a_merged_amount_is_not_counted_twice(tmp_path):
    workbook = book(PLAIN)
    workbook["supply"].merge_cells("B2:B3")
    with pytest.raises(InputError, match="merged amount"):
        lexfront.load(saved(workbook, tmp_path))


def test_too_many_rows_are_refused_before_they_are_parsed(tmp_path, monkeypatch):
    monkeypatch.setattr("lexfront.scenarios.tables.delimited._chunks", None)
    with pytest.raises(InputError, match="4,002,000 rows is above the limit"):
        lexfront.load(folder(tmp_path, PLAIN | {"routes": "source,destination,cost\n" + "a,b,1\n" * 4_002_000}))


def test_an_open_document_is_read(tmp_path):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    rows = "".join(
        f"<table:table-row>{''.join(map(cell, row.split(',')))}</table:table-row>" for row in TABLEAU.splitlines()
    )
    with zipfile.ZipFile(tmp_path / "book.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:spreadsheet><table:table table:name="cost">{rows}</table:table></office:spreadsheet>',
        )
    assert least(tmp_path / "book.ods") == 530


def test_frames_are_read_like_files(tmp_path, caplog):
    frames = {name: pd.read_csv(folder(tmp_path, PLAIN) / f"{name}.csv") for name in PLAIN}
    frames |= {"supply": pd.Series({"P1": 100, "P2": 100}), "demand": frames["demand"].set_index("destination")}
    with caplog.at_level(logging.INFO, "lexfront.tables"):
        assert fingerprint(lexfront.load(frames)) == fingerprint(lexfront.load(tmp_path))
    assert "4 routes" in caplog.text
    frames["routes"].loc[0, "cost"] = None
    assert least(frames) == least(lexfront.transportation(**frames)) == 920


def test_a_quoted_name_keeps_the_space_before_its_own_quotes(tmp_path):
    name = '"A, ""north"""'
    (tmp_path / "routes.csv").write_text(f'source,destination,cost\n{name}, "X, Y",2\n')
    (tmp_path / "supply.csv").write_text(f"source,amount\n{name},5\n")
    (tmp_path / "demand.csv").write_text('destination,amount\n"X, Y",5\n')
    assert lexfront.load(tmp_path).variables.names == ('A, "north"->X, Y',)


@pytest.fixture
def german(tmp_path):
    (tmp_path / "routes.csv").write_text("Von,Nach,cost,on-time %\nA,X,2,90\n")
    (tmp_path / "supply.csv").write_text("Werk,amount\nA,5\n")
    (tmp_path / "demand.csv").write_text("Kunde,amount\nX,4\n")
    return tmp_path, {"source": ["Von", "Werk"], "destination": ["Nach", "Kunde"]}


def test_a_role_may_have_another_heading_in_each_table(german):
    assert lexfront.load(german[0], column=german[1], objectives="cost").variables.names == ("A->X",)


@pytest.mark.parametrize(("maximize", "advice"), [((), "give --maximize"), ("on-time %", "--exact-demand forbids")])
def test_a_doubtful_direction_is_pointed_out(german, maximize, advice):
    with pytest.warns(lexfront.InputWarning, match=advice):
        lexfront.load(german[0], column=german[1], maximize=maximize)
