"""A problem as variables and numbered constraints: what both evaluators are built from.

The variables y are (u¹, r₁, ..., uᵏ, r_k), or (u¹, ..., uᵏ, s) when the radii are `ratios * s`.
The *sizes* are the radii in the first case and s alone in the second. The constraints, each ≤ 0:

    g  ⟨a, uⁱ⟩ + (rᵢ + margin)‖a‖ - b       ball by ball, wall by wall: for a plane,
       rᵢ + margin - distance(uⁱ)           and for any other wall
    h  (rᵢ + rⱼ + spacing)² - ‖uⁱ - uʲ‖²    pair by pair
    s  least - size                         for each size
       size - most                          for each size, if there is a `max_radius`

In a periodic container, uʲ is that of an image, and two balls form a pair for each image.
"""

import itertools
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from malfatti.containers.container import geometry_of, periods_of
from malfatti.containers.walls.periods import Pairs, Periods
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.objective import is_tied, size_range
from malfatti.problem import Problem
from malfatti.support import checks
from malfatti.support.ball_volume import unit_ball_root
from malfatti.support.checks import Floats, Ints

# A Jacobian this full takes 5 GB, and the KKT Jacobian still fits 32-bit indices.
MAX_JACOBIAN_ENTRIES = 400_000_000


@dataclass(frozen=True, eq=False)
class Formulation:
    """Maximise the sum of `weights * (unit * sizes) ** power` under the constraints above.

    A run (ball, first, count) stands for the constraints between that ball and the walls, or the
    later balls, first, ..., first + count - 1. So all pairs take only k - 1 rows.
    """

    k: int
    walls: Walls
    spacing: float
    margin: float
    ratios: Floats | None  # None when each radius is a variable
    weights: Floats
    unit: float
    power: int
    wall_runs: Ints
    pair_runs: Ints
    pair_images: Ints  # for each run, as in `Pairs`; it has no columns unless some axis wraps
    # Each bound is the constraint sign * (y[variable] - limit) ≤ 0.
    bound_variables: Ints
    bound_signs: Floats
    bound_limits: Floats

    @classmethod
    def of(cls, problem: Problem, pairs: Pairs | None = None) -> Self:
        """The problem in the user's units, with all walls and by default all pairs."""
        k, container = problem.k, problem.container
        balls, walls = np.arange(k), geometry_of(container).walls
        if is_tied(problem):
            sizes = np.array([k * container.dim])
            limits = np.array(size_range(problem))
        else:
            sizes = balls * (container.dim + 1) + container.dim
            limits = np.concatenate([problem.min_radius, problem.max_radius])
        bounds = len(sizes) * (2 if np.isfinite(problem.max_radius[0]) else 1)
        by_volume = problem.objective == "volume"
        runs, images = _all_pairs(k, walls.periods) if pairs is None else _pair_runs(pairs)
        return cls(
            k=k,
            walls=walls,
            spacing=problem.spacing,
            margin=problem.margin,
            ratios=problem.ratios if is_tied(problem) else None,
            weights=np.ones(1) if is_tied(problem) else problem.weights,
            unit=unit_ball_root(container.dim) if by_volume else 1.0,
            power=container.dim if by_volume else 1,
            wall_runs=all_walls(k, walls.count),
            pair_runs=runs,
            pair_images=images,
            bound_variables=np.concatenate([sizes, sizes])[:bounds],
            bound_signs=np.repeat([-1.0, 1.0], len(sizes))[:bounds],
            bound_limits=limits[:bounds],
        )

    @property
    def dim(self) -> int:
        return self.walls.dim

    @property
    def pair_shifts(self) -> Floats:
        return self.pair_images * self.walls.periods.sides

    @property
    def stride(self) -> int:
        """The number of variables that each ball has to itself."""
        return self.dim + (self.ratios is None)

    @property
    def variable_count(self) -> int:
        return self.k * self.stride + (self.ratios is not None)

    @property
    def row_counts(self) -> tuple[int, int, int]:
        """The numbers of wall, pair and bound constraints."""
        walls, pairs = self.wall_runs[:, 2].sum(), self.pair_runs[:, 2].sum()
        return int(walls), int(pairs), len(self.bound_limits)

    @property
    def jacobian_entries(self) -> int:
        walls, pairs, bounds = self.row_counts
        return walls * (self.dim + 1) + pairs * (self.stride + self.dim + 1) + bounds

    def join(self, centers: Floats, radii: Floats) -> Floats:
        """The variables y. Radii that do not follow the ratios give the largest s within them."""
        if self.ratios is None:
            return np.column_stack([centers, radii]).ravel()
        sized = self.ratios > 0
        return np.append(centers, np.min(radii[sized] / self.ratios[sized]))

    def split(self, y: Floats) -> tuple[Floats, Floats]:
        """The centres and the radii."""
        own = y[: self.k * self.stride].reshape(self.k, self.stride)
        return own[:, : self.dim], own[:, -1] if self.ratios is None else self.ratios * y[-1]


def all_walls(k: int, wall_count: int) -> Ints:
    """The runs that put every ball against every wall."""
    return np.column_stack([np.arange(k), np.zeros(k, np.int64), np.full(k, wall_count)])


def _all_pairs(k: int, periods: Periods) -> tuple[Ints, Ints]:
    """Runs and their images: ball by ball and image by image, and then each ball with itself."""
    balls = np.arange(k)
    runs = np.column_stack([balls, balls + 1, k - 1 - balls])[:-1]
    if k * (k - 1) // 2 * 3**periods.count > MAX_JACOBIAN_ENTRIES and periods.count:
        raise InputError(
            f"a periodic Model of k = {k:,} balls has more pairs and images than the limit of "
            f"{MAX_JACOBIAN_ENTRIES:,}: give only the near pairs as `pairs`"
        )
    near = _neighbouring_images(periods)
    runs, images = np.repeat(runs, len(near), axis=0), np.tile(near, (k - 1, 1))
    if not periods.count:
        return runs, images
    own = np.zeros((k, len(periods.sides)), np.int64)
    own[:, np.argmax(periods.sides == periods.shortest)] = 1
    selves = np.column_stack([balls, balls, np.ones(k, np.int64)])
    return np.vstack([runs, selves]), np.vstack([images, own])


def _neighbouring_images(periods: Periods) -> Ints:
    moves = [(-1, 0, 1) if side else (0,) for side in periods.sides]
    return np.array(list(itertools.product(*moves)), np.int64)


def _pair_runs(pairs: Pairs) -> tuple[Ints, Ints]:
    couples = np.column_stack([pairs.first, pairs.second])
    if pairs.images.shape[1]:
        return np.column_stack([couples, np.ones(len(couples), np.int64)]), pairs.images
    runs = to_runs(couples)
    return runs, np.empty((len(runs), 0), np.int64)


def to_runs(couples: Ints) -> Ints:
    """Rows (ball, other) as runs, in the same order."""
    follows = (couples[1:, 0] == couples[:-1, 0]) & (couples[1:, 1] == couples[:-1, 1] + 1)
    edges = np.flatnonzero(np.concatenate([[len(couples) > 0], ~follows, [True]]))
    return np.column_stack([couples[edges[:-1]], edges[1:] - edges[:-1]])


def from_runs(runs: Ints) -> Ints:
    """A row (ball, other) for each constraint of the runs."""
    counts = runs[:, 2]
    couples = np.repeat(runs[:, :2], counts, axis=0)
    couples[:, 1] += np.arange(len(couples)) - np.repeat(np.cumsum(counts) - counts, counts)
    return couples


class Evaluator(ABC):
    """The interface and the argument checks of `malfatti.Model` and `malfatti.reference.Model`."""

    def __init__(
        self, problem: Problem, pairs: ArrayLike | None = None, *, walls: ArrayLike | None = None
    ) -> None:
        periods = periods_of(checks.instance("problem", problem, Problem).container)
        if pairs is None:
            form = Formulation.of(problem)
        elif periods.count:
            form = Formulation.of(problem, _checked_image_pairs(pairs, problem.k, periods))
        else:
            form = Formulation.of(problem, _checked_pairs(pairs, problem.k))
        if walls is not None:
            form = replace(
                form, wall_runs=to_runs(_checked_walls(walls, problem.k, form.walls.count))
            )
        self._adopt(form)

    @classmethod
    def _of(cls, form: Formulation) -> Self:
        model = cls.__new__(cls)
        model._adopt(form)
        return model

    def _adopt(self, form: Formulation) -> None:
        if form.jacobian_entries > MAX_JACOBIAN_ENTRIES:
            walls, pairs, _ = form.row_counts
            raise InputError(
                f"a Model of k = {form.k:,} balls with {pairs:,} pair and {walls:,} wall "
                f"constraints has {form.jacobian_entries:,} Jacobian entries, above the limit of "
                f"{MAX_JACOBIAN_ENTRIES:,}: give only the near pairs as `pairs`, and the near "
                "walls as `walls`"
            )
        self._form = form
        self.variable_count = form.variable_count
        self.constraint_count = sum(form.row_counts)

    def __reduce__(self) -> tuple[object, tuple[Formulation]]:
        return self._of, (self._form,)

    def __repr__(self) -> str:
        return f"<Model: {self.variable_count:,} variables, {self.constraint_count:,} constraints>"

    @abstractmethod
    def objective(self, y: ArrayLike) -> float:
        """F(y), which is to be maximised."""

    @abstractmethod
    def gradient(self, y: ArrayLike) -> Floats:
        """∇F(y)."""

    @abstractmethod
    def constraints(self, y: ArrayLike) -> Floats:
        """c(y), feasible where ≤ 0: walls ball by ball, pairs, lower bounds, upper bounds."""

    @abstractmethod
    def jacobian(self, y: ArrayLike) -> csr_array:
        """J(y), with a row for each constraint. Its pattern does not depend on y."""

    @abstractmethod
    def hessian(self, y: ArrayLike, multipliers: ArrayLike) -> csr_array:
        """The Hessian in y of the Lagrangian F - mᵀc, with both triangles."""

    @abstractmethod
    def kkt_residual(self, y: ArrayLike, multipliers: ArrayLike) -> Floats:
        """∇F - Jᵀm, then m - c - √(m² + c²) for each constraint: zero exactly at KKT points."""

    @abstractmethod
    def kkt_jacobian(self, y: ArrayLike, multipliers: ArrayLike) -> csr_array:
        """The derivative of `kkt_residual` in (y, m); where m = c = 0, its limit along m = -c."""

    def _point(self, y: ArrayLike) -> Floats:
        return _checked_vector("y", y, self.variable_count, "variable")

    def _multipliers(self, multipliers: ArrayLike) -> Floats:
        return _checked_vector("multipliers", multipliers, self.constraint_count, "constraint")


def _checked_vector(name: str, given: ArrayLike, length: int, each: str) -> Floats:
    # Evaluators sit in inner loops, so a sound array is passed on without a copy.
    if (
        type(given) is np.ndarray
        and given.dtype == np.float64
        and given.shape == (length,)
        and np.count_nonzero(np.isfinite(given)) == length
    ):
        return given
    vector = checks.floats(name, given)
    if vector.shape != (length,):
        raise InputError(
            f"{name} must have shape ({length},), one number a {each}, got {vector.shape}"
        )
    return vector


def _checked_image_pairs(given: ArrayLike, k: int, periods: Periods) -> Pairs:
    """Rows (i, j, *image), in the order given."""
    table, width = checks.floats("pairs", given), 2 + len(periods.sides)
    if table.size and (table.ndim != 2 or table.shape[1] != width):
        raise InputError(
            f"in a periodic container, pairs must have shape (p, {width}): two balls, and the "
            f"sides by which the second is moved along each axis; got {table.shape}"
        )
    table = table.reshape(-1, width)
    balls, images = table[:, :2], table[:, 2:]
    sound = ((balls >= 0) & (balls < k)).all(axis=1) & (table == np.floor(table)).all(axis=1)
    sound &= (np.abs(images) <= 1e9 * (periods.sides > 0)).all(axis=1)
    sound &= (balls[:, 0] != balls[:, 1]) | images.any(axis=1)
    if not sound.all():
        row = int(np.argmin(sound))
        rule = (
            f"two balls below {k}, and whole sides along the axes that wrap, not all 0 for one ball"
        )
        raise checks.refuse(f"pairs[{row}]", table[row], rule)
    images = np.where(balls[:, :1] > balls[:, 1:], -images, images)
    first, second = np.sort(balls.astype(np.int64), axis=1).T
    return Pairs(first, second, images.astype(np.int64))


def _checked_pairs(given: ArrayLike, k: int) -> Pairs:
    """Rows (i, j) with i < j, in the order given."""
    table = checks.floats("pairs", given)
    if table.size == 0:
        table = np.empty((0, 2))
    if table.ndim != 2 or table.shape[1] != 2:
        raise InputError(f"pairs must have shape (p, 2), one row a pair, got {table.shape}")
    sound = ((table >= 0) & (table < k) & (table == np.floor(table))).all(axis=1)
    sound &= table[:, 0] != table[:, 1]
    if not sound.all():
        row = int(np.argmin(sound))
        rule = f"two different integers from 0 to {k - 1}"
        raise checks.refuse(f"pairs[{row}]", np.asarray(given)[row], rule)
    pairs = np.sort(table.astype(np.int64), axis=1)
    keys = np.sort(pairs[:, 0] * k + pairs[:, 1])
    repeated = keys[1:][keys[1:] == keys[:-1]]
    if len(repeated):
        raise InputError(f"pairs must not repeat, got {divmod(int(repeated[0]), k)} twice")
    return Pairs(pairs[:, 0], pairs[:, 1], np.empty((len(pairs), 0), np.int64))


def _checked_walls(given: ArrayLike, k: int, count: int) -> Ints:
    """Rows (ball, wall), in the order given."""
    table = checks.floats("walls", given)
    if table.size and (table.ndim != 2 or table.shape[1] != 2):
        raise InputError(
            f"walls must have shape (p, 2), a ball and a wall in each row, got {table.shape}"
        )
    table = table.reshape(-1, 2)
    sound = ((table >= 0) & (table < (k, count)) & (table == np.floor(table))).all(axis=1)
    if not sound.all():
        row = int(np.argmin(sound))
        raise checks.refuse(
            f"walls[{row}]", table[row], f"a ball below {k} and a wall below {count}"
        )
    return table.astype(np.int64)
