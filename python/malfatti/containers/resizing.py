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
from malfatti.containers.outline import Outline, checked_segments
from malfatti.containers.periodic import PeriodicBox
from malfatti.containers.polytope import Polytope
from malfatti.containers.rounds import Cylinder
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.rounds import Rounds
from malfatti.containers.walls.segments import Segments
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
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


def can_grow(container: Container, axis: int) -> bool:
    """Whether it is a box, or a cylinder along this axis, but for obstacles."""
    geometry = geometry_of(container)
    walls = geometry.walls
    if walls.periods.count:
        return axis == 2 or not walls.rounds.count
    is_tube = walls.dim == 3 and axis == 2 and walls.rounds.axes.tolist() == [2]
    return geometry.is_box or (is_tube and not walls.planes.A[:, :2].any())


def with_length(container: Container, axis: int, length: float) -> Container:
    """From its low end, the container cut off at this length, or grown to it if it `can_grow`.

    Raises `InputError` if that leaves no room.
    """
    if isinstance(container, Cylinder) and axis == 2:
        tube = Cylinder(container.radius, length, container.periodic)
        return remembering(tube, unit=container.unit)
    geometry = geometry_of(container)
    walls, (lower, upper) = geometry.walls, map(np.array, geometry.extent())
    end, grows = lower[axis] + length, can_grow(container, axis)
    if not grows and length >= upper[axis] - lower[axis]:
        return container
    upper[axis] = end
    if isinstance(container, PeriodicBox):
        return remembering(PeriodicBox(upper, container.axes), unit=container.unit)
    axes = np.eye(container.dim)
    if geometry.is_box:
        walls = replace(
            walls, planes=Planes(np.vstack([0.0 - axes, axes]), np.append(0.0 - lower, upper))
        )
    elif walls.segments.count:
        segments, cover = (_clipped(each, axis, end) for each in (walls.segments, walls.cover))
        walls = replace(walls, segments=segments, cover=cover)
    else:
        kept = walls.planes.A[:, axis] <= (0 if grows else np.inf)
        others = Planes(walls.planes.A[kept], walls.planes.b[kept])
        walls = replace(walls, planes=others.joined(Planes(axes[[axis]], np.array([end]))))
    centers, radii = walls.obstacles.centers, walls.obstacles.radii
    before = centers[:, axis] - radii <= end
    walls = replace(walls, obstacles=Rounds.spheres(centers[before], radii[before], inside=False))
    if walls.flat:
        return remembering(Polytope(walls.planes.A, walls.planes.b), unit=container.unit)
    # It keeps its place on the page or the map, but the file's curves are no longer its walls.
    original = replace(original_of(container), curves=(), written=None)
    return with_walls(Outline if walls.are_only("segments") else Container, walls, original)


def _clipped(segments: Segments, axis: int, end: float) -> Segments:
    """The part of an outline below `end`."""
    import shapely

    if not segments.count:
        return segments
    unit = 2.0 ** np.frexp(np.abs(segments.starts).max())[1]  # keeps GEOS's products in range
    parts = segments.moved(np.zeros(2), unit).parts
    corner = [2.0, 2.0]
    corner[axis] = end / unit
    # Holes may cut the inside in two, which is not valid to GEOS.
    whole = shapely.make_valid(shapely.MultiPolygon([(part[0], part[1:]) for part in parts]))
    pieces = shapely.get_parts(shapely.intersection(whole, shapely.box(-2, -2, *corner)))
    polygons = [
        [unit * np.array(ring.coords) for ring in (piece.exterior, *piece.interiors)]
        for piece in pieces
        if piece.area > 0
    ]
    if not polygons:
        raise InputError("nothing of the outline is left at that length")
    return checked_segments(polygons)
