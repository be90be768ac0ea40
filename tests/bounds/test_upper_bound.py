import math
from fractions import Fraction

import numpy as np
import pytest

import malfatti as mf
from cases import PENTAGON, TETRAHEDRON, TRIANGLE_1, random_problem

SQUARE = mf.Polytope.cube(2)
TRIANGLE = mf.Polytope.from_vertices(TRIANGLE_1)


def assert_just_above(bound, exact):
    assert exact <= bound <= exact * (1 + 1e-8)


@pytest.mark.parametrize(
    ("problem", "exact", "method"),
    [
        (mf.Problem(SQUARE, 1), math.pi / 4, "inradius"),
        (mf.Problem(mf.Polytope.simplex(3), 1, "radii"), 24**-0.5, "inradius"),
        (mf.Problem(mf.Polytope.box([6]), 3, "equal"), 1, "volume"),
        (mf.Problem(mf.Polytope.box([12, 1e-7]), 3, "radii"), 1.5e-7, "inradius"),
        (mf.Problem(mf.Polytope.cube(50), 2, "equal"), 50**0.5 / (2 + 2 * 50**0.5), "Rankin"),
        (mf.Problem(mf.Polytope.simplex(2), 10, "equal"), 1 / (6 + 2 * 3**0.5), "Oler"),
        (mf.Problem(SQUARE, 3, "scale", ratios=[1000, 1, 1]), 0.0005, "inradius"),
        (mf.Problem(SQUARE, 4, "radii", weights=[1, 2, 3, 0], max_radius=0.1), 0.6, "max_radius"),
    ],
)
def test_is_exact_where_an_inequality_is_tight(problem, exact, method):
    bound = mf.upper_bound(problem)
    assert_just_above(bound.value, exact)
    assert bound.method == method


# Best-known values from E. Specht's Packomania, and closed forms.
@pytest.mark.parametrize(
    ("container", "k", "objective", "known", "within"),
    [
        (SQUARE, 26, "radii", 2.635983, 1.035),
        (SQUARE, 25, "equal", 0.1, 1.06),
        (mf.Polytope.cube(3), 8, "equal", 0.25, 1.15),
        (mf.Polytope.from_vertices(PENTAGON), 4, "volume", 3.182673691, 1.2),
        (mf.Polytope.from_vertices(TETRAHEDRON), 6, "volume", 0.914011750, 2.3),
        (TRIANGLE, 100_000, "volume", 180.8256141516, 1.001),
    ],
)
def test_lies_above_known_packings_but_not_far(container, k, objective, known, within):
    assert known <= mf.upper_bound(mf.Problem(container, k, objective)).value <= known * within


@pytest.mark.parametrize("seed", range(60))
def test_lies_above_what_the_search_finds(seed):
    problem = random_problem(seed, k=(1, 14), dim=(1, 5))
    found = mf.pack(problem, iterations=8, workers=1)
    assert found.value <= mf.upper_bound(problem).value


@pytest.mark.parametrize(("scale", "shift"), [(1e-7, 0), (1e9, 0), (1, (500000, 5400000))])
def test_does_not_depend_on_units(scale, shift):
    moved = mf.Polytope.from_vertices(np.array(TRIANGLE_1) * scale + shift)
    bounds = [mf.upper_bound(mf.Problem(each, 7)).value for each in (TRIANGLE, moved)]
    assert bounds[1] == pytest.approx(bounds[0] * scale**2, rel=1e-6)


@pytest.mark.parametrize(
    "problem",
    [
        mf.Problem(SQUARE, 1, min_radius=0.51),
        mf.Problem(SQUARE, 2, "equal", min_radius=0.3),
        mf.Problem(SQUARE, 100, "radii", min_radius=0.056),
    ],
)
def test_refuses_radii_that_cannot_fit(problem):
    with pytest.raises(mf.PackingNotFound, match="impossible") as caught:
        mf.upper_bound(problem)
    assert caught.value.impossible


@pytest.mark.parametrize(
    ("length", "k", "ratio", "max_radius"),
    [(2, 1, 1e30, 1e-300), (2e-20, 1, 1e305, 1), (2e20, 90_000, 1.5e308, 1e20)],
)
def test_holds_where_the_scale_underflows(length, k, ratio, max_radius):
    segment = mf.Polytope.box([length])
    problem = mf.Problem(segment, k, "scale", ratios=np.full(k, ratio), max_radius=max_radius)
    radius = min(Fraction(length) / (2 * k), Fraction(max_radius))
    assert Fraction(mf.upper_bound(problem).value) >= radius / Fraction(ratio)


@pytest.mark.parametrize("bulge", [1e-13, 1e-11, 1e-8, 1e-6])
def test_a_vertex_that_is_all_but_on_an_edge_changes_nothing(bulge):
    container = mf.Polytope.from_vertices([*TRIANGLE_1, (13, 5 - bulge)])
    assert 181 <= mf.upper_bound(mf.Problem(container, 10_000)).value <= 181.0001


def test_is_zero_if_a_ball_with_a_ratio_cannot_grow():
    assert mf.upper_bound(mf.Problem(SQUARE, 2, "equal", max_radius=[0, 1])).value == 0


def test_allows_radii_that_fit_only_by_touching():
    assert mf.upper_bound(mf.Problem(SQUARE, 1, "radii", min_radius=0.5)).value >= 0.5
    assert mf.upper_bound(mf.Problem(mf.Polytope.box([6]), 3, "radii", min_radius=1)).value >= 3


def test_refuses_what_is_no_problem():
    with pytest.raises(mf.InputError, match="problem must be a Problem"):
        mf.upper_bound(SQUARE)
