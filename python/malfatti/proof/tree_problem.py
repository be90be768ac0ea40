"""A problem as the proof tree sees it: in the frame, and without the copies that symmetry makes.

Every step here either enlarges the set of packings, or keeps for each packing one that is worth at
least as much. See docs/bounds.md.
"""

import math

import numpy as np
from numpy.typing import NDArray

from malfatti.bounds.upper_bound import value_in_user_units
from malfatti.bounds.walled import walled_capacity
from malfatti.compiled import _core
from malfatti.containers.container import frame_of
from malfatti.objective import is_tied, power_of, size_range
from malfatti.problem import Problem
from malfatti.proof.symmetries import Symmetries
from malfatti.proof.tiles import Tiler
from malfatti.proof.wall_axes import WallAxes
from malfatti.support.checks import Floats, Ints
from malfatti.support.rounding import EPS, TINY

_CONVERSION_ERROR = 1e-9


def balls_that_matter(problem: Problem) -> Ints:
    """The balls that add value or need room, those expected to be largest first."""
    if is_tied(problem):
        largest = problem.ratios
        order = np.argsort(-largest, kind="stable")
    else:
        largest = _largest_useful(problem)
        order = np.lexsort((-problem.min_radius, -largest, -problem.weights, largest == 0))
    # With a spacing, even a ball of radius 0 needs room.
    return order if problem.spacing else order[largest[order] > 0]


def _largest_useful(problem: Problem) -> Floats:
    """A ball without weight may as well be as small as it is allowed to be."""
    return np.where(problem.weights > 0, problem.max_radius, problem.min_radius)


class TreeProblem:
    """A problem as `compiled` for the tree, and the way back from its values and points.

    `balls` lists at least those that matter, in the order that the tree numbers them.
    """

    def __init__(self, problem: Problem, balls: Ints) -> None:
        self._problem, self._balls = problem, balls
        capacity = walled_capacity(problem)
        self._enclosure = enclosure = capacity.enclosure
        if is_tied(problem):
            # The one size is the largest radius. Ratios round down, which only makes room.
            largest = float(problem.ratios.max())
            ratios = problem.ratios[balls] / largest
            self._ratios = np.where(ratios < 1, np.nextafter(ratios, 0), 1)
            self._weight, weights = 1 / largest, np.ones(1)
            smallest_s, largest_s = size_range(problem)
            least = smallest_s * largest * (1 - 4 * EPS)
            most = largest_s * largest * (1 + 4 * EPS) + TINY
            low, high = capacity.radius_range(np.array([least]), np.array([most]))
            order = _order_positions(self._ratios, enclosure.dim)
        else:
            self._ratios = np.ones(len(balls))
            self._weight = float(problem.weights.max())
            weights = problem.weights[balls] / self._weight
            traits = np.array([problem.weights, problem.min_radius, _largest_useful(problem)])
            low, high = capacity.radius_range(*traits[1:, balls])
            outranks = _outranks(traits.T[balls])
            order = _order_sizes(outranks, len(balls) * enclosure.dim)
            high = np.minimum(high, capacity.caps(1 + outranks.sum(axis=0)))

        self._axes = axes = WallAxes(enclosure)
        walls, symmetries = axes.walls, Symmetries(axes.walls)
        lower, upper = symmetries.boxes(axes.lower, axes.upper, len(balls))
        lower, upper = np.append(lower, low), np.append(upper, np.minimum(high, enclosure.inradius))

        self.compiled = compiled = _core.ProofProblem()
        compiled.dim, compiled.power = enclosure.dim, power_of(problem)
        compiled.normals = walls.planes.A.ravel().tolist()
        compiled.offsets = walls.planes.b.tolist()
        for kind in (walls.rounds, walls.obstacles):
            for center, radius, count in zip(kind.centers, kind.radii, kind.axes, strict=True):
                compiled.add_round(center[:count].tolist(), radius, inside=kind.inside)
        compiled.spacing = 2 * capacity.pad
        compiled.ratios, compiled.weights = self._ratios.tolist(), weights.tolist()
        compiled.lower, compiled.upper = lower.tolist(), upper.tolist()
        compiled.order = order + symmetries.swaps
        compiled.prefix_caps = [math.inf] * len(weights)
        self._tiler = None
        if is_tied(problem) and np.all(self._ratios == 1):
            self._tiler = Tiler(compiled, axes, symmetries)

    def tiling(self) -> _core.ProofTiling | None:
        """For the present target, if the balls are equal and tiles are worth their number."""
        return None if self._tiler is None else self._tiler.tiling()

    @property
    def convertible(self) -> bool:
        """False if values underflow or overflow in the user's units."""
        return 1e-250 < self.to_user(1.0) < 1e250

    def to_user(self, value: float) -> float:
        """A value of the tree in the user's units, rounded up."""
        return value_in_user_units(self._problem, value, self._enclosure.scale, self._weight)

    def to_tree(self, value: float) -> float:
        """A value of the user's in the tree's units, to within `_CONVERSION_ERROR`."""
        return value / self.to_user(1.0) + TINY

    def cap_prefix(self, count: int, value: float) -> None:
        """Record that the first `count` balls are worth at most `value` in the user's units."""
        if not self.convertible:
            return
        caps = self.compiled.prefix_caps
        caps[count - 1] = min(caps[count - 1], self.to_tree(value) * (1 + _CONVERSION_ERROR))
        self.compiled.prefix_caps = caps

    def balls_at(self, point: list[float]) -> tuple[Floats, Floats]:
        """Centres and radii for the user. Balls that do not matter sit on the first one's rim."""
        dim, count = self._enclosure.dim, len(self._balls)
        radii = np.zeros(self._problem.k)
        radii[self._balls] = self._ratios * point[count * dim :]
        centers = np.tile(point[:dim], (self._problem.k, 1))
        centers[:, 0] += radii[self._balls[0]]
        centers[self._balls] = np.reshape(point[: count * dim], (count, dim))
        return frame_of(self._problem.container).to_user(self._axes.to_frame(centers), radii)


def _outranks(traits: Floats) -> NDArray[np.bool]:
    """A ball whose weight and bounds are all at least a later one's may as well be the larger."""
    return np.triu(np.all(traits[:, None] >= traits[None], axis=2), 1)


def _order_sizes(outranks: NDArray[np.bool], first: int) -> list[tuple[int, int]]:
    implied = outranks @ outranks
    return [(first + i, first + j) for i, j in np.argwhere(outranks & ~implied).tolist()]


def _order_positions(ratios: Floats, dim: int) -> list[tuple[int, int]]:
    """Balls of equal ratio may as well be numbered along the first axis."""
    return [(i * dim, (i + 1) * dim) for i in np.flatnonzero(ratios[1:] == ratios[:-1]).tolist()]
