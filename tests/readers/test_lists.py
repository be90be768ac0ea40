"""Lists of sizes and weights: what each column is, and which files could be read two ways."""

import json
import logging
from functools import partial

import numpy as np
import pytest

import malfatti as mf
from malfatti.readers.lists.per_ball import read_list, read_weight_rows

RADII = [20, 15, 15, 10.25]
TEXTS = {
    "bare.txt": "20\n15\n15\n10.25\n",
    "row.txt": "20, 15, 15, 10.25\n",
    "spaced row.txt": "My best parts so far\n20 15 15 10.25\n",
    "labelled row.csv": "diameter,40,30,30,20.5\n",
    "numbered row.csv": "r4,r1,r2,r3\n10.25,20,15,15\n",
    "labels.csv": "A,20\nB,15\nC,15\nD,10.25\n",
    "diameters.csv": "diameter\n40\n30\n30\n20.5\n",
    "comment.txt": "# diameters\n40\n30\n30\n20.5\n",
    "title.txt": "Pipe diameters in mm\n\n40\n30\n30\n20.5\n",
    "title and values.csv": "Diameters of the order\nid,value\n1,40\n2,30\n3,30\n4,20.5\n",
    "plain title.txt": "Parts for Monday\n20\n15\n15\n10.25\n",
    "ids.csv": "id,radius\n1,20\n2,15\n3,15\n4,10.25\n",
    "hash.csv": "#,radius\n1,20\n2,15\n3,15\n4,10.25\n",
    "pandas.csv": ",ratio\n0,20\n1,15\n2,15\n3,10.25\n",
    "quantities.csv": "Qty,Outer diameter [mm]\n1,40\n2,30\n0,99\n1,20.5\n",
    "spaces.txt": "d (mm) count\n40 1\n30 2\n20.5 1\n",
    "decimal commas.txt": "diameter\n40\n30,0\n30,0\n20,5\n",
    "excel.csv": "sep=;\nPart;Ø;Anzahl\nrod 1 2;40;1\n7;30;2\nbar, thin;20,5;1\n",
    "remarks.csv": 'r,qty,price,note\n20,1,,"two\nlines"\n15,2,3.5,\n10.25,1,n/a,ok\n',
    "unit row.csv": "name,diameter,qty\n,mm,pcs\na,40,1\nb,30,2\nc,20.5,1\n",
    "unit cells.txt": "20 mm\n15 mm\n15mm\n10.25 mm\n",
    "mixed units.csv": "diameter (mm)\n4 cm\n30\n0.03 m\n20.5 mm\n",
    "count and row.txt": "4\n20 15 15 10.25\n",
    "unit column.csv": "diameter,unit,qty\n40,mm,1\n30,MM,2\n20.5,mm,1\n",
    "list.json": json.dumps(RADII, indent=1),
    "key.json": json.dumps({"name": "order", "diameters": [40, 30, 30, 20.5]}),
    "records.json": json.dumps([{"r": r, "qty": n} for r, n in [(20, 1), (15, 2), (10.25, 1)]]),
}


@pytest.mark.parametrize("purpose", ["ratio", "min", "max"])
@pytest.mark.parametrize("name", TEXTS)
def test_every_layout_gives_the_same_radii(write, name, purpose):
    for content in TEXTS[name], TEXTS[name].upper().replace("\n", "\r\n").encode("utf-16"):
        assert read_list(write(name, content), purpose).tolist() == RADII


def test_an_array(tmp_path):
    np.save(tmp_path / "radii.npy", RADII)
    assert read_list(tmp_path / "radii.npy", "ratio").tolist() == RADII


def test_inches_are_converted_exactly(write):
    path = write("s.csv", "radius (mm)\n1/2\"\n0.1 in\n2'\n")
    assert read_list(path, "min").tolist() == [12.7, 2.54, 609.6]


def test_one_table_may_hold_every_list(write):
    path = write("s.csv", "min diameter,max_radius,weight (kg),qty\n2,5,7,1\n4,6,8,2\n")
    lists = [read_list(path, purpose).tolist() for purpose in ("min", "max", "weight")]
    assert lists == [[1, 2, 2], [5, 6, 6], [7, 8, 8]]


@pytest.mark.parametrize(
    ("text", "columns", "radii"),
    [
        ("1,5\n2,5\n3,5\n", "r", [1.5, 2.5, 3.5]),
        ("1,5\n2,5\n3,5\n", "id,r", [5, 5, 5]),
        ("1,2\n3,1\n", ["d", "qty"], [0.5, 0.5, 1.5]),
        ("1 2 3\n4 5 6\n", "r,r,r", [1, 2, 3, 4, 5, 6]),
        ("size,n\n4,2\n6,1\n", "diameter,skip", [2, 3]),
        ("2\n1\n1\n", "r", [2, 1, 1]),
        ("2\n1\n1\n", "count/r", [1, 1]),
    ],
)
def test_columns_settle_a_layout(write, text, columns, radii):
    path = write("s.txt", text)
    with pytest.raises(mf.InputError, match=r"line 1: it is ambiguous .* --columns"):
        read_list(path, "ratio")
    assert read_list(path, "ratio", columns=columns).tolist() == radii


def test_k_tells_a_count_from_a_size(write):
    path = write("s.txt", "2\n1\n1\n")
    assert [read_list(path, "ratio", k=k).tolist() for k in (2, 3)] == [[1, 1], [2, 1, 1]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("size\n40\n30\n", "line 1: .*under 'size' are radii or diameters"),
        ("Halkaisija (mm)\n40\n30\n", "line 1: .*radii or diameters"),
        ("half diameter\n40\n30\n", "line 1: .*radii or diameters"),
        ("diameter,Stk\n40,2\n30,1\n", "line 1: .*'Stk' holds quantities.*'diameter,qty'"),
        ("diameter,n\n40,1\n30,2\n", "line 1: .*'n' holds quantities"),
        ("id,qty\n1,2\n2,1\n", "line 1: .*does not say which column"),
        ("diameter,qty\n40,5,2\n30,5,1\n", "line 1: the header names 2 columns"),
        ("diameter,qty\n40,1.5\n", "line 2: a quantity must be a whole number"),
        ("diameter,qty\n40,2\n30,\n", "line 3: a number is missing"),
        ("diameter,qty\n40,1e9\n", "the quantities add up to 1,000,000,000"),
        ("name,r\na,n/a\nb,5\nc,6\n", "line 2: 'n/a' is not a number"),
        ("r\n4\n3\nTotal\n7\n", "line 4: 'Total' is not a number"),
        ("radius\nabout forty\n30\n20\n", "line 2: 'about forty' is not a number"),
        ("ca. 40\n30\n20\n", "line 1: 'ca. 40' is not a number"),
        ('radius\n4\n""\n3\n', "line 3: a number is missing"),
        ("radius\n4\n-3\n", "line 3: expected a finite, non-negative number"),
        ("radius\n1,200\n900\n", "line 2: '1,200' is ambiguous"),
        ("id;radius\n1;1.200\n2;900\n", "line 2: '1.200' is ambiguous"),
        ("radius\n40 mm\n3 cm\n", "line 3: the units cm and mm are mixed"),
        ("radius (mm)\n40\n3 px\n", "px cannot be converted to mm"),
        ("diameter,unit\n40,mm\n3,cm\n", "line 3: the units cm and mm are mixed"),
        ("radius (cm)\nmm\n4\n5\n", "line 2: the unit mm contradicts"),
        ("value,type\n4,radius\n6,diameter\n", "line 1: .*radii or diameters"),
        ("diameter\n1 1/2\n", "line 2: .*one number or two"),
        ("0,5\n", "line 1: .*one number or two"),
    ],
)
def test_a_list_that_could_be_misread_is_refused(write, text, cause):
    with pytest.raises(mf.InputError, match=f"s.csv: {cause}"):
        read_list(write("s.csv", text), "min")


@pytest.mark.parametrize(
    "text",
    [
        "1,2,3\n3,2.5,1\n",
        "Two trials\nid;w3;w1;w2\n1;3;1;2\n2;1;3;2,5\n",
        "weight_0,weight_1,weight_2,value,stop\n1,2,3,0.7,done\n3,2.5,1,,\n",
        "name a b c\nfirst 1 2 3\nsecond 3 2.5 1\n",
        "[[1, 2, 3], [3, 2.5, 1]]",
    ],
)
def test_rows_of_weights(write, text):
    assert read_weight_rows(write("w.txt", text), 3).tolist() == [[1, 2, 3], [3, 2.5, 1]]


def test_a_column_of_weights_is_one_row_and_quantities_are_no_weights(write):
    path = write("w.csv", "weight,qty\n5,1\n7,1\n")
    assert read_weight_rows(path, 2).tolist() == [[5, 7]]
    with pytest.raises(mf.InputError, match="line 1: expected k = 3 weights a row"):
        read_weight_rows(path, 3)


def test_the_reading_is_logged(write, caplog):
    path = write("s.csv", TEXTS["quantities.csv"])
    with caplog.at_level(logging.INFO, "malfatti"):
        read_list(path, "ratio")
    ((name, level, message),) = caplog.record_tuples
    assert (name, level) == ("malfatti", logging.INFO)
    assert message.startswith(f"read {path} as 4 diameters, in mm, halved to radii")


@pytest.mark.parametrize("name", TEXTS)
def test_damage_gives_a_list_or_a_message(check_damaged, name):
    check_damaged(partial(read_list, purpose="ratio"), name, TEXTS[name].encode())
