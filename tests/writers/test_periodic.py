"""Periodic containers in our own formats, in drawings, and as they are typed."""

import json
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely

import malfatti as mf
from cases import PERIODIC, assert_strictly_feasible
from malfatti.cli import main
from malfatti.readers.containers.text import parse_container

FIXTURES = Path(__file__).parents[1] / "io" / "fixtures"
# One circle on a corner, one near a corner that it misses, one on a face, and one inside.
CELL = mf.Packing(
    mf.PeriodicBox([10, 8]), [[0.5, 7.5], [8.9, 1.1], [15, -0.2], [5, 4]], [1, 1.2, 1, 2]
)


@pytest.mark.parametrize("name", PERIODIC)
def test_json_and_npz_keep_the_container(tmp_path, name):
    result = mf.pack(mf.Problem(PERIODIC[name], 3, "equal"), iterations=1, workers=1)
    result.save(tmp_path / "a.json")
    back = mf.load(tmp_path / "a.json")
    assert (type(back.container), back.container) == (type(result.container), result.container)
    assert back.contacts.dtype == result.contacts.dtype
    for field in "centers", "radii", "contacts", "history":
        assert getattr(back, field).tobytes() == getattr(result, field).tobytes()
    result.save(tmp_path / "a.npz", frame="centered")
    assert np.load(tmp_path / "a.npz")["malfatti_format"] == 3
    back = mf.read_packing(tmp_path / "a.npz")
    assert back.container == result.container
    assert back.radii == pytest.approx(result.radii, rel=1e-13)
    assert mf.verify(back.container, back.centers, back.radii)


def test_a_result_without_contacts_comes_back(tmp_path):
    result = mf.pack(mf.Problem(PERIODIC["torus"], 2, max_radius=0.1), iterations=1, workers=1)
    replace(result, contacts=result.contacts[:0]).save(tmp_path / "a.json")
    back = mf.load(tmp_path / "a.json").contacts
    assert (back.dtype, len(back)) == (result.contacts.dtype, 0)


@pytest.mark.parametrize("suffix", ["json", "npz"])
def test_the_released_files_open(suffix):
    packing = mf.read_packing(FIXTURES / f"version_3_periodic.{suffix}")
    assert packing.container == mf.PeriodicBox([2, 1], axes="x")
    assert packing.radii == pytest.approx([0.5, 0.5])
    assert_strictly_feasible(packing)


@pytest.mark.parametrize(
    "damage",
    [
        *({"periods": each} for each in ([0, 0], [2], [2, -1], [2, 1], [[2, 0]], "x", None, [])),
        *({"b": each} for each in ([0, 0], [0], [0, 1, 2], ["x", "y"], None, "x", [[0, 1]])),
        {"rounds": 1},
        {"obstacles": {"centers": [[1, 1]], "radii": [0.1]}},
    ],
    ids=str,
)
def test_a_damaged_container_is_refused(write, damage):
    document = json.loads((FIXTURES / "version_3_periodic.json").read_text())
    document["container"] |= damage
    with pytest.raises(mf.InputError, match=r"a\.json: .*periods"):
        mf.load(write("a.json", json.dumps(document)))


def circles_in(path):
    """By layer."""
    if path.suffix == ".dxf":
        space = ezdxf.readfile(path).modelspace()
        return {
            layer: [
                (*each.dxf.center.vec2, each.dxf.radius)
                for each in space.query(f'*[layer=="{layer}"]')
            ]
            for layer in ("CIRCLES", "PERIODIC_IMAGES")
        }
    return {
        group.get("id"): [[float(each.get(name)) for name in ("cx", "cy", "r")] for each in group]
        for group in ElementTree.parse(path).iter()
        if group.get("id") in ("CIRCLES", "PERIODIC_IMAGES")
    }


@pytest.mark.parametrize("suffix", [".dxf", ".svg"])
def test_a_drawn_cell_holds_all_of_each_circle_once(tmp_path, suffix):
    CELL.save(path := tmp_path / f"cell{suffix}")
    circles = circles_in(path)
    assert [len(circles[layer]) for layer in ("CIRCLES", "PERIODIC_IMAGES")] == [4, 6]
    discs = [shapely.Point(x, y).buffer(r, 256) for each in circles.values() for x, y, r in each]
    inside = shapely.union_all(discs) & shapely.box(0, 0, 10, 8)
    assert inside.area == pytest.approx(np.pi * (CELL.radii**2).sum(), rel=1e-4)
    assert mf.read_container(path).volume == pytest.approx(80)


def test_formats_without_a_container_say_so(tmp_path):
    for name in "a.csv", "a.pck":
        with pytest.warns(UserWarning, match="does not say which axes wrap"):
            CELL.save(tmp_path / name)
        assert_strictly_feasible(mf.read_packing(tmp_path / name, CELL.container))
    with pytest.raises(mf.InputError, match="GeoJSON does not support a periodic container"):
        CELL.save(tmp_path / "a.geojson")


@pytest.mark.parametrize(
    ("text", "container", "unit"),
    [
        ("periodic:100x100", mf.PeriodicBox([100, 100]), None),
        ("Periodic:1x2x3:XZ", mf.PeriodicBox([1, 2, 3], [0, 2]), None),
        ("periodic:1x1x1x1:0,3", mf.PeriodicBox([1] * 4, [0, 3]), None),
        ("periodic:20mmx1cm:y", mf.PeriodicBox([20, 10], [1]), "mm"),
        ("periodic-cylinder:1inx4in", mf.Cylinder(1, 4, periodic=True), "in"),
    ],
)
def test_typed_containers(text, container, unit):
    assert (parse_container(text), parse_container(text).unit) == (container, unit)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("periodic", "as in periodic:2x1"),
        ("periodic:1x1:z", "axes must be x, y or"),
        ("periodic:1x1:", "at least one axis"),
        ("periodic-cylinder:1", "the radius and the height"),
    ],
)
def test_mistyped_containers(text, message):
    with pytest.raises(mf.InputError, match=message):
        parse_container(text)


def test_obstacles_are_refused_by_name(write, capsys):
    holes = str(write("holes.csv", "x,y,r\n1,1,0.1\n"))
    with pytest.raises(SystemExit, match="2"):
        main(["pack", "periodic:4x4", "-k", "2", "--obstacles", holes])
    assert "--obstacles does not support a periodic container" in capsys.readouterr().err
