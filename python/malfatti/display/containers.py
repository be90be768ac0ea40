"""A container in a few words."""

from collections.abc import Callable

import numpy as np

from malfatti.containers.container import Container, geometry_of
from malfatti.containers.walls.walls import Walls
from malfatti.support.wording import count


def container_name(container: Container) -> str:
    """Such as "a disc of radius 3 with 2 obstacles"."""
    walls = geometry_of(container).walls
    if walls.periods.count:
        return periodic_name(container)
    name, features = _outline(walls) if walls.segments.count else _convex_part(walls)
    features = [*features, (walls.obstacles.count, "obstacle")]
    counted = [count(number, noun) for number, noun in features if number]
    return f"{name} with {_listed(counted)}" if counted else name


def periodic_name(container: Container, show: Callable[[float], str] = "{:.10g}".format) -> str:
    """Such as "a periodic 10 x 10 box", or "a box of 10 x 4 that is periodic along x"."""
    geometry = geometry_of(container)
    walls, sides = geometry.walls, [show(side) for side in geometry.extent()[1].tolist()]
    if walls.rounds.count:
        radius = show(float(walls.rounds.radii[0]))
        return f"a periodic cylinder of radius {radius} and height {sides[2]}"
    if walls.dim == 1:
        return f"a periodic interval of length {sides[0]}"
    if not walls.count:
        return f"a periodic {' x '.join(sides)} box"
    axes = ["xyz"[axis] if walls.dim <= 3 else f"axis {axis}" for axis in walls.periods.axes]
    return f"a box of {' x '.join(sides)} that is periodic along {_listed(axes)}"


def _listed(words: list[str]) -> str:
    *others, last = words
    return f"{', '.join(others)}{' and ' if others else ''}{last}"


def _outline(walls: Walls) -> tuple[str, list[tuple[int, str]]]:
    parts = len(walls.segments.parts)
    name = "an outline" if parts == 1 else f"an outline of {count(parts, 'part')}"
    return name, [(walls.segments.count, "edge"), (len(walls.segments.rings) - parts, "hole")]


def _convex_part(walls: Walls) -> tuple[str, list[tuple[int, str]]]:
    planes, rounds, dim = walls.planes, walls.rounds, walls.dim
    if not rounds.count:
        return f"a {dim}-D container", [(planes.count, "wall")]
    radius = rounds.radii[0]
    if (planes.count, rounds.count) == (0, 1):
        if dim == 1:
            return f"an interval of length {2 * radius:.10g}", []
        ball = {2: "a disc", 3: "a sphere"}.get(dim, f"a {dim}-D ball")
        return f"{ball} of radius {radius:.10g}", []
    if rounds.axes.tolist() == [2] and np.array_equal(planes.A, [[0, 0, -1], [0, 0, 1]]):
        return f"a cylinder of radius {radius:.10g} and height {planes.b.sum():.10g}", []
    return f"a {dim}-D container", [(rounds.count, "round wall"), (planes.count, "flat wall")]
