"""`verify` against a check of every pair and wall in fractions."""

import itertools
import json
import math
from fractions import Fraction

import numpy as np
import pytest

import malfatti as mf
from cases import TETRAHEDRON, TRIANGLE_1

SQUARE = mf.Polytope.cube(2)
ROOM = mf.Polytope.box([100, 100])
QUARTERS = np.array([[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]])


def up(x):
    return np.nextafter(x, np.inf)


def by_brute_force(container, centers, radii):
    balls = [list(map(Fraction, ball)) for ball in np.c_[radii, centers].tolist()]
    walls = [list(map(Fraction, wall)) for wall in np.c_[container.b, container.A].tolist()]
    found = set()
    for (i, (r, *u)), (j, (s, *v)) in itertools.combinations(enumerate(balls), 2):
        if sum((p - q) ** 2 for p, q in zip(u, v, strict=True)) < (r + s) ** 2:
            found.add(((i, j), None))
    for (i, (r, *u)), (row, (b, *a)) in itertools.product(enumerate(balls), enumerate(walls)):
        slack = b - sum(p * q for p, q in zip(a, u, strict=True))
        if slack < 0 or slack**2 < r**2 * sum(p * p for p in a):
            found.add(((i,), row))
    return found


def assert_agrees_with_brute_force(container, centers, radii):
    report = mf.verify(container, centers, radii)
    expected = by_brute_force(container, centers, radii)
    assert {(each.balls, each.wall) for each in report.violations} == expected
    assert (report.ok, report.count, report.complete) == (not expected, len(expected), True)
    return report


def touching_but_for_rounding(container, k, rng):
    """Each ball in turn takes all the room that floats see, give or take its last digits."""
    mix = rng.dirichlet(np.ones(len(container.vertices)), k)
    norms = np.linalg.norm(container.A, axis=1)
    centers, radii = [], []
    for center in mix @ container.vertices:
        room = [*((container.b - container.A @ center) / norms)]
        room += [math.dist(center, u) - r for u, r in zip(centers, radii, strict=True)]
        if min(room) > 0:
            centers.append(center)
            radii.append(min(room) + rng.integers(-2, 3) * np.spacing(min(room)))
    return np.array(centers), np.array(radii)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "container",
    [
        mf.Polytope.box([6]),
        SQUARE,
        mf.Polytope.regular_polygon(7),
        mf.Polytope.from_vertices(np.add(TRIANGLE_1, (500_000, 5_400_000))),
        mf.Polytope.from_vertices(np.multiply(TRIANGLE_1, 1e-140)),
        mf.Polytope([[-1e-10, 0], [0, -1e16], [3, 7]], [0, 0, 1e140]),
        mf.Polytope.from_vertices(TETRAHEDRON),
        mf.Polytope.simplex(10),
    ],
    ids=repr,
)
def test_close_calls_are_decided_as_in_fractions(container, seed):
    centers, radii = touching_but_for_rounding(container, 50, np.random.default_rng(seed))
    assert_agrees_with_brute_force(container, centers, radii)
    assert assert_agrees_with_brute_force(container, centers, radii * (1 - 1e-4)).ok
    assert not assert_agrees_with_brute_force(container, centers, radii * (1 + 1e-4)).ok


@pytest.mark.parametrize("seed", range(12))
def test_no_overlap_is_missed_whatever_the_radii(seed):
    rng = np.random.default_rng(seed)
    dim, orders = 1 + seed % 3, [1, 3, 12, 300][seed // 3]
    radii = 0.2 * 10 ** -rng.uniform(0, orders, 60) * (rng.random(60) > 0.1)
    centers = rng.random((60, dim))
    directions = rng.normal(size=(30, dim))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    centers[30:] = centers[:30] + directions * (radii[:30] + radii[30:])[:, None]
    assert_agrees_with_brute_force(mf.Polytope.cube(dim), centers, radii)


@pytest.mark.parametrize("seed", range(40))
def test_numbers_at_the_ends_of_the_range(seed):
    rng = np.random.default_rng(seed)
    sizes = [0, 5e-324, 1e-310, 1e-170, 0.25, 0.5, 1, 1e160, 1e308, np.finfo(float).max]
    centers = rng.choice(sizes, (5, 2)) * rng.choice([-1, 1, 1], (5, 2))
    container = [SQUARE, mf.Polytope.regular_polygon(5)][seed % 2]
    report = assert_agrees_with_brute_force(container, centers, rng.choice(sizes, 5))
    json.dumps(report.to_dict(), allow_nan=False)


def test_exact_touches_pass():
    report = mf.verify(SQUARE, QUARTERS, 0.25)
    assert report
    assert (report.violations, report.sum_of_radii) == ([], 1)
    assert report.volume == pytest.approx(np.pi / 4)
    assert repr(report).startswith("PASS: 4 balls")


def test_one_unit_in_the_last_place_is_an_overlap():
    centers = [[10, 10], [13, 14]]
    assert mf.verify(ROOM, centers, [4, 1]).ok
    assert 4 + up(1.0) == 5  # floats cannot see it
    (violation,) = mf.verify(ROOM, centers, [4, up(1.0)]).violations
    assert (violation.kind, violation.balls, violation.wall) == ("overlap", (0, 1), None)
    assert violation.size / 2**-52 == pytest.approx(1)


def test_one_unit_in_the_last_place_crosses_a_slanted_wall():
    triangle = mf.Polytope([[-1, 0], [0, -1], [3, 4]], [5, 5, 12])
    assert mf.verify(triangle, [[1, 1]], [1]).ok
    (violation,) = mf.verify(triangle, [[1, 1]], [up(1.0)]).violations
    assert (violation.kind, violation.balls, violation.wall) == ("wall", (0,), 2)
    assert violation.size / 2**-52 == pytest.approx(1)


@pytest.mark.parametrize(
    ("ball", "kind"),
    [
        ([np.nan, 0.75, 0.25], "not_finite"),
        ([0.75, -np.inf, 0.25], "not_finite"),
        ([0.75, 0.75, np.nan], "not_finite"),
        ([0.75, 0.75, np.inf], "not_finite"),
        ([0.75, 0.75, -5e-324], "negative_radius"),
    ],
)
def test_numbers_that_fool_a_comparison_fail(ball, kind):
    report = mf.verify(SQUARE, [*QUARTERS[:3], ball[:2]], [0.25] * 3 + ball[2:])
    assert not report
    assert [(each.kind, each.balls) for each in report.violations] == [(kind, (3,))]
    assert "ball 3 has" in repr(report)
    assert json.loads(json.dumps(report.to_dict(), allow_nan=False))["ok"] is False


def test_the_worst_violation_comes_first():
    report = mf.verify(ROOM, [[10, 10], [13, 10], [98, 50], [50, 50]], [2, 2, 5, -2])
    assert list(map(str, report.violations)) == [
        "ball 2 crosses wall 2 by 3",
        "ball 3 has the negative radius -2",
        "balls 0 and 1 overlap by 1",
    ]


def test_a_wall_is_named_by_its_row_of_A():
    container = mf.Polytope([[0, 0], *SQUARE.A], [1, *SQUARE.b])
    assert [each.wall for each in mf.verify(container, [[0.5, 0.9]], 0.2).violations] == [4]


def test_no_balls_are_feasible():
    assert mf.verify(SQUARE, np.empty((0, 2)), []).ok


def test_the_other_frame_is_suggested_and_shifted_to_exactly():
    report = mf.verify(SQUARE, QUARTERS - 0.5, 0.25)
    assert (report.ok, report.suggested_frame) == (False, "centered")
    assert "frame='centered'" in repr(report)
    assert mf.verify(SQUARE, QUARTERS - 0.5, 0.25, frame="centered").ok
    assert 0.5 + 1e-30 == 0.5
    assert not mf.verify(SQUARE, [[1e-30, 0]], 0.5, frame="centered").ok
    assert mf.verify(mf.Polytope.regular_polygon(4), QUARTERS, 0.25).suggested_frame == "corner"
    assert mf.verify(SQUARE, QUARTERS * 7, 0.25).suggested_frame is None


def test_one_bad_radius_is_found_among_100_000_touching_balls():
    grid = np.mgrid[:400, :250].reshape(2, -1).T + 0.5
    radii = np.full(len(grid), 0.5)
    radii[50_100] = up(0.5)
    report = mf.verify(mf.Polytope.box([400, 250]), grid, radii)
    others = {ball for each in report.violations for ball in each.balls} - {50_100}
    assert (report.count, others) == (4, {49_850, 50_099, 50_101, 50_350})


def test_a_heap_fails_without_listing_every_pair():
    report = mf.verify(SQUARE, np.full((20_000, 2), 0.5), 0.1)
    assert (report.ok, report.complete, len(report.violations)) == (False, False, 1000)
    assert "at least" in repr(report)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((SQUARE, [[0, 0, 0]], [1]), {}, r"centers must have shape \(k, 2\)"),
        ((SQUARE, QUARTERS, [1, 2]), {}, r"radii must have shape \(4,\)"),
        (("square", QUARTERS, 1), {}, "container must be a Container"),
        ((SQUARE, QUARTERS, 1), {"frame": "middle"}, "frame must be 'container', 'centered'"),
    ],
)
def test_bad_arguments_are_refused(arguments, options, message):
    with pytest.raises(mf.InputError, match=message):
        mf.verify(*arguments, **options)


def test_a_huge_ball_meets_obstacles_that_are_specks_beside_it():
    container = mf.Ball(2, 1e145).without(np.zeros((9, 2)), 0)
    assert not mf.verify(container, [(1e144, 1e144)], 3e144).ok
