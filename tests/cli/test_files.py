"""`verify` and `plot`, the commands that read a packing."""

import math
from pathlib import Path

import pytest

import malfatti as mf
from cases import assert_strictly_feasible


def write_two_balls(radius=0.25, shift=0.0):
    """In the unit square they touch each other and the walls exactly, at radius 1/4."""
    rows = [f"{x + shift!r},{0.5 + shift!r},{radius!r}" for x in (0.25, 0.75)]
    Path("two.csv").write_text("\n".join(["x,y,r", *rows]))


def test_balls_that_touch_pass_and_are_converted(run):
    write_two_balls()
    assert run("verify two.csv --container square -o two.json").out.startswith("PASS")
    report = run("verify two.json --json").json
    assert (report["ok"], report["sum_of_radii"]) == (True, 0.5)
    assert report["volume"] == pytest.approx(math.pi / 8)


def test_an_overlap_of_one_bit_fails_and_is_not_saved(run):
    write_two_balls(math.nextafter(0.25, 1))
    done = run("verify two.csv --container square -o two.json", 1)
    assert "balls 0 and 1 overlap" in done.out
    assert not Path("two.json").exists()


def test_repair_writes_a_feasible_packing_and_its_cost(run):
    write_two_balls(0.26)
    report = run("verify two.csv --container square --repair --json").json
    assert not report["ok"]
    assert report["repair"]["sum_of_radii_lost"] == pytest.approx(0.02)
    assert_strictly_feasible(mf.load("two.repaired.json"))


def test_another_frame_is_suggested_and_not_repaired_away(run):
    write_two_balls(shift=-0.5)
    assert "--frame centered" in run("verify two.csv --container square --repair", 1).out
    assert not Path("two.repaired.json").exists()
    run("verify two.csv --container square --frame centered")


def test_a_nan_fails_in_strict_json(run):
    write_two_balls(math.nan)
    report = run("verify two.csv --container square --json", 1).json
    assert (report["ok"], report["volume"]) == (False, None)


def test_centres_alone_get_the_largest_common_radius(run):
    Path("centres.csv").write_text("x,y\n0.25,0.5\n0.75,0.5\n")
    report = run("verify centres.csv --container square --json").json
    assert report["common_radius"] == pytest.approx(0.25)


def test_a_picture_is_named_after_its_file(run):
    run("pack square -k 3 -o best.json")
    assert run("plot best.json --json").json == {"output": "best.png"}
    assert run("plot best.json --history").err == "wrote best.history.png\n"
    assert Path("best.png").read_bytes() != Path("best.history.png").read_bytes()


def test_the_options_reach_the_picture(run):
    run("pack cube:4 -k 1 -o best.json")
    run("plot best.json --view slice --plane 1,3 --through .5,.5,.1,.5 --color '#123456' -o a.svg")
    svg = Path("a.svg").read_text()
    for expected in ("Slice of a 4-D packing", "$x_{3}$", "#123456"):
        assert expected in svg


@pytest.mark.parametrize("radius", [0.3, -1.0, math.nan, 1e308])
def test_an_infeasible_packing_is_drawn_with_a_warning(run, radius):
    write_two_balls(radius)
    done = run("plot two.csv --container square --labels --contacts -o a.svg")
    _, warning, wrote = done.err.splitlines()
    assert warning.startswith("warning: two.csv is not feasible")
    assert wrote == "wrote a.svg"
