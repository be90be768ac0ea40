import openpyxl
import pytest

import malfatti as mf


@pytest.mark.parametrize(
    "text",
    [
        "name,diameter,qty,value\nlid,12,2,5\nspare,9,0,1\n007,5,1,2.5\n",
        "Order 17\n\nQty;Value (EUR);Radius;Part no\n2;5;6;lid\n1;2,5;2,5;007\n",
        "id,Description,r,value\n1,lid,6,5\n2,lid,6,5\n3,007,2.5,2.5\n",
    ],
)
def test_names_and_values_follow_the_quantities(write, text):
    parts = mf.read_parts(write("parts.csv", text))
    assert parts.radii.tolist() == [6, 6, 2.5]
    assert (parts.names, parts.values.tolist()) == (("lid", "lid", "007"), [5, 5, 2.5])


def test_a_spreadsheet(tmp_path):
    book = openpyxl.Workbook()
    for row in ("Name", "Diameter", "Quantity"), ("lid", 12, 2), (4711, 5, 1):
        book.active.append(row)
    book.save(tmp_path / "parts.xlsx")
    parts = mf.read_parts(tmp_path / "parts.xlsx")
    assert (parts.radii.tolist(), parts.names) == ([6, 6, 2.5], ("lid", "lid", "4711"))


def test_columns_stand_in_for_a_header(write):
    parts = mf.read_parts(write("parts.csv", "4,a,2\n6,b,1\n"), columns="d,name,qty")
    assert (parts.radii.tolist(), parts.names, parts.values) == ([2, 2, 3], ("a", "a", "b"), None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,r\na,1\nb,0\n", "line 3: the size of a part must be positive"),
        ("r,value\n1,2\n1,-2\n", "line 3: a value must be"),
        ("name,size\na,1\nb,2\n", "radii or diameters"),
        ("name,value\na,1\nb,2\n", "radii or diameters"),
    ],
)
def test_refusals(write, text, message):
    with pytest.raises(mf.InputError, match=message):
        mf.read_parts(write("parts.csv", text))


@pytest.mark.filterwarnings("ignore:.*is not in UTF-8")
@pytest.mark.parametrize(
    "data",
    [
        "name,radius\nDüse,1\nGröße,2\n".encode("cp1252"),
        b"# lot \xb5\n" + "name,radius\nDüse,1\nGröße,2\n".encode(),
    ],
)
def test_accents_survive_a_legacy_code_page_and_a_stray_byte(tmp_path, data):
    (tmp_path / "parts.csv").write_bytes(data)
    assert mf.read_parts(tmp_path / "parts.csv").names == ("Düse", "Größe")


def test_a_code_page_is_guessed_aloud_or_given(write, recwarn):
    path = write("parts.csv", "name,radius\nТруба,1\n".encode("cp1251"))
    assert mf.read_parts(path, encoding="cp1251").names == ("Труба",)
    assert not recwarn
    with pytest.warns(UserWarning, match="'Òðóáà' is garbled, give --encoding"):
        mf.read_parts(path)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"encoding": "russian-ish"}, "encoding must be a name such as 'cp1251'"),
        ({"encoding": "hex"}, "encoding must be a name"),
        ({"sheet": "Parts"}, "only a workbook has sheets"),
        ({"sheet": 0}, "sheet must be the name of a sheet"),
    ],
)
def test_options_that_do_not_suit_the_file(write, option, message):
    with pytest.raises(mf.InputError, match=message):
        mf.read_parts(write("parts.csv", "radius\n1\n"), **option)
