import math
from pathlib import Path

import numpy as np
import pytest

import malfatti as mf
from cases import assert_strictly_feasible

TWO_IN_A_SQUARE = 1 - math.sqrt(0.5)


def test_the_papers_triangle_is_printed_saved_and_drawn(run):
    done = run('pack "2,2 4,19 24,8" -k 3 -o best.json --plot best.png --labels --contacts')
    assert "134.55041965" in done.out
    assert "bound" in done.out
    assert done.err == "wrote best.json, best.png\n"
    assert_strictly_feasible(mf.load("best.json"))
    assert Path("best.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("container", "inradius"),
    [
        ("square", 0.5),
        ("triangle", math.sqrt(3) / 6),
        ("cube:5", 0.5),
        ("simplex:3", 1 / math.sqrt(24)),
        ("polygon:6", math.sqrt(3) / 2),
        ("box:3x2", 1),
        ('"-1,0 1,0 0,1"', math.sqrt(2) - 1),
        ('"-.5,0 2.5,0 -.5,4"', 1),
        ('"-3 3"', 3),
        ('"0,0 2,0 1,1 2,2 0,2" --hull', 1),
        ("corners.csv", 1),
    ],
)
def test_one_ball_has_the_inradius(run, container, inradius):
    Path("corners.csv").write_text("x,y\n0,0\n3,0\n0,4\n")
    assert run(f"pack {container} -k 1 --json").json["radii"] == pytest.approx([inradius])


def test_json_is_the_librarys_result_and_can_be_loaded(run):
    done = run("pack square -k 7 --objective radii --seed 5 --iterations 30 --workers 1 --json")
    result = mf.pack(mf.Problem(mf.Polytope.cube(2), 7, "radii"), seed=5, iterations=30)
    for name in ("value", "volume", "density", "stop", "point", "seed", "centers", "radii"):
        np.testing.assert_equal(done.json[name], getattr(result, name))
    assert done.json["upper_bound"]["value"] >= result.value
    assert done.err == ""
    Path("redirected.json").write_text(done.out)
    np.testing.assert_equal(mf.load("redirected.json").centers, result.centers)


@pytest.mark.parametrize(
    ("options", "value"),
    [
        ("-k 2 --objective equal", TWO_IN_A_SQUARE),
        ("--objective scale --ratios 1000,1,1", 0.0005),
        ("--objective radii --weights 3,1", 1.5 + (1.5 - math.sqrt(2))),
        ("--objective radii --weights weights.txt", 1.5 + (1.5 - math.sqrt(2))),
        ("-k 2 --objective radii --max-radius 0.1,0.2", 0.3),
        ("-k 2 --objective radii --max_radius 0.1", 0.2),
        ("-k 2 --min-radius 0.25", math.pi * (0.25**2 + (2 * TWO_IN_A_SQUARE - 0.25) ** 2)),
    ],
)
def test_options_reach_the_problem(run, options, value):
    Path("weights.txt").write_text("3\n1\n")
    assert run(f"pack square {options} --json").json["value"] == pytest.approx(value)


def test_budgets_reach_the_search(run):
    many = "pack square -k 30 --objective radii --json"
    assert run(f"{many} --target 1").json["stop"] == "target"
    assert run(f"{many} --time-limit 0.05").json["stop"] == "time_limit"


def test_a_start_gives_k_and_is_not_made_worse(run):
    first = run("pack square -k 20 --objective radii --iterations 150 -o a.pck --json").json
    second = run("pack square --start a.pck --objective radii --iterations 1 --json").json
    assert second["k"] == 20
    assert second["value"] >= first["value"] * (1 - 1e-12)


def test_balls_that_are_neither_listed_nor_saved_are_pointed_out(run):
    assert "add -o FILE" in run("pack square -k 9 --iterations 1").out
    assert "add -o FILE" not in run("pack square -k 9 --iterations 1 -o a.csv").out
    assert "add -o FILE" not in run("pack square -k 2 --iterations 1").out


def test_no_packing_is_the_answer_no(run):
    done = run("pack square -k 2 --min-radius 0.6 -o none.json --json", 1)
    assert done.json["impossible"] is True
    assert "impossible" in done.err
    assert not Path("none.json").exists()


def test_a_file_that_fails_after_the_search_loses_nothing_else(run, monkeypatch):
    search = mf.pack

    def search_and_lose_the_folder(*args, **options):
        Path("out").rmdir()
        return search(*args, **options)

    Path("out").mkdir()
    monkeypatch.setattr(mf, "pack", search_and_lose_the_folder)
    done = run("pack square -k 1 -o out/best.json --plot best.svg --json", 2)
    assert done.json["radii"] == pytest.approx([0.5])
    assert "cannot write out/best.json" in done.err
    assert Path("best.svg").exists()
