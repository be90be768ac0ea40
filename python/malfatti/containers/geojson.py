"""Polygons as Shapely and GeoJSON have them: an outer ring, then the rings of any holes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from malfatti.containers.convex.vertices import HULL_HINT
from malfatti.containers.limits import show_point
from malfatti.errors import InputError
from malfatti.support import checks
from malfatti.support.checks import Floats


def as_geometry(value: Any) -> Mapping[str, Any] | None:
    """The GeoJSON form of anything that acts like a polygon; None for plain points."""
    if hasattr(value, "exterior") and hasattr(value.exterior, "coords"):
        rings = [value.exterior, *getattr(value, "interiors", ())]
        return {"type": "Polygon", "coordinates": [list(ring.coords) for ring in rings]}
    geometry = getattr(value, "__geo_interface__", value)
    return geometry if isinstance(geometry, Mapping) else None


def outer_ring(geometry: Mapping[str, Any], hull: bool) -> Floats:
    """The vertices of the outer ring, in order; with `hull`, those of all parts."""
    parts = [[ring(each, "a polygon's ring") for each in rings] for rings in polygons(geometry)]
    if not hull and len(parts) > 1:
        raise InputError(
            f"the container is not convex: it has {len(parts)} parts, the second at vertex "
            f"{show_point(parts[1][0][0])}; {HULL_HINT}"
        )
    if not hull and len(parts[0]) > 1:
        raise InputError(
            "the container is not convex: it has a hole, at vertex "
            f"{show_point(parts[0][1][0])}; {HULL_HINT}"
        )
    return np.vstack([rings[0] for rings in parts])


def polygons(geometry: Mapping[str, Any]) -> list[list[object]]:
    """The rings of each, as they were given."""
    found = [rings for rings in _polygons(geometry) if rings]
    if not found:
        raise InputError("the container is empty: the geometry holds no polygon")
    return found


def _polygons(geometry: object) -> list[list[object]]:
    fields = fields_of(geometry)
    match str(fields.get("type")).strip().lower():
        case "polygon":
            return [listed(fields, "coordinates")]
        case "multipolygon":
            return [listed({"rings": rings}, "rings") for rings in listed(fields, "coordinates")]
        case "linestring" | "linearring":
            return [[listed(fields, "coordinates")]]
        case "feature":
            return [] if fields.get("geometry") is None else _polygons(fields["geometry"])
        case "featurecollection":
            return [each for part in listed(fields, "features") for each in _polygons(part)]
        case "geometrycollection":
            return [each for part in listed(fields, "geometries") for each in _polygons(part)]
    raise checks.refuse("the geometry's type", fields.get("type"), "'Polygon'")


def fields_of(geometry: object) -> dict[str, Any]:
    """Under keys in lower case."""
    if not isinstance(geometry, Mapping):
        raise checks.refuse("a geometry", geometry, "a GeoJSON object")
    return {str(key).lower(): value for key, value in geometry.items()}


def listed(fields: Mapping[str, object], key: str) -> list[object]:
    parts = fields.get(key)
    if not isinstance(parts, list | tuple):
        raise checks.refuse(f"the geometry's {key}", parts, "a list")
    return list(parts)


def ring(given: object, name: str) -> Floats:
    corners = checks.floats(name, given)
    if corners.size == 0:
        raise InputError("the container is empty: its outline has no vertices")
    if corners.ndim != 2 or corners.shape[1] not in (2, 3):
        raise checks.refuse(name, given, "a list of (x, y) points")
    if np.any(corners[:, 2:] != corners[0, 2:]):
        raise InputError("the polygon's z varies; give its vertices as (x, y)")
    return corners[:, :2]
