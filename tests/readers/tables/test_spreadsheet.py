"""Every kind of table from an .xlsx workbook."""

import io
import re
import sys
import zipfile

import openpyxl
import pytest

import malfatti as mf
from cases import TRIANGLE_1
from malfatti.readers.lists.per_ball import read_list, read_weight_rows
from malfatti.readers.lists.records import read_records


def workbook(change=None, **sheets):
    """`change` is called with the last sheet."""
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(sheet)
    book.save(buffer)
    return buffer.getvalue()


def calculated(data, **values):
    """The workbook with values stored for the formulas in these cells, which openpyxl omits."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(buffer, "w") as new:
        for member in old.namelist():
            xml = old.read(member).decode()
            for cell, value in values.items():
                xml = re.sub(rf'(r="{cell}"><f>[^<]*</f>)<v ?/?>(</v>)?', rf"\1<v>{value}</v>", xml)
            new.writestr(member, xml)
    return buffer.getvalue()


HEADER = ["Name", "Diameter", "Qty"]
PARTS = [HEADER, ["A", 12, 2], ["B", 6, 3]]
FIVE = {12: 2, 6: 3}


def test_every_kind_of_table(write):
    def saved(*rows):
        table = [["A title"], [], *([None, *row] for row in rows)]
        return write("t.xlsx", workbook(Notes=[["no numbers here"]], Data=table))

    assert mf.read_polytope(saved("xy", *TRIANGLE_1)) == mf.Polytope.from_vertices(TRIANGLE_1)
    packing = mf.read_packing(saved("rxy", [0.125, 0.25, 0.5]), mf.Polytope.cube(2))
    assert (packing.centers.tolist(), packing.radii.tolist()) == ([[0.25, 0.5]], [0.125])
    parts = saved(["name", "diameter", "qty"], ["a, b", 3, 2], [7, "2,5", 1])
    assert read_list(parts, "ratio").tolist() == [1.5, 1.5, 1.25]
    assert read_weight_rows(saved([1, 2], [3, 0.1]), 2).tolist() == [[1, 2], [3, 0.1]]
    assert read_records(saved(["k", "year", "value"], [2, None, 0.58])) == {2: 0.58}


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        ({"May": [[1], [2]], "June": [[3]]}, "the sheets 'May', 'June' all hold numbers"),
        ({"A": [["radius"]]}, "no sheet of the workbook holds a number"),
        ({"A": [["radius"], [1], ["#DIV/0!"], [2]]}, "line 3: '#DIV/0!' is not a number"),
        (
            {"A": [["radius"], [1], [2], ["=A2*3"]]},
            "line 4: the formula in A4 was never calculated",
        ),
        ({"A": [["radius"], [1], [True]]}, "line 3: 'True' is not a number"),
        ({"A": [[1], *[[]] * 3000, {"XFD": 1}]}, "the table has more cells than the limit"),
    ],
)
def test_a_workbook_that_could_be_misread_is_refused(write, sheets, cause):
    with pytest.raises(mf.InputError, match=f"t.xlsx: {cause}"):
        read_list(write("t.xlsx", workbook(**sheets)), "ratio")


def test_the_missing_extra_is_named(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(mf.InputError, match=r"pip install 'malfatti\[xlsx\]'"):
        mf.read_polytope(write("t.xlsx", workbook(A=TRIANGLE_1)))


def test_damage_gives_a_container_or_a_message(check_damaged):
    check_damaged(mf.read_polytope, "t.xlsx", workbook(A=TRIANGLE_1))


@pytest.mark.parametrize(
    ("total", "values"),
    [
        ([None, "=SUM(B2:B3)", "=SUM(C2:C3)"], {"B4": 18, "C4": 5}),
        (["All", "=AVERAGE(B2:B3)", "=SUBTOTAL(109,C2:C3)"], {"B4": 9, "C4": 5}),
        ([None, "=SUM(B2:B3)", "=SUM(C2:C3)"], {}),
        ([None, 18, 5], {}),
    ],
)
def test_a_total_is_no_part(read, total, values):
    parts = read(calculated(workbook(A=[*PARTS, total]), **values))
    assert parts.diameters == FIVE
    assert "skipped the total in line 4" in parts.reading


def test_a_formula_over_other_columns_is_no_total(read):
    rows = [["Diameter", "Gauged"], [12, 5.9], ["=AVERAGE(B2:B3)"], [12]]
    assert read(calculated(workbook(A=rows), A3=6), columns="d,skip").diameters == {12: 2, 6: 1}


def test_formulas_have_the_digits_that_are_shown(read):
    data = workbook(A=[HEADER, ["A", "=0.1*127", "=100*0.07"], PARTS[2]])
    parts = read(calculated(data, B2=12.700000000000001, C2=7.000000000000001))
    assert parts.diameters == {12.7: 7, 6: 3}


def test_the_zero_stored_for_an_uncalculated_formula_is_no_quantity(read):
    with pytest.raises(mf.InputError, match="line 2: the formula in C2 was never calculated"):
        read(calculated(workbook(A=[HEADER, ["A", 12, "=1+1"], PARTS[2]]), C2=0))


@pytest.mark.parametrize(
    ("code", "size"),
    [('# ?/?\\"', 25.4), ('0.00" in"', 25.4), ('"Ø"0.0\\ \\c\\m;[Red]0', 10), ("#,##0.00", 1)],
)
def test_a_unit_in_a_number_format(read, code, size):
    def change(sheet):
        sheet["B2"].number_format = code

    assert read(workbook(change, A=[HEADER, ["A", 1, 2]]), unit="mm").diameters == {size: 2}


def test_a_hidden_row_is_read_and_reported(read):
    def change(sheet):
        sheet.row_dimensions[3].hidden = True

    parts = read(workbook(change, A=PARTS))
    assert parts.diameters == FIVE
    assert "hidden rows are read too: line 3" in parts.reading


@pytest.mark.parametrize(
    ("rows", "merges"),
    [
        (
            [
                ["Pipe", "Diameter (mm)", None, "Qty"],
                [None, "inner", "outer"],
                ["A", 10, 12, 2],
                ["B", 5, 6, 3],
            ],
            "A1:A2 B1:C1 D1:D2",
        ),
        ([HEADER, ["A", 12, 1], ["B", None, 1], ["C", 6, 3]], "B2:B3"),
        ([HEADER, ["A", 12, 2], [None, 6, 3]], "A2:A3"),
        ([HEADER, ["A", 12, 2], [], ["B", 6, 3]], "A2:A3 B2:B3 C2:C3"),
        ([["Order 17"], HEADER, ["Power"], *PARTS[1:]], "A1:C1 A3:C3"),
    ],
)
def test_merged_cells(read, rows, merges):
    def change(sheet):
        for cells in merges.split():
            sheet.merge_cells(cells)

    assert read(workbook(change, A=rows)).diameters == FIVE


def test_the_sheet_with_a_size_heading_is_chosen(read):
    parts = read(workbook(Parts=PARTS, Notes=[["Revision", 3], ["#REF!", "#DIV/0!"]]))
    assert parts.diameters == FIVE
    assert "read the sheet 'Parts', and not 'Notes'" in parts.reading


def test_a_hidden_sheet_is_read_only_by_name(read):
    def change(sheet):
        sheet.sheet_state = "hidden"

    data = workbook(change, New=PARTS, Old=PARTS[:2])
    assert (read(data).diameters, read(data, sheet="old").diameters) == (FIVE, {12: 2})


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        (None, "the sheets 'May', 'June' all hold numbers.* --sheet"),
        ("July", "there is no sheet 'July'; it has 'Sheet', 'May', 'June'"),
        ("Sheet", "the sheet 'Sheet' holds no number"),
    ],
)
def test_a_sheet_must_be_named_among_equals(read, sheet, cause):
    with pytest.raises(mf.InputError, match=cause):
        read(workbook(May=PARTS, June=PARTS), sheet=sheet)
