"""The constraints that are nearly tight, as quadratics g >= 0 that are about the gaps, in units.

Every packing satisfies each of them, so leaving others out can only raise a bound.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from enum import IntEnum
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from malfatti.certification.decimals import (
    Decimals,
    ExactMatrix,
    decimals,
    floats,
    power_of_ten,
    shortened,
    zeros,
)
from malfatti.certification.quadratics import Quadratics
from malfatti.certification.unknowns import Unknowns
from malfatti.compiled import _core
from malfatti.containers.container import geometry_of
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.rounds import Rounds
from malfatti.support.checks import Floats, Ints

NEAR = 1e-3  # in units; no step of the solvers closes a wider gap
_COINCIDENT = 1e-6  # in units


class Kind(IntEnum):
    PAIR = 0
    PLANE = 1
    ROUND = 2
    OBSTACLE = 3
    TANGENT = 4  # a plane that stands in for a round wall, which a ball touches all round
    LEAST = 5
    MOST = 6


@dataclass(frozen=True, eq=False)
class Constraints:
    """`others` holds the later ball or the wall. For a bound, `balls` holds the size's number.

    The length of a plane's normal is irrational. It is rounded down, which weakens the constraint,
    and by less than `slop` in g for each unit of radius plus margin.
    """

    functions: Quadratics
    kinds: Ints
    balls: Ints
    others: Ints
    slop: Decimal

    def only(self, rows: Ints) -> "Constraints":
        labels = self.kinds[rows], self.balls[rows], self.others[rows]
        return Constraints(self.functions.only(rows), *labels, self.slop)


_Part: TypeAlias = tuple[Kind, Ints, Ints, Quadratics]
_Terms: TypeAlias = list[tuple[Ints, Decimals]]  # each has a column and an entry for every row


def near_constraints(unknowns: Unknowns, places: int) -> Constraints:
    """Those near `unknowns.start`, with the lengths of normals good to `places` decimals."""
    problem, geometry = unknowns.problem, geometry_of(unknowns.problem.container)
    walls, frame = geometry.walls, geometry.frame
    table = floats(unknowns.table(unknowns.start))
    centers, radii = frame.to_frame(table[:, :-1], table[:, -1] + NEAR * float(unknowns.unit))
    first, second = np.sort(_core.near_pairs(centers, radii + problem.spacing / 2 / frame.scale)).T
    ball, wall = frame.compiled.near(centers, radii + problem.margin / frame.scale).T
    wall = frame.wall_numbers[wall]

    first_round, first_obstacle = walls.planes.count, walls.planes.count + walls.rounds.count
    flat, outside = wall < first_round, wall >= first_obstacle
    inside = ~flat & ~outside
    parts = [
        _pairs(unknowns, first, second),
        _planes(unknowns, walls.planes, ball[flat], wall[flat], places),
        *_rounds(unknowns, walls.rounds, ball[inside], wall[inside], first_round),
        *_rounds(unknowns, walls.obstacles, ball[outside], wall[outside], first_obstacle),
        _bounds(unknowns, Kind.LEAST, [*unknowns.least]),
        _bounds(unknowns, Kind.MOST, unknowns.most),
    ]
    return Constraints(
        Quadratics.stacked([part[3] for part in parts]),
        np.concatenate([np.full(len(part[1]), int(part[0])) for part in parts]),
        np.concatenate([part[1] for part in parts]),
        np.concatenate([part[2] for part in parts]),
        power_of_ten(-places),
    )


def _pairs(unknowns: Unknowns, first: Ints, second: Ints) -> _Part:
    """|u - u'|^2 - (r + r' + spacing)^2"""
    ones = np.ones((len(first), unknowns.dim))
    terms = [_ball(unknowns, first, decimals(ones)), _ball(unknowns, second, decimals(-ones))]
    offsets = zeros(len(first), unknowns.dim + 1)
    offsets[:, -1] = Decimal(unknowns.problem.spacing) * unknowns.per_unit
    return Kind.PAIR, first, second, _squares(unknowns, terms, offsets, 1)


def _planes(unknowns: Unknowns, planes: Planes, balls: Ints, walls: Ints, places: int) -> _Part:
    """b - a.u - |a| (r + margin), for a multiple of the row that has about length 1."""
    used, index = np.unique(walls, return_inverse=True)
    rows = decimals(np.column_stack([planes.A[used], planes.b[used]]))
    rows = rows * shortened(1 / planes.norms[used])[:, None]
    squares = [math.floor((a @ a) * power_of_ten(2 * places)) for a in rows[:, :-1]]
    norms = np.array([math.isqrt(square) * power_of_ten(-places) for square in squares], object)
    functions = _flat(unknowns, balls, rows[index, :-1], norms[index], rows[index, -1])
    return Kind.PLANE, balls, walls, functions


def _rounds(unknowns: Unknowns, kind: Rounds, balls: Ints, walls: Ints, first: int) -> list[_Part]:
    """(R - r - margin)^2 - |u - c|^2 inside, and |u - c|^2 - (R + r + margin)^2 outside."""
    own, side = walls - first, -1 if kind.inside else 1
    axes = kind.curved_axes(own)
    arms = (unknowns.centers(unknowns.start)[balls] - decimals(kind.centers[own])) * decimals(axes)
    on_axis = np.linalg.norm(floats(arms * unknowns.per_unit), axis=1) < _COINCIDENT
    on_axis &= kind.inside

    off = ~on_axis
    reach = side * decimals(kind.radii[own[off]]) + Decimal(unknowns.problem.margin)
    offsets = np.column_stack([decimals(-kind.centers[own[off]] * axes[off]), reach])
    terms = [_ball(unknowns, balls[off], decimals(axes[off]))]
    functions = _squares(unknowns, terms, offsets * unknowns.per_unit, side)
    parts = [(Kind.ROUND if kind.inside else Kind.OBSTACLE, balls[off], walls[off], functions)]

    # On the axis that function has no gradient. The wall implies those of the box around it.
    row, axis = np.nonzero(axes * on_axis[:, None])
    for sign in (1, -1):
        normals = decimals(sign * np.eye(unknowns.dim)[axis])
        levels = decimals(kind.radii[own[row]]) + sign * decimals(kind.centers[own[row], axis])
        functions = _flat(unknowns, balls[row], normals, decimals(np.ones(len(row))), levels)
        parts.append((Kind.TANGENT, balls[row], walls[row], functions))
    return parts


def _bounds(unknowns: Unknowns, kind: Kind, bounds: list[Fraction | None]) -> _Part:
    """q size - p, or its negative, for a bound p / q."""
    sign, step = 1 if kind == Kind.LEAST else -1, Fraction(unknowns.size_unit)
    near, entries, constants = [], [], []
    for size, (bound, x) in enumerate(zip(bounds, unknowns.start[unknowns.sizes], strict=True)):
        if bound is not None and sign * (Fraction(x) - bound / step) < NEAR:
            slope = bound.denominator * unknowns.size_unit
            scale = sign * power_of_ten(-slope.adjusted())
            near.append(size)
            entries.append(scale * slope)
            constants.append(-scale * bound.numerator)
    sizes = np.array(near, dtype=np.int64)
    terms = [(unknowns.sizes[sizes], np.array(entries, object))]
    functions = _linear(_matrix(unknowns, terms, len(near)), np.array(constants, object))
    return kind, sizes, np.full(len(near), -1), functions


def _ball(unknowns: Unknowns, balls: Ints, factors: Decimals) -> tuple[Ints, Decimals]:
    """For each ball, its coordinates times `factors` and then its radius."""
    coordinates = balls[:, None] * unknowns.dim + np.arange(unknowns.dim)
    return (
        np.column_stack([coordinates, unknowns.size_of[balls]]),
        np.column_stack([factors, unknowns.rates[balls]]),
    )


def _flat(
    unknowns: Unknowns, balls: Ints, normals: Decimals, norms: Decimals, levels: Decimals
) -> Quadratics:
    columns, entries = _ball(unknowns, balls, normals)
    entries[:, -1] *= norms
    linear = _matrix(unknowns, list(zip(columns.T, -entries.T, strict=True)), len(balls))
    return _linear(linear, (levels - norms * Decimal(unknowns.problem.margin)) * unknowns.per_unit)


def _linear(linear: ExactMatrix, constants: Decimals) -> Quadratics:
    none = np.empty(0, dtype=np.int64)
    return Quadratics(linear, constants, linear.only(none), zeros(0), zeros(0), none)


def _squares(unknowns: Unknowns, terms: _Terms, offsets: Decimals, side: int) -> Quadratics:
    """`side` (|arm|^2 - reach^2) / (2 |arm|). A row of `offsets` is an arm and then its reach."""
    count, width = offsets.shape
    forms = _matrix(unknowns, [(at.ravel(), by.ravel()) for at, by in terms], offsets.size)
    arms: Floats = floats(forms @ unknowns.start + offsets.ravel()).reshape(count, width)[:, :-1]
    scales = shortened(side / 2 / np.maximum(np.linalg.norm(arms, axis=1), _COINCIDENT))
    weights = np.column_stack([*[scales] * (width - 1), -scales]).ravel()
    none = np.empty(0, dtype=np.int64)
    linear = ExactMatrix(none, none, zeros(0), (count, unknowns.count))
    owners = np.repeat(np.arange(count), width)
    return Quadratics(linear, zeros(count), forms, offsets.ravel(), weights, owners)


def _matrix(unknowns: Unknowns, terms: _Terms, count: int) -> ExactMatrix:
    """Zeros are left out, so that an unknown which no contact depends on is seen to be loose."""
    rows = np.tile(np.arange(count), len(terms))
    columns, entries = (np.concatenate(each) for each in zip(*terms, strict=True))
    kept = entries != 0
    return ExactMatrix(rows[kept], columns[kept], entries[kept], (count, unknowns.count))
