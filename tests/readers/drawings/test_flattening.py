"""A flattened container lies inside the true shape, and within the tolerance of it.

The true curves are sampled by ezdxf's and svgelements' own evaluators, which we do not use.
"""

from fractions import Fraction

import numpy as np
import pytest
import shapely
import svgelements
from ezdxf.math import bulge_to_arc

import malfatti as mf
from malfatti.containers.container import geometry_of

SAMPLES = 1500
SHEET = [(-30, -30), (30, -30), (30, 30), (-30, 30)]


def assert_hugs_from_inside(container, curve, tolerance, *, is_hole):
    """`curve` is a dense ring of points on the true boundary."""
    parts = geometry_of(container).walls.segments.parts
    region = shapely.MultiPolygon([(part[0], part[1:]) for part in parts])
    shapely.prepare(region)
    inside = shapely.points(curve[shapely.contains_xy(region, *curve.T)])
    assert shapely.distance(region.boundary, inside).max(initial=0) < 1e-12
    true = shapely.Polygon(curve)
    true = shapely.Polygon(SHEET).difference(true) if is_hole else true
    assert region.difference(true).area < 1e-2 * tolerance * true.length
    # Nothing is lost that is deeper than the tolerance.
    core = true.simplify(tolerance / 50).buffer(-1.05 * tolerance)
    assert region.covers(core)


def bulged_ring(rows):
    points = []
    for (*start, bulge), (*end, _) in zip(rows, rows[1:] + rows[:1], strict=True):
        if not bulge:
            points.append([start])
            continue
        center, first, last, radius = bulge_to_arc(start, end, bulge)
        angles = first + np.linspace(0, (last - first) % (2 * np.pi), int(200 * min(radius, 20)))
        arc = np.array(center) + radius * np.column_stack([np.cos(angles), np.sin(angles)])
        points.append(arc[:: 1 if bulge > 0 else -1][:-1])
    return np.vstack(points)


BULGES = {
    "slot": [(-8, -3, 0), (8, -3, 1), (8, 3, 0), (-8, 3, 1)],
    "bitten": [(-8, -8, -0.3), (8, -8, 0.5), (8, 8, -1), (-8, 8, 0)],
    "clockwise keyhole": [(-2, 0, -4), (2, 0, 0), (2, -9, 0.01), (-2, -9, 0)],
    "crescent": [(-9, 0, 1), (9, 0, -0.8)],
    "cusps": [(10, 0, -(b := np.tan(np.pi / 8))), (0, 10, -b), (-10, 0, -b), (0, -10, -b)],
    "horns": [(-8, 0, 1), (8, 0, -1), (2, 0, -1)],
}


@pytest.mark.parametrize("is_hole", [False, True], ids=["outer", "hole"])
@pytest.mark.parametrize("tolerance", [0.2, 0.003])
class TestAgainstTheTrueCurve:
    @pytest.mark.parametrize("name", BULGES)
    def test_arcs(self, space, read_dxf, name, tolerance, is_hole):
        space.add_lwpolyline(BULGES[name], "xyb", close=True)
        if is_hole:
            space.add_lwpolyline(SHEET, close=True)
        container = read_dxf(tolerance=tolerance)
        assert_hugs_from_inside(container, bulged_ring(BULGES[name]), tolerance, is_hole=is_hole)

    @pytest.mark.parametrize("name", ["ellipse", "periodic", "rational", "fitted"])
    def test_ellipses_and_splines(self, space, read_dxf, name, tolerance, is_hole):
        wavy = [(-9, 0), (-5, 12), (0, -6), (4, 14), (8, 3), (9, 0)]
        if name == "ellipse":
            tool = space.add_ellipse((1, 2), (9, 5), 0.3).construction_tool()
            points = tool.vertices(np.linspace(0, 2 * np.pi, 2 * SAMPLES, endpoint=False))
        else:
            spline = space.add_spline(wavy if name == "fitted" else None)
            if name == "periodic":
                spline.set_closed([(9, 9, 0), (0, 2, 0), (-9, 9, 0), (-9, -9, 0), (9, -9, 0)])
            elif name == "rational":
                spline.set_open_rational(wavy, [1, 3, 0.5, 2, 5, 0.7], degree=4)
            tool = spline.construction_tool()
            knots = tool.knots()
            points = list(
                tool.points(np.linspace(knots[tool.degree], knots[-tool.degree - 1], 2 * SAMPLES))
            )
            if name != "periodic":
                space.add_lwpolyline([(-9, 0), (-9, -12), (9, -12), (9, 0)])
                points += [(9, -12, 0), (-9, -12, 0)]
        if is_hole:
            space.add_lwpolyline(SHEET, close=True)
        curve = np.array([tuple(point)[:2] for point in points])
        curve = curve[:-1] if name == "periodic" else curve
        assert_hugs_from_inside(read_dxf(tolerance=tolerance), curve, tolerance, is_hole=is_hole)

    @pytest.mark.parametrize(
        "data",
        [
            "M-9 0C0 20 0-20 9 0Q14 12 3 12T-9 14z",
            "M0 0C30 20-30 20 0 0",
            "M-8 0a9 4 30 1 1 12 3A5 12 0 0 0 4 12L-8 12z",
        ],
    )
    def test_sheared_paths(self, read_svg, data, tolerance, is_hole):
        sheet = '<rect x="-30" y="-30" width="60" height="60"/>' * is_hole
        body = f'{sheet}<path d="{data}" transform="matrix(1 .2 -.5 -1 1 2)"/>'
        t = np.linspace(0, 1, SAMPLES, endpoint=False)
        curve = np.vstack([np.array(each.npoint(t)) for each in svgelements.Path(data)[1:]])
        curve = (curve @ [[1, 0.2], [-0.5, -1]] + (1, 2)) * (1, -1)
        container = read_svg(body, tolerance=tolerance)
        assert_hugs_from_inside(container, curve, tolerance, is_hole=is_hole)


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-6, 0), (1e3, 4e6)])
def test_a_packing_fits_the_true_shape_exactly(space, read_dxf, scale, shift):
    """Half a ring, whose true walls are round ones of ours."""
    rows = [(4, 0, 1), (-4, 0, 0), (-2, 0, -1), (2, 0, 0)]
    space.add_lwpolyline([(scale * x + shift, 0, b) for x, _, b in rows], "xyb", close=True)
    true = mf.Ball(2, 4 * scale, (shift, 0)).without((shift, 0), 2 * scale)
    container = read_dxf()
    result = mf.pack(mf.Problem(container, 3, "equal"), iterations=3, workers=1)
    assert mf.verify(true, result.centers, result.radii).ok
    assert result.value == pytest.approx(scale, rel=4e-4)
    # No edge reaches into the concave arc, not even by a rounding error.
    touched = geometry_of(container).walls.segments
    assert all(
        touched.crossing(
            e, [Fraction(shift), Fraction(0)], Fraction(2 * scale) * (1 - Fraction(1, 10**15))
        )
        == 0
        for e in range(touched.count)
    )
    assert touched.count < 400


def test_a_tolerance_that_takes_too_many_edges_is_refused(space, read_dxf):
    space.add_ellipse((0, 0), (9, 0), 0.5)
    with pytest.raises(mf.InputError, match="more edges than the limit of 200,000"):
        read_dxf(tolerance=1e-10)
    with pytest.raises(mf.InputError, match="tolerance must be at least"):
        read_dxf(tolerance=1e-15)
