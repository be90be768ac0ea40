"""SVG and DXF drawings of round and pierced containers, as other programs read them."""

import math
from xml.etree import ElementTree

import ezdxf
import ezdxf.path
import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose

import malfatti as mf
from cases import KINDS

SVG = "{http://www.w3.org/2000/svg}"
FLAT = mf.Polytope.from_vertices([(-9, -0.8), (9, -0.8), (0, 9)])
WAFER = (mf.Ball(2) & FLAT).without([(0, 0), (1, 0)], [0.25, 0.125])


def saved(container, path, **options):
    mf.greedy(mf.Problem(container, 3)).save(path, **options)
    return path


def groups(path):
    return {group.get("id"): list(group) for group in ElementTree.parse(path).iter(f"{SVG}g")}


@pytest.mark.parametrize(
    ("container", "entities", "area"),
    [
        (KINDS["annulus"], ["CIRCLE"], 4 * math.pi),
        (KINDS["semicircle"], ["LWPOLYLINE"], math.pi / 2),
        (WAFER, ["LWPOLYLINE"], math.pi - math.acos(0.8) + 0.48),
        (KINDS["star with a hole"], ["LWPOLYLINE"] * 2, KINDS["star with a hole"].volume),
        (KINDS["islands"], ["LWPOLYLINE"] * 2, 5.5),
    ],
)
def test_a_dxf_has_the_walls_alone_on_their_layer(tmp_path, container, entities, area):
    drawing = ezdxf.readfile(saved(container, tmp_path / "p.dxf"))
    walls = drawing.modelspace().query("*[layer=='CONTAINER']")
    assert [each.dxftype() for each in walls] == entities
    rings = [shapely.Polygon(ezdxf.path.make_path(each).flattening(1e-5)) for each in walls]
    signed = [ring.area if ring.exterior.is_ccw else -ring.area for ring in rings]
    assert abs(sum(signed)) == pytest.approx(area, rel=1e-3)
    assert len(drawing.modelspace().query("CIRCLE[layer=='CIRCLES']")) == 3
    assert not drawing.audit().has_errors


def test_obstacles_are_whole_circles_in_the_frame_asked_for(tmp_path):
    expected = [(1, 0.8, 0.25), (2, 0.8, 0.125)]
    space = ezdxf.readfile(saved(WAFER, tmp_path / "p.dxf", frame="corner")).modelspace()
    circles = space.query("*[layer=='OBSTACLES']")
    assert_allclose([(*each.dxf.center.vec2, each.dxf.radius) for each in circles], expected)
    circles = groups(saved(WAFER, tmp_path / "p.svg", frame="corner"))["OBSTACLES"]
    assert_allclose([[float(each.get(a)) for a in ("cx", "cy", "r")] for each in circles], expected)


def test_an_svg_has_true_arcs_that_turn_the_right_way(tmp_path):
    (path,) = groups(saved(KINDS["semicircle"], tmp_path / "p.svg"))["CONTAINER"]
    steps = path.get("d").replace(",", " ").split()
    assert [step for step in steps if step.isalpha()] == list("MLAAZ")
    numbers = [float(step) for step in steps if not step.isalpha()]
    arc = [1, 1, 0, 0, 1]
    assert numbers == pytest.approx([-1, 0, 1, 0, *arc, 0, 1, *arc, -1, 0], abs=1e-15)


def test_a_disc_on_a_map_is_a_circle_of_true_size(tmp_path):
    path = saved(mf.Ball(2, 50, (5e5, 5.4e6)), tmp_path / "p.svg", unit="mm")
    (circle,) = groups(path)["CONTAINER"]
    root = ElementTree.parse(path).getroot()
    center = np.array([circle.get("cx"), circle.get("cy")], float)
    assert (center + np.array(root.get("data-offset").split(), float)).tolist() == [5e5, 5.4e6]
    assert (circle.get("r"), root.get("width")) == ("50.0", "104mm")


def test_holes_are_grey(tmp_path):
    walls = groups(saved(KINDS["star with a hole"], tmp_path / "p.svg"))["CONTAINER"]
    assert [each.get("fill") for each in walls] == [None, "#c8c8c8"]
