"""Tiles too small for two centres of equal balls, and how the symmetries move them.

Rotations map no grid onto itself. They are used up instead by turning the first balls, the anchors,
onto the axes, where each has flat tiles of its own. See docs/bounds.md.
"""

import itertools
import math
from typing import TypeAlias

import numpy as np

from malfatti.compiled import _core
from malfatti.proof.symmetries import Motion, Symmetries
from malfatti.proof.wall_axes import WallAxes
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS

Tile: TypeAlias = tuple[tuple[float, float], ...]  # its range along each axis

_BALLS_AN_ANCHOR = 4  # Any ball may be an anchor, which repeats each packing. One tree does not.
_TILES_A_BALL = 8  # With more, the patterns outnumber the boxes of one tree.
_MOST_TILES = 256
_MOST_IMAGES = 384  # all the symmetries of a 4-cube
_BISECTIONS = 16


class Tiler:
    """Makes a tiling for whatever target `problem` has. All its ratios must be 1."""

    def __init__(self, problem: _core.ProofProblem, axes: WallAxes, symmetries: Symmetries) -> None:
        self._problem, self._symmetries, self._rounds = problem, symmetries, axes.walls.rounds
        self._balls = len(problem.ratios)
        self._box = np.column_stack([axes.lower, axes.upper])
        self._box[symmetries.spins] = -symmetries.spin_radius, symmetries.spin_radius

    def tiling(self) -> _core.ProofTiling | None:
        """None where one tree is likely to be quicker."""
        problem = self._problem
        anchors = range(len(self._symmetries.spins) - 1)
        if self._balls <= problem.dim + 1 or self._balls < _BALLS_AN_ANCHOR * len(anchors):
            return None
        radius = max(problem.target, problem.lower[-1])
        most = min(_TILES_A_BALL * self._balls, _MOST_TILES)
        grid = _grid(self._box_of_centers(), 2 * radius + problem.spacing, most)
        if grid is None:
            return None
        grid = list(filter(self._may_hold_center, grid))
        groups = [*(self._anchor_tiles(grid, ball, radius) for ball in anchors), grid]
        ends = [0, *itertools.accumulate(map(len, groups))]
        choices = [(ends[ball], ends[ball + 1] - 1) for ball in anchors] + [
            (ends[-2], ends[-1] - left) for left in range(self._balls - len(anchors), 0, -1)
        ]
        tiles = list(itertools.chain(*groups))
        return _core.ProofTiling(tiles, choices, _images(groups, self._symmetries))

    def _may_hold_center(self, tile: Tile) -> bool:
        return _core.may_hold_center(self._problem, tile)

    def _box_of_centers(self) -> Floats:
        """A row for each axis. Slabs without a centre are shaved off, as far as symmetry allows."""
        box = self._box.copy()
        for axis, side in itertools.product(range(len(box)), (0, 1)):
            slab, inner = box.copy(), box[axis, 1 - side]
            for _ in range(_BISECTIONS):
                slab[axis, 1 - side] = middle = (box[axis, side] + inner) / 2
                if self._may_hold_center(tuple(map(tuple, slab.tolist()))):
                    inner = middle
                else:
                    box[axis, side] = slab[axis, side] = middle
        for axis in self._symmetries.mirrors:
            box[axis] = np.abs(box[axis]).max() * np.array([-1, 1])
        for a, b in (*self._symmetries.swaps, *reversed(self._symmetries.swaps)):
            box[[a, b]] = box[[a, b]].min(), box[[a, b]].max()
        return box

    def _anchor_tiles(self, grid: list[Tile], ball: int, radius: float) -> list[Tile]:
        """The parts of tiles at 0 or more on this ball's axis of rotation, and 0 on later ones."""
        axis, *later = self._symmetries.spins[ball:]
        parts: dict[Tile, None] = {}
        for tile in grid:
            least = self._least_to_touch(tile, radius) if ball == 0 else 0.0
            if least <= tile[axis][1] and all(tile[a][0] <= 0 <= tile[a][1] for a in later):
                part = [(0.0, 0.0) if a in later else side for a, side in enumerate(tile)]
                part[axis] = max(tile[axis][0], least), tile[axis][1]
                parts[tuple(part)] = None
        return list(filter(self._may_hold_center, parts))

    def _least_to_touch(self, tile: Tile, radius: float) -> float:
        """How far from the axis of rotation a ball in this tile is, if it touches a round wall."""
        rounds = self._rounds
        far = np.abs(np.array(tile) - rounds.centers[:, :, None]).max(axis=2)
        far *= rounds.curved_axes(np.arange(rounds.count))
        far[:, self._symmetries.spins] = 0
        error = 4 * (len(tile) + 8) * EPS
        reach = np.maximum(rounds.radii - radius, 0)
        squares = reach**2 * (1 - error) - np.sum(far**2, axis=1) * (1 + error)
        return math.sqrt(max(float(squares.min()), 0.0))


def _grid(box: Floats, distance: float, most: int) -> list[Tile] | None:
    """At most `most` tiles that cover the box, each with a diagonal below `distance`."""
    counts = np.ones(len(box), np.int64)
    while counts.prod() <= most:
        cuts = [
            _cuts(low, high, n)
            for (low, high), n in zip(box.tolist(), counts.tolist(), strict=True)
        ]
        sides = [float(np.diff(each).max()) for each in cuts]
        if math.hypot(*sides) * (1 + 16 * EPS) < distance:
            # The axis with the most tiles runs slowest, which keeps early tiles close together.
            order = np.argsort(-counts, kind="stable").tolist()
            tiles = itertools.product(*(itertools.pairwise(cuts[axis]) for axis in order))
            return [tuple(tile[order.index(axis)] for axis in range(len(box))) for tile in tiles]
        counts[np.argmax(sides)] += 1
    return None


def _cuts(low: float, high: float, count: int) -> list[float]:
    """Evenly spaced, and to the last bit symmetric about 0 if the ends are."""
    inner = (low + high) / 2 + (high - low) / 2 * (np.arange(2 - count, count, 2) / count)
    return [low, *inner.tolist(), high]


def _images(groups: list[list[Tile]], symmetries: Symmetries) -> list[list[int]]:
    """For each symmetry, the number of each tile's exact image in its group, or -1."""
    tiles = [(index, tile) for index, group in enumerate(groups) for tile in group]
    numbers = {tile: number for number, tile in enumerate(tiles)}

    def moved(tile: Tile, motion: Motion) -> Tile:
        return tuple(tile[a] if sign > 0 else (-tile[a][1], -tile[a][0]) for a, sign in motion)

    return [
        [numbers.get((index, moved(tile, motion)), -1) for index, tile in tiles]
        for motion in itertools.islice(symmetries.motions(), _MOST_IMAGES)
    ]
