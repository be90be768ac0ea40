"""Files of lists, `--columns`, units across files, and the line that says what was read."""

from pathlib import Path

import openpyxl
import pytest

DIAMETERS = "diameter\n40\n30\n20\n"


def test_diameters_are_halved(run):
    Path("sizes.csv").write_text(DIAMETERS)
    done = run("pack box:100x60 --objective scale --ratios sizes.csv --iterations 50 --json")
    assert done.json["value"] == pytest.approx(1.325332208686, abs=1e-11)
    assert done.err == "read sizes.csv as 3 diameters, halved to radii\n"
    bounds = "--min-radius sizes.csv --max-radius sizes.csv"
    assert run(f"pack box:100x60 -k 3 {bounds} --iterations 1 --json").json["radii"] == [20, 15, 10]


@pytest.mark.parametrize(
    ("text", "options", "ratios"),
    [
        ("id,radius\n1,20\n2,15\n3,10\n", "", [20, 15, 10]),
        ("diameter,qty\n40,2\n30,1\n20,5\n", "", [20, 20, 15, 10, 10, 10, 10, 10]),
        ("1,5\n2,5\n3,5\n", "--columns r", [1.5, 2.5, 3.5]),
    ],
)
def test_a_list_tells_the_number_of_balls(run, text, options, ratios):
    Path("s.csv").write_text(text)
    done = run(f"pack box:100x60 --objective scale --ratios s.csv {options} --iterations 1 --json")
    assert done.json["problem"]["ratios"] == ratios


def test_a_verdict_without_radii_names_what_it_assumed(run):
    Path("p.txt").write_text("1 -2 -2\n2 0 0\n3 1 1\n")
    line = "verify p.txt --container box:10x10 --frame centered"
    for expected in "0.70710678", "first column was dropped", "--columns r,x,y":
        assert expected in run(line).out
    assert "balls 1 and 2 overlap by 3.59" in run(f"{line} --columns r,x,y", 1).out


def test_digits_beyond_a_float_count(run):
    Path("p.csv").write_text("x,y,r\n0.5,0.5,0.50000000000000005\n")
    assert "exactly as written" in run("verify p.csv --container square", 1).out


@pytest.mark.parametrize(
    "line",
    [
        "pack square --start balls.txt --columns r,x,y --iterations 1",
        "prove square -k 1 --start balls.txt --columns r,x,y",
        "plot balls.txt --container square --columns r,x,y",
        "prove square -k 1 --weights list.txt --columns id,weight",
        "study square -k 1 --max-radius list.txt --columns id,d --iterations 1",
        "study square -k 1 --records balls.txt --columns skip,k,value --iterations 1",
        "sweep square -k 1 --weights list.txt --columns id,w1 --iterations 1",
        "pareto corners.txt -k 2 --points 2 --iterations 1 --columns id,x,y",
        "verify balls.txt --container corners.txt --columns corners.txt=id,x,y --columns r,x,y",
    ],
)
def test_every_command_takes_columns(run, line):
    Path("balls.txt").write_text("0.25 1 0.5\n" if "records" in line else "0.25 0.5 0.5\n")
    Path("list.txt").write_text("a b\n1 0.5\n".replace(" ", ";"))
    Path("corners.txt").write_text("1 0 0\n2 1 0\n3 1 1\n4 0 1\n")
    with_columns, without = run(line), run(line.partition(" --columns")[0], (0, 1, 2))
    assert with_columns.err.startswith("read ")
    assert with_columns.err.splitlines()[0] != without.err.splitlines()[0]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("pack square -k 1 --columns r", "suits none of the files"),
        ("pack square -k 1 --weights a.txt --max-radius b.txt --columns r", "--columns a.txt=r"),
        ("pack square --weights a.txt --columns mass", "must be one of x, y, z"),
        ("pack square --weights a.txt --columns id,weight", "names 2 columns, and the table has 1"),
        ("pack square --weights '1,5;2,5'", "decimal points"),
        (
            "pack square -k 1 --min-radius a.txt --max-radius b.txt",
            "in cm and another file or length in mm",
        ),
    ],
)
def test_what_cannot_be_settled_is_refused(run, line, cause):
    Path("a.txt").write_text("0.1 mm\n")
    Path("b.txt").write_text("0.2 cm\n")
    assert cause in run(line, 2).err


@pytest.mark.parametrize("container", ["sheet.csv", "box:1x1 --unit m -o a.svg"])
def test_sizes_are_converted_to_the_unit_of_the_container(run, container):
    Path("sheet.csv").write_text("x (m),y (m)\n0,0\n1,0\n1,1\n0,1\n")
    Path("sizes.csv").write_text("diameter (mm)\n500\n")
    done = run(f"pack {container} -k 1 --max-radius sizes.csv --json")
    assert done.json["radii"] == [0.25]
    assert "in m (converted from mm)" in done.err


def test_a_parts_list_takes_a_sheet_and_an_encoding(run):
    book = openpyxl.Workbook()
    for name, diameter in ("May", 2), ("June", 4):
        sheet = book.create_sheet(name)
        sheet["A1"], sheet["A2"] = "diameter", diameter
    book.save("parts.xlsx")
    Path("parts.csv").write_text("name,diameter\nТруба,4\n", "cp1251")
    fit = "fit box:9x9 --iterations 1"
    assert "--sheet" in run(f"{fit} --sizes parts.xlsx", 2).err
    assert run(f"{fit} --sizes parts.xlsx --sheet June --json").json["radii"] == [2]
    run(f"{fit} --sizes parts.csv --encoding cp1251 -o out.csv")
    assert "Труба" in Path("out.csv").read_text("utf-8")
    assert "add --sizes" in run(f"{fit} --radii 1 --sheet June", 2).err
