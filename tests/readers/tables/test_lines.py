"""Which lines are rows, and that all others are reported."""

import logging

import pytest

import malfatti as mf

HEADER = "name,diameter,qty\n"
ROWS = "A,12,2\nB,6,3\n"


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("name", ["#B2", "# 2", "%B", "//B", "Pipe # 1", "#3 rebar", "Total seal"])
def test_a_name_may_look_like_a_comment(read, name, separator):
    for others in "A1,12,2\n", "1001,12,2\n", f"{name},12,2\n":
        for cell in name, f'"{name}"':
            parts = read(f"{HEADER}{others}{cell},20,5\n".replace(",", separator))
            assert (parts.diameters, parts.names[-1]) == ({12: 2, 20: 5}, name)


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    ("text", "report"),
    [
        (f"{HEADER}Power cables,,\nA,12,2\nData cables,,\nB,6,3\n", "section titles in lines 2, 4"),
        ("diameter,qty\nPower\n12,2\nData\n6,3\n", "section titles in lines 2, 4"),
        (f"{HEADER}{ROWS}Total,,5\n", "total in line 4"),
        (f"{HEADER}{ROWS}Total parts:,18,5\n", "total in line 4"),
        (f"{HEADER}{ROWS},18,5\n", "total in line 4"),
        ("name,diameter,qty,by\nA,12,2,Jo\nB,6,3,Jo\n,18,5,Al\n", "total in line 4"),
        (f"{HEADER}{ROWS},,5\n", "total in line 4"),
        (f"{HEADER}A,12,2\nSubtotal,,2\nB,6,3\nGrand total,,5\n", "totals in lines 3, 5"),
        (f"{HEADER}A,12,2\n{HEADER}B,6,3\n", "repeated header in line 3"),
        (f"{HEADER}A,12,2,,check stock\nB,6,3\n", "note in line 2"),
        (f"{HEADER}A,12,2,urgent\nB,6,3\n,,,,Sheet,1200\n", "notes in lines 2, 4"),
        (f"Order 17\n{HEADER}{ROWS}", "title in line 1"),
        (f"{HEADER},-,-\n# revision,3\n{ROWS}", "comment in line 3"),
        (f"{HEADER}# as of May\n{ROWS}", "comment in line 2"),
        ("diameter,qty\n12,2 # lids, large\n#9,1\n6,3\n", "comment in line 3"),
    ],
)
def test_what_is_skipped_is_reported(read, text, report, separator):
    parts = read(text.replace(",", separator))
    assert parts.diameters == {12: 2, 6: 3}
    assert parts.reading.endswith(f"skipped the {report}")


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}{ROWS}All dimensions in cm\n",
        f"{HEADER}{ROWS}# sizes in cm\n",
        f"{HEADER}A,12,2,,Unit: cm\nB,6,3\n",
        f"name,diameter,qty,,Note: all in cm\n{ROWS}",
        "Sizes in cm\nLengths in m\nname,diameter,qty,length\nA,12,2,9\nB,6,3,9\n",
    ],
)
def test_a_remark_gives_the_unit_of_the_whole_table(read, text):
    assert read(text, unit="mm").diameters == {120: 2, 60: 3}


def test_a_row_without_parts_is_reported(read):
    assert read(f"{HEADER}{ROWS}C,9,0\n").reading.endswith("the quantity is 0 in line 4")


@pytest.mark.parametrize(
    "header",
    ["Pipe,Diameter (mm),,Qty\n,inner,outer,", "Pipe,Size,,Qty\n,ID,OD,\n,mm,mm,pcs"],
)
def test_a_header_of_two_rows(read, header):
    for columns in None, "name,skip,diameter,qty":
        parts = read(f"{header}\nA,10,14,2\nB,5,8,3\n", unit="cm", columns=columns)
        assert parts.diameters == {1.4: 2, 0.8: 3}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{HEADER}A1,12,2\nA2,,\nA3,6,3\n", "line 3: a number is missing"),
        (f"{HEADER}{ROWS}C;9;1\n", "line 4: a number is missing"),
        (f"{HEADER}{ROWS}#C,n/a,1\n", "line 4: 'n/a' is not a number"),
        (f"{HEADER}{ROWS}Sizes in inches\nC,1,1\n", "line 4: .* may change what the numbers mean"),
        ("name,d,qty,by\nA,12,2,Jo\nname,r,qty\nB,4,1\nC,4,1\n", "line 3: 'r' is not a number"),
        (f"{HEADER}{ROWS},9,5\n", "line 4: .*a part or a total"),
        ("diameter,qty\n12,2\n6,3\n18,5\n", "line 4: .*a part or the total"),
        (f"{HEADER}{ROWS}C,9,5,1\n", "line 4: expected 3 cells"),
        ("name,diameter,colour\nA,12,red\nB,6,red\nC,9,5,red\n", "line 4: expected 3 cells"),
        ("name diameter qty\nA 1 1/2 2\nB 2 1/2 3\n", "line 1: the header names 3 columns"),
    ],
)
def test_a_line_that_may_be_a_part_is_never_skipped(read, text, cause):
    with pytest.raises(mf.InputError, match=cause):
        read(text)


def test_among_vertices_a_title_is_reported_and_a_section_refused(write, caplog):
    with caplog.at_level(logging.INFO, "malfatti"):
        mf.read_polytope(write("t.csv", "My plot\nx,y\n0,0\n1,0\n0,1\n"))
    assert "skipped the title in line 1" in caplog.text
    with pytest.raises(mf.InputError, match="line 5: 'Hole' is not a number"):
        mf.read_polytope(write("t.csv", "x,y\n0,0\n9,0\n0,9\nHole\n1,1\n2,1\n1,2\n"))
