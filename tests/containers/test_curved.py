"""Balls, cylinders, outlines, intersections and obstacles: closed forms, and what is refused."""

import math

import numpy as np
import pytest
import shapely

import malfatti as mf
from cases import ELL, KINDS, assert_strictly_feasible

DISC, SQUARE = mf.Ball(2), [(0, 0), (4, 0), (4, 4), (0, 4)]


@pytest.mark.parametrize(
    ("container", "inradius"),
    [
        (mf.Ball(7, 0.1, np.full(7, 1e6 / 3)), 0.1),
        (mf.Cylinder(2, 3), 1.5),
        (mf.Cylinder(1, 5), 1),
        (KINDS["semicircle"], 0.5),
        (DISC & mf.Polytope.cube(2), math.sqrt(2) - 1),
        (mf.Ball(6) & mf.Polytope.cube(6), 1 / (1 + math.sqrt(6))),
        (DISC & mf.Ball(2, 1, (1.999, 0)), 0.0005),
        (KINDS["annulus"], 0.6),
        (KINDS["pierced disc"], (0.75 + math.hypot(0.3, 0.1)) / 2),
        (mf.Polytope.cube(2).without((0.5, 0.5), 0), 1 - math.sqrt(0.5)),
        (mf.Outline([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]), 2 - math.sqrt(2)),
        (mf.Outline([(0, 0), (1000, 0), (1000, 1), (0, 1)]), 0.5),
    ],
)
def test_the_inradius(container, inradius):
    assert container.inradius == pytest.approx(inradius, rel=1e-11)
    assert mf.pack(mf.Problem(container, 1, "radii")).value == pytest.approx(inradius, rel=1e-8)


@pytest.mark.parametrize(
    ("container", "k", "gaps", "radius"),
    [
        (DISC, 2, {}, 1 / 2),
        (DISC, 3, {}, 2 * math.sqrt(3) - 3),
        (DISC, 7, {}, 1 / 3),
        (DISC, 19, {}, 1 / (1 + math.sqrt(2) + math.sqrt(6))),
        (DISC, 7, {"spacing": 0.1, "margin": 0.2}, (0.8 - 0.1) / 3),
        (mf.Ball(3), 4, {}, math.sqrt(6) - 2),
        (mf.Ball(4), 8, {}, math.sqrt(2) - 1),
        (mf.Cylinder(1, 8), 4, {}, 1),
        (mf.Cylinder(1, 3), 2, {}, 2.5 - math.sqrt(3)),
        (KINDS["semicircle"], 2, {}, math.sqrt(2) - 1),
        (mf.Ball(2, 3).without((0, 0), 1), 6, {}, 1),
        (mf.Outline([(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]), 12, {}, 0.25),
        (mf.Polytope.cube(2), 4, {"spacing": 0.9}, 0.025),
        (mf.Polytope.box([10]), 3, {"spacing": 1, "margin": 1}, 1),
    ],
)
def test_equal_balls_reach_closed_forms(container, k, gaps, radius):
    result = mf.pack(mf.Problem(container, k, "equal", **gaps), iterations=200, workers=1)
    assert_strictly_feasible(result)
    assert result.value == pytest.approx(radius, rel=1e-10)


def test_greedy_beside_an_obstacle_obeys_descartes_theorem():
    def inner(a, b, c):
        return a + b + c + 2 * math.sqrt(max(a * b + b * c + c * a, 0))

    wall, obstacle, first = -1, 1 / 0.4, 1 / 0.6
    second = wall + obstacle + first  # These three are in line, so the root is 0.
    thirds = sorted([inner(wall, first, second), inner(wall, obstacle, second)])
    radii = mf.greedy(mf.Problem(DISC.without((0.6, 0), 0.4), 7)).radii
    assert 1 / radii == pytest.approx([first, *np.repeat([second, *thirds], 2)], rel=1e-11)


def test_greedy_finds_every_part():
    parts = shapely.MultiPolygon(
        [shapely.box(10 * i, 0, 10 * i + 4 - i / 4, 4 - i / 4) for i in range(8)]
    )
    radii = mf.greedy(mf.Problem(mf.Outline.from_shape(parts), 8)).radii
    assert radii == pytest.approx(2 - np.arange(8) / 8)


def test_greedy_leaves_room_for_the_spacing():
    result = mf.greedy(mf.Problem(DISC, 4, spacing=0.1))
    assert_strictly_feasible(result)
    assert result.radii[0] == pytest.approx(0.95, rel=1e-3)


@pytest.mark.parametrize(("scale", "shift"), [(1e-100, 0), (1e100, 0), (25.4, 5.4e6)])
def test_units_and_position_do_not_matter(scale, shift):
    def moved(points):
        return scale * np.array(points) @ [[0.8, 0.6], [-0.6, 0.8]] + shift

    for original, copy in [
        (
            KINDS["pierced disc"],
            mf.Ball(2, scale, moved((0, 0))).without(moved((0.3, 0.1)), 0.25 * scale),
        ),
        (KINDS["ell"], mf.Outline(moved(ELL))),
    ]:
        expected = mf.pack(mf.Problem(original, 6, "equal", spacing=0.1), iterations=200)
        found = mf.pack(mf.Problem(copy, 6, "equal", spacing=0.1 * scale), iterations=200)
        assert_strictly_feasible(found)
        assert mf.verify(copy, found.centers, found.radii, spacing=found.spacing).ok
        assert found.value == pytest.approx(scale * expected.value, rel=1e-8)


def test_orientation_and_repeated_points_do_not_matter():
    hole = [(1, 1), (2, 1), (1, 2)]
    plain = mf.Outline(SQUARE, [hole])
    assert mf.Outline([(0, 0), (0, 4), (0, 4), (4, 4), (4, 0), (0, 0)], [[*hole, hole[0]]]) == plain
    assert mf.Outline.from_shape(shapely.Polygon(SQUARE, [hole])) == plain
    assert [ring.tolist() for ring in plain.rings][1] == [[1, 1], [1, 2], [2, 1]]
    assert plain != mf.Outline(SQUARE) != mf.Polytope.from_vertices(SQUARE)


def test_polytopes_intersect_in_a_polytope():
    both = mf.Polytope.box([3, 1]) & mf.Polytope.box([2, 2])
    assert (type(both), both.volume) == (mf.Polytope, 2)


def test_touching_is_decided_exactly():
    pierced, step = mf.Ball(2, 10).without((0, 0), 2), 2.0**-50
    outline = mf.Outline([(0, 0), (20, 0), (20, 10), (10, 10), (10, 20), (0, 20)])
    for container, center, radius in [
        (pierced, (3, 4), 3),
        (pierced, (4.5, 6), 2.5),
        (outline, (7, 6), 5),
    ]:
        assert mf.verify(container, [center], radius).ok
        assert mf.verify(container, [center], radius - 1, margin=1).ok
        assert not mf.verify(container, [center], radius + step).ok
        assert not mf.verify(container, [center], radius, margin=1e-300).ok
    assert mf.verify(outline, [(3, 3), (6, 7)], 2, spacing=1).ok
    assert not mf.verify(outline, [(3, 3), (6, 7)], 2.5, spacing=5e-324).ok
    assert mf.verify(outline, [(10, 15), (10, 10), (20, 0)], 0).ok
    assert not mf.verify(outline, [(10 + 2 * step, 15)], 0).ok
    assert not mf.verify(outline, [(15, 15)], 1).ok


@pytest.mark.parametrize("wild", [1e308, -1e200, 1e20])
def test_wild_balls_fail_without_overflow(kind, wild):
    inside = mf.greedy(mf.Problem(kind, 1)).centers[0]
    report = mf.verify(kind, [np.full(kind.dim, wild), inside], [1.0, abs(wild)])
    assert {each.balls for each in report.violations} >= {(0,), (1,)}


def test_many_obstacles_are_all_checked():
    random = np.random.default_rng(0)
    places, sizes = random.random((300, 2)), 0.03 * random.random(300) ** 3
    centers, radii = random.uniform(0.1, 0.9, (200, 2)), 0.05 * random.random(200) ** 4
    report = mf.verify(mf.Polytope.cube(2).without(places, sizes), centers, radii)
    gaps = np.linalg.norm(centers[:, None] - places, axis=2) - radii[:, None] - sizes
    found = {(each.balls[0], each.wall - 4) for each in report.violations if each.kind == "wall"}
    assert found == set(map(tuple, np.argwhere(gaps < 0).tolist())) != set()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (
            lambda: mf.Outline([(0, 0), (2, 2), (2, 0), (0, 2)]),
            r"outline crosses .* itself at \(1, 1\)",
        ),
        (
            lambda: mf.Outline(SQUARE, [[(1, 1), (2, 2), (2, 1), (1, 2)]]),
            r"hole 0 .* itself at \(1.5, 1.5\)",
        ),
        (lambda: mf.Outline(SQUARE, [[(5, 5), (6, 5), (5, 6)]]), r"hole outside it, at \(5, 5\)"),
        (
            lambda: mf.Outline(SQUARE, [[(3, 1), (5, 1), (3, 3)]]),
            r"hole that crosses .* at \(4, [12]\)",
        ),
        (lambda: mf.Outline([(0, 0), (1, 1), (0, 0)]), "at least 3 distinct corners, got 2"),
        (lambda: mf.Outline([(0, 0), (1, 1), (2, 2)]), "doubles back"),
        (lambda: mf.Outline([(0, 0), (1, 1), (2, math.nan)]), "must be finite"),
        (lambda: mf.Outline.from_shape(SQUARE), "Shapely polygon"),
        (
            lambda: mf.Outline.from_shape(
                shapely.MultiPolygon([shapely.box(0, 0, 2, 2), shapely.box(1, 1, 3, 3)])
            ),
            "two parts of the outline overlap",
        ),
        (lambda: DISC & mf.Ball(2, 1, (3, 0)), "intersection is empty"),
        (lambda: DISC & mf.Ball(2, 1, (1.5, 1.5)), "intersection is empty"),
        (lambda: DISC & mf.Ball(2, 1, (2, 0)), "intersection is empty"),
        (
            lambda: mf.Polytope.cube(2) & mf.Polytope.from_vertices([(2, 2), (3, 2), (2, 3)]),
            "intersection is empty",
        ),
        (lambda: DISC & mf.Ball(3), "dimensions 2 and 3"),
        (lambda: DISC & mf.Outline(SQUARE), "cannot intersect an outline"),
        (lambda: DISC.without((0.1, 0), 2), r"leave no room.* obstacle 0 .* at \(0.1, 0\)"),
        (lambda: mf.Polytope.cube(2).without([(0, 0.5), (1, 0.5)], 0.8), "leave no room"),
        (lambda: DISC.without((0, 0), -1), "non-negative"),
        (lambda: DISC.without([(0, 0, 0)], 1), r"shape \(k, 2\)"),
        (lambda: mf.Ball(2, 0), "radius must be positive"),
        (lambda: mf.Ball(2, 1, (0, 0, 0)), "n = 2 coordinates"),
        (lambda: mf.Ball(2, 1e200), "beyond the limits"),
        (lambda: mf.Ball(2, 1e-3, (1e12, 0)), "too thin"),
        (lambda: mf.Cylinder(1, -1), "height must be positive"),
        (lambda: mf.Problem(DISC, 3, spacing=-1), "spacing must be a length"),
        (
            lambda: mf.Problem(DISC, 3, margin=1),
            "margin must be less than the container's inradius",
        ),
        (lambda: mf.Model(mf.Problem(DISC, 3), walls=[(0, 1)]), "a wall below 1"),
    ],
)
def test_refusals_name_the_cause_and_the_place(make, words):
    with pytest.raises(mf.InputError, match=words):
        make()


def test_a_spacing_that_cannot_be_kept_gives_no_packing():
    with pytest.raises(mf.PackingNotFound, match="spacing"):
        mf.pack(mf.Problem(DISC, 3, "equal", spacing=1.8), iterations=10)


def test_a_spike_of_no_width_is_dropped_only_if_it_points_outward():
    triangle = [(2, 0), (2, 2), (1, 0)]
    assert mf.Outline([(0, 0), *triangle]) == mf.Outline(triangle)
    with pytest.raises(mf.InputError, match="itself"):
        mf.Outline([(0, 0), (2, 0), (2, 1), (2, 0), (4, 0), (2, 4)])
