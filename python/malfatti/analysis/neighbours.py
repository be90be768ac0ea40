"""Who is next to whom, whether or not they touch. All lengths are those of the frame."""

from typing import NamedTuple

import numpy as np

from malfatti.analysis.rattlers import Mask
from malfatti.containers.frame import Frame
from malfatti.containers.shapes.images import images
from malfatti.support.checks import Floats, Ints

_SHELL = 12  # nearest neighbours in space
_TIE = 1e-6  # relative; lengths that differ by less are equal
# In bond lengths from a wall. The rows of a hexagonal crystal end at 0.5 and 1, short of a
# neighbour, and its first complete row lies at 1.37.
_RECESSED = 1.2
_BLOCK = 50_000  # balls handled at once


class Bonds(NamedTuple):
    """Each ball's bonds, sorted by ball. A bond ends at one of `points`, a centre or an image."""

    ball: Ints
    point: Ints
    points: Floats  # the balls' own centres come first
    owners: Ints  # the ball behind each point
    at_wall: Mask  # for each ball, whether a wall cuts into its neighbourhood


def clearances(frame: Frame, points: Floats) -> Floats:
    return frame.compiled.clearance(points) if frame.walls.count else np.full(len(points), np.inf)


def voronoi_bonds(frame: Frame, centers: Floats) -> Bonds:
    """In the plane: between centres whose Voronoi cells share an edge within the container."""
    periods, k = frame.walls.periods, len(centers)
    # A cell's neighbours are within one period along each axis. Mostly far fewer images will do.
    whole = float(np.linalg.norm(periods.sides))
    width = whole if frame.walls.count else min(whole, 5 * _mean_spacing(frame, k))
    while True:
        owners, points = images(periods, centers, width)
        ball, point, corners = _voronoi_edges(frame, points, k)
        farthest = np.zeros(k)
        np.maximum.at(farthest, ball, np.linalg.norm(corners - centers[ball], axis=2).max(axis=0))
        if width >= min(whole, 2 * farthest.max()):
            break
        width = min(whole, 2 * width)

    real = point < len(points)
    ball, point, (start, end) = ball[real], point[real], corners[:, real]
    # Four centres on one circle, as in a square grid, leave an edge of no length.
    squares = np.sum((end - start) ** 2, axis=1)
    kept = squares > _TIE**2 * np.sum((points[point] - points[ball]) ** 2, axis=1)
    if frame.walls.count:
        along = np.sum((points[ball] - start) * (end - start), axis=1) / np.where(kept, squares, 1)
        nearest = start + along.clip(0, 1)[:, None] * (end - start)
        kept &= np.max([clearances(frame, each) for each in (start, end, nearest)], axis=0) > 1e-9
    ball, point = ball[kept], point[kept]
    lengths = np.bincount(ball, np.linalg.norm(points[point] - points[ball], axis=1), k)
    room = _RECESSED * lengths / np.maximum(np.bincount(ball, minlength=k), 1)
    at_wall = clearances(frame, centers) < np.maximum(farthest, room)
    return Bonds(ball, point, points, owners, at_wall)


def _voronoi_edges(frame: Frame, points: Floats, k: int) -> tuple[Ints, Ints, Floats]:
    """For each edge of the first k cells: its cell, the cell beyond, and its ends, (2, e, 2)."""
    from scipy.spatial import Delaunay

    # Four far points close every cell, and let Qhull take one point, or a row of them.
    far = 4 * np.abs(np.vstack([points, frame.lower, frame.upper])).max()
    mesh = Delaunay(np.vstack([points, far * np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])]))
    a, b, c = (mesh.points @ [1, 1j])[mesh.simplices.T]
    b, c = b - a, c - a
    areas = 2 * (b.conj() * c).imag
    middles = a + 1j * (b * abs(c) ** 2 - c * abs(b) ** 2) / np.where(areas == 0, np.inf, areas)
    # Triangles run anticlockwise, so each bond leaves its ball in exactly one of them.
    triangle, corner = np.nonzero(mesh.simplices < k)
    order = np.argsort(mesh.simplices[triangle, corner], kind="stable")
    triangle, corner = triangle[order], corner[order]
    ends = middles[np.array([triangle, mesh.neighbors[triangle, (corner + 2) % 3]])]
    ball, point = (mesh.simplices[triangle, (corner + i) % 3].astype(np.int64) for i in (0, 1))
    return ball, point, np.stack([ends.real, ends.imag], axis=2)


def nearest_bonds(frame: Frame, centers: Floats) -> Bonds:
    """In space: to the twelve nearest centres.

    A shell of equally distant ones is not split. It is taken if that comes closer to twelve than
    leaving it out, which gives bcc its 14 neighbours and the simple cubic lattice its 6.
    """
    from scipy.spatial import KDTree

    periods, k = frame.walls.periods, len(centers)
    width = 2 * _mean_spacing(frame, k)
    while True:
        owners, points = images(periods, centers, width)
        tree, farthest = KDTree(points, balanced_tree=False), np.zeros(k)
        table = np.full((k, 2 * _SHELL - 1), -1)
        # In the order of the tree, one query finds the last one's nodes in the cache.
        for balls in np.array_split(tree.indices[tree.indices < k], 1 + k // _BLOCK):
            for most in (_SHELL + 1, table.shape[1]):
                lengths, found = map(np.asarray, tree.query(centers[balls], range(2, most + 2)))
                twelfth = lengths[:, _SHELL - 1, None]
                before = np.sum(lengths < twelfth * (1 - _TIE), axis=1)
                through = np.sum(np.isfinite(lengths) & (lengths <= twelfth * (1 + _TIE)), axis=1)
                counts = np.where((before + through < 2 * _SHELL) | (before == 0), through, before)
                # A centre that coincides with another gives no direction.
                taken = (np.arange(most) < counts[:, None]) & (lengths > 0)
                table[balls, :most], farthest[balls] = np.where(taken, found, -1), twelfth[:, 0]
                balls = balls[through > _SHELL]
        if not periods.count or farthest.max() * (1 + _TIE) < width:
            break
        width *= 1.5
    ball, column = np.nonzero(table >= 0)
    return Bonds(ball, table[ball, column], points, owners, clearances(frame, centers) < farthest)


def _mean_spacing(frame: Frame, k: int) -> float:
    return float((np.prod(frame.upper - frame.lower) / k) ** (1 / len(frame.lower)))
