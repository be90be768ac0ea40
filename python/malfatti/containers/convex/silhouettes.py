"""What a picture shows of a polytope: its edges, a projection or a slice.

The last two do not need its vertices, of which a 50-cube has 2⁵⁰. A slice is a polygon given by
inequalities. A projection is traced by linear programs: the point of the container farthest beyond
a chord of the outline is either on that chord, which is then an edge, or a new corner.
"""

from collections import deque
from collections.abc import Callable

import numpy as np

from malfatti.containers.frame import Frame
from malfatti.support.checks import Floats

# An outline with more corners is cut short; by then it is within a line's width of the truth.
_MAX_PROGRAMS = 200


def section(frame: Frame, plane: list[int], through: Floats) -> Floats:
    from scipy.spatial import HalfspaceIntersection

    offsets = frame.walls.planes.b - frame.walls.planes.A @ ((through - frame.origin) / frame.scale)
    walls = np.column_stack([frame.walls.planes.A[:, plane], -offsets])
    corners = HalfspaceIntersection(walls, np.zeros(2)).intersections
    return through[plane] + frame.scale * _in_order(corners)


def farthest_vertex(frame: Frame, direction: Floats) -> Floats:
    from scipy.optimize import linprog

    planes = frame.walls.planes
    found = linprog(-direction, A_ub=planes.A, b_ub=planes.b, bounds=(None, None))
    return np.zeros(len(direction)) if found.x is None else found.x


def projection(
    frame: Frame, plane: list[int], farthest_point: Callable[[Frame, Floats], Floats]
) -> Floats:
    """Of any convex container, given its farthest point in a direction."""

    def farthest(outward: Floats) -> Floats:
        direction = np.zeros(len(frame.origin))
        direction[plane] = outward
        return farthest_point(frame, direction)[plane]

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
    return frame.origin[plane] + frame.scale * _in_order(np.array(corners))


def edges(vertices: Floats) -> tuple[Floats, Floats]:
    """The ends of each edge and the outward normals of its two faces, both of shape (e, 2, 3)."""
    from scipy.spatial import ConvexHull

    sides = np.ptp(vertices, axis=0)
    hull = ConvexHull((vertices - vertices.mean(axis=0)) / sides)
    normals = hull.equations[:, :3]
    # The hull comes as triangles: keep the sides, once each, along which the surface bends.
    bends = np.einsum("ti,tsi->ts", normals, normals[hull.neighbors]) < 1 - 1e-7
    triangle, opposite = np.nonzero(bends & (hull.neighbors > np.arange(len(normals))[:, None]))
    ends = hull.simplices[triangle[:, None], (opposite[:, None] + [1, 2]) % 3]
    faces = np.column_stack([triangle, hull.neighbors[triangle, opposite]])
    return vertices[ends], normals[faces] / sides


def _in_order(corners: Floats) -> Floats:
    x, y = (corners - corners.mean(axis=0)).T
    return corners[np.argsort(np.arctan2(y, x))]
