"""`malfatti structure`, and `malfatti plot` with its colours."""

import csv
from pathlib import Path

import pytest

# Four discs that fill the unit square, and a small one in the hole between them.
TABLE = "x,y,r\n.25,.25,.25\n.75,.25,.25\n.75,.75,.25\n.25,.75,.25\n.51,.5,.05\n"


@pytest.fixture(autouse=True)
def _table(run):
    Path("five.csv").write_text(TABLE)


def read(path):
    with Path(path).open() as file:
        return list(csv.DictReader(file))


def test_the_summary_and_its_json(run):
    text = run("structure five.csv --container square").out
    assert "4 between balls and 8 with walls" in text
    assert "1 (20.0%)" in text
    fields = run("structure five.csv --container square --json").json
    assert (fields["rattlers"], fields["coordination"], fields["symmetry"]) == ([4], 4, "D4")
    assert run("structure five.csv --container square --gap .3 --json").json["rattlers"] == []


def test_tables_and_the_picture(run):
    run(
        "structure five.csv --container square --csv balls.csv --pair-correlation g.csv "
        "--porosity-profile wall.csv --plot all.svg"
    )
    assert [row["rattler"] + row["contacts"] for row in read("balls.csv")] == ["04"] * 4 + ["10"]
    assert next(iter(read("g.csv"))).keys() == {"distance", "g"}
    assert float(read("wall.csv")[0]["porosity"]) > 0.8
    assert "Symmetry D4" in Path("all.svg").read_text()


@pytest.mark.parametrize("axis", ["y", "1"])
def test_a_periodic_box_has_a_profile_along_an_axis(run, axis):
    run(f"structure five.csv --container periodic:1x2 --porosity-profile p.csv --axis {axis}")
    assert [row["porosity"] == "1.0" for row in read("p.csv")] == [False] * 60 + [True] * 60


def test_overlaps_are_told_and_analysed(run):
    Path("five.csv").write_text(TABLE.replace(",.25\n", ",.2501\n"))
    outcome = run("structure five.csv --container square --json")
    assert "not feasible" in outcome.err
    assert outcome.json["pair_contacts"] == 4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "container"),
        ("--container square --axis x", "needs --porosity-profile"),
        ("--container square --gap -1", "gap must be"),
        ("--container square --csv five.csv", "something else"),
        ("--container square --plot a.gif", ".png"),
    ],
)
def test_refusals(run, options, cause):
    assert cause in run(f"structure five.csv {options}", code=2).err


@pytest.mark.parametrize(
    ("name", "label"), [("radius", "radius"), ("contacts", "rattler"), ("order", "psi_6")]
)
def test_plot_colours_by_a_named_value(run, name, label):
    run(f"plot five.csv --container square --color {name} -o a.svg")
    assert label in Path("a.svg").read_text()
