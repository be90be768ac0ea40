"""What a plane cuts from a container's walls. A container in the plane is its own section."""

import numpy as np

from malfatti.containers.shapes.region import Region
from malfatti.containers.walls.rounds import Rounds
from malfatti.containers.walls.walls import Walls
from malfatti.support.checks import Floats, Ints


def section(walls: Walls, box: tuple[Floats, Floats], plane: list[int], through: Floats) -> Region:
    """Along two coordinates, through a point inside. `box` holds the container."""
    lower, upper = box[0][plane], box[1][plane]
    middle, size = (lower + upper) / 2, float(np.max(upper - lower))
    # From here and in this unit, the container's own points are measured without rounding.
    origin, unit = through.copy(), float(2.0 ** np.frexp(size)[1])
    origin[plane] = np.where(np.abs(middle) > 2 * size, middle, 0.0)
    local = walls.moved(origin, unit)
    middle, inside = (middle - origin[plane]) / unit, (through - origin)[plane] / unit

    discs, flats = _cut(local.rounds, plane)
    obstacles = _cut(local.obstacles, plane)[0]
    obstacles = obstacles[np.abs(obstacles[:, 1:] - middle).max(axis=1) < obstacles[:, 0] + 1]
    if walls.segments.count:
        return Region(local.segments.parts, discs, obstacles, origin[plane], unit)
    # This square is too wide to touch a round wall.
    square = np.column_stack([np.vstack([np.eye(2), -np.eye(2)]), 1 + np.append(middle, -middle)])
    planes = np.column_stack([local.planes.A[:, plane], local.planes.b])
    lines = np.vstack([planes / local.planes.norms[:, None], flats, square])
    return Region([[polygon_within(lines, inside)[0]]], discs, obstacles, origin[plane], unit)


def _cut(rounds: Rounds, plane: list[int]) -> tuple[Floats, Floats]:
    """Circles (radius, x, y); and lines (normal, offset), from cylinders cut lengthwise."""
    curved = rounds.curved_axes(np.arange(rounds.count))
    depths = np.hypot.reduce(np.delete(rounds.centers * curved, plane, axis=1), axis=1, initial=0.0)
    radii = np.sqrt(np.maximum(rounds.radii - depths, 0) * (rounds.radii + depths))
    centers, normals = rounds.centers[:, plane], curved[:, plane]
    is_circle, is_strip = normals.all(axis=1) & (radii > 0), normals.sum(axis=1) == 1
    middles = np.sum(normals * centers, axis=1)
    lines = [np.column_stack([way * normals, radii + way * middles])[is_strip] for way in (1, -1)]
    return np.column_stack([radii, centers])[is_circle], np.vstack(lines)


def polygon_within(lines: Floats, inside: Floats) -> tuple[Floats, Ints]:
    """Its corners anticlockwise, and the line that leaves each. By polarity, those are a hull."""
    from scipy.spatial import ConvexHull

    poles = lines[:, :2] / (lines[:, 2] - lines[:, :2] @ inside)[:, None]
    order = ConvexHull(poles / np.abs(poles).max(axis=0)).vertices.astype(np.int64)
    sides = lines[order]
    sides /= np.hypot(sides[:, :1], sides[:, 1:2])
    # Each corner is sought along a side, and so stays on it even if the next is all but parallel.
    # A side along an axis is preferred, as that rounds nothing.
    pairs = np.array([sides, np.roll(sides, 1, axis=0)])
    own, other = np.where(sides[:, :2].all(axis=1, keepdims=True), pairs[::-1], pairs)
    feet, along = own[:, :2] * own[:, 2:], own[:, 1::-1] * [-1, 1]
    steps = (other[:, 2] - np.sum(other[:, :2] * feet, axis=1)) / np.sum(
        other[:, :2] * along, axis=1
    )
    return feet + steps[:, None] * along + 0.0, order
