"""From a stationary packing in floats to what can be proven of it."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from malfatti.certification.ceiling import ceiling
from malfatti.certification.constraints import near_constraints
from malfatti.certification.decimals import (
    Decimals,
    exactly,
    largest,
    power_of_ten,
    rounded,
    total,
)
from malfatti.certification.flexes import MAX_FLEXES, flexes, slides
from malfatti.certification.newton import Balance
from malfatti.certification.rotations import rotations
from malfatti.certification.settling import balances
from malfatti.certification.strictness import distance_to_strict_maximum
from malfatti.certification.unit_ball import unit_ball_volume
from malfatti.certification.unknowns import Unknowns
from malfatti.certification.written import written
from malfatti.problem import Problem
from malfatti.support.checks import Floats

_LEAST_DIGITS = 20  # fewer could leave the written packing outside the neighbourhood
_SPARE_DIGITS = 20  # for sums over many contacts, and for small singular values
_WORKING_DIGITS = 50  # the error must be below the square of the least force
_AMPLIFIED = 10**12  # an excess of more errors than this comes from a slide that is not straight
_MAX_TURNING = 5_000  # unknowns; a rotation ties them all together, so the matrix is dense
_UNSOLVED = "its contact equations could not be solved: they are singular, or contradictory"


@dataclass(frozen=True, eq=False)
class Proven:
    """`table` is feasible and worth at least `lower`. Nothing within `radius` of it tops `upper`.

    If `distance` is given, a strict local maximum lies that near. All is in the user's units.
    """

    balance: Balance
    table: Decimals
    lower: Fraction
    upper: Fraction
    radius: Decimal
    distance: Decimal | None
    turns: bool
    slides: bool

    @property
    def gap(self) -> Decimal:
        """Relative, and rounded up."""
        return rounded((self.upper - self.lower) / self.lower, 1, "ROUND_UP")


@dataclass(frozen=True, eq=False)
class Unproven:
    balance: Balance
    reason: str
    rising: Floats | None = None  # see `Flexes`


@exactly
def attempt(
    problem: Problem, centers: Floats, radii: Floats, digits: int
) -> Proven | Unproven | None:
    """None if the packing is not stationary. What is proven may hold to fewer digits than asked."""
    digits = max(digits, _LEAST_DIGITS)
    target = power_of_ten(-max(digits + _SPARE_DIGITS, _WORKING_DIGITS))
    unknowns = Unknowns(problem, centers, radii)
    near = near_constraints(unknowns, _SPARE_DIGITS - target.adjusted())
    found = list(balances(unknowns, near, target))
    if not found:
        return None
    outcome = _examined(*found[-1], digits, target)
    if isinstance(outcome, Unproven) and len(found) > 1:
        # The first guess takes gaps of a few roundings for contacts, which costs only digits.
        coarse = _examined(*found[0], digits, target)
        return coarse if isinstance(coarse, Proven) else outcome
    return outcome


def _examined(balance: Balance, error: Decimal, digits: int, target: Decimal) -> Proven | Unproven:
    unknowns = balance.unknowns
    if not error.is_finite():
        return Unproven(balance, _UNSOLVED)
    turns = rotations(balance)
    if turns.shape[0] and len(balance.held) > _MAX_TURNING:
        size = f"{len(balance.held):,} unknowns, above the limit of {_MAX_TURNING:,}"
        return Unproven(balance, f"it has {size} for a packing that is free to rotate")
    motions = flexes(balance, turns)
    if motions.rising.size:
        reason = "its contacts can buckle, but no better packing was found that way"
        return Unproven(balance, _UNSOLVED if error > target else reason, motions.rising)
    level = slides(balance, turns, motions.level, target)
    top = ceiling(balance, turns, level)
    if top is None or top.excess > max(error, target) * _AMPLIFIED:
        return Unproven(balance, _why_no_ceiling(error > target, len(level.pivots)))
    balls = written(balance, digits, error)
    if balls is None:
        return Unproven(balance, "the radius bounds leave no room to round it to feasible decimals")

    offset = total(balls.table - unknowns.table(balance.x))
    radius = top.radius * unknowns.unit - offset
    if radius < 10 * offset:
        return Unproven(balance, _why_no_ceiling(error > target, len(level.pivots)))
    worth = unknowns.worth(balance.x[unknowns.sizes] * unknowns.size_unit)
    is_volume = unknowns.problem.objective == "volume"
    low, high = unit_ball_volume(unknowns.dim, digits) if is_volume else (Fraction(1), Fraction(1))
    distance = distance_to_strict_maximum(balance)
    if distance is not None:
        distance *= unknowns.unit * (1 + largest(unknowns.rates))
        distance += largest(balls.table - unknowns.table(balance.x))
    return Proven(
        balance,
        balls.table,
        lower=low * Fraction(balls.worth),
        upper=high * (Fraction(worth) + Fraction(top.excess) / Fraction(unknowns.gain)),
        radius=rounded(radius, 1, "ROUND_DOWN"),
        distance=None if distance is None else rounded(distance, 1, "ROUND_UP"),
        turns=turns.shape[0] > 0,
        slides=len(level.pivots) > 0 or _has_loose_coordinate(balance),
    )


def _has_loose_coordinate(balance: Balance) -> bool:
    unknowns = balance.unknowns
    held = np.count_nonzero(balance.held < unknowns.sizes[0])
    return bool(held < (unknowns.k - len(balance.rattlers)) * unknowns.dim)


def _why_no_ceiling(inexact: bool, level: int) -> str:
    if inexact:
        return _UNSOLVED
    if level >= MAX_FLEXES:
        return f"it can slide in {MAX_FLEXES} or more ways, which is above the limit"
    if level:
        return "it has a motion that neither gains nor loses at second order"
    return "its contacts hold it too weakly for a proof in floating point"
