"""`malfatti.Model` in plain Python loops: to read, to test against and to measure against."""

import itertools
import math
import operator
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from malfatti.stationarity.formulation import Evaluator, Formulation, from_runs
from malfatti.support.checks import Floats

__all__ = ["Model"]

_Entry: TypeAlias = tuple[int, int, float]  # row, column, value; repeats add up


class _Touch(NamedTuple):
    """A wall as seen from a centre. The distance and its gradient are both times `scale`."""

    distance: float
    outward: list[float]
    scale: float = 1.0
    curvature: float = 0.0  # on the first `axes` coordinates
    axes: int = 0


def _plane(a: list[float], b: float, u: list[float]) -> _Touch:
    return _Touch(b - sum(map(operator.mul, a, u)), a, math.hypot(*a))


def _round(center: list[float], radius: float, side: int, u: list[float]) -> _Touch:
    """`side` is 1 inside it and -1 outside. It is round on the coordinates that `center` has."""
    arm = [x - c for x, c in zip(u, center, strict=False)] + [0.0] * (len(u) - len(center))
    length = math.hypot(*arm)
    curvature = side / length if length else 0.0
    return _Touch(
        side * (radius - length), [curvature * x for x in arm], 1.0, curvature, len(center)
    )


def _edge(start: list[float], end: list[float], u: list[float]) -> _Touch:
    x, y, dx, dy = u[0] - start[0], u[1] - start[1], end[0] - start[0], end[1] - start[1]
    share = (x * dx + y * dy) / (dx * dx + dy * dy)
    if not 0 <= share <= 1:
        return _round(start if share < 0 else end, 0.0, -1, u)
    length = math.copysign(math.hypot(dx, dy), dx * y - dy * x)
    return _Touch((dx * y - dy * x) / length, [dy / length, -dx / length])


class Model(Evaluator):
    """The same interface and the same numbers as `malfatti.Model`."""

    def _adopt(self, form: Formulation) -> None:
        super()._adopt(form)
        planes, rounds, obstacles = form.walls.planes, form.walls.rounds, form.walls.obstacles
        edges = form.walls.segments
        self._walls: list[Callable[[list[float]], _Touch]] = [
            *(
                partial(_plane, *each)
                for each in zip(planes.A.tolist(), planes.b.tolist(), strict=True)
            ),
            *(
                partial(_round, row[1 : axes + 1], row[0], 1)
                for row, axes in zip(rounds.table().tolist(), rounds.axes, strict=True)
            ),
            *(partial(_round, row[1:], row[0], -1) for row in obstacles.table().tolist()),
            *(
                partial(_edge, *each)
                for each in zip(edges.starts.tolist(), edges.ends.tolist(), strict=True)
            ),
        ]
        self._ball_walls = from_runs(form.wall_runs).tolist()
        self._pairs = from_runs(form.pair_runs).tolist()
        self._shifts = [[0.0] * form.dim] * len(self._pairs)  # from ball j to its image
        if form.walls.periods.count:
            self._shifts = np.repeat(form.pair_shifts, form.pair_runs[:, 2], axis=0).tolist()
        bounds = form.bound_variables, form.bound_signs, form.bound_limits
        self._bounds = list(zip(*(column.tolist() for column in bounds), strict=True))

        # Ball i has its centre from y[start[i]] on, and the radius ratio[i] * y[size[i]].
        self._start = [i * form.stride for i in range(form.k)]
        if form.ratios is None:
            self._size = [start + form.dim for start in self._start]
            self._ratio = [1.0] * form.k
        else:
            self._size = [form.variable_count - 1] * form.k
            self._ratio = form.ratios.tolist()
        self._terms = [(self._size[i], weight) for i, weight in enumerate(form.weights.tolist())]

    def objective(self, y: ArrayLike) -> float:
        point = self._point(y).tolist()
        unit, power = self._form.unit, self._form.power
        return math.fsum(weight * (unit * point[size]) ** power for size, weight in self._terms)

    def gradient(self, y: ArrayLike) -> Floats:
        point = self._point(y).tolist()
        unit, power = self._form.unit, self._form.power
        gradient = [0.0] * self.variable_count
        for size, weight in self._terms:
            gradient[size] = weight * power * unit * (unit * point[size]) ** (power - 1)
        return np.array(gradient)

    def constraints(self, y: ArrayLike) -> Floats:
        point = self._point(y).tolist()
        centers, radii = self._balls(point)
        axes = range(self._form.dim)
        values = []
        for i, wall in self._ball_walls:
            touch = self._walls[wall](centers[i])
            values.append((radii[i] + self._form.margin) * touch.scale - touch.distance)
        for (i, j), shift in zip(self._pairs, self._shifts, strict=True):
            squared_distance = sum((centers[i][a] - shift[a] - centers[j][a]) ** 2 for a in axes)
            values.append((radii[i] + radii[j] + self._form.spacing) ** 2 - squared_distance)
        for variable, sign, limit in self._bounds:
            values.append(sign * (point[variable] - limit))
        return np.array(values)

    def jacobian(self, y: ArrayLike) -> csr_array:
        return _matrix(self._jacobian_entries(y), self.constraint_count, self.variable_count)

    def hessian(self, y: ArrayLike, multipliers: ArrayLike) -> csr_array:
        entries = self._hessian_entries(y, multipliers)
        return _matrix(entries, self.variable_count, self.variable_count)

    def kkt_residual(self, y: ArrayLike, multipliers: ArrayLike) -> Floats:
        forces = self._multipliers(multipliers).tolist()
        residual = self.gradient(y).tolist()
        for row, column, slope in self._jacobian_entries(y):
            residual[column] -= forces[row] * slope
        for m, c in zip(forces, self.constraints(y).tolist(), strict=True):
            residual.append(m - c - math.hypot(m, c))
        return np.array(residual)

    def kkt_jacobian(self, y: ArrayLike, multipliers: ArrayLike) -> csr_array:
        forces = self._multipliers(multipliers).tolist()
        shift = self.variable_count
        entries = list(self._hessian_entries(y, multipliers))
        by_constraint = []
        for row, (m, c) in enumerate(zip(forces, self.constraints(y).tolist(), strict=True)):
            if m == c == 0:
                m, c = 1.0, -1.0
            entries.append((shift + row, shift + row, 1 - m / math.hypot(m, c)))
            by_constraint.append(-1 - c / math.hypot(m, c))
        for row, column, slope in self._jacobian_entries(y):
            entries.append((column, shift + row, -slope))
            entries.append((shift + row, column, by_constraint[row] * slope))
        return _matrix(entries, shift + self.constraint_count, shift + self.constraint_count)

    def _balls(self, point: list[float]) -> tuple[list[list[float]], list[float]]:
        centers = [point[start : start + self._form.dim] for start in self._start]
        radii = [ratio * point[size] for ratio, size in zip(self._ratio, self._size, strict=True)]
        return centers, radii

    def _jacobian_entries(self, y: ArrayLike) -> Iterator[_Entry]:
        centers, radii = self._balls(self._point(y).tolist())
        start, size, ratio = self._start, self._size, self._ratio
        axes = range(self._form.dim)
        for row, (i, wall) in enumerate(self._ball_walls):
            touch = self._walls[wall](centers[i])
            for axis in axes:
                yield row, start[i] + axis, touch.outward[axis]
            yield row, size[i], ratio[i] * touch.scale
        for row, (i, j) in enumerate(self._pairs, len(self._ball_walls)):
            shift = self._shifts[row - len(self._ball_walls)]
            for axis in axes:
                difference = centers[i][axis] - shift[axis] - centers[j][axis]
                yield row, start[i] + axis, -2 * difference
                yield row, start[j] + axis, 2 * difference
            reach = radii[i] + radii[j] + self._form.spacing
            yield row, size[i], 2 * reach * ratio[i]
            yield row, size[j], 2 * reach * ratio[j]
        first_bound = len(self._ball_walls) + len(self._pairs)
        for row, (variable, sign, _) in enumerate(self._bounds, first_bound):
            yield row, variable, sign

    def _hessian_entries(self, y: ArrayLike, multipliers: ArrayLike) -> Iterator[_Entry]:
        point, forces = self._point(y).tolist(), self._multipliers(multipliers).tolist()
        unit, power = self._form.unit, self._form.power
        if power > 1:
            for size, weight in self._terms:
                curvature = power * (power - 1) * unit**2 * (unit * point[size]) ** (power - 2)
                yield size, size, weight * curvature
        centers = self._balls(point)[0]
        for row, (i, wall) in enumerate(self._ball_walls):
            touch = self._walls[wall](centers[i])
            for a, b in itertools.product(range(touch.axes), repeat=2):
                bend = touch.curvature * ((a == b) - touch.outward[a] * touch.outward[b])
                yield self._start[i] + a, self._start[i] + b, -forces[row] * bend
        for row, pair in enumerate(self._pairs, len(self._ball_walls)):
            twice = 2 * forces[row]
            for end, i in enumerate(pair):
                for other_end, j in enumerate(pair):
                    for axis in range(self._form.dim):
                        value = twice if end == other_end else -twice
                        yield self._start[i] + axis, self._start[j] + axis, value
                    yield self._size[i], self._size[j], -twice * self._ratio[i] * self._ratio[j]


def _matrix(entries: Iterable[_Entry], height: int, width: int) -> csr_array:
    rows, columns, values = [], [], []
    for row, column, value in entries:
        rows.append(row)
        columns.append(column)
        values.append(value)
    return csr_array((values, (rows, columns)), shape=(height, width), dtype=np.float64)
