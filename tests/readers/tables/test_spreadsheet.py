"""Every kind of table from an .xlsx workbook."""

import io
import sys

import openpyxl
import pytest

import malfatti as mf
from cases import TRIANGLE_1
from malfatti.readers.lists import read_list, read_weight_rows
from malfatti.readers.records import read_records


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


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
        ({"A": [["radius"], [1], [2], ["=A2*3"]]}, "line 4: .*calculated.* is not a number"),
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
