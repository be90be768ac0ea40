"""A container in a few words, as a person would name it."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from malfatti.containers.container import Container, geometry_of
from malfatti.containers.geometry import Geometry
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.support.checks import Floats
from malfatti.support.wording import count, size_text

_Named: TypeAlias = tuple[str, list[tuple[int, str]]]  # a name, and what it has how many of

_SAME = 1e-9  # relative; lengths that differ by less would be printed alike
_MOST_CORNERS = 100  # more may be costly to find
_MOST_SIDES_LISTED = 6
_POLYGONS = {3: "triangle", 4: "quadrilateral", 5: "pentagon", 6: "hexagon", 8: "octagon"}


def container_name(container: Container) -> str:
    """Such as "a 30 x 20 mm rectangle", or "a disc of radius 3 with 2 obstacles"."""
    geometry, unit = geometry_of(container), container.unit
    walls = geometry.walls
    if walls.periods.count:
        return periodic_name(container)
    if _is_ring(walls):
        outer, inner = (_lengths(each.radii, unit) for each in (walls.rounds, walls.obstacles))
        shape = "a ring" if walls.dim == 2 else "a shell"
        return f"{shape} of outer radius {outer} and inner radius {inner}"
    describe = _outline if walls.segments.count else _round if walls.rounds.count else _polytope
    name, features = describe(geometry, unit)
    features = [*features, (walls.obstacles.count, "obstacle")]
    counted = [count(number, noun) for number, noun in features if number]
    return f"{name} with {_listed(counted)}" if counted else name


def periodic_name(container: Container, show: Callable[[float], str] = "{:.10g}".format) -> str:
    """Such as "a periodic 10 x 10 box", or "a box of 10 x 4 that is periodic along x"."""
    geometry, unit = geometry_of(container), f" {container.unit}" if container.unit else ""
    walls, sides = geometry.walls, [show(side) for side in geometry.extent()[1].tolist()]
    if walls.rounds.count:
        radius = show(float(walls.rounds.radii[0]))
        return f"a periodic cylinder of radius {radius}{unit} and height {sides[2]}{unit}"
    size = " x ".join(sides) + unit
    if walls.dim == 1:
        return f"a periodic interval of length {size}"
    if not walls.count:
        return f"a periodic {size} box"
    axes = [axis_name(axis, walls.dim) for axis in walls.periods.axes]
    return f"a box of {size} that is periodic along {_listed(axes)}"


def axis_name(axis: int, dim: int) -> str:
    return "xyz"[axis] if dim <= 3 else f"axis {axis}"


def _listed(words: list[str]) -> str:
    *others, last = words
    return f"{', '.join(others)}{' and ' if others else ''}{last}"


def _a(words: str) -> str:
    """Eight, eleven and eighteen are spoken with a vowel first."""
    return f"{'an' if re.match(r'[aeio8]|1[18](?:[0-9]{3})*(?![0-9])', words) else 'a'} {words}"


def _lengths(sides: Iterable[float], unit: str | None) -> str:
    return " x ".join(f"{side:.10g}" for side in sides) + (f" {unit}" if unit else "")


def _alike(lengths: Floats) -> bool:
    return bool(np.ptp(lengths) <= _SAME * lengths.max())


def _is_ring(walls: Walls) -> bool:
    rounds, hole = walls.rounds, walls.obstacles
    if walls.dim < 2 or (walls.count, rounds.count, hole.count) != (2, 1, 1):
        return False
    return bool(np.abs(rounds.centers - hole.centers).max() <= _SAME * rounds.radii[0])


def _outline(geometry: Geometry, unit: str | None) -> _Named:
    segments = geometry.walls.segments
    parts = len(segments.parts)
    holes = len(segments.rings) - parts, "hole"
    if parts == 1 and (name := _plain_polygon(segments.rings[0], unit)):
        return name, [holes]
    size = f"{size_text(np.ptp(geometry.extent(), axis=0), unit)} " if unit else ""
    name = _a(f"{size}outline") + (f" of {count(parts, 'part')}" if parts > 1 else "")
    return name, [(segments.count, "edge"), holes]


def _polytope(geometry: Geometry, unit: str | None) -> _Named:
    dim, walls = geometry.walls.dim, geometry.walls.planes.count
    if geometry.is_box:
        return _box(np.ptp(geometry.extent(), axis=0), unit), []
    if dim == 2 and walls <= _MOST_CORNERS:
        with suppress(InputError):  # too thin for its corners to be found
            corners = geometry.hull.region().polygons[0][0]
            # A wall that only touches a corner repeats it.
            corners = corners[_chords(corners, 1) > _SAME * geometry.inradius]
            if name := _plain_polygon(corners, unit):
                return name, []
            if len(corners) in _POLYGONS:
                return _a(_POLYGONS[len(corners)]), []
            walls = len(corners)
    if dim == 2:
        return "a polygon", [(walls, "side")]
    if walls == dim + 1:
        return "a tetrahedron" if dim == 3 else _a(f"{dim}-D simplex"), []
    return "a polyhedron" if dim == 3 else _a(f"{dim}-D polytope"), [(walls, "wall")]


def _box(sides: Floats, unit: str | None) -> str:
    dim, size = len(sides), _lengths(sides, unit)
    if dim == 1:
        return f"an interval of length {size}"
    if dim == 2:
        return _a(f"{size} {'square' if _alike(sides) else 'rectangle'}")
    if _alike(sides):
        return _a(f"{'' if dim == 3 else f'{dim}-D '}cube of side {_lengths(sides[:1], unit)}")
    return _a(f"{size} box" if dim <= _MOST_SIDES_LISTED else f"{dim}-D box")


def _chords(corners: Floats, step: int) -> Floats:
    chords: Floats = np.hypot(*(np.roll(corners, -step, axis=0) - corners).T)
    return chords


def _plain_polygon(corners: Floats, unit: str | None) -> str | None:
    """A triangle, a rectangle or a regular polygon, however it is turned."""
    sides, n = _chords(corners, 1), len(corners)
    on_circle = n <= _MOST_CORNERS and _alike(np.hypot(*(corners - corners.mean(axis=0)).T))
    if on_circle and n == 4:
        width, height = np.abs(corners[1] - corners[0])
        return _box(sides[:2] if width >= height else sides[1:3], unit)
    if on_circle and _alike(sides):
        shape = "equilateral triangle" if n == 3 else f"regular {_POLYGONS.get(n, f'{n}-gon')}"
        return _a(f"{shape} of side {_lengths(sides[:1], unit)}")
    return "a triangle" if n == 3 else None


def _round(geometry: Geometry, unit: str | None) -> _Named:
    walls = geometry.walls
    planes, rounds, dim = walls.planes, walls.rounds, walls.dim
    radius = _lengths(rounds.radii[:1], unit)
    if rounds.axes.tolist() == [dim]:
        if dim == 1:
            return _box(np.ptp(geometry.extent(), axis=0), unit), []
        if shape := _part_of_ball(walls):
            return _a(f"{shape} of radius {radius}"), []
    if rounds.axes.tolist() == [2] and np.array_equal(planes.A, [[0, 0, -1], [0, 0, 1]]):
        return f"a cylinder of radius {radius} and height {_lengths([planes.b.sum()], unit)}", []
    return _a(f"{dim}-D container"), [(rounds.count, "round wall"), (planes.count, "flat wall")]


def _part_of_ball(walls: Walls) -> str | None:
    """A whole ball, or a half or a quarter of one."""
    planes, rounds, dim = walls.planes, walls.rounds, walls.dim
    with np.errstate(all="ignore"):  # a row of zeros cuts nothing
        depths = (planes.b - planes.A @ rounds.centers[0]) / planes.norms / rounds.radii[0]
    cuts = depths < 1 - _SAME
    normals = planes.A[cuts] / planes.norms[cuts, None]
    if not cuts.any():
        return {2: "disc", 3: "sphere"}.get(dim, f"{dim}-D ball")
    if np.abs(depths[cuts]).max() > _SAME:
        return None
    if len(normals) == 1:
        return {2: "semicircle", 3: "hemisphere"}.get(dim)
    is_quarter = dim == len(normals) == 2 and abs(normals[0] @ normals[1]) <= _SAME
    return "quarter circle" if is_quarter else None
