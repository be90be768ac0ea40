"""What a careful user would write with SciPy: multistart, with exact derivatives on near pairs.

Each start is random. L-BFGS-B minimises a quadratic penalty at a rising stiffness, and SLSQP then
polishes the result where its dense matrices are affordable.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
from scipy.optimize import Bounds, minimize

from malfatti.containers.container import frame_of, periods_of
from malfatti.errors import PackingNotFound
from malfatti.feasibility.shrinking import near_walls
from malfatti.feasibility.strict_result import strictly_feasible
from malfatti.objective import is_tied
from malfatti.problem import Problem
from malfatti.stationarity.model import Model
from malfatti.support.checks import Floats

_SOFTNESSES = (0.3, 0.03, 3e-3, 1e-4)  # the overlap under a typical force, in typical radii
_MOVE_LIMIT = 0.7  # in typical radii, for one solve over one list of near pairs
_SMALLEST_SOFT = 0.1  # radius; under volume, a ball of radius 0 would never grow again
_MOST_ROUNDS = 10  # of such solves, at one softness
_MOST_POLISHED = 250  # variables


def multistart(problem: Problem, seed: int, time_limit: float) -> Iterator[tuple[Floats, Floats]]:
    """Yield each start's local optimum, shrunk until it is feasible."""
    descent = _Descent(problem, time.perf_counter() + time_limit)
    random = np.random.default_rng(seed)
    while not descent.late():
        y = descent.random_start(int(random.integers(2**62)))
        polished = len(y) <= _MOST_POLISHED
        for softness in _SOFTNESSES[: 2 if polished else None]:
            y = descent.relax(y, softness)
        yield from descent.feasible(y)
        if polished and not descent.late():
            yield from descent.feasible(descent.polish(y))


class _Descent:
    """Its variables are `Model`'s, in typical radii."""

    def __init__(self, problem: Problem, deadline: float) -> None:
        self._problem, self._deadline = problem, deadline
        self._frame = frame_of(problem.container)
        self._unit = 0.8 * self._frame.scale * problem.k ** (-1 / problem.container.dim)
        self._largest_ratio = float(problem.ratios.max())
        self._units = self._join(np.ones((problem.k, problem.container.dim)), 1.0) * self._unit
        self._is_size = self._join(np.zeros((problem.k, problem.container.dim)), 1.0) > 0
        slopes = Model(problem, []).gradient(self._units) * self._units
        self._worth = float(slopes.sum()) / problem.k  # of a typical ball

    def late(self) -> bool:
        return time.perf_counter() > self._deadline

    def random_start(self, seed: int) -> Floats:
        points = self._frame.compiled.sample(self._problem.k, seed)
        centers, _ = self._frame.to_user(points, np.empty(0))
        return np.asarray(self._join(centers, 0.5 * self._unit) / self._units)

    def relax(self, y: Floats, softness: float) -> Floats:
        return self._in_rounds(y, partial(self._relax_nearby, softness=softness), _MOVE_LIMIT)

    def polish(self, y: Floats) -> Floats:
        return self._in_rounds(y, self._polish_nearby, _MOVE_LIMIT / 3)

    def _in_rounds(
        self, y: Floats, solve: Callable[[Floats, float], Floats], limit: float
    ) -> Floats:
        """Solve again for as long as the move limit binds."""
        for _ in range(_MOST_ROUNDS):
            if self.late():
                break
            before, y = y, solve(y, limit)
            if not np.abs(y - before).max() > 0.99 * limit:
                break
        return y

    def _polish_nearby(self, y: Floats, limit: float) -> Floats:
        model, weights, bounds = self._nearby(y, limit)
        units = self._units
        solution = minimize(  # type: ignore[call-overload]
            lambda z: -model.objective(z * units) / self._worth,
            y,
            jac=lambda z: -model.gradient(z * units) * units / self._worth,
            method="SLSQP",
            bounds=bounds,
            constraints={
                "type": "ineq",
                "fun": lambda z: -weights * model.constraints(z * units),
                "jac": lambda z: -weights[:, None] * model.jacobian(z * units).toarray() * units,
            },
            options={"ftol": 1e-13, "maxiter": 100},
            callback=self._stop_if_late,
        )
        return np.asarray(solution.x)

    def feasible(self, y: Floats) -> Iterator[tuple[Floats, Floats]]:
        if np.isfinite(y).all():
            with suppress(PackingNotFound):
                yield strictly_feasible(self._problem, *self._split(y))

    def _relax_nearby(self, y: Floats, limit: float, softness: float) -> Floats:
        model, weights, bounds = self._nearby(y, limit, _SMALLEST_SOFT)

        def energy(z: Floats) -> tuple[float, Floats]:
            point = z * self._units
            overlaps = np.maximum(weights * model.constraints(point), 0)
            jacobian = model.jacobian(point)  # transposing it would take longer than all else
            loads = np.repeat(weights * overlaps / softness, np.diff(jacobian.indptr))
            forces = np.bincount(jacobian.indices, loads * jacobian.data, len(z))
            value = overlaps @ overlaps / (2 * softness) - model.objective(point) / self._worth
            return float(value), (forces - model.gradient(point) / self._worth) * self._units

        options = {"maxiter": 200, "ftol": 0, "gtol": 0.02}
        return minimize(  # type: ignore[call-overload, no-any-return]
            energy,
            y,
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options=options,
            callback=self._stop_if_late,
        ).x

    def _nearby(self, y: Floats, limit: float, floor: float = 0.0) -> tuple[Model, Floats, Bounds]:
        """The constraints that can bind within the limit, and weights that make them overlaps."""
        problem, (centers, radii) = self._problem, self._split(y)
        reach = radii + 2 * limit * self._unit
        near = periods_of(problem.container).near_pairs(centers, reach + problem.spacing / 2)
        pairs = np.column_stack(near)
        walls = np.column_stack(near_walls(problem.container, centers, reach + problem.margin))
        walls = walls[walls[:, 1] >= 0]
        model = Model(problem, pairs, walls=walls)
        weights = np.full(model.constraint_count, 1 / self._unit)
        # A pair's constraint is a difference of squares.
        weights[len(walls) : len(walls) + len(pairs)] /= 2 * np.maximum(
            radii[near.first] + radii[near.second] + problem.spacing, self._unit / 2
        )
        lower = np.where(self._is_size, np.maximum(y - limit, np.minimum(y, floor)), y - limit)
        # Volume grows faster than the penalty, so a soft ball would burst the container.
        upper = np.where(
            self._is_size, np.minimum(y + limit, self._frame.scale / self._unit), y + limit
        )
        return model, weights, Bounds(lower, upper)

    def _join(self, centers: Floats, radius: float) -> Floats:
        if is_tied(self._problem):
            return np.append(centers, radius / self._largest_ratio)
        return np.column_stack([centers, np.full(len(centers), radius)]).ravel()

    def _split(self, y: Floats) -> tuple[Floats, Floats]:
        point, k = y * self._units, self._problem.k
        if is_tied(self._problem):
            return point[:-1].reshape(k, -1), point[-1] * self._problem.ratios
        rows = point.reshape(k, -1)
        return rows[:, :-1].copy(), rows[:, -1].copy()

    def _stop_if_late(self, _: object) -> None:
        if self.late():
            raise StopIteration
