"""What a plane shows of a packing: its projection onto two coordinates, or a slice along them.

Neither needs the container's vertices, of which a 50-cube has 2⁵⁰. A slice is a polygon given by
inequalities. A projection is traced by linear programs: the point of the container farthest beyond
a chord of the outline is either on that chord, which is then an edge, or a new corner.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog
from scipy.spatial import HalfspaceIntersection

from malfatti import checks
from malfatti.checks import Floats, Ints
from malfatti.frame import Frame
from malfatti.packing import Packing

# An outline with more corners is cut short; by then it is within a line's width of the truth.
_MAX_PROGRAMS = 200
_FARTHEST = 1e9  # in widths of the container; limits of the axes must not overflow


@dataclass(frozen=True)
class Shadow:
    outline: Floats  # the corners of a polygon, in order
    balls: Ints  # the ball behind each disc
    centers: Floats
    radii: Floats


def drawable(packing: Packing) -> Ints:
    """The balls that have a shape, largest first. A packing from a file may hold others."""
    frame, radii = packing.container._frame, packing.radii
    reach = _FARTHEST * frame.scale * np.max(frame.upper - frame.lower)
    near = np.all(np.abs(packing.centers - frame.origin) < reach, axis=1)  # false for a NaN
    balls = np.flatnonzero(near & (radii > 0) & (radii < reach))
    return balls[np.argsort(-radii[balls], kind="stable")]


def projection(packing: Packing, plane: list[int]) -> Shadow:
    container, balls = packing.container, drawable(packing)
    if container.dim == 2:
        outline = _in_order(container.vertices[:, plane])
    else:
        frame = container._frame
        outline = frame.origin[plane] + frame.scale * _projected_outline(frame, plane)
    return Shadow(outline, balls, packing.centers[balls][:, plane], packing.radii[balls])


def section(packing: Packing, plane: list[int], through: Floats) -> Shadow:
    frame, balls = packing.container._frame, drawable(packing)
    offsets = frame.offsets - frame.normals @ ((through - frame.origin) / frame.scale)
    if not np.all(offsets > 1e-9):
        raise checks.refuse("through", through, "a point inside the container")
    walls = np.column_stack([frame.normals[:, plane], -offsets])
    corners = HalfspaceIntersection(walls, np.zeros(2)).intersections

    depths = np.linalg.norm(np.delete(packing.centers[balls] - through, plane, axis=1), axis=1)
    is_cut = depths < packing.radii[balls]
    balls, depths = balls[is_cut], depths[is_cut]
    return Shadow(
        through[plane] + frame.scale * _in_order(corners),
        balls,
        packing.centers[balls][:, plane],
        np.sqrt(packing.radii[balls] ** 2 - depths**2),
    )


def _in_order(corners: Floats) -> Floats:
    x, y = (corners - corners.mean(axis=0)).T
    return corners[np.argsort(np.arctan2(y, x))]


def _projected_outline(frame: Frame, plane: list[int]) -> Floats:
    def farthest(direction: Floats) -> Floats:
        cost = np.zeros(len(frame.origin))
        cost[plane] = -direction
        found = linprog(cost, A_ub=frame.normals, b_ub=frame.offsets, bounds=(None, None))
        return np.zeros(2) if found.x is None else found.x[plane]

    corners = [farthest(np.array([1.0, 0.0])), farthest(np.array([-1.0, 0.0]))]
    chords = deque([(corners[0], corners[1]), (corners[1], corners[0])])
    for _ in range(_MAX_PROGRAMS):
        if not chords:
            break
        start, end = chords.popleft()
        outward = np.array([end[1] - start[1], start[0] - end[0]]) / np.linalg.norm(end - start)
        corner = farthest(outward)
        if outward @ (corner - start) > 1e-4:
            corners.append(corner)
            chords.extend([(start, corner), (corner, end)])
    return _in_order(np.array(corners))
