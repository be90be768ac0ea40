"""`upper_bound` with round walls, obstacles, outlines, a spacing and a margin."""

import math
from fractions import Fraction

import numpy as np
import pytest
import shapely

import malfatti as mf
from cases import ELL, KINDS
from malfatti.bounds.enclosure import enclose
from malfatti.bounds.walled import walled_capacity
from malfatti.containers.container import geometry_of
from random_containers import random_gapped_problem

SQUARE, DISC = mf.Polytope.cube(2), mf.Ball(2)


def bound(*arguments, **options):
    return mf.upper_bound(mf.Problem(*arguments, **options)).value


def circle(corners):
    angles = np.arange(corners) * math.tau / corners
    return np.column_stack([np.cos(angles), np.sin(angles)])


@pytest.mark.parametrize(("spacing", "margin"), [(0, 0), (0.3, 0.1), (1e30, 0.99)])
def test_is_tight_for_one_ball(kind, spacing, margin):
    size = kind.inradius
    found = bound(kind, 1, "radii", spacing=spacing * size, margin=margin * size)
    assert 1 - margin - 1e-14 <= found / size <= 1 - margin + 1e-9


@pytest.mark.parametrize(
    ("container", "volume", "within"),
    [
        (KINDS["disc"], 9 * math.pi, 1e-8),
        (KINDS["4-ball"], math.pi**2 / 2e4, 1e-8),
        (KINDS["drum"], 12 * math.pi, 1e-8),
        (KINDS["semicircle"], math.pi / 2, 2e-4),
        (mf.Ball(3) & mf.Ball(3, 1, (1, 0, 0)), 5 * math.pi / 12, 0.06),
        (KINDS["annulus"], 3.36 * math.pi, 1e-8),
        (KINDS["ell"], 8.55, 1e-8),
        (KINDS["islands"], 5.5, 1e-8),
        (KINDS["pierced ell"], 8.55 - math.pi * (0.09 + 0.125), 0.06),
        # An obstacle counts once however often it is given, and not at all if it is outside.
        (
            DISC.without([(0.2, 0)] * 3 + [(0.3, 0), (3, 0)], [0.5] * 3 + [0.2, 1]),
            0.75 * math.pi,
            1e-8,
        ),
        (mf.Outline(ELL).without([(3, 2.5)], 0.4), 8.55, 1e-8),
    ],
)
def test_many_balls_are_bounded_by_the_true_volume(container, volume, within):
    assert volume <= bound(container, 50_000) <= volume * (1 + within)


@pytest.mark.parametrize(
    ("problem", "exact", "method"),
    [
        (mf.Problem(DISC, 3, "equal"), 2 * 3**0.5 - 3, "Rankin"),
        (mf.Problem(mf.Ball(3), 4, "equal"), 6**0.5 - 2, "Rankin"),
        (mf.Problem(mf.Cylinder(1, 2), 2, "equal"), 2 - 2**0.5, "Rankin"),
        (mf.Problem(DISC, 2, "equal", spacing=0.2, margin=0.1), 0.4, "Rankin"),
        (mf.Problem(mf.Ball(5).without([0] * 5, 0.5), 2, "equal"), 0.25, "inradius"),
        (mf.Problem(mf.Ball(1), 4, "equal", spacing=0.2, margin=0.3), 0.1, "volume"),
        (mf.Problem(mf.Ball(1), 4, "radii", spacing=0.2, margin=0.3), 0.4, "Lagrangian"),
        (mf.Problem(mf.Ball(1), 4, "scale", ratios=[3, 0, 2, 2], spacing=0.2), 0.1, "volume"),
        (
            mf.Problem(mf.Outline(mf.Polytope.simplex(2).vertices), 10, "equal", spacing=0.1),
            0.7 / (6 + 2 * 3**0.5),
            "Oler",
        ),
    ],
)
def test_is_exact_where_an_inequality_is_tight(problem, exact, method):
    found = mf.upper_bound(problem)
    assert exact <= found.value <= exact * (1 + 1e-8)
    assert found.method == method


def test_lies_just_above_a_hexagonal_packing_in_an_outline():
    rows, columns = np.indices((120, 120)).reshape(2, -1)
    centers = 0.02 * (1 + 1e-9) * np.column_stack([2 * columns + rows % 2, 3**0.5 * rows]) + 0.0201
    shape, points = shapely.Polygon(ELL), shapely.points(centers)
    inside = shape.contains(points) & (shape.boundary.distance(points) > 0.02)
    found = mf.upper_bound(mf.Problem(KINDS["ell"], int(inside.sum()), "equal"))
    assert 0.02 < found.value < 0.0203
    assert found.method == "Thue"


@pytest.mark.parametrize("depth", [-1.0, -0.3, -0.02, 0.02, 0.2])
@pytest.mark.parametrize("name", ["ell", "star with a hole", "islands"])
def test_area_of_a_moved_outline_is_not_underestimated(name, depth):
    geometry = geometry_of(KINDS[name])
    shape = shapely.MultiPolygon([(part[0], part[1:]) for part in geometry.walls.segments.parts])
    enclosure = enclose(geometry)
    area = enclosure.outline.area_within(np.array(depth / enclosure.scale)) * enclosure.scale**2
    assert shape.buffer(-depth).area <= area <= 1.4 * shape.buffer(-depth).area


def test_inradius_is_proven_and_not_that_of_the_ball_found():
    container = mf.Outline([(0, 0), (3, 0), (3, 1), (9, 1), (9, 1.5), (2, 1.5), (2, 3), (0, 3)])
    geometry, best = geometry_of(container), container.inradius
    # As if the search for the largest ball had ended in the corridor.
    geometry.frame, geometry.inradius = geometry._frame_at(np.array([6, 1.25]), 0.25), 0.25
    assert best <= bound(container, 1, "radii") <= best * (1 + 1e-9)


def test_is_nearly_tight_along_a_strip():
    comb = mf.Outline([(0, 0), (9, 0), (9, 1), (5.1, 1), (5.1, 3), (5, 3), (5, 0.5), (0, 0.5)])
    assert comb.inradius <= bound(comb, 1, "radii") <= comb.inradius * (1 + 1e-5)


def test_holds_exactly_in_map_coordinates():
    center, hole = 5_400_000.1, 5_400_000.3
    ring = mf.Ball(2, 0.7, (center, center)).without([(hole, center)], 0.1)
    exact = (Fraction(0.7) + Fraction(hole) - Fraction(center) - Fraction(0.1)) / 2 - Fraction(0.05)
    assert exact <= Fraction(bound(ring, 1, "radii", margin=0.05)) <= exact * (1 + 1e-9)


def test_takes_many_walls():
    ring = circle(20_000)
    wavy = mf.Outline(ring * (1 + 0.2 * ring[7 * np.arange(20_000) % 20_000, :1]))
    sieve = mf.Polytope.box([32, 32]).without(np.indices((32, 32)).reshape(2, -1).T + 0.5, 0.2)
    for container, area in (wavy, wavy.volume), (sieve, 1024 * (1 - 0.04 * math.pi)):
        assert bound(container, 1, "radii") == pytest.approx(container.inradius, rel=1e-9)
        assert bound(container, 10**5) == pytest.approx(area, rel=1e-8)


@pytest.mark.parametrize(
    "problem",
    [
        mf.Problem(SQUARE, 10**6, spacing=1),
        mf.Problem(SQUARE, 5, "equal", spacing=1),
        mf.Problem(DISC, 2, spacing=1.9, margin=0.1),
        mf.Problem(mf.Ball(40, 1e-100), 2, spacing=1e150),
        mf.Problem(KINDS["islands"], 1000, "scale", ratios=np.arange(1000), spacing=0.1),
        mf.Problem(DISC, 2, min_radius=0.45, spacing=0.21),
        mf.Problem(KINDS["annulus"], 1, min_radius=0.5, margin=0.11),
    ],
)
def test_refuses_gaps_that_cannot_be_kept(problem):
    with pytest.raises(mf.PackingNotFound, match=r"impossible.*(spacing|gaps)") as caught:
        mf.upper_bound(problem)
    assert caught.value.impossible


@pytest.mark.parametrize(
    "problem",
    [
        mf.Problem(SQUARE, 4, spacing=1),
        mf.Problem(DISC, 2, "equal", spacing=1.5, margin=0.25),
        mf.Problem(mf.Ball(1), 9, "radii", spacing=0.25),
        mf.Problem(DISC, 9, spacing=5e-324, margin=5e-324),
    ],
)
def test_allows_gaps_that_can_only_just_be_kept(problem):
    assert mf.upper_bound(problem).value >= 0


def test_caches_tell_obstacles_and_gaps_apart():
    problems = [
        mf.Problem(DISC, 1),
        mf.Problem(DISC, 1, margin=0.1),
        mf.Problem(DISC.without([(0, 0)], 0.2), 1),
        mf.Problem(DISC.without([(0, 0)], 0.4), 1),
    ]
    for problem, radius in 2 * list(zip(problems, [1, 0.9, 0.4, 0.3], strict=True)):
        assert mf.upper_bound(problem).value == pytest.approx(math.pi * radius**2)
    for spacing in (0, 0.2, 0):
        assert bound(DISC, 2, "equal", spacing=spacing) == pytest.approx(0.5 - spacing / 4)
    assert walled_capacity(mf.Problem(DISC, 5)) is walled_capacity(problems[0])


@pytest.mark.parametrize("seed", range(80))
def test_lies_above_what_the_search_finds(seed):
    problem = random_gapped_problem(seed, k=(1, 12))
    assert mf.pack(problem, iterations=4, workers=1).value <= mf.upper_bound(problem).value
