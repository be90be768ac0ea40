"""`nest`, and the options for parts lists that it shares with `fit`."""

from pathlib import Path

import pytest

import malfatti as mf

QUICK = "--iterations 10 --workers 1"
JOB = "name,diameter (mm),qty,value,thickness\nlid,4,3,1,6\n=cap,4,1,2,10\nhuge,9,2,5,6\n"


@pytest.fixture(autouse=True)
def job(run):
    Path("job.csv").write_text(JOB)


def test_nest_keeps_groups_apart_and_saves_all(run):
    line = f"nest box:9x4.5 --unit mm --sizes job.csv --group thickness {QUICK}"
    done = run(f"{line} -o a.json --plot a.png --left-out rest.csv", 1)
    assert done.out.startswith("4 of 6 circles fit on 3 sheets")
    assert "Left out: 2 x huge (diameter 9 mm)." in done.out
    assert "wrote a-01.json to a-03.json, rest.csv, a.png" in done.err
    assert "warning" not in done.err
    sheets = sorted(mf.load(f"a-0{i}.json").names for i in (1, 2, 3))
    assert sheets == [("=cap",), ("lid",), ("lid", "lid")]
    rest = mf.read_parts("rest.csv", group="thickness")
    assert (rest.names, rest.groups, rest.unit) == (("huge",) * 2, ("6",) * 2, "mm")
    assert (rest.radii.tolist(), rest.values.tolist()) == ([4.5] * 2, [5] * 2)


def test_nest_counts_its_stock(run):
    line = f"nest box:4.5x4.5 box:9x4.5 --diameter 4 --quantities 7 {QUICK} --json"
    fields = run(f"{line} --available 1,2", 1).json
    assert (sorted(fields["stock"]), len(fields["left_out"])) == ([0, 1, 1], 2)
    assert run(f"{line} --available 0,any").json["stock"] == [1] * 4


@pytest.mark.parametrize("command", ["fit", "nest"])
def test_unlike_parts_on_one_sheet_get_a_warning(run, command):
    err = run(f"{command} box:40x40 --unit mm --sizes job.csv {QUICK} --left-out rest.csv").err
    assert "differ in thickness (6, 10) share a sheet" in err
    assert "--group thickness" in err
    assert Path("rest.csv").read_text() == 'name,diameter (mm),qty,value,"thickness"\n'


def test_fit_saves_what_is_left_out(run):
    done = run(f"fit disc:3 --diameters 4,12 --quantities 1,3 {QUICK} --left-out rest.csv", 1)
    assert "Left out: 3 x diameter 12." in done.out
    assert mf.read_parts("rest.csv").radii.tolist() == [6] * 3


def test_fit_compacts(run):
    fields = run(f"fit box:20x2 --diameter 2 --quantities 3 --compact x {QUICK} --json").json
    assert (fields["compact"], fields["remnant"]) == (0, pytest.approx(14, rel=1e-4))


def test_count_keeps_to_a_pitch(run):
    done = run(f"count box:10x10 --diameter 1 --pitch square {QUICK}")
    assert done.out.startswith("100 circles fit on a square pitch; ")


def test_sizes_as_areas(run):
    Path("areas.csv").write_text("name,area\nA,900\nB,400\n")
    for sizes in ("--sizes areas.csv", "--areas 900,400", "--areas 9cm2,400mm² --unit mm"):
        assert "radius 28.209" in run(f"smallest disc {sizes} {QUICK}").out
        assert "area is the size of a circle" in run(f"smallest sphere {sizes}", 2).err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("count box:10x6 --diameter 2 --margin -1", "add 2 to each side of a box"),
        ("fit disc --areas 9mm,4", "--areas must be areas"),
        ("fit disc --areas 9cm2,4", "only some"),
        ("fit disc --sizes job.csv --left-out job.csv", "something else"),
        ("fit disc --sizes job.csv --left-out rest.xlsx", "must end in .csv"),
        ("nest disc --radii 1 --group thickness", "add --sizes"),
        ("nest disc --sizes job.csv --group colour", "no column is called 'colour'"),
        ("nest disc square --radii 1 --available 2", "for each STOCK"),
        ("nest disc --radii 1 --available 0", "no sheet"),
        ("nest disc --radii 1 -o missing/a.dxf", "does not exist"),
        ("nest disc --radii 1 -o .", "folder"),
        ("nest disc --sizes job-02.csv -o job.csv", "uses job-02.csv for something else"),
        ("nest cube --radii 1 --plot a.png", "flat sheets"),
    ],
)
def test_refusals(run, line, cause):
    Path("job-02.csv").write_text(JOB)
    assert cause in run(line, 2).err
