"""Containers of every kind, obstacles and gaps, on every command."""

import json
from pathlib import Path

import ezdxf
import numpy as np
import pytest

import malfatti as mf

ELL = "0,0 2,0 2,1 1,1 1,2 0,2"


@pytest.mark.parametrize(
    ("name", "dim", "inradius"),
    [
        ("circle", 2, 1),
        ("Disc:2.5", 2, 2.5),
        ("sphere:3", 3, 3),
        ("ball:5", 5, 1),
        ("cylinder:2x3", 3, 1.5),
        ("semicircle", 2, 0.5),
        ("quadrant:2", 2, 2 * (np.sqrt(2) - 1)),
        ("annulus:3x1", 2, 1),
        (f"'{ELL}' --outline", 2, 2 - np.sqrt(2)),
    ],
)
def test_names(run, name, dim, inradius):
    found = run(f"pack {name} -k 1 --iterations 5 --workers 1 --json").json
    assert (len(found["centers"][0]), *found["radii"]) == pytest.approx((dim, inradius))


def test_a_file_is_preferred_to_a_name_and_a_folder_is_not(run):
    Path("disc").write_text("0,0\n4,0\n4,4\n0,4\n")
    Path("circle").mkdir()
    for name, radius in {"disc": 2, "circle": 1}.items():
        assert run(f"pack {name} -k 1 --workers 1 --json").json["radii"] == pytest.approx([radius])


@pytest.mark.parametrize(
    "line",
    [
        "pack {} -k 2 --iterations 2 -o out.json",
        "sweep {} -k 2 --weights 2 --iterations 2 -o out.json",
        "pareto {} -k 2 --points 2 --iterations 2 -o out.json",
        "study {} -k 2 --iterations 2 --export .",
        "prove {} -k 1 --gap 0.1 -o out.json",
        "verify balls.csv --container {} --repair -o out.json",
    ],
)
def test_every_command_keeps_obstacles_and_gaps(run, line):
    Path("posts.txt").write_text("0.1 0.5 0.5\n")
    Path("balls.csv").write_text("x,y,r\n0.25,0.25,0.25\n0.75,0.25,0.25\n")
    options = "square --obstacles posts.txt --columns posts.txt=r,x,y --spacing 0.1 --margin 0.05"
    done = run(line.format(options) + " --workers 1" * (not line.startswith("verify")))
    assert "read posts.txt as obstacles, 1 circle" in done.err
    saved = json.loads(next(Path().glob("*.json")).read_text())
    assert (saved["spacing"], saved["margin"]) == (0.1, 0.05)
    assert saved["container"]["obstacles"] == {"centers": [[0.5, 0.5]], "radii": [0.1]}


@pytest.mark.filterwarnings("default::UserWarning")
def test_a_saved_packing_brings_its_gaps(run):
    run("pack disc -k 3 --objective equal --spacing 0.1 --iterations 5 --workers 1 -o a.npz")
    assert "Checked with spacing 0.1." in run("verify a.npz").out
    assert run("verify a.npz --spacing 0.2 --json", 1).json["spacing"] == 0.2
    assert "not feasible" in run("plot a.npz --margin 0.1").err
    Path("post.csv").write_text("x,y,r\n0,0,0.3\n9,9,1\n")
    assert (
        "clear of 1 obstacle, the first at (9, 9)"
        in run("verify a.npz --obstacles post.csv", 1).err
    )
    again = "pack disc --start a.npz --iterations 1 --workers 1"
    assert "saved with spacing 0.1, which this problem does not have" in run(again).err
    assert "warning" not in run(f"{again} --spacing 0.1").err


@pytest.mark.parametrize(("option", "code", "radius"), [("", 5, 3), ("--unit mm", 4, 30)])
def test_a_drawing_gives_its_unit_to_the_other_files(run, option, code, radius):
    drawing = ezdxf.new(units=5)
    drawing.modelspace().add_circle((0, 0), 3)
    drawing.saveas("part.dxf")
    Path("sizes.csv").write_text("diameter (mm)\n20\n")
    found = run(
        f"pack part.dxf -k 1 --max-radius sizes.csv {option} --workers 1 -o a.dxf --json"
    ).json
    assert (*found["container"]["rounds"]["radii"], *found["radii"]) == (radius, radius / 3)
    assert ezdxf.readfile("a.dxf").units == code
    assert mf.read_container("a.dxf") == mf.Ball(2, radius)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"pack '{ELL}' -k 2", "--outline"),
        ("pack cylinder -k 2", "cylinder:2x1"),
        ("pack ball:2.5 -k 2", "the dimension"),
        ("pack disc:1x2 -k 2", "one number"),
        ("pack annulus:1x2 -k 2", "outer radius comes first"),
        ("pack disc -k 2 --spacing -1", "spacing"),
        ("pack disc -k 2 --margin 1", "margin"),
        ("pack disc -k 2 --layer 0", "drawing"),
        ("pack disc -k 2 --obstacles points.csv", "obstacles need radii"),
        ("pack disc -k 2 --obstacles big.csv", "leave no room"),
        ("pack disc:9 -k 2 --obstacles big.csv -o big.csv", "something else"),
        ("verify big.csv --container disc --tolerance 1e-9", "always checked with none"),
    ],
)
def test_refusals(run, line, cause):
    Path("points.csv").write_text("x,y\n0.1,0.2\n")
    Path("big.csv").write_text("x,y,r\n0,0,2\n")
    assert cause in run(line, 2).err
