"""Turning nearly feasible floats into strictly feasible ones."""

import numpy as np

from malfatti.compiled import _core
from malfatti.containers.container import Container, frame_of, geometry_of, periods_of
from malfatti.objective import is_tied, value_at
from malfatti.problem import Problem
from malfatti.support.checks import Floats, Ints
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

    Where there is a choice, radii stay above their `floors`. A radius is negative where centres are
    closer than `spacing`, or where one is not safely inside; see `pull_inside`.
    """
    within = _within_walls(container, centers, radii, margin)
    floors = np.zeros(len(within)) if floors is None else floors
    periods = periods_of(container)
    sizes = np.clip(within, 0.0, periods.shortest / 2)
    return np.minimum(_core.radii_apart(centers, sizes, floors, spacing, periods.compiled), within)


def shrink_for(problem: Problem, centers: Floats, radii: Floats) -> Floats:
    """`shrink_to_fit` for a problem. Tied radii stay in their ratios."""
    floors = None if is_tied(problem) else problem.min_radius
    gaps = {"spacing": problem.spacing, "margin": problem.margin}
    radii = shrink_to_fit(problem.container, centers, radii, floors=floors, **gaps)
    if not is_tied(problem):
        return radii
    return np.minimum(_in_ratio(problem, np.maximum(radii, 0.0)), radii)


def pull_inside(container: Container, centers: Floats, margin: float = 0.0) -> Floats:
    """The centres, wrapped, with any that are not safely inside moved in just enough."""
    frame, periods = frame_of(container), periods_of(container)
    moved = np.array(periods.wrapped(centers))
    walled = np.delete(np.arange(container.dim), periods.axes)
    outside = np.arange(len(moved))
    share = margin / frame.scale
    widest = geometry_of(container).widest_margin / frame.scale if periods.count else 1.0
    for extra in 2.0 ** np.arange(-52, 1, 2):
        outside = outside[
            _within_walls(container, moved[outside], np.zeros(len(outside)), margin) < 0
        ]
        if not len(outside):
            break
        points = (moved[outside] - frame.origin) / frame.scale
        inside = frame.compiled.move_inside(points, share + extra * (widest - share))
        moved[np.ix_(outside, walled)] = (frame.origin + frame.scale * inside)[:, walled]
    return moved


def near_walls(container: Container, centers: Floats, reach: Floats) -> tuple[Ints, Ints]:
    """Each ball with each wall that it may reach; with wall -1 if it is outside an outline."""
    frame = frame_of(container)
    points, sizes = frame.to_frame(centers, reach)
    blur = 1e-9 + 1e3 * EPS * (frame.reach + frame.largest_radius)
    ball, near = frame.compiled.near(points, np.maximum(sizes, 0) + blur).T
    return ball, np.append(frame.wall_numbers, -1)[near]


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
    walls, frame = geometry_of(container).walls, frame_of(container)
    wanted = (radii + margin) * (1 + 4 * EPS) if margin else radii
    reach = walls.planes.shrink(centers, wanted)
    if not walls.flat:
        ball, wall = near_walls(container, centers, reach)
        reach[ball[wall < 0]] = -frame.scale
        curved = wall >= walls.planes.count
        distances = walls.safe_distances(wall[curved], centers[ball[curved]])
        # The frame may put a centre on the wrong side of an edge that is this near, and a file's
        # digits may move it as far, which a ball of radius 0 cannot make up for.
        doubt = 4 * EPS * frame.scale * frame.reach
        distances[distances < margin + doubt] -= doubt
        np.minimum.at(reach, ball[curved], distances)
    if not margin:
        return reach
    return np.where(
        reach < wanted, np.minimum(reach - 4 * EPS * np.abs(reach) - margin, radii), radii
    )
