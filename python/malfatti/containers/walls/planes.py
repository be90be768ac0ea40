"""Flat walls. A ball keeps to one if a·u + r |a| <= b."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from malfatti.compiled import _core
from malfatti.support.checks import Floats, Ints
from malfatti.support.exact import as_integers, slack
from malfatti.support.findings import Findings, quota
from malfatti.support.rounding import EPS, SMALLEST, TINY

_BLOCK = 250_000  # balls times walls handled at once
_MANY = 100  # planes, from which on it pays to find those near a block of balls
_SLACK = 1e-9  # of the coordinates: far more than their rounding
_ROOT_BITS = 128  # binary places of |a|, which only the reported size depends on


@dataclass(frozen=True, eq=False)
class Planes:
    """The rows of A x <= b, as given. `Walls` describes the methods."""

    A: Floats
    b: Floats

    @property
    def count(self) -> int:
        return len(self.b)

    @cached_property
    def norms(self) -> Floats:
        # Scaling by a power of two is exact, and keeps the squares in range.
        exponents = np.frexp(np.abs(self.A).max(axis=1))[1]
        with np.errstate(over="ignore"):
            norms: Floats = np.ldexp(
                np.linalg.norm(np.ldexp(self.A, -exponents[:, None]), axis=1), exponents
            )
        return norms

    def joined(self, other: "Planes") -> "Planes":
        return Planes(np.vstack([self.A, other.A]), np.append(self.b, other.b))

    def moved(self, origin: Floats, scale: float) -> "Planes":
        return Planes(self.A, (slack(self.A, self.b, [origin]) if origin.any() else self.b) / scale)

    def inset(self, depth: float) -> "Planes":
        return Planes(self.A, self.b - depth * self.norms)

    def touch(self, walls: Ints, points: Floats) -> tuple[Floats, Floats]:
        normals = self.A[walls] / self.norms[walls, None]
        return self.b[walls] / self.norms[walls] - np.sum(normals * points, axis=1), normals

    def hold(self, walls: Ints, points: Floats, reach: Floats) -> NDArray[np.bool_]:
        levels = np.sum(self.A[walls] * points, axis=1) + reach * self.norms[walls]
        return np.asarray(levels <= self.b[walls])

    def shrink(self, centers: Floats, radii: Floats) -> Floats:
        if self.count < _MANY:
            return _core.radii_within_walls(self.A, self.b, centers, radii)
        rows, kept = np.flatnonzero(self.A.any(axis=1)), np.array(radii)
        walls = _unit_walls(self.A[rows], self.b[rows])
        for part, near in _blocks(walls, centers, radii, np.zeros(len(walls) - 1)):
            A, b = self.A[rows[near]], self.b[rows[near]]
            kept[part] = _core.radii_within_walls(A, b, centers[part], radii[part])
        return kept

    def crossing(self, wall: int, center: Sequence[Fraction], radius: Fraction) -> float:
        row = [Fraction(entry) for entry in self.A[wall].tolist()]
        spare = Fraction(self.b[wall]) - sum(a * x for a, x in zip(row, center, strict=True) if a)
        excess = radius * radius * sum(a * a for a in row) - spare * spare
        if spare >= 0 and excess <= 0:
            return 0.0
        norm = Fraction(self.norms[wall])
        # r |a| - spare, written so that the rounding of |a| does not cancel.
        depth = radius * norm - spare if spare <= 0 else excess / (radius * norm + spare)
        return max(float(min(depth / norm, Fraction(np.finfo(float).max))), SMALLEST)

    def stored(self) -> dict[str, Any]:
        return {"A": self.A.tolist(), "b": self.b.tolist()}

    def protrusions(
        self, centers: Floats, radii: Floats, origin: Floats, margin: float, failed: bool
    ) -> Findings:
        shift = np.append(origin, margin)
        rows = np.flatnonzero(self.A.any(axis=1))
        A, b = self.A[rows], self.b[rows]
        walls = _unit_walls(A, b)
        balls, errors, scales = _scaled_balls(centers, radii, shift)
        limit = quota(len(radii))
        budget = limit * len(radii)
        found = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
        complete = True
        for part, near in _blocks(walls, centers, radii, shift):
            with np.errstate(over="ignore"):
                excess = balls[part] @ walls[:, near]
                # A wall that is nearly touched is no further out than the ball, so its rounding
                # is covered by the ball's error. Sizes are taken from floats only well above that.
                suspect = excess > -errors[part, None]
                if not suspect.any():
                    continue
                clear = excess > 1e3 * errors[part, None]
            failed |= bool(clear.any())
            if failed and budget < 0 and np.count_nonzero(suspect) > len(suspect):
                complete = False
                suspect &= np.arange(len(near)) == excess.argmax(axis=1)[:, None]
            ball, wall = np.nonzero(suspect)
            budget -= len(ball)
            with np.errstate(over="ignore"):
                sizes = excess[ball, wall] / scales[part[ball]]
            close = ~clear[ball, wall]
            sizes[close] = _exact_sizes(
                A, b, centers[part], radii[part], shift, ball[close], near[wall[close]]
            )
            failed |= bool(sizes.any())
            found.append((part[ball[sizes > 0]], rows[near[wall[sizes > 0]]], sizes[sizes > 0]))
        first, second, third = zip(*found, strict=True)
        return Findings(
            np.concatenate(first), np.concatenate(second), np.concatenate(third), complete
        )


def _blocks(
    walls: Floats, centers: Floats, radii: Floats, shift: Floats
) -> Iterator[tuple[Ints, Ints]]:
    """Groups of balls, each with the columns of `walls` that they may reach after `shift`.

    Among many planes, the balls are halved until the box around a group is near few.
    """
    everything, all_walls = np.arange(len(radii)), np.arange(walls.shape[1])
    if len(all_walls) < _MANY:
        step = _BLOCK // max(len(all_walls), 1)
        yield from ((everything[i : i + step], all_walls) for i in range(0, len(radii), step))
        return
    groups = [(everything, all_walls)] if len(radii) else []
    while groups:
        part, near = groups.pop()
        points, normals = centers[part], walls[:-2, near]
        lower, upper, reach = points.min(axis=0), points.max(axis=0), radii[part].max()
        with np.errstate(over="ignore", invalid="ignore"):
            size = np.abs([*lower, *upper, reach, *shift]).sum() + TINY
            heights = (upper + shift[:-1]) @ np.maximum(normals, 0)
            heights += (lower + shift[:-1]) @ np.minimum(normals, 0)
            near = near[~(heights + (reach + shift[-1] + _SLACK * size) < -walls[-1, near])]
            axis = np.argmax(upper - lower)
        if len(part) > 1 and len(part) * len(near) > _BLOCK:
            halves = np.array_split(np.argpartition(points[:, axis], len(part) // 2), 2)
            groups += [(part[half], near) for half in halves]
        elif len(near):
            yield part, near


def _unit_walls(A: Floats, b: Floats) -> Floats:
    """A column (a, |a|, -b) / |a| for each wall."""
    exponents = np.frexp(np.abs(A).max(axis=1))[1]
    scaled = np.ldexp(A, -exponents[:, None])
    norms = np.linalg.norm(scaled, axis=1)
    with np.errstate(over="ignore"):
        offsets = np.ldexp(b, -exponents) / norms
    # A wall beyond the range of floats is moved in: a ball that reaches it crosses others too.
    return np.vstack([scaled.T / norms, np.ones(len(b)), -np.minimum(offsets, np.finfo(float).max)])


def _scaled_balls(centers: Floats, radii: Floats, shift: Floats) -> tuple[Floats, Floats, Floats]:
    """A row (u, r, 1) for each ball plus `shift`, its error, and a factor against overflow."""
    balls = np.column_stack([centers, radii, np.ones(len(radii))])
    scales = np.where(np.abs(balls).max(axis=1) > 1e300, 2.0**-40, 1.0)
    balls *= scales[:, None]
    sizes = np.abs(balls[:, :-1]).sum(axis=1) + scales * np.abs(shift).sum()
    balls[:, :-1] += scales[:, None] * shift
    return balls, 4 * (len(shift) + 3) * (EPS * sizes + SMALLEST), scales


def _exact_sizes(
    A: Floats, b: Floats, centers: Floats, radii: Floats, offset: Floats, ball: Ints, wall: Ints
) -> Floats:
    """How far each ball plus `offset` crosses its wall, else 0. The sign is exact."""
    used_walls, wall = np.unique(wall, return_inverse=True)
    used_balls, ball = np.unique(ball, return_inverse=True)
    walls, _ = as_integers(np.column_stack([b[used_walls], A[used_walls]]))
    table = np.column_stack([radii[used_balls], centers[used_balls]])
    balls, shift = as_integers(np.vstack([table, np.roll(offset, 1)]))
    balls = (balls[:-1] + balls[-1])[ball]
    squares = (walls[:, 1:] * walls[:, 1:]).sum(axis=1)
    spare = (walls[wall, 0] << shift) - (walls[wall, 1:] * balls[:, 1:]).sum(axis=1)
    radius = balls[:, 0]
    crosses = (spare < 0) | (spare * spare < radius * radius * squares[wall])
    norms = np.array([math.isqrt(square << 2 * _ROOT_BITS) for square in squares], object)[wall]
    sizes = np.array((radius * norms - (spare << _ROOT_BITS)) / (norms << shift), np.float64)
    return np.where(crosses, np.maximum(sizes, SMALLEST), 0.0)
