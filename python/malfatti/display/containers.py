"""A container in a few words."""

import numpy as np

from malfatti.containers.container import Container, geometry_of
from malfatti.containers.walls.walls import Walls
from malfatti.support.wording import count


def container_name(container: Container) -> str:
    """Such as "a disc of radius 3 with 2 obstacles"."""
    walls = geometry_of(container).walls
    name, features = _outline(walls) if walls.segments.count else _convex_part(walls)
    features = [*features, (walls.obstacles.count, "obstacle")]
    counted = [count(number, noun) for number, noun in features if number]
    if not counted:
        return name
    *others, last = counted
    return f"{name} with {', '.join(others)}{' and ' if others else ''}{last}"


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
