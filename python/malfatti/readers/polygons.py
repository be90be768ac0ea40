"""What points and rings make: a polytope where they are convex, and otherwise an outline."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from malfatti.containers import geojson
from malfatti.containers.container import Container, geometry_of
from malfatti.containers.convex.vertices import HULL_HINT
from malfatti.containers.outline import Outline
from malfatti.containers.polytope import Polytope
from malfatti.errors import InputError
from malfatti.readers import units
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS
from malfatti.support.wording import count

# What becomes of a shape that is not convex. "refuse" is for `read_polytope`. With "rings", a ring
# of a polygon format is an outline, and with "outline" so is a bare list of vertices.
Concave: TypeAlias = Literal["refuse", "hull", "rings", "outline"]

_SURVEY = 1e-5  # a survey foot is a foot within this


class Found(NamedTuple):
    container: Container
    reading: str  # what the file was taken to be
    warnings: tuple[str, ...] = ()
    names_dimension: bool = True


def concave_rule(*, hull: bool, outline: bool) -> Concave:
    if hull and outline:
        raise InputError("give --hull or --outline (hull= or outline= in Python), not both")
    return "hull" if hull else "outline" if outline else "rings"


def from_points(points: Floats, concave: Concave, remark: str = "") -> Found:
    """From a bare list, which may be in any order unless it is said to be an outline."""
    is_planar = points.ndim == 2 and points.shape[1] == 2
    if concave == "outline":
        if not is_planar:
            raise InputError(
                f"an outline takes rows of x and y, and these have shape {points.shape}"
            )
        return Found(from_rings([[points]]), f"an outline through {len(points):,} vertices{remark}")
    hull = concave == "hull"
    try:
        polytope = Polytope.from_vertices(points, hull=hull)
    except InputError as error:
        if concave == "rings" and is_planar and str(error).endswith(HULL_HINT):
            hint = "outline=True (--outline) joins the vertices in their order"
            raise InputError(
                f"{str(error).removesuffix(HULL_HINT)}{hint}, and {HULL_HINT}"
            ) from None
        raise
    reading = f"{'the hull of ' * hull}{len(points):,} {'points' if hull else 'vertices'}{remark}"
    return Found(polytope, reading)


def from_parts(parts: list[list[Floats]], concave: Concave, name: str) -> Found:
    """Each part is an outer ring and then its holes. `name` is the format that they came in."""
    if concave in ("refuse", "hull"):
        geometry = {"type": "MultiPolygon", "coordinates": parts}
        return Found(Polytope.from_vertices(geometry, hull=concave == "hull"), name)
    container = from_rings(parts)
    if isinstance(container, Polytope):
        return Found(container, name)
    return Found(container, f"{name}: {described(container)}", names_dimension=False)


def from_rings(parts: Sequence[Sequence[object]]) -> Container:
    """Each part is an outer ring and then its holes."""
    if len(parts) == len(parts[0]) == 1:
        ring = geojson.ring(parts[0][0], "the outline")
        if _is_convex(ring):
            with suppress(InputError):  # the outline names any fault in its own terms
                return Polytope.from_vertices({"type": "Polygon", "coordinates": [ring.tolist()]})
    return Outline.from_shape({"type": "MultiPolygon", "coordinates": parts})


def unit_and_factor(stated: str | None, scale: float) -> tuple[str | None, float]:
    """The container's unit, and what to multiply by a file whose own is `scale` times `stated`."""
    unit = units.of_container() or stated
    units.agree_on(unit, is_containers=True)
    factor = scale * (float(units.factor(stated, unit)) if stated and unit else 1.0)
    # Survey feet keep their numbers: far from the origin, a conversion would move the plot.
    return unit, 1.0 if abs(factor - 1) < _SURVEY else factor


def described(container: Container) -> str:
    walls = geometry_of(container).walls
    if parts := walls.segments.parts:
        text = f"an outline of {count(walls.segments.count, 'edge')}"
        text += f" in {len(parts):,} parts" * (len(parts) > 1)
    else:
        text = (
            "a disc" if walls.rounds.count else f"a polygon of {count(walls.planes.count, 'edge')}"
        )
    holes = {"hole": sum(map(len, parts)) - len(parts), "round obstacle": walls.obstacles.count}
    inside = " and ".join(count(number, name) for name, number in holes.items() if number)
    return f"{text} with {inside}" if inside else text


def _is_convex(ring: Floats) -> bool:
    """But for the rounding of its corners. The hull would hide any dent, however slight."""
    import shapely

    corners = shapely.points(ring / 2.0 ** np.frexp(np.abs(ring).max(initial=0))[1])
    rim = shapely.convex_hull(shapely.multipoints(corners)).boundary
    shapely.prepare(rim)
    return bool(shapely.dwithin(rim, corners, 8 * EPS).all())
