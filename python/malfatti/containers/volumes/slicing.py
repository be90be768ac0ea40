"""The volume of a polyhedron within a sphere and upright cylinders, as an integral of slices.

A level slice is a polygon within discs, whose area is a sum of triangles and sectors. That area is
smooth between the heights where the slice gains or loses a side, and behaves like a root at them,
which the tanh-sinh rule takes in its stride. Points of a slice are complex numbers.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from malfatti.containers.convex import programs
from malfatti.containers.convex.scaled_rows import ScaledRows
from malfatti.containers.shapes import meetings
from malfatti.containers.shapes.clipping import Points
from malfatti.containers.shapes.loops import TURN
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.rounds import Rounds
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.support.checks import Floats

_BLOCK = 500_000  # heights times triangles handled at once
_THINNEST = 1e-12  # of its box; a polyhedron that is thinner counts as empty
_LEVEL = np.array([TURN / 4, -TURN / 4])  # the angles of a circle's top and bottom


def sliced_volume(cell: Walls, lower: Floats, upper: Floats) -> float:
    """The cell's planes have unit rows, and it lies between these corners."""
    from scipy.integrate import tanhsinh

    rounds = cell.rounds
    reach = np.where(rounds.curved_axes(np.arange(rounds.count)), rounds.radii[:, None], np.inf)
    lower = np.maximum(lower, (rounds.centers - reach).max(axis=0))
    upper = np.minimum(upper, (rounds.centers + reach).min(axis=0))
    if np.any(lower >= upper):
        return 0.0
    middle, size = (lower + upper) / 2, float(np.max(upper - lower))
    rounds, planes = rounds.moved(middle, size), cell.planes.moved(middle, size)
    # The box is loose at the sides, so that it touches no round wall there.
    sides = np.tile([1.0, 1.0, (upper - lower)[2] / size / 2], 2)
    triangles = _surface(planes.joined(Planes(np.vstack([np.eye(3), -np.eye(3)]), sides)))
    if not len(triangles):
        return 0.0
    corners = triangles.reshape(-1, 3)
    walls = np.arange(rounds.count).repeat(len(corners))
    if rounds.touch(walls, np.tile(corners, (rounds.count, 1)))[0].min() >= 0:  # none cuts it
        return float(np.linalg.det(triangles - corners[0]).sum()) / 6 * size**3

    levels = triangles[..., 2]
    heights = np.concatenate([levels.ravel(), *_turning_heights(triangles, planes, rounds)])
    heights = np.unique(heights.clip(levels.min(), levels.max()))
    heights = heights[np.append(True, np.diff(heights) > 1e-14)]

    def areas(z: Floats) -> Floats:
        blocks = np.array_split(z.ravel(), 1 + z.size * len(triangles) // _BLOCK)
        return np.concatenate([_areas(triangles, rounds, each) for each in blocks]).reshape(z.shape)

    found = tanhsinh(
        areas, heights[:-1], heights[1:], minlevel=3, maxlevel=7, atol=1e-16, rtol=1e-13
    )
    return math.fsum(found.integral.tolist()) * size**3


def _surface(planes: Planes) -> Floats:
    """The polyhedron's faces as triangles (t, 3, 3), anticlockwise from outside."""
    from scipy.spatial import ConvexHull, HalfspaceIntersection

    try:
        inside, inradius = programs.inscribed_ball(ScaledRows(planes.A, planes.b))
    except InputError:
        inradius = 0.0
    if inradius < _THINNEST:
        return np.empty((0, 3, 3))
    corners = HalfspaceIntersection(np.column_stack([planes.A, -planes.b]), inside).intersections
    triangles: Floats = corners[ConvexHull(corners, qhull_options="Qt Q12").simplices]
    inward = np.linalg.det(triangles - inside) < 0
    triangles[inward] = triangles[inward, ::-1]
    return triangles


def _turning_heights(triangles: Floats, planes: Planes, rounds: Rounds) -> Iterator[Floats]:
    """Where three walls meet, or the curve that two share is level. Extra ones do no harm."""
    edges = np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2).reshape(-1, 2, 3)
    edges = edges[edges[:, 0, 2] < edges[:, 1, 2]]
    for wall in range(rounds.count):
        enters, leaves = meetings.stretches_within(edges, rounds, wall)
        for shares in (enters, leaves):
            yield (edges[:, 0, 2] + shares.clip(0, 1) * np.diff(edges[..., 2])[:, 0])[
                enters < leaves
            ]

    cylinders = rounds.only(rounds.axes == 2).table()[:, :3]
    leaning = planes.A[:, 2] != 0
    normals, offsets = planes.A[leaning], planes.b[leaning]
    for (radius, *axis), way in itertools.product(cylinders, (1, -1)):
        reach = normals[:, :2] @ axis + way * radius * np.hypot(*normals[:, :2].T)
        yield (offsets - reach) / normals[:, 2]

    for radius, *center in rounds.only(rounds.axes == 3).table():
        for width, *axis in cylinders:
            distances = math.dist(axis, center[:2]) + np.array([width, -width])
            yield center[2] + np.outer([1, -1], np.sqrt((radius**2 - distances**2).clip(0))).ravel()
        for normal, offset in zip(planes.A, planes.b, strict=True):
            circle = meetings.circle_on_sphere(np.array(center), radius, normal, offset)
            if circle is not None:
                angles = [_LEVEL, *(_piercings(circle, each) for each in cylinders)]
                yield meetings.points_on(circle, np.concatenate(angles))[:, 2]


def _piercings(circle: Floats, cylinder: Floats) -> Floats:
    """The angles at which a circle may meet a cylinder: roots of a trigonometric quadratic."""
    arms = meetings.points_on(circle, np.linspace(0, TURN, 6)[:5])[:, :2] - cylinder[1:]
    terms = np.fft.fft(np.sum(arms**2, axis=1) - cylinder[0] ** 2)[[2, 1, 0, -1, -2]]
    roots = np.roots(np.where(np.abs(terms) > 1e-14 * np.abs(terms).max(), terms, 0))
    return np.asarray(np.angle(roots), np.float64)


def _areas(triangles: Floats, rounds: Rounds, heights: Floats) -> Floats:
    level, starts, ends = _sides_of_slices(triangles, heights)
    centers = rounds.centers[:, 0] + 1j * rounds.centers[:, 1]
    depths = np.where(rounds.axes == 3, heights[level, None] - rounds.centers[:, 2], 0.0)
    squares = np.maximum((rounds.radii - depths) * (rounds.radii + depths), 0.0)
    total = np.zeros(len(level))
    # Each disc answers for where it lies within all the others.
    for own in range(rounds.count):
        path, counts = np.array([starts, ends]) - centers[own], np.ones(len(level), bool)
        for other in np.delete(np.arange(rounds.count), own):
            arm, excess = centers[other] - centers[own], squares[:, own] - squares[:, other]
            if abs(arm) < 1e-14:
                counts &= (excess < 0) | ((excess == 0) & (own < other))
            else:
                path = _pressed(path, -arm / abs(arm), -(abs(arm) + excess / abs(arm)) / 2)
        total += counts * _wedges(path[:-1], path[1:], squares[:, own]).sum(axis=0)
    return np.bincount(level, total, len(heights)).astype(np.float64)


def _sides_of_slices(triangles: Floats, heights: Floats) -> tuple[np.ndarray, Points, Points]:
    """For each side of each slice: the index of its height, its start and its end."""
    levels = triangles[..., 2]
    cut = (levels.min(axis=1) <= heights[:, None]) & (heights[:, None] < levels.max(axis=1))
    level, triangle = np.nonzero(cut)
    points, z = triangles[triangle, :, 0] + 1j * triangles[triangle, :, 1], levels[triangle]
    above, rows = z > heights[level, None], np.arange(len(level))

    def crossing(edges: np.ndarray) -> Points:
        tail = edges.argmax(axis=1)
        tails, heads = (rows, tail), (rows, (tail + 1) % 3)
        shares = (heights[level] - z[tails]) / (z[heads] - z[tails])
        return np.asarray(points[tails] + shares * (points[heads] - points[tails]))

    next_above = np.roll(above, -1, axis=1)
    return level, crossing(above & ~next_above), crossing(~above & next_above)


def _pressed(path: Points, normal: complex, offsets: Floats) -> Points:
    """Paths, one a column, with what lies beyond a line laid on it. That clips their polygon."""
    beyond = (path * normal.conjugate()).real - offsets
    crosses = beyond[:-1] * beyond[1:] < 0
    shares = np.where(crosses, beyond[:-1] / np.where(crosses, -np.diff(beyond, axis=0), 1), 0)
    pressed: Points = np.repeat(path - normal * np.maximum(beyond, 0), 2, axis=0)[:-1]
    pressed[1::2] = np.where(crosses, path[:-1] + shares * np.diff(path, axis=0), pressed[1::2])
    return pressed


def _wedges(starts: Points, ends: Points, squares: Floats) -> Floats:
    """The signed area that each side's triangle with the origin shares with a disc about that."""
    sides = ends - starts
    lengths = np.maximum(np.abs(sides) ** 2, 1e-100)
    nearest = -(starts * sides.conj()).real / lengths
    half = np.sqrt(np.maximum(squares - np.abs(starts + nearest * sides) ** 2, 0) / lengths)
    first, last = (nearest - half).clip(0, 1), (nearest + half).clip(0, 1)
    enters, leaves = starts + first * sides, ends - (1 - last) * sides
    angles = np.angle(enters * starts.conj() + 0.0) + np.angle(ends * leaves.conj() + 0.0)
    return np.asarray(squares * angles + (last - first) * (sides * starts.conj()).imag) / 2
