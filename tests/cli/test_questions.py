from pathlib import Path

import pytest

import malfatti as mf

QUICK = "--iterations 20 --workers 1"


def test_count_answers_first_and_exports(run):
    done = run(f"count box:10x7 --diameter 2 --spacing 1 --margin 1 {QUICK} -o a.json --plot a.png")
    assert done.out.startswith("6 circles fit; ")
    saved = mf.load("a.json")
    assert (saved.radii.tolist(), saved.spacing, saved.margin) == ([1] * 6, 1, 1)
    assert Path("a.png").exists()


@pytest.mark.parametrize("suffix", ["json", "csv", "svg", "dxf", "npz", "pck"])
def test_an_empty_answer_is_saved_too(run, suffix):
    fields = run(f"count disc --radius 2 -o a.{suffix} --json").json
    assert (fields["count"], fields["upper"], fields["proved"]) == (0, 0, True)
    assert Path(f"a.{suffix}").exists()


def test_an_exact_fit_that_pack_misses_points_to_fit(run):
    assert "`fit`" in run("pack box:0.6x0.2 -k 3 --min-radius 0.1 --workers 1", 1).err
    lines = run("fit box:0.6x0.2 --radius 0.1 --quantities 3").out.splitlines()
    assert lines[0] == "Yes: all 3 circles fit."
    assert lines[1].startswith("Radii were shaved")


def test_fit_says_no_and_names_survive_a_conversion(run):
    Path("parts.csv").write_text("name,d,qty,value\nlid,4,1,1\ncap,2,2,3\n")
    fields = run(f"fit disc:2.1 --sizes parts.csv {QUICK} -o a.json --json", 1).json
    assert (fields["fits"], fields["impossible"], fields["value"]) == (False, True, 6)
    assert (fields["placed"], fields["left_out"]) == ([1, 2], [0])
    run("verify a.json --repair -o b.json")
    assert mf.load("b.json").names == ("cap", "cap")


def test_smallest(run):
    assert "radius 12 (diameter 24)" in run(f"smallest disc --diameters 12,12,8 {QUICK}").out
    fields = run(f"smallest box:1x2 --radii 1,1,1 --along x {QUICK} --json").json
    assert (fields["length"], fields["along"]) == (6, 0)
    assert run("smallest box:1x2 --radii 2 --along 0 --json", 1).json["impossible"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("count disc", "--radius 5 or --diameter 10"),
        ("count disc --diameter -1", "diameter must be positive"),
        ("count disc --radius 1 --shave 1", "--shave must be"),
        ("fit disc --radii 1 --diameters 2", "in one way"),
        ("fit disc --radii 1,2 --quantities 3", "one for each size"),
        ("fit disc --radii 1,2 --quantities 1,0.5", "whole numbers"),
        ("fit disc --radii parts.csv", "--sizes parts.csv"),
        ("fit disc --sizes parts.csv -o parts.csv", "uses that file"),
    ],
)
def test_refusals(run, line, message):
    Path("parts.csv").write_text("r\n0.1\n0.2\n")
    assert message in run(line, 2).err
