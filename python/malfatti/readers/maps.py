"""The areas of a map, in GeoJSON or the like: chosen by name, joined, and in the map's unit."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from malfatti.containers import geojson
from malfatti.containers.limits import show_point
from malfatti.errors import InputError
from malfatti.readers import polygons, units
from malfatti.readers.choices import LAYER_OPTION, Names, given_names, key, listed
from malfatti.readers.polygons import Concave, Found
from malfatti.support.checks import Floats

GEOJSON = "a GeoJSON polygon"

_DEGREES = re.compile(r"(?i)CRS:?84$|EPSG\W+(?:0/)?4326$")
_SLIVER = 1e-3  # of the smaller one: neighbours that overlap by no more were meant to adjoin


class _Member(NamedTuple):
    kind: str
    geometry: Mapping[str, Any]
    properties: Mapping[str, Any]  # of its feature, with its id

    @property
    def names(self) -> list[str]:
        """Its name first."""
        pairs = sorted(self.properties.items(), key=lambda pair: pair[0].lower() != "name")
        return [str(value) for _, value in pairs if isinstance(value, str | int) and value != ""]

    @property
    def label(self) -> str:
        return f"named {self.names[0]!r}" if self.names else "without a name"


_Area: TypeAlias = tuple[_Member, list[Floats]]  # with its outer ring and its holes


def is_geojson(document: object) -> bool:
    keys = set(geojson.fields_of(document)) if isinstance(document, Mapping) else set()
    return "type" in keys and bool(keys & {"coordinates", "geometry", "features", "geometries"})


def from_map(
    document: Mapping[str, Any], concave: Concave, name: str, layer: Names = None
) -> Found:
    """`name` is the format that it came in."""
    skipped, members = Counter[str](), list(_members(document, {}))
    if layer is not None:
        members = _named(members, layer, skipped)
    areas = _areas(members, concave, skipped, has_altitudes=name == GEOJSON)
    stated, scale, warnings = _unit_of(document)
    unit, factor = polygons.unit_and_factor(stated, scale) if stated else (None, 1.0)
    parts = [[factor * ring for ring in rings] for _, rings in areas]
    notes = [f"skipped {listed(skipped)}"] if skipped else []
    if len(parts) > 1 and len(joined := _joined(parts, [each for each, _ in areas], concave)) < len(
        parts
    ):
        notes.insert(0, f"joined {len(parts):,} adjoining areas into {len(joined):,}")
        parts = joined
    found = polygons.from_parts(parts, concave, name)
    if name == GEOJSON and not document.get("crs") and _looks_geographic(parts):
        warnings.append(polygons.GEOGRAPHIC)
    reading = found.reading + (f", in {unit}" if unit else "")
    reading += f" (converted from {stated})" if unit != stated else ""
    return found._replace(
        reading="; ".join([reading, *notes]),
        warnings=tuple(warnings),
        names_dimension=found.names_dimension and not (unit or notes),
    )


def as_circles(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Points, as the records of a table. Of their properties, only a radius or diameter counts."""
    stated, scale, _ = _unit_of(document)
    if stated and polygons.unit_and_factor(stated, scale)[1] != 1:
        raise InputError(f"its coordinates are in {stated}; give them in the container's unit")
    records = []
    for member in _members(document, {}):
        if member.kind != "point":
            raise InputError(f"circles must be of the type Point, and it has a {member.kind}")
        sizes = {
            name: value
            for name, value in member.properties.items()
            if re.fullmatch(r"(?i)(?:r|radius|d|diameter)(?:[\W_].*)?", name)
        }
        if not sizes:
            raise InputError("each Point needs a property 'radius' or 'diameter'")
        (x, y), *_ = _flat([geojson.fields_of(member.geometry).get("coordinates")], True)
        records.append({"x": x, "y": y, **sizes})
    return records


def _members(geometry: object, properties: Mapping[str, Any]) -> Iterator[_Member]:
    if geometry is None:
        yield _Member("feature without a geometry", {}, properties)
        return
    fields = geojson.fields_of(geometry)
    match kind := str(fields.get("type")).strip().lower():
        case "feature":
            own = fields.get("properties")
            named = {**(own if isinstance(own, Mapping) else {}), "feature id": fields.get("id")}
            yield from _members(fields.get("geometry"), named)
        case "featurecollection" | "geometrycollection":
            for each in geojson.listed(fields, "features" if "feature" in kind else "geometries"):
                yield from _members(each, properties)
        case "multilinestring":
            for each in geojson.listed(fields, "coordinates"):
                yield _Member("linestring", {"type": "LineString", "coordinates": each}, properties)
        case _:
            yield _Member(kind, fields, properties)


def _named(members: list[_Member], layer: Names, skipped: Counter[str]) -> list[_Member]:
    known = {key(name) for member in members for name in member.names}
    if (names := given_names("layer", layer, known)) is None:
        return members
    for name in names:
        if key(name) not in known:
            present = listed(Counter(member.label for member in members))
            raise InputError(f"no feature has the name or property {name!r}; it has {present}")
    wanted, kept = set(map(key, names)), []
    for member in members:
        if wanted.intersection(map(key, member.names)):
            kept.append(member)
        else:
            skipped[member.label] += 1
    return kept


def _areas(
    members: list[_Member], concave: Concave, skipped: Counter[str], *, has_altitudes: bool
) -> list[_Area]:
    """Polygons and closed lines. An open line counts only on request."""
    areas, lines = list[_Area](), list[_Area]()
    for member in members:
        if member.kind in ("point", "multipoint") or not member.geometry:
            skipped[member.kind] += 1
            continue
        if member.geometry.get("coordinates") == []:
            skipped[f"empty {member.kind}"] += 1
            continue
        for given in geojson.polygons(member.geometry):
            rings = [_flat(ring, has_altitudes) for ring in given]
            is_open = member.kind == "linestring" and np.any(rings[0][0] != rings[0][-1])
            (lines if is_open and concave not in ("outline", "hull") else areas).append(
                (member, rings)
            )
    if areas:
        skipped.update("open line" for _ in lines)
        return areas
    if not lines:
        others = f", and it has only {listed(skipped)}" if skipped else ""
        raise InputError(f"the container is empty: a geometry's type must be 'Polygon'{others}")
    first, last = lines[0][1][0][[0, -1]]
    raise InputError(
        f"a loop is open: the line starts at {show_point(first)} and ends at "
        f"{show_point(last)}; outline=True (--outline) closes it"
    )


def _flat(ring: object, has_altitudes: bool) -> Floats:
    if has_altitudes and isinstance(ring, list):
        ring = [each[:2] if isinstance(each, list) else each for each in ring]
    return geojson.ring(ring, "a polygon's ring")


def _joined(
    parts: list[list[Floats]], members: list[_Member], concave: Concave
) -> list[list[Floats]]:
    """Areas that share an edge become one. One that lies on another may be a hole, or not."""
    import shapely

    if concave == "hull" or any(len(ring) < 4 for rings in parts for ring in rings):
        return parts
    shapes = np.array([shapely.Polygon(rings[0], rings[1:]) for rings in parts])
    if not shapely.is_valid(shapes).all() or shapely.MultiPolygon(list(shapes)).is_valid:
        return parts  # the outline names any fault in its own terms
    for i, j in shapely.STRtree(shapes).query(shapes, "intersects").T:
        if i < j and (common := shapes[i].intersection(shapes[j])).area > _SLIVER * min(
            shapes[i].area, shapes[j].area
        ):
            place = show_point(shapely.get_coordinates(common.representative_point())[0])
            raise InputError(
                f"an area {members[i].label} and one {members[j].label} overlap at {place}, so it "
                "is ambiguous whether one is a hole. Join or subtract them, or choose features by "
                f"name with {LAYER_OPTION}"
            )
    return [
        [shapely.get_coordinates(ring) for ring in (part.exterior, *part.interiors)]
        for part in shapely.get_parts(shapely.union_all(shapes))
    ]


def _unit_of(document: Mapping[str, Any]) -> tuple[str | None, float, list[str]]:
    """Of its `crs`: a unit that we know, the length of the map's own in that, and any warning."""
    if not (crs := document.get("crs")):
        return None, 1.0, []
    given = crs.get("properties") if isinstance(crs, Mapping) else None
    name = (
        str(given.get("name") or f"EPSG:{given.get('code')}")
        if isinstance(given, Mapping)
        else str(crs)
    )
    degrees = InputError(
        f"its coordinates are longitude and latitude ({name}), which are no lengths; project it to "
        "metres first, with QGIS or `ogr2ogr -t_srs ...`"
    )
    if _DEGREES.search(name):
        raise degrees
    unknown = f"the unit of its coordinate system {name[:60]} is not known"
    try:
        import pyproj
    except ImportError:
        return None, 1.0, [f"{unknown} without pyproj: pip install 'malfatti[maps]'"]
    try:
        system = pyproj.CRS.from_string(name)
    except pyproj.exceptions.CRSError:
        return None, 1.0, [unknown]
    if system.is_geographic:
        raise degrees
    metres = system.axis_info[0].unit_conversion_factor
    unit = "ft" if math.isclose(metres, 0.3048, rel_tol=1e-3) else "m"
    stretched = f"{name} is a Mercator map, whose lengths are true only at the equator; use UTM"
    method = system.coordinate_operation.method_name if system.coordinate_operation else ""
    is_mercator = "Mercator" in method and not re.search("Transverse|Oblique", method)
    return unit, metres / float(units.factor(unit, "m")), [stretched] * is_mercator


def _looks_geographic(parts: list[list[Floats]]) -> bool:
    """Within the range of degrees, away from the origin, and with the many decimals of those."""
    corners = np.vstack([rings[0] for rings in parts])
    if np.any(np.abs(corners) > (180, 90)) or np.abs(corners).min(axis=0).max() < 1:
        return False
    return bool(np.any(corners != corners.round(2)))
