"""The linear programs of a container: its inscribed ball and its bounding box.

An LP solver works to a tolerance, and a container may be tiny, remote or a sliver. So each program
is posed in coordinates where its answer is of order one. For the ball, distances to the walls are
recomputed exactly at each answer and the program is posed again, magnified (iterative refinement).
For the box, the container is first mapped to a round one.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from malfatti.containers import limits
from malfatti.containers.convex.scaled_rows import ScaledRows
from malfatti.errors import InputError
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS

_MAX_ROUNDS = 64  # enough to cross the whole range of floats
_MAX_GAIN = 1e9  # how far a ball may grow in one round, in that round's units
_MAX_STRETCH = 1e5  # more would lift the rounding of the normals above the solver's tolerance
_MAX_BOX_WORK = 1e8  # walls * dim^2
_ATTEMPTS: tuple[tuple[Literal["highs", "highs-ipm"], float], ...] = (
    ("highs", 1e-10),
    ("highs", 1e-7),
    ("highs-ipm", 1e-7),
)


def inscribed_ball(walls: ScaledRows) -> tuple[Floats, float]:
    """The centre and radius of a largest ball. Refuses an empty or flat container."""
    if not len(walls.rows):
        raise _unbounded(walls, np.eye(walls.dim)[0])
    steps = [np.zeros(walls.dim)]
    error = math.inf  # how far the radius may be from the best
    polishing = False
    rounds_outside = 0
    for _ in range(_MAX_ROUNDS):
        distances = walls.distances(steps)
        radius = float(distances.min())
        if radius > limits.MAX_COORDINATE:
            raise limits.out_of_range()
        if polishing and error < 1e-12 * radius:
            center = np.array([math.fsum(column) for column in zip(*steps, strict=True)])
            return np.where(np.abs(center) < EPS * radius / 16, 0.0, center), radius
        # A last, short step removes the rounding of a long one.
        polishing = error < radius / 2
        unit = abs(radius) or float(min(distances[distances > 0], default=1))
        if polishing:
            unit = max(error, 1e-7 * radius)
        step, gain = _grow(walls.normals, distances - radius, unit, 10.0 if polishing else None)
        steps.append(step)
        error = 1e-7 * unit + 4 * EPS * float(np.abs(step).sum())
        if gain > _MAX_GAIN / 2:
            _refuse_if_unbounded(walls)
            error = math.inf
        elif radius < 0 and gain < 0.99:
            raise limits.NoInterior(
                "the container is empty: no point satisfies all its inequalities"
            )
        elif radius <= 0 and radius / unit + gain < 1e-9:
            # The best radius is zero to this round's accuracy; four rounds see far below eps.
            rounds_outside += 1
            if radius == 0 or rounds_outside == 4:
                raise limits.NoInterior("the container is flat: its inequalities leave no interior")
    raise _unresolved()


def _grow(normals: Floats, gaps: Floats, unit: float, limit: float | None) -> tuple[Floats, float]:
    """The step that most increases the least distance to a wall, and the increase in units."""
    near = gaps < 1e15 * unit
    normals, gaps = normals[near], gaps[near] / unit
    # Stretch the directions that the near walls hardly see, or their slopes would be dropped.
    weighted = normals / (1 + gaps[:, None])
    squares, axes = np.linalg.eigh(weighted.T @ weighted)
    stretch = (axes / np.sqrt(np.maximum(squares / squares[-1], _MAX_STRETCH**-2))) @ axes.T
    goal = np.eye(len(stretch) + 1)[-1]
    rows = np.vstack([np.column_stack([normals @ stretch, np.ones(len(gaps))]), goal])
    best, _ = _maximise(goal, rows, np.append(gaps, _MAX_GAIN), limit)
    return unit * (stretch @ best[:-1]), float(best[-1])


def _maximise(
    goal: Floats, rows: Floats, bounds: Floats, limit: float | None = None
) -> tuple[Floats, Floats]:
    """The solution and multipliers of a program that is feasible and bounded by construction."""
    from scipy.optimize import linprog

    # Rounded vertices split a face into walls that are parallel to eleven digits. The simplex
    # method can pick several for a basis, which is then singular; the last attempt needs none.
    for method, tolerance in _ATTEMPTS:
        answer = linprog(
            -goal,
            rows,
            bounds,
            bounds=(None, None) if limit is None else (-limit, limit),
            method=method,
            options={
                "presolve": tolerance > 1e-10,
                "primal_feasibility_tolerance": tolerance,
                "dual_feasibility_tolerance": tolerance,
            },
        )
        if answer.status == 0:
            return np.asarray(answer.x), np.maximum(-answer["ineqlin"].marginals, 0.0)
    raise _unresolved()


def _unresolved() -> InputError:
    return InputError(
        "the container is too thin for double precision: its walls cannot be resolved"
    )


def _unbounded(walls: ScaledRows, direction: Floats) -> InputError:
    if np.any(walls.remote @ direction > 0):
        return limits.out_of_range()
    shown = limits.show_point(np.round(direction / np.abs(direction).max(), 6))
    return InputError(f"the container is unbounded: no wall stops the direction {shown}")


def _refuse_if_unbounded(walls: ScaledRows) -> None:
    # Zero rows make the decomposition square when there are too few walls.
    padded = np.vstack([walls.normals, np.zeros((walls.dim, walls.dim))])
    rows, sizes, axes = np.linalg.svd(padded, full_matrices=False)
    if sizes[-1] <= 4 * EPS * sizes[0]:
        raise _unbounded(walls, axes[-1] * np.sign(axes[-1, np.abs(axes[-1]).argmax()]))
    # Leave the walls as fast as possible and approach none: the optimum is 0 or at least 1.
    goal = -rows.sum(axis=0)
    # The columns are orthonormal, so no solution reaches this limit. But with free variables the
    # solver must start from a basis of walls, which fails where some are nearly parallel.
    limit = 2.0 * len(rows)
    best, _ = _maximise(goal, np.vstack([rows, -rows]), np.repeat([0.0, 1.0], len(rows)), limit)
    direction = (best / sizes) @ axes
    if goal @ best > 0.5 and np.max(walls.normals @ direction) <= 1e-14 * np.linalg.norm(direction):
        raise _unbounded(walls, direction)


@dataclass(frozen=True, eq=False)
class Rounded:
    """The container as the points `center + basis @ w` with `rows @ w <= 1`.

    In w it holds the unit ball and lies within a ball of radius twice the number of rows.
    """

    center: Floats
    basis: Floats
    rows: Floats


def make_round(normals: Floats, distances: Floats) -> Rounded | None:
    """Map Dikin's ellipsoid at the analytic centre of `normals @ x <= distances` to the unit ball.

    The centre exists only if the container is bounded. None if Newton's method does not find it.
    """
    center = np.zeros(normals.shape[1])
    if len(normals) <= len(center):
        return None
    for _ in range(200):
        rows, sizes, axes = np.linalg.svd(normals / distances[:, None], full_matrices=False)
        if sizes[-1] < sizes[0] / (100 * limits.MAX_THINNESS):
            break
        basis = (axes.T / sizes) @ axes
        rows = rows @ axes
        step = -rows.sum(axis=0)
        if np.linalg.norm(step) < 0.1:
            return Rounded(center, basis, rows)
        approach = rows @ step
        if approach.max() <= 1e-9:
            break
        lengths = 0.9 / approach.max() * 0.5 ** np.arange(48)
        length = lengths[np.log1p(-np.outer(lengths, approach)).sum(axis=1).argmax()]
        center = center + length * (basis @ step)
        distances = distances * (1 - length * approach)
    return None


def bounding_box(walls: ScaledRows, center: Floats, inradius: float) -> tuple[Floats, Floats]:
    """The corners of a box around the container, from `center`. Refuses an unbounded container."""
    reach = float(np.abs(center).max())
    rounded = None
    if reach <= limits.MAX_THINNESS * inradius:
        distances = np.minimum(walls.distances([center]), 1e30 * inradius) / inradius
        rounded = make_round(walls.normals, distances)
    if rounded is None:
        _refuse_if_unbounded(walls)
        raise limits.too_thin(inradius, max(reach, 10 * limits.MAX_THINNESS * inradius))
    below, above = (
        [_support(rounded.rows, sign * row) for row in rounded.basis] for sign in (-1, 1)
    )
    return inradius * (rounded.center - below), inradius * (rounded.center + above)


def _support(rows: Floats, direction: Floats) -> float:
    """An upper bound on `direction @ w` over a `Rounded`, whatever the solver's tolerance."""
    length, radius = float(np.linalg.norm(direction)), 2 * len(rows)
    if rows.size * len(direction) > _MAX_BOX_WORK:
        return length * radius
    _, multipliers = _maximise(direction / length, rows, np.ones(len(rows)))
    unbalanced = np.linalg.norm(direction / length - multipliers @ rows)
    return length * float(multipliers.sum() + radius * unbalanced)
