"""The areas of a map, in GeoJSON or the like: chosen by name, joined, and in the map's unit."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from malfatti.containers import geojson
from malfatti.containers.container import remembering
from malfatti.containers.limits import show_point
from malfatti.containers.maps import MapPlacement
from malfatti.errors import InputError
from malfatti.readers import polygons, units
from malfatti.readers.choices import LAYER_OPTION, Names, given_names, key, listed
from malfatti.readers.containers import degrees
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


class MapOptions(NamedTuple):
    layer: Names = None
    coordinates: degrees.Coordinates | None = None


def from_map(
    document: Mapping[str, Any], concave: Concave, name: str, options: MapOptions | None = None
) -> Found:
    """`name` is the format that it came in."""
    layer, coordinates = options or MapOptions()
    skipped, members = Counter[str](), list(_members(document, {}))
    if layer is not None:
        members = _named(members, layer, skipped)
    areas = _areas(members, concave, skipped, has_altitudes=name == GEOJSON)
    corners = np.vstack([rings[0] for _, rings in areas])
    system = _system_of(document, coordinates)
    if name == GEOJSON and not (document.get("crs") or coordinates):
        system = _system_by_numbers(
            corners, is_feature="feature" in str(geojson.fields_of(document).get("type")).lower()
        )
    notes = [f"skipped {listed(skipped)}"] if skipped else []
    # Before any projection, since that would part the edges that they share.
    parts = _joined([rings for _, rings in areas], [each for each, _ in areas], concave)
    if len(parts) < len(areas):
        notes.insert(0, f"joined {len(areas):,} adjoining areas into {len(parts):,}")
    center = None
    if system.is_geographic:
        center, note = degrees.projection_for(corners)
        notes.insert(0, note)
    stated = system.unit
    unit, factor = polygons.unit_and_factor(stated, system.scale) if stated else (None, 1.0)
    placement = MapPlacement(_as_member(document.get("crs")), factor, center)
    parts = [[placement.to_plane(ring) for ring in rings] for rings in parts]
    found = polygons.from_parts(parts, concave, name)
    reading = found.reading + (f", in {unit}" if unit else "")
    reading += f" (converted from {stated})" if unit != stated else ""
    return Found(
        remembering(found.container, placement=placement, skipped=listed(skipped)),
        "; ".join([reading, *notes]),
        system.warnings,
        names_dimension=found.names_dimension and not (unit or notes),
    )


def as_circles(document: Mapping[str, Any], placement: MapPlacement | None) -> list[dict[str, Any]]:
    """Points, as the records of a table. `placement` is that of their container.

    Of their properties, only a radius or diameter counts, and its unit.
    """
    members = list(_members(document, {}))
    if other := next((member for member in members if member.kind != "point"), None):
        raise InputError(f"circles must be of the type Point, and it has a {other.kind}")
    if not members:
        return []
    points = _flat([geojson.fields_of(each.geometry).get("coordinates") for each in members], True)
    placement, system = placement or MapPlacement(), _system_of(document, None)
    is_projected = placement.center is not None
    if document.get("crs") and system.is_geographic != is_projected:
        raise InputError(
            "only one of it and the container is in longitude and latitude; give both in one "
            "coordinate system"
        )
    if placement.center is not None and not degrees.are_near(points, placement.center):
        raise InputError("the container is in longitude and latitude, and its points are far off")
    if system.unit and not is_projected:
        placement = MapPlacement(factor=polygons.unit_and_factor(system.unit, system.scale)[1])
    if is_projected or placement.factor != 1:
        places = placement.to_plane(points).tolist()
    else:  # with their digits
        places = [geojson.fields_of(each.geometry)["coordinates"] for each in members]
    return [
        {"x": place[0], "y": place[1], **_sizes(member, needs_unit=placement.factor != 1)}
        for member, place in zip(members, places, strict=True)
    ]


def _sizes(point: _Member, *, needs_unit: bool) -> dict[str, Any]:
    """Under headings that name their unit, where it has one."""
    unit = units.named(str(point.properties.get("unit")))
    sizes = {
        f"{name} ({unit})" if unit and not units.in_heading(name) else name: value
        for name, value in point.properties.items()
        if re.fullmatch(r"(?i)(?:r|radius|d|diameter)(?:[\W_].*)?", name)
    }
    if not sizes:
        raise InputError("each Point needs a property 'radius' or 'diameter'")
    if needs_unit and not all(map(units.in_heading, sizes)):
        raise InputError(
            "its coordinates are in another unit than the container, so that of its radii is "
            "ambiguous; name it in a property 'unit'"
        )
    return sizes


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

    if (
        len(parts) == 1
        or concave == "hull"
        or any(len(ring) < 4 for rings in parts for ring in rings)
    ):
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


class _System(NamedTuple):
    """What a map's coordinates are. Degrees become metres."""

    unit: str | None = None  # one that we know,
    scale: float = 1.0  # and the length of the map's own in that
    is_geographic: bool = False
    warnings: tuple[str, ...] = ()


_GEOGRAPHIC = _System("m", is_geographic=True)


def _system_of(document: Mapping[str, Any], coordinates: degrees.Coordinates | None) -> _System:
    """By its `crs`, unless the caller knows better."""
    if coordinates == "degrees":
        return _GEOGRAPHIC
    system = _named_system(crs) if (crs := document.get("crs")) else _System()
    return _System() if coordinates == "planar" and system.is_geographic else system


def _named_system(crs: object) -> _System:
    given = crs.get("properties") if isinstance(crs, Mapping) else None
    name = (
        str(given.get("name") or f"EPSG:{given.get('code')}")
        if isinstance(given, Mapping)
        else str(crs)
    )
    if _DEGREES.search(name):
        return _GEOGRAPHIC
    unknown = f"the unit of its coordinate system {name[:60]} is not known"
    try:
        import pyproj
    except ImportError:
        advice = "without pyproj: pip install 'malfatti[maps]'"
        return _System(f"a unit that is unknown {advice}", warnings=(f"{unknown} {advice}",))
    try:
        system = pyproj.CRS.from_string(name)
    except pyproj.exceptions.CRSError:
        return _System("an unknown unit", warnings=(unknown,))
    if system.is_geographic:
        if system.axis_info[0].unit_name != "degree":
            raise InputError(f"{name} has angles that are not in degrees; project it to metres")
        return _GEOGRAPHIC
    metres = system.axis_info[0].unit_conversion_factor
    unit = "ft" if math.isclose(metres, 0.3048, rel_tol=1e-3) else "m"
    stretched = f"{name} is a Mercator map, whose lengths are true only at the equator; use UTM"
    method = system.coordinate_operation.method_name if system.coordinate_operation else ""
    is_mercator = "Mercator" in method and not re.search("Transverse|Oblique", method)
    return _System(unit, metres / float(units.factor(unit, "m")), False, (stretched,) * is_mercator)


def _system_by_numbers(corners: Floats, *, is_feature: bool) -> _System:
    """RFC 7946 says degrees, but plans are often saved as GeoJSON too. Maps come as features."""
    if degrees.are_plainly_degrees(corners):
        return _GEOGRAPHIC
    if not degrees.may_be_degrees(corners):
        return _System()
    doubt = "its numbers look like longitude and latitude"
    if is_feature:
        raise InputError(
            f"{doubt}, but may be lengths; set {degrees.OPTION} to degrees, which projects them "
            "to metres, or to planar"
        )
    return _System(warnings=(f"{doubt}, and are taken as lengths; {degrees.OPTION} says which",))


def _as_member(crs: object) -> object:
    """As GeoJSON has it. WKT gives only a name."""
    return {"type": "name", "properties": {"name": crs}} if isinstance(crs, str) else crs
