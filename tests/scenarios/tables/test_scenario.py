import csv
import io
import shutil

import numpy as np
import openpyxl
import pytest

import lexfront
from lexfront import InputError, InputWarning
from lexfront.outputs.checkpoint_file import fingerprint

CLEAN = {
    "routes": [
        ["source", "destination", "cost", "cost (fixed)"],
        ["Málaga", "1", "(1, 2.5, 3)", "10"],
        ["Málaga", "2", "-0.25", "0"],
        ["Köln", "2", "4.5", "(1, 2, 3; 0, 2, 4)"],
    ],
    "supply": [["source", "amount"], ["Málaga", "1500"], ["Köln", "7.5"]],
    "demand": [["destination", "amount"], ["1", "(1, 2, 3)"], ["2", "4"]],
}


def write(folder, tables=CLEAN, encoding="utf-8", delimiter=",", cell=str, rows=list, text=str, name=str):
    folder.mkdir(exist_ok=True)
    for table, content in tables.items():
        buffer = io.StringIO()
        csv.writer(buffer, delimiter=delimiter).writerows(rows([list(map(cell, row)) for row in content]))
        (folder / name(f"{table}.csv")).write_bytes(text(buffer.getvalue()).encode(encoding))
    return folder


def faults_of(folder):
    with pytest.raises(InputError) as error:
        lexfront.load(folder)
    return [fault.removeprefix(str(folder)).lstrip("/\\") for fault in error.value.faults]


@pytest.mark.parametrize(
    "habit",
    [
        {"encoding": "utf-8-sig"},
        {"encoding": "utf-16", "delimiter": "\t"},
        {"delimiter": ";", "cell": lambda c: c if "(" in c else c.replace(".", ",")},
        {"delimiter": ";", "text": lambda t: "sep=;\r\n" + t},
        {"cell": lambda c: f"\u00a0 {c.replace(' ', chr(0xA0)).replace('-', '−')} "},
        {"cell": lambda c: c.replace("á", "a\u0301").replace("1500", "1 500")},
        {"cell": lambda c: c.upper() if c in ("source", "amount", "cost (fixed)") else c, "name": str.upper},
        {"rows": lambda rows: [["Plan, by source; 2026"], [], *(["", *r, ""] for r in rows), ["", ""]]},
        {"text": lambda t: t.replace('"', "").replace("\r\n", "\r")},
        {"text": lambda t: t.replace("(", "（").replace(")", "）")},
        {"rows": lambda rows: [[*row, "checked" if place else "Notes"] for place, row in enumerate(rows)]},
        {"text": lambda t: t.replace(',"', ', "')},
    ],
)
def test_habits_of_saving_change_nothing(habit, tmp_path):
    expected = fingerprint(lexfront.load(write(tmp_path / "clean")))
    assert fingerprint(lexfront.load(write(tmp_path / "other", **habit))) == expected


def test_a_code_page_is_assumed_aloud_or_named(tmp_path):
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert "Köln->2" in lexfront.load(write(tmp_path / "a", encoding="cp1252")).variables.names
    polish = write(tmp_path / "b", encoding="cp1250", cell=lambda c: c.replace("Köln", "Łódź"))
    assert "Łódź->2" in lexfront.load(polish, encoding="cp1250").variables.names


def test_a_workbook_with_real_numbers_equals_the_csv(tmp_path):
    book = openpyxl.Workbook()
    for table, rows in CLEAN.items():
        sheet = book.create_sheet(f"{table.title()} ")
        sheet.append(["A title"])
        for row in rows:
            sheet.append([None, *(float(cell) if cell[-1].isdigit() else cell for cell in row)])
    book.save(tmp_path / "book.xlsx")
    assert fingerprint(lexfront.load(tmp_path / "book.xlsx")) == fingerprint(lexfront.load(write(tmp_path / "clean")))


def test_all_faults_are_named_at_once(tmp_path):
    routes = [*CLEAN["routes"], ["Koln", "1", "1", "1"], ["MÁLAGA", "2", "x", "(3, 2, 1)"]]
    faults = faults_of(write(tmp_path, {**CLEAN, "routes": routes, "demand": [*CLEAN["demand"], ["2", "1,200"]]}))
    expected = [
        ("demand.csv, row 4, column B (amount)", "ambiguous"),
        ("demand.csv, row 4, column A (destination)", "also in row 3"),
        ("routes.csv, row 5, column A (source)", "did you mean 'Köln'?"),
        ("routes.csv, row 6:", "also in row 3"),
        ("routes.csv, row 6, column C (cost)", "not a number"),
        ("routes.csv, row 6, column D (cost (fixed))", "out of order"),
    ]
    assert [(f.startswith(place), cause in f) for f, (place, cause) in zip(faults, expected, strict=True)] == [
        (True, True)
    ] * 6


def test_misspelt_tables_and_columns_are_not_passed_over(data, tmp_path):
    shutil.copytree(data / "ghosh-tables", tmp_path / "a")
    (tmp_path / "a" / "capacity.csv").rename(tmp_path / "a" / "capcity.csv")
    assert "is 'capcity' meant?" in faults_of(tmp_path / "a")[0]
    assert (
        "did you mean 'cost (fixed)'" in faults_of(write(tmp_path / "b", cell=lambda c: c.replace("fixed", "fixd")))[0]
    )
    assert "is 'ammount' meant" in faults_of(write(tmp_path / "c", cell=lambda c: c.replace("amount", "ammount")))[0]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "ranking"), [("ghosh", "ghosh"), ("mahajan-gupta", None)])
def test_the_published_tables_give_the_published_fronts(name, ranking, data):
    fronts = [
        lexfront.front(p, "complete", jobs=1) for p in (lexfront.load(data / f"{name}-tables", ranking=ranking), name)
    ]
    np.testing.assert_allclose(fronts[0].parameters, fronts[1].parameters)


@pytest.mark.parametrize("shape", ["tifn", "trapezoidal-ifn"])
@pytest.mark.parametrize("target", ["tables", "book.xlsx", "model.json"])
def test_every_template_holds_the_same_problem(target, shape, tmp_path):
    problem = lexfront.generate(3, 2, conveyances=2, fixed_charge=True, seed=5, shape=shape, out=tmp_path / target)
    assert fingerprint(lexfront.load(tmp_path / target, shape=shape)) == fingerprint(problem)


def test_a_decimal_comma_in_one_table_casts_doubt_on_points_in_another(tmp_path):
    tables = {**CLEAN, "supply": [["source", "amount"], ["Málaga", "1.200"], ["Köln", "7"]]}
    folder = write(tmp_path, tables, delimiter="\t", cell=lambda cell: cell.replace("4.5", "4,5"))
    assert "'1.200' is ambiguous" in faults_of(folder)[0]


def test_a_row_of_uncomputed_formulas_does_not_vanish(tmp_path):
    lexfront.generate(2, 2, out=tmp_path / "book.xlsx")
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    for cell in book["routes"][2]:
        cell.value = "=1+1"
    book.save(tmp_path / "book.xlsx")
    assert "row 2, column A (source): the formula has no saved value" in faults_of(tmp_path / "book.xlsx")[0]


@pytest.mark.parametrize("title", ["cots (fixed)", "amount"])
def test_a_column_that_hardly_means_an_objective_is_pointed_out(title, tmp_path):
    with pytest.warns(InputWarning, match="objective of its own"):
        lexfront.load(write(tmp_path, cell=lambda cell: cell.replace("cost (fixed)", title)))


def test_a_template_never_destroys_edited_tables(tmp_path):
    edited = (write(tmp_path) / "routes.csv").read_bytes()
    with pytest.warns(InputWarning, match="is kept as"):
        lexfront.generate(2, 2, out=tmp_path)
        problem = lexfront.generate(3, 3, out=tmp_path)
    assert (tmp_path / "routes.csv.bak").read_bytes() == edited
    assert fingerprint(lexfront.load(tmp_path)) == fingerprint(problem)


def test_decimals_that_slid_into_the_notes_are_pointed_out(tmp_path):
    folder = write(tmp_path / "tables")
    (folder / "demand.csv").write_text("destination,amount,notes\n1,3,since 2024\n2,6,5\n")
    with pytest.warns(InputWarning, match="row 3: '6,5' is read as two cells"):
        lexfront.load(folder)


def test_capacities_under_another_name_are_pointed_out(tmp_path, data, recwarn):
    folder = shutil.copytree(data / "ghosh-tables", tmp_path / "tables")
    (folder / "capacity.csv").rename(folder / "limits.csv")
    with pytest.warns(InputWarning, match="conveyances have no limit; not used: 'limits'"):
        lexfront.load(folder)
    (folder / "limits.csv").unlink()
    lexfront.load(folder)
    assert all("high demand" in str(warning.message) for warning in recwarn)


@pytest.mark.parametrize("shape", ["trapezoidal", "trapezoidal-ifn"])
def test_tables_of_another_shape_name_the_option(tmp_path, shape):
    lexfront.generate(2, 2, shape=shape, out=tmp_path / "tables")
    assert all(fault.endswith(f"--shape {shape}") for fault in faults_of(tmp_path / "tables"))
