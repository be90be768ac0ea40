"""Containers from the plain values that our files hold."""

import contextlib
from typing import Any

import numpy as np

from malfatti.containers import geojson
from malfatti.containers.container import Container, geometry_of, with_walls
from malfatti.containers.outline import Outline, checked_segments
from malfatti.containers.periodic import PeriodicBox
from malfatti.containers.polytope import Polytope
from malfatti.containers.rounds import Ball, Cylinder
from malfatti.containers.walls.planes import Planes
from malfatti.containers.walls.rounds import Rounds
from malfatti.containers.walls.walls import Walls
from malfatti.errors import InputError
from malfatti.support import checks

_CURVED = ("rounds", "obstacles", "outline")
_RECIPES = ("from_vertices", "simplex", "regular_polygon")


def from_stored(fields: object) -> Container:
    """The inverse of `Geometry.stored`."""
    if isinstance(fields, dict) and "periods" in fields:
        return _periodic(fields)
    if not isinstance(fields, dict) or not any(name in fields for name in _CURVED):
        return _polytope(fields)
    if unknown := set(fields).difference(_CURVED, "Ab", ["cover"]):
        raise InputError(f"the container has walls of an unknown kind, {min(unknown)!r}")
    kinds: dict[str, Any] = {
        name: _rounds(fields[name], name) for name in _CURVED[:2] if name in fields
    }
    dims = {kind.centers.shape[1] for kind in kinds.values()}
    for kind, name in (("segments", "outline"), ("cover", "cover")):
        if name in fields:
            kinds[kind] = checked_segments(
                geojson.polygons({"type": "MultiPolygon", "coordinates": fields[name]})
            )
            dims.add(2)
    if "A" in fields or "b" in fields:
        kinds["planes"] = _planes(fields)
        dims.add(kinds["planes"].A.shape[1])
    if len(dims) > 1:
        raise InputError(f"the container's walls differ in dimension: {sorted(dims)}")
    return _as_its_kind(Walls.of(dims.pop(), **kinds))


def _periodic(fields: dict[str, Any]) -> Container:
    """A box or a cylinder, which must have just these walls."""
    periods = np.atleast_1d(checks.floats("periods", fields["periods"]))
    container: Container | None = None
    with contextlib.suppress(IndexError, TypeError, ValueError):
        if "rounds" in fields:
            radius = _rounds(fields["rounds"], "rounds").radii[0]
            container = Cylinder(radius, periods[2], periodic=True)
        else:
            sides, ends = np.array(periods), np.asarray(fields.get("b", []))
            sides[periods == 0] = ends[len(ends) // 2 :]
            container = PeriodicBox(sides, np.flatnonzero(periods))
    if container is None or geometry_of(container).stored() != fields:
        raise InputError("the periods and the walls make neither a periodic box nor a cylinder")
    return container


def _polytope(fields: Any) -> Polytope:
    """A and b decide. The constructor, if it gives them again, restores the frame and vertices."""
    A, b = (checks.floats(name, checks.field(fields, name)) for name in "Ab")
    for constructor in set(_RECIPES).intersection(fields):
        with contextlib.suppress(InputError):
            rebuilt: Polytope = getattr(Polytope, constructor)(fields[constructor])
            if np.array_equal(rebuilt.A, A) and np.array_equal(rebuilt.b, b):
                return rebuilt
    return Polytope(A, b)


def _planes(fields: object) -> Planes:
    A, b = (checks.floats(name, checks.field(fields, name)) for name in "Ab")
    if A.ndim != 2 or b.shape != A.shape[:1]:
        raise InputError(f"A and b do not match: their shapes are {A.shape} and {b.shape}")
    return Planes(A, b)


def _rounds(fields: object, name: str) -> Rounds:
    centers, radii = (
        checks.floats(f"the {name}' {part}", checks.field(fields, part))
        for part in ("centers", "radii")
    )
    if (
        centers.ndim != 2
        or not centers.size
        or radii.shape != centers.shape[:1]
        or np.any(radii < 0)
    ):
        raise InputError(f"the {name} must each have a centre and a radius that is not negative")
    if name == "obstacles":
        return Rounds.spheres(centers, radii, inside=False)
    axes = checks.floats("the rounds' axes", checks.field(fields, "axes"))
    if axes.shape != radii.shape or not np.isin(axes, range(1, centers.shape[1] + 1)).all():
        raise checks.refuse("the rounds' axes", axes, "a number of coordinates for each")
    return Rounds(centers, radii, axes.astype(np.int64), inside=True)


def _as_its_kind(walls: Walls) -> Container:
    if walls.count == walls.segments.count:
        return with_walls(Outline, walls)
    if walls.count == walls.rounds.count == 1:
        return with_walls(Ball, walls)
    container = with_walls(Container, walls)
    if (walls.dim, walls.count, walls.planes.count, walls.rounds.count) == (3, 3, 2, 1):
        with contextlib.suppress(InputError):
            if (cylinder := Cylinder(walls.rounds.radii[0], walls.planes.b[1])) == container:
                return cylinder
    return container
