"""Where round walls meet lines, planes and each other."""

import numpy as np

from malfatti.containers.walls.rounds import Rounds
from malfatti.support.checks import Floats


def stretches_within(segments: Floats, rounds: Rounds, wall: int) -> tuple[Floats, Floats]:
    """Where each segment's line enters and leaves a round wall, with its ends at 0 and 1.

    The two are equal for a line that misses it.
    """
    axes = slice(rounds.axes[wall])
    arms, sides = (
        (segments[:, 0] - rounds.centers[wall])[:, axes],
        np.diff(segments, axis=1)[:, 0, axes],
    )
    # A line along a cylinder gets a stretch far beyond its ends, or none.
    squares = np.maximum(np.sum(sides**2, axis=1), 1e-100)
    nearest = -np.sum(arms * sides, axis=1) / squares
    room = rounds.radii[wall] ** 2 - np.sum((arms + nearest[:, None] * sides) ** 2, axis=1)
    half = np.sqrt(np.maximum(room, 0) / squares)
    return nearest - half, nearest + half


def radical_planes(arms: Floats, radius: float, radii: Floats) -> tuple[Floats, Floats]:
    """Unit normals and offsets of the planes where a sphere at the origin meets those at `arms`.

    On a plane's inner side, the other ball lies within the first. Beyond it, the reverse holds.
    """
    lengths = np.linalg.norm(arms, axis=1)
    return arms / lengths[:, None], (lengths + (radius - radii) * (radius + radii) / lengths) / 2


def circle_on_sphere(center: Floats, radius: float, normal: Floats, offset: float) -> Floats | None:
    """In space, the circle that a plane cuts: its centre and two perpendicular radii, as rows.

    The first radius is level, so that the second leads to the highest or lowest point.
    """
    depth = offset - normal @ center
    if abs(depth) >= radius:
        return None
    level = np.array([-normal[1], normal[0], 0.0] if normal[:2].any() else [1.0, 0.0, 0.0])
    level *= np.sqrt((radius - depth) * (radius + depth)) / np.hypot.reduce(level)
    return np.array([center + depth * normal, level, np.cross(normal, level)])


def points_on(circle: Floats, angles: Floats) -> Floats:
    return np.column_stack([np.ones(len(angles)), np.cos(angles), np.sin(angles)]) @ circle
