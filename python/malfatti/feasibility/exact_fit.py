"""Balls that fit only by touching. They leave no margin for rounding, but they may need none."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from malfatti.containers.container import geometry_of, periods_of
from malfatti.feasibility.float_check import passes_in_floats
from malfatti.feasibility.shrinking import shrink_for
from malfatti.objective import is_tied, size_range
from malfatti.problem import Problem
from malfatti.support.checks import Floats
from malfatti.support.exact import round_down
from malfatti.verification import verify

_NEAR = 2.0**-24  # of the inradius: how far a centre may move, and a radius grow


def fit_exactly(problem: Problem, centers: Floats, radii: Floats) -> tuple[Floats, Floats] | None:
    """Nearly the same balls, with no radius below `min_radius`, if floats allow that.

    Along axes that wrap they may all move together, but none across a face.
    """
    grid = 2.0 ** np.floor(np.log2(_NEAR * problem.container.inradius))
    least = problem.min_radius
    if is_tied(problem):
        least = np.maximum(problem.ratios * size_range(problem)[0], least)
    if np.any(least > radii + grid):
        return None
    gaps: dict[str, Any] = {"spacing": problem.spacing, "margin": problem.margin}
    for moved in _candidates(problem, centers, least, grid):
        if np.any(periods_of(problem.container).wrapped(moved) != moved):
            continue
        widened = np.maximum(shrink_for(problem, moved, np.maximum(radii, least)), least)
        for sizes in (widened, np.where(radii < least + grid, least, widened)):
            balls = problem.container, moved, sizes
            if verify(*balls, **gaps).ok and passes_in_floats(*balls, **gaps):
                return moved, sizes
    return None


def _candidates(problem: Problem, centers: Floats, radii: Floats, grid: float) -> Iterator[Floats]:
    """Centres to try, one set at a time, since abutting takes rational arithmetic."""
    yield _abutting(problem, centers, radii, grid)
    # Four circles of radius 1/4 in the unit square have short binary fractions for centres.
    snapped = np.round(centers / grid) * grid
    yield snapped
    yield _abutting(problem, snapped, radii, grid)
    # A ring of balls has no wall to begin at, and floats are densest at 0.
    if (periods := periods_of(problem.container)).count:
        lowest = centers.min(axis=0) * (periods.sides > 0)
        if lowest.any():
            yield from _candidates(problem, centers - lowest, radii, grid)


def _abutting(problem: Problem, centers: Floats, radii: Floats, near: float) -> Floats:
    """Along each axis, each ball at the least float that clears what it touches from behind."""
    lower = geometry_of(problem.container).extent()[0]
    sizes, spacing = [Fraction(radius) for radius in radii.tolist()], Fraction(problem.spacing)
    periods = periods_of(problem.container)
    found = periods.near_pairs(centers, radii + problem.spacing / 2 + near)
    moved = centers.copy()
    for axis, x in enumerate(moved.T):
        # The pair that closes a ring across a face is left to the exact test.
        wraps = axis in periods.axes
        pairs = np.column_stack(found[:2])[found.images[:, axis] == 0 if wraps else ...]
        pairs = np.vstack([pairs, pairs[:, ::-1]])
        i, j = pairs.T
        in_line = x[i] - x[j] > radii[i] + radii[j] + problem.spacing - near
        behind = defaultdict(list)
        for ball, other in pairs[in_line].tolist():
            behind[ball].append(other)
        at_wall = (x < lower[axis] + problem.margin + radii + near) & (not wraps)
        if wraps:
            x[x < near] = 0.0
        for ball in np.argsort(x).tolist():
            ends = [Fraction(x[other]) + sizes[other] + spacing for other in behind[ball]]
            if at_wall[ball]:
                ends.append(Fraction(lower[axis]) + Fraction(problem.margin))
            if ends:
                x[ball] = -round_down(-max(ends) - sizes[ball])
    return moved
