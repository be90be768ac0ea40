import pytest

import malfatti as mf
from malfatti.readers.lists.records import read_records


@pytest.mark.parametrize(
    "data",
    [
        b"k,value\n1,0.5\n26,2.63\n",
        b"1 0.5\n26 2.63",
        b"Value,K\n0.5,1\n\n2.63,26\n",
        b"\xef\xbb\xbfBest known\r\nk;value\r\n1;0,5\r\n26;2,63\r\n",
        "k\tvalue\n1\t0.5\n26\t2.63\n".encode("utf-16"),
        'k,value,source\n1,0.5,\n26,2.63,"Müller, p. 4"\n'.encode("cp1252"),
        b"k;value;year\n1;0,5;2001\n26;2,63;\n",
        b"Best known\n\nyear\tk\tsource\tvalue\tremark\n\t1\tA 1 2\t0.5\n2020\t26\t\t2.63\tnew\n",
        b'Table 2\nk,value,note,by,year\n1,0.5,"two\nlines"\n26,2.63,,,2020\n',
        b"radius,n\n0.5,1\n2.63,26\n",
        b"k,year,value\n1,,0.5\n26,2020,2.63\n",
    ],
)
def test_tables_as_people_save_them(data, tmp_path):
    (tmp_path / "records.csv").write_bytes(data)
    assert read_records(tmp_path / "records.csv") == {1: 0.5, 26: 2.63}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("k,value,source\n1,0.5,a\n26,2,63,b\n", "line 3: expected 3 cells"),
        ("k,value\n1,0.5\n2,0.6\n26,2,63\n", "line 4: expected 2 cells"),
        ("k,value\n1,0.5\n1,0.4\n", "line 3: a second, different value for k = 1"),
        ("k,diameter\n1,1\n", "line 1: a table of records needs the columns k and value"),
        ("k,value\n1.5,0.5\n", "line 2: k must be a positive integer"),
        ("k,value\n1,0.5\n2,nan\n", "line 3: .*value a positive number"),
        (
            "n,radius,density\n1,0.5,0.78\n",
            "line 1: a table of records needs the columns k and value",
        ),
    ],
)
def test_a_table_that_could_be_misread_is_refused(text, message, tmp_path):
    (tmp_path / "records.csv").write_text(text)
    with pytest.raises(mf.InputError, match=f"records.csv: {message}"):
        read_records(tmp_path / "records.csv")
