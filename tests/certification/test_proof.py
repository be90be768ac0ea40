"""The steps that the proof rests on, given what the search for contacts would never hand them."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import sparse

import malfatti as mf
from malfatti.certification.attempt import attempt
from malfatti.certification.ceiling import ceiling
from malfatti.certification.constraints import near_constraints
from malfatti.certification.decimals import exactly, shortened
from malfatti.certification.definiteness import least_eigenvalue, norm_bound
from malfatti.certification.flexes import flexes, slides
from malfatti.certification.rotations import rotations
from malfatti.certification.settling import balances
from malfatti.certification.strictness import distance_to_strict_maximum
from malfatti.certification.unit_ball import unit_ball_volume
from malfatti.certification.unknowns import Unknowns
from malfatti.verification.written import is_feasible_as_written

TARGET = Decimal("1e-50")
TIGHT = 1 / (2 + 2**0.5)
DIAGONAL = [(TIGHT, TIGHT), (1 - TIGHT, 1 - TIGHT)]


@exactly
def balance_of(container, centers, radius, objective="equal", **options):
    problem = mf.Problem(container, len(centers), objective, **options)
    unknowns = Unknowns(problem, np.array(centers, float), radius * problem.ratios)
    *_, (balance, error) = balances(unknowns, near_constraints(unknowns, 70), TARGET)
    assert error <= TARGET
    return balance


@exactly
def ceiling_of(balance, level=None):
    turns = rotations(balance)
    level = np.empty((len(balance.held), 0)) if level is None else level
    return ceiling(balance, turns, slides(balance, turns, level, TARGET))


@pytest.mark.parametrize(
    ("container", "centers", "radius", "objective"),
    [
        (mf.Polytope.box([6, 2.2]), [(1, 1.1), (3, 1.1), (5, 1.1)], 1, "equal"),
        (mf.Ball(2, 3), [(-2, 0), (0, 0), (2, 0)], 1, "equal"),
        (mf.Polytope.cube(2), DIAGONAL, TIGHT, "volume"),
    ],
)
def test_a_saddle_has_no_ceiling_even_if_its_buckling_is_called_a_slide(
    container, centers, radius, objective
):
    balance = balance_of(container, centers, radius, objective)
    found = exactly(lambda: flexes(balance, rotations(balance)))()
    assert ceiling_of(balance) is None
    assert ceiling_of(balance, np.hstack([found.rising, found.level])) is None
    assert distance_to_strict_maximum(balance) is None


@exactly
def test_the_ceiling_of_a_wrong_point_still_covers_the_maximum():
    right = balance_of(mf.Polytope.cube(2), DIAGONAL, TIGHT)
    assert ceiling_of(right).excess < Decimal("1e-45")
    unknowns, x = right.unknowns, right.x.copy()
    x[-1] -= Decimal("1e-12")
    wrong = replace(right, x=x, forces=right.forces * shortened(1 - 1e-9 * np.arange(5)))
    assert ceiling_of(wrong).excess >= Decimal("1e-12") * unknowns.size_unit * unknowns.gain
    assert distance_to_strict_maximum(wrong) >= Decimal("1e-12")
    pulling = replace(right, forces=right.forces * shortened([1, 1, -1, 1, 1]))
    assert ceiling_of(pulling) is None
    assert distance_to_strict_maximum(pulling) is None


@exactly
def test_no_strict_maximum_is_claimed_where_a_rattler_or_a_bound_is_in_the_way():
    square = mf.Polytope.cube(2)
    free = balance_of(square, [*DIAGONAL, (0.1, 0.9)], TIGHT / 10, "scale", ratios=[10, 10, 1])
    assert distance_to_strict_maximum(free) is not None
    for center in [(0.01, 0.9), (0.3, 0.6)]:
        x = free.x.copy()
        x[4:6] = shortened(center) * free.unknowns.per_unit
        assert distance_to_strict_maximum(replace(free, x=x)) is None
    free.unknowns.most = [Fraction(TIGHT / 10) - Fraction(1, 10**15)]
    assert distance_to_strict_maximum(free) is None


def test_the_bounds_agree_to_the_digits_after_they_are_rounded_outward(monkeypatch):
    problem = mf.Problem(mf.Polytope.cube(2), 2, "equal")
    proven = attempt(problem, np.array(DIAGONAL), np.full(2, TIGHT), 30)
    barely = replace(proven, upper=proven.lower * (1 + Fraction(1, 10**30)))
    monkeypatch.setitem(mf.certify.__globals__, "attempt", lambda *_: barely)
    packing = mf.Packing(problem.container, DIAGONAL, TIGHT)
    assert "only if 29 digits" in mf.certify(packing, problem=problem).reason
    assert mf.certify(packing, problem=problem, digits=29).certified


@exactly
def test_only_true_symmetries_are_factored_out():
    def count(container, k):
        result = mf.pack(mf.Problem(container, k, "equal"), iterations=10, workers=1)
        return rotations(balance_of(container, result.centers, result.value)).shape[0]

    disc = mf.Ball(2, 2, (1, 1))
    assert count(disc, 3) == 1
    assert count(mf.Ball(3), 4) == 3
    assert count(mf.Cylinder(1, 1.5), 3) == 1
    assert count(disc & mf.Polytope.box([2, 9]), 3) == 0
    assert count(disc & mf.Ball(2, 2, (1.5, 1)), 3) == 0


@pytest.mark.parametrize("size", [6, 60], ids=["dense", "sparse"])
def test_eigenvalue_bounds_on_a_chain_of_springs(size):
    """Its least eigenvalue is known. Rounding must not make a singular matrix look definite."""
    springs = sparse.eye_array(size + 1, size) - sparse.eye_array(size + 1, size, k=-1)
    rows = sparse.vstack([springs, sparse.eye_array(size)], format="csr")
    mp = mpmath.MPContext()
    mp.dps = 40
    least = 4 * mp.sin(mp.pi / (2 * size + 2)) ** 2
    for left in [1e-3, 1e-9, 1e-12, *(np.arange(-20, 21) * 3e-17), -1e-9]:
        weights = np.append(np.ones(size + 1), np.full(size, float(left - least)))
        true, bound = least + weights[-1], least_eigenvalue(rows, weights)
        assert 0 <= bound <= max(true, 0)
        assert bound > true / 2 if left >= 1e-12 else bound == 0
    assert 4 - least <= norm_bound(sparse.csr_array(springs), np.ones(size + 1)) < 4.01


@pytest.mark.parametrize("dim", [1, 2, 3, 8, 25])
def test_the_volume_of_the_unit_ball(dim):
    mp = mpmath.MPContext()
    mp.dps = 300
    low, high = (mp.mpf(end.numerator) / end.denominator for end in unit_ball_volume(dim, 200))
    true = mp.pi ** (mp.mpf(dim) / 2) / mp.gamma(mp.mpf(dim) / 2 + 1)
    noise = mp.mpf(10) ** -290
    assert low - noise <= true <= high + noise
    assert high - low < true * mp.mpf(10) ** -200


def test_feasibility_as_written_makes_no_allowance():
    """`verify` would pass the first as floats, and the second for a spacing typed as 0.1."""

    def feasible(rows, side, spacing=0.0):
        table = np.array([[Decimal(each) for each in row.split()] for row in rows], object)
        return is_feasible_as_written(mf.Polytope.box([side]), table, spacing, 0.0)

    assert not feasible(["0.15 0.15"], 0.3)
    assert not feasible(["1 1", "3.1 1"], 5, spacing=0.1)
    assert feasible(["1 1", "3.10000000000000001 1"], 5, spacing=0.1)
