"""`malfatti.Model` in plain Python loops: to read, to test against and to measure against."""

import math
from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from malfatti.stationarity.formulation import Evaluator, Formulation, from_runs
from malfatti.support.checks import Floats

__all__ = ["Model"]

_Entry: TypeAlias = tuple[int, int, float]  # row, column, value; repeats add up


class Model(Evaluator):
    """The same interface and the same numbers as `malfatti.Model`."""

    def _adopt(self, form: Formulation) -> None:
        super()._adopt(form)
        self._normals = form.walls[:, :-1].tolist()
        self._norms = form.walls[:, -1].tolist()
        self._offsets = form.offsets.tolist()
        self._ball_walls = from_runs(form.wall_runs).tolist()
        self._pairs = from_runs(form.pair_runs).tolist()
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
            height = sum(self._normals[wall][axis] * centers[i][axis] for axis in axes)
            values.append(height + radii[i] * self._norms[wall] - self._offsets[wall])
        for i, j in self._pairs:
            squared_distance = sum((centers[i][axis] - centers[j][axis]) ** 2 for axis in axes)
            values.append((radii[i] + radii[j]) ** 2 - squared_distance)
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
            for axis in axes:
                yield row, start[i] + axis, self._normals[wall][axis]
            yield row, size[i], ratio[i] * self._norms[wall]
        for row, (i, j) in enumerate(self._pairs, len(self._ball_walls)):
            for axis in axes:
                difference = centers[i][axis] - centers[j][axis]
                yield row, start[i] + axis, -2 * difference
                yield row, start[j] + axis, 2 * difference
            yield row, size[i], 2 * (radii[i] + radii[j]) * ratio[i]
            yield row, size[j], 2 * (radii[i] + radii[j]) * ratio[j]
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
        # Walls and bounds are linear.
        for row, pair in enumerate(self._pairs, len(self._ball_walls)):
            twice = 2 * forces[row]
            for i in pair:
                for j in pair:
                    for axis in range(self._form.dim):
                        value = twice if i == j else -twice
                        yield self._start[i] + axis, self._start[j] + axis, value
                    yield self._size[i], self._size[j], -twice * self._ratio[i] * self._ratio[j]


def _matrix(entries: Iterable[_Entry], height: int, width: int) -> csr_array:
    rows, columns, values = [], [], []
    for row, column, value in entries:
        rows.append(row)
        columns.append(column)
        values.append(value)
    return csr_array((values, (rows, columns)), shape=(height, width), dtype=np.float64)
