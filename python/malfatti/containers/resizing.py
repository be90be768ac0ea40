"""The same container at another size."""

from dataclasses import replace

import numpy as np

from malfatti.containers.container import (
    Container,
    geometry_of,
    original_of,
    remembering,
    with_walls,
)
from malfatti.containers.periodic import PeriodicBox
from malfatti.containers.polytope import Polytope
from malfatti.containers.rounds import Cylinder
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.segments import Segments
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.support import checks
from malfatti.support.rounding import EPS


def scaled(container: Container, factor: float) -> Container:
    """About the origin, with its obstacles."""
    original = original_of(container).scaled(factor)
    if isinstance(container, Polytope):
        return remembering(Polytope(container.A, container.b * factor), unit=original.unit)
    if isinstance(container, PeriodicBox):
        return remembering(
            PeriodicBox(container.sides * factor, container.axes), unit=original.unit
        )
    if isinstance(container, Cylinder) and container.periodic:
        tube = Cylinder(container.radius * factor, container.height * factor, periodic=True)
        return remembering(tube, unit=original.unit)
    walls = geometry_of(container).walls
    rounds, obstacles = (
        replace(each, centers=each.centers * factor, radii=each.radii * factor)
        for each in (walls.rounds, walls.obstacles)
    )
    segments, cover = (
        Segments(tuple(tuple(ring * factor for ring in part) for part in each.parts))
        for each in (walls.segments, walls.cover)
    )
    planes = Planes(walls.planes.A, walls.planes.b * factor)
    # Between walls that are not convex, the inscribed ball is dear to find again.
    frame, inscribed = geometry_of(container).frame, None
    if not walls.convex:
        error = 4 * EPS * frame.scale * (frame.reach + frame.largest_radius)
        low, high = container.inradius - error, frame.scale + error
        inscribed = factor * frame.origin, factor * low, factor * high
    walls = Walls(planes, rounds, obstacles, segments, cover)
    return with_walls(type(container), walls, original, inscribed)


def stretchable_axis(container: Container, along: object) -> int:
    """The axis that `along` names, if `with_length` can change the container along it."""
    axis = checks.axis("along", along, container.dim)
    if isinstance(container, Cylinder):
        if axis != 2:
            raise checks.refuse("along", along, "'z' for a cylinder: only its height can change")
    elif not (isinstance(container, Polytope | PeriodicBox) and geometry_of(container).is_box):
        raise InputError(
            "along is for a box along the axes or a cylinder, without obstacles; "
            "leave it out to scale the whole container"
        )
    return axis


def with_length(container: Container, axis: int, length: float) -> Container:
    """A box keeps its lowest corner, and a cylinder its floor."""
    if isinstance(container, Cylinder):
        tube = Cylinder(container.radius, length, container.periodic)
        return remembering(tube, unit=container.unit)
    lower, upper = map(np.array, geometry_of(container).extent())
    upper[axis] = lower[axis] + length
    if isinstance(container, PeriodicBox):
        return remembering(PeriodicBox(upper, container.axes), unit=container.unit)
    axes = np.eye(container.dim)
    box = Polytope(np.vstack([0.0 - axes, axes]), np.append(0.0 - lower, upper))
    return remembering(box, unit=container.unit)
