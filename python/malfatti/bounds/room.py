"""Upper bounds on a container's volume, each as the radius of a ball that has as much.

In high dimension the volumes themselves overflow. See docs/bounds.md.
"""

import math
from dataclasses import replace

import numpy as np

from malfatti.bounds.clearance import Clearance
from malfatti.bounds.enclosure import Enclosure
from malfatti.bounds.polygon import Polygon
from malfatti.containers.frame import Frame
from malfatti.containers.walls.walls import Walls
from malfatti.support.ball_volume import unit_ball_root
from malfatti.support.checks import Floats, Ints
from malfatti.support.rounding import EPS

_COLUMN_WORK = 1_000_000
_MAX_COLUMNS = 16_384
_MOST_ROUNDS = 16
_MOST_OBSTACLES = 2_000
_OBSTACLE_WORK = 2e7  # pairs times coordinates


def allowance(dim: int) -> float:
    """A relative error far above that of the powers, logarithms and sums in one inequality."""
    return 1e-12 * dim


def smallest_rounds(enclosure: Enclosure) -> Ints:
    """The round walls that are worth an inequality each."""
    return np.argsort(enclosure.rounds.radii, kind="stable")[:_MOST_ROUNDS]


def room_of_box(enclosure: Enclosure) -> float:
    dim, sides = enclosure.dim, (enclosure.upper - enclosure.lower) * (1 + 4 * EPS)
    return math.exp(np.mean(np.log(sides))) / unit_ball_root(dim) * (1 + allowance(dim))


class Room:
    """The room within an enclosure, and up to some distance beyond its walls."""

    def __init__(self, enclosure: Enclosure, frame: Frame) -> None:
        self._enclosure = enclosure
        self._cores = _obstacle_cores(enclosure, frame)
        self.polygon = None
        one_disc = enclosure.rounds.axes.tolist() == [2] and not enclosure.own.any()
        if enclosure.dim == 2 and not one_disc:
            self.polygon = Polygon.around(enclosure.normals, enclosure.offsets, enclosure.rounds)

    def radius(self, beyond: float) -> float:
        grown, dim = self._enclosure.inset(-beyond), self._enclosure.dim
        radius = min(room_of_box(grown), _room_of_rounds(grown))
        if self.polygon is None:
            radius = min(radius, room_of_box(grown) * _share_of_box(grown) ** (1 / dim))
        if dim == 2:
            area = self._area_with_obstacles(np.array([beyond]))[0]
            radius = min(radius, math.sqrt(area / math.pi) * (1 + allowance(dim)))
        taken = math.fsum(((np.maximum(self._cores - beyond, 0) / radius) ** dim).tolist())
        return radius * float((1 - taken * (1 - allowance(dim))) ** (1 / dim))

    def areas(self, beyond: Floats) -> Floats:
        """In the plane, for many distances at once."""
        taken: Floats = math.pi * np.sum(np.maximum(self._cores - beyond[:, None], 0) ** 2, axis=1)
        return self._area_with_obstacles(beyond) * (1 + allowance(2)) - taken * (1 - allowance(2))

    def _area_with_obstacles(self, beyond: Floats) -> Floats:
        enclosure = self._enclosure
        disc = enclosure.rounds.radii[enclosure.rounds.axes == 2].min(initial=np.inf)
        areas: Floats = math.pi * (disc + beyond) ** 2
        if self.polygon is not None:
            areas = np.minimum(areas, self.polygon.area_and_perimeter(-beyond)[0])
        if enclosure.outline is not None:
            depths = np.nextafter(enclosure.depth - beyond, -np.inf)
            areas = np.minimum(areas, enclosure.outline.area_within(depths))
        return areas


def _room_of_rounds(enclosure: Enclosure) -> float:
    """Each is a ball on its first axes, and within the box on the others."""
    dim, rounds = enclosure.dim, enclosure.rounds
    sides, least = np.log((enclosure.upper - enclosure.lower) * (1 + 4 * EPS)), math.inf
    for wall in smallest_rounds(enclosure):
        axes = int(rounds.axes[wall])
        across = axes * math.log(unit_ball_root(axes) * rounds.radii[wall])
        least = min(least, math.exp((across + sides[axes:].sum()) / dim))
    return least / unit_ball_root(dim) * (1 + allowance(dim))


def _share_of_box(enclosure: Enclosure) -> float:
    """At most this share of the bounding box is inside, going by columns along the last axis."""
    dim = enclosure.dim
    columns = min(_MAX_COLUMNS, _COLUMN_WORK / len(enclosure.offsets))
    cuts = int(columns ** (1 / (dim - 1))) if dim > 1 else 1
    if cuts < 2:
        return 1.0
    # In coordinates that make the box the unit cube.
    slopes = enclosure.normals * (enclosure.upper - enclosure.lower)
    levels = enclosure.offsets - enclosure.normals @ enclosure.lower
    levels += (4 * dim + 32) * EPS * (np.abs(enclosure.offsets) + np.abs(slopes).sum(axis=1))
    across, along = slopes[:, :-1] / cuts, slopes[:, -1]
    corners = np.indices((cuts,) * (dim - 1)).reshape(dim - 1, -1).T
    spare = levels - np.minimum(across, 0).sum(axis=1) - corners @ across.T
    with np.errstate(over="ignore"):
        top = np.min(spare[:, along > 0] / along[along > 0], axis=1, initial=1.0)
        bottom = np.max(spare[:, along < 0] / along[along < 0], axis=1, initial=0.0)
    for wall in smallest_rounds(enclosure):
        floor, ceiling = _chords(enclosure, wall, (corners + 0.5) / cuts, 0.5 / cuts)
        bottom, top = np.maximum(bottom, floor), np.minimum(top, ceiling)
    heights = np.maximum(top - bottom, 0) * np.all(spare[:, along == 0] >= 0, axis=1)
    return min(1.0, math.fsum(heights.tolist()) / len(heights) + 8 * EPS)


def _chords(enclosure: Enclosure, wall: int, middles: Floats, half: float) -> tuple[Floats, Floats]:
    """Where each column enters and leaves a round wall, with the box as the unit cube."""
    rounds, sides = enclosure.rounds, enclosure.upper - enclosure.lower
    center, axes = rounds.centers[wall] - enclosure.lower, rounds.axes[wall]
    radius = rounds.radii[wall] + 16 * enclosure.dim * EPS * (rounds.radii[wall] + sides.sum())
    aside = np.maximum(np.abs(middles * sides[:-1] - center[:-1]) - half * sides[:-1], 0)
    left = radius**2 - np.sum(aside[:, :axes] ** 2, axis=1)
    reach = np.sqrt(np.maximum(left, 0)) if axes == enclosure.dim else np.where(left < 0, 0, np.inf)
    return (center[-1] - reach) / sides[-1], (center[-1] + reach) / sides[-1]


def _obstacle_cores(enclosure: Enclosure, frame: Frame) -> Floats:
    """Radii to which the largest obstacles shrink to be disjoint and within the other walls."""
    obstacles, dim = enclosure.obstacles, enclosure.dim
    if not obstacles.count:
        return np.empty(0)
    bare = replace(frame, walls=replace(frame.walls, obstacles=Walls.of(dim).obstacles))
    # The box is that of the enclosure before it was inset, which still holds the container.
    lower, upper = enclosure.lower - 2 * enclosure.depth, enclosure.upper + 2 * enclosure.depth
    inside = Clearance(bare, lower, upper).at_least(obstacles.centers)
    radii = np.minimum(obstacles.radii, inside - enclosure.depth * (1 + allowance(dim)))
    most = min(_MOST_OBSTACLES, int(math.sqrt(_OBSTACLE_WORK / dim)), np.count_nonzero(radii > 0))
    largest = np.argsort(-radii, kind="stable")[:most]
    centers, radii = obstacles.centers[largest], radii[largest]
    for i in range(len(radii)):
        if radii[i] > 0:
            distances = np.linalg.norm(centers[i + 1 :] - centers[i], axis=1)
            radii[i + 1 :] = np.minimum(radii[i + 1 :], distances * (1 - allowance(dim)) - radii[i])
    cores: Floats = radii[radii > 0]
    return cores
