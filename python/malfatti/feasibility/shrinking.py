"""Turning nearly feasible floats into strictly feasible ones."""

import numpy as np

from malfatti.compiled import _core
from malfatti.containers.container import Container, frame_of, geometry_of
from malfatti.objective import is_tied, value_at
from malfatti.problem import Problem
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS


def shrink_to_fit(
    container: Container,
    centers: Floats,
    radii: Floats,
    *,
    spacing: float = 0.0,
    margin: float = 0.0,
    floors: Floats | None = None,
) -> Floats:
    """The radii, reduced until the packing passes any exact or floating-point check.

    The centres must lie inside; see `pull_inside`. Where there is a choice, radii stay above their
    `floors`. A radius is negative where centres are closer than `spacing`.
    """
    within = np.maximum(_within_walls(container, centers, radii, margin), 0.0)
    return _core.radii_apart(centers, within, 0 * within if floors is None else floors, spacing)


def shrink_for(problem: Problem, centers: Floats, radii: Floats) -> Floats:
    """`shrink_to_fit` for a problem. Tied radii stay in their ratios."""
    floors = None if is_tied(problem) else problem.min_radius
    gaps = {"spacing": problem.spacing, "margin": problem.margin}
    radii = shrink_to_fit(problem.container, centers, radii, floors=floors, **gaps)
    return _in_ratio(problem, radii) if is_tied(problem) and radii.min() >= 0 else radii


def pull_inside(container: Container, centers: Floats, margin: float = 0.0) -> Floats:
    """The centres, with any that are not safely inside moved in, by as little as will do."""
    frame, moved = frame_of(container), np.array(centers)
    outside = np.arange(len(moved))
    share = margin / frame.scale
    for extra in 2.0 ** np.arange(-52, 1, 2):
        outside = outside[
            _within_walls(container, moved[outside], np.zeros(len(outside)), margin) < 0
        ]
        if not len(outside):
            break
        points = (moved[outside] - frame.origin) / frame.scale
        inside = frame.compiled.move_inside(points, share + extra * (1 - share))
        moved[outside] = frame.origin + frame.scale * inside
    return moved


def _in_ratio(problem: Problem, limits: Floats) -> Floats:
    """The largest radii `ratios * s` within the limits."""
    size = value_at(problem, limits)
    while np.any(problem.ratios * size > limits):
        size = float(np.nextafter(size, 0))
    radii = problem.ratios * size
    # Where the bounds leave no range, no float s may hit them all.
    return np.where(limits >= problem.min_radius, np.maximum(radii, problem.min_radius), radii)


def _within_walls(container: Container, centers: Floats, radii: Floats, margin: float) -> Floats:
    """The radii, cut to keep to the walls beyond doubt; negative where a centre does not."""
    geometry = geometry_of(container)
    walls, frame = geometry.walls, geometry.frame
    wanted = (radii + margin) * (1 + 4 * EPS) if margin else radii
    reach = walls.planes.shrink(centers, wanted)
    if not walls.flat:
        points, sizes = frame.to_frame(centers, reach)
        blur = (
            1e-9
            + 1e3
            * EPS
            * np.abs(np.append(frame.origin / frame.scale, frame.upper - frame.lower)).sum()
        )
        ball, near = frame.compiled.near(points, np.maximum(sizes, 0) + blur).T
        astray = near == frame.walls.count
        reach[ball[astray]] = -frame.scale
        ball, wall = ball[~astray], frame.wall_numbers[near[~astray]]
        curved = wall >= walls.planes.count
        np.minimum.at(
            reach, ball[curved], walls.safe_distances(wall[curved], centers[ball[curved]])
        )
    if not margin:
        return reach
    return np.where(
        reach < wanted, np.minimum(reach - 4 * EPS * np.abs(reach) - margin, radii), radii
    )
