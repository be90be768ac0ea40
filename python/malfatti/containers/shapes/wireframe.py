"""The lines that show a convex container with round walls in space, as short segments.

Creases are where two walls meet. Contours are where a round wall turns away from the viewer. Each
is laid out whole, and then clipped by the other walls. Lengths are the frame's, and a round wall is
a sphere or an upright cylinder.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from malfatti.containers.frame import Frame
from malfatti.containers.shapes import meetings
from malfatti.containers.shapes.loops import TURN
from malfatti.support.checks import Floats

_ANGLES = np.linspace(0, TURN, 361)
_AROUND = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES), 0 * _ANGLES])
_SLACK = 1e-5  # of the inradius: far above rounding, and far below a pixel


def creases(frame: Frame, edges: Floats, normals: Floats) -> tuple[Floats, Floats]:
    """Their ends and their walls' outward normals, both (e, 2, 3), given those of the hull."""
    walls = frame.walls
    edges, kept = _clipped(frame, edges, ())
    found = [(edges, normals[kept])]
    rounds = range(walls.planes.count, walls.planes.count + walls.rounds.count)
    for pair in ((other, wall) for wall in rounds for other in range(wall)):
        for line in _crease(frame, *pair):
            segments = _clipped(frame, _segments(line), pair)[0]
            middles = segments.mean(axis=1)
            outward = [walls.touch(np.full(len(middles), wall), middles)[1] for wall in pair]
            found.append((segments, np.stack(outward, axis=1)))
    ends, faces = map(np.concatenate, zip(*found, strict=True))
    return ends, faces


def contours(frame: Frame, to_viewer: Floats) -> Floats:
    rounds, found = frame.walls.rounds, [np.empty((0, 2, 3))]
    for wall in range(rounds.count):
        normal = to_viewer * (np.arange(3) < rounds.axes[wall])
        if (length := np.linalg.norm(normal)) > 1e-9:
            offset = float(normal @ rounds.centers[wall] / length)
            for line in _cut_by_plane(frame, wall, normal / length, offset):
                own = (frame.walls.planes.count + wall,)
                found.append(_clipped(frame, _segments(line), own)[0])
    return np.concatenate(found)


def _crease(frame: Frame, first: int, second: int) -> Iterator[Floats]:
    """The second wall is round."""
    planes, rounds = frame.walls.planes, frame.walls.rounds
    wall, other = second - planes.count, first - planes.count
    if other < 0:
        yield from _cut_by_plane(frame, wall, planes.A[first], planes.b[first])
    elif rounds.axes[wall] == rounds.axes[other]:
        center = rounds.centers[wall]
        arm = (rounds.centers[[other]] - center) * rounds.curved_axes(np.array([wall]))
        if arm.any():
            (normal,), (offset,) = meetings.radical_planes(
                arm, rounds.radii[wall], rounds.radii[[other]]
            )
            yield from _cut_by_plane(frame, wall, normal, offset + normal @ center)
    else:
        cylinder, sphere = sorted((wall, other), key=lambda each: rounds.axes[each])
        ring = rounds.centers[cylinder] + rounds.radii[cylinder] * _AROUND
        ring[:, 2] = rounds.centers[sphere, 2]
        squares = rounds.radii[sphere] ** 2 - np.sum((ring - rounds.centers[sphere]) ** 2, axis=1)
        heights = np.outer(np.sqrt(np.maximum(squares, 0)), [0, 0, 1])
        # Each run of points within the sphere, with one more at either end to close the curve.
        within = np.convolve(squares > 0, [1, 1, 1], "same") > 0
        for is_within, run in itertools.groupby(range(len(ring)), within.__getitem__):
            if is_within:
                points = list(run)
                yield from ((ring + way * heights)[points] for way in (1, -1))


def _cut_by_plane(frame: Frame, wall: int, normal: Floats, offset: float) -> Iterator[Floats]:
    rounds = frame.walls.rounds
    center, radius = rounds.centers[wall], rounds.radii[wall]
    if rounds.axes[wall] == 2 and abs(normal[2]) > 1e-9:
        ring = center + radius * _AROUND
        yield ring + np.outer((offset - ring @ normal) / normal[2], [0, 0, 1])
    elif (circle := meetings.circle_on_sphere(center, radius, normal, offset)) is not None:
        if rounds.axes[wall] == 3:
            yield meetings.points_on(circle, _angles_towards_box(frame, circle))
        else:
            for x, y, _ in (circle[0] + circle[1], circle[0] - circle[1]):
                yield np.array([(x, y, frame.lower[2]), (x, y, frame.upper[2])])


def _angles_towards_box(frame: Frame, circle: Floats) -> Floats:
    """Of a circle far larger than the container, only a short arc matters."""
    share = np.linalg.norm(frame.upper - frame.lower) / np.linalg.norm(circle[1])
    x, y = circle[1:] @ -circle[0]
    return np.asarray(np.arctan2(y, x) + (_ANGLES - TURN / 2) * min(float(share), 1.0))


def _segments(line: Floats) -> Floats:
    return np.stack([line[:-1], line[1:]], axis=1)


def _clipped(frame: Frame, segments: Floats, own: tuple[int, ...]) -> tuple[Floats, np.ndarray]:
    """What the walls other than `own` leave of the segments, and which ones those are."""
    planes, rounds = frame.walls.planes, frame.walls.rounds
    first, last = np.zeros(len(segments)), np.ones(len(segments))
    # An edge of the hull that lies on a round wall is a crease too, and is kept only as that.
    within = rounds.inset(-(_SLACK**2) if own else _SLACK**2)
    for wall in set(range(rounds.count)).difference(each - planes.count for each in own):
        enters, leaves = meetings.stretches_within(segments, within, wall)
        first, last = np.maximum(first, enters), np.minimum(last, leaves)
    if own:  # the hull's edges keep to the planes already
        before, after = np.moveaxis(planes.b + _SLACK - segments @ planes.A.T, 1, 0)
        crossing = before / np.where(before == after, 1e-100, before - after)
        first = np.maximum(first, np.where(before < after, crossing, 0).max(axis=1, initial=0))
        last = np.minimum(last, np.where(before >= after, crossing, 1).min(axis=1, initial=1))
    kept = last - first > 10 * _SLACK
    shares = np.column_stack([first, last])[kept, :, None]
    return segments[kept, :1] + shares * np.diff(segments[kept], axis=1), kept
