"""The balls that cross a wall: a·u + r |a| > b."""

import math

import numpy as np

from malfatti.checks import Floats, Ints
from malfatti.convex.exact import as_integers
from malfatti.convex.limits import EPS
from malfatti.polytope import Polytope
from malfatti.verification.findings import TINY, Findings, quota

_BLOCK = 250_000  # balls times walls handled at once
_ROOT_BITS = 128  # binary places of |a|, which only the reported size depends on


def find_protrusions(
    container: Polytope, centers: Floats, radii: Floats, origin: Floats, *, failed: bool = False
) -> Findings:
    """Check the balls at `origin + centers`, a sum that is not rounded.

    With `failed` the verdict is already known, and close calls are decided only up to a budget.
    """
    rows = np.flatnonzero(container.A.any(axis=1))
    A, b = container.A[rows], container.b[rows]
    walls = _unit_walls(A, b)
    balls, errors, scales = _scaled_balls(centers, radii, origin)
    limit = quota(len(radii))
    budget = limit * len(radii)
    found = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
    complete = True
    step = max(1, _BLOCK // len(b))
    for start in range(0, len(radii), step):
        part = slice(start, start + step)
        with np.errstate(over="ignore"):
            excess = balls[part] @ walls
            # A wall that is nearly touched is no further out than the ball, so its rounding
            # is covered by the ball's error. Sizes are taken from floats only well above that.
            suspect = excess > -errors[part, None]
            if not suspect.any():
                continue
            clear = excess > 1e3 * errors[part, None]
        failed |= bool(clear.any())
        if failed and budget < 0 and np.count_nonzero(suspect) > len(suspect):
            complete = False
            suspect &= np.arange(len(b)) == excess.argmax(axis=1)[:, None]
        ball, wall = np.nonzero(suspect)
        budget -= len(ball)
        with np.errstate(over="ignore"):
            sizes = excess[ball, wall] / scales[start + ball]
        close = ~clear[ball, wall]
        sizes[close] = _exact_sizes(
            A, b, centers[part], radii[part], origin, ball[close], wall[close]
        )
        failed |= bool(sizes.any())
        found.append((start + ball[sizes > 0], rows[wall[sizes > 0]], sizes[sizes > 0]))
    first, second, third = zip(*found, strict=True)
    return Findings(np.concatenate(first), np.concatenate(second), np.concatenate(third), complete)


def _unit_walls(A: Floats, b: Floats) -> Floats:
    """A column (a, |a|, -b) / |a| for each wall."""
    exponents = np.frexp(np.abs(A).max(axis=1))[1]
    scaled = np.ldexp(A, -exponents[:, None])
    norms = np.linalg.norm(scaled, axis=1)
    with np.errstate(over="ignore"):
        offsets = np.ldexp(b, -exponents) / norms
    # A wall beyond the range of floats is moved in: a ball that reaches it crosses others too.
    return np.vstack([scaled.T / norms, np.ones(len(b)), -np.minimum(offsets, np.finfo(float).max)])


def _scaled_balls(centers: Floats, radii: Floats, origin: Floats) -> tuple[Floats, Floats, Floats]:
    """A row (u, r, 1) for each ball, its error bound, and a factor on both against overflow."""
    balls = np.column_stack([centers, radii, np.ones(len(radii))])
    scales = np.where(np.abs(balls).max(axis=1) > 1e300, 2.0**-40, 1.0)
    balls *= scales[:, None]
    sizes = np.abs(balls[:, :-1]).sum(axis=1) + scales * np.abs(origin).sum()
    balls[:, :-2] += scales[:, None] * origin
    return balls, 4 * (len(origin) + 4) * (EPS * sizes + TINY), scales


def _exact_sizes(
    A: Floats, b: Floats, centers: Floats, radii: Floats, origin: Floats, ball: Ints, wall: Ints
) -> Floats:
    """How far each ball crosses its wall, else 0. The sign is exact."""
    used_walls, wall = np.unique(wall, return_inverse=True)
    used_balls, ball = np.unique(ball, return_inverse=True)
    walls, _ = as_integers(np.column_stack([b[used_walls], A[used_walls]]))
    table = np.column_stack([radii[used_balls], centers[used_balls]])
    balls, shift = as_integers(np.vstack([table, np.append(0.0, origin)]))
    balls = (balls[:-1] + balls[-1])[ball]
    squares = (walls[:, 1:] * walls[:, 1:]).sum(axis=1)
    slack = (walls[wall, 0] << shift) - (walls[wall, 1:] * balls[:, 1:]).sum(axis=1)
    radius = balls[:, 0]
    crosses = (slack < 0) | (slack * slack < radius * radius * squares[wall])
    norms = np.array([math.isqrt(square << 2 * _ROOT_BITS) for square in squares], object)[wall]
    sizes = np.array((radius * norms - (slack << _ROOT_BITS)) / (norms << shift), np.float64)
    return np.where(crosses, np.maximum(sizes, TINY), 0.0)
