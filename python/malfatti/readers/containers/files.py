"""A container from a file: which format it has, and what that says."""

import warnings
from collections.abc import Iterable
from typing import Any, TypeVar

from malfatti.containers import limits
from malfatti.containers.container import Container, remembering
from malfatti.containers.convex.vertices import HULL_HINT
from malfatti.containers.polytope import Polytope
from malfatti.errors import InputError
from malfatti.readers import documents, foreign, pac, polygons, source, units
from malfatti.readers.containers import (
    cdd,
    degrees,
    maps,
    off,
    qhull_input,
    ring_lists,
    vertex_tables,
    wkt,
)
from malfatti.readers.lengths import Length
from malfatti.readers.linear_program import from_constraints
from malfatti.readers.own_files import saved_with
from malfatti.readers.polygons import Concave, Found
from malfatti.readers.simulations.files import parse_snapshot
from malfatti.readers.tables.columns import Columns, Layout, axes, parse_layout, refuse_layout
from malfatti.readers.tables.grid import Grid
from malfatti.readers.tables.table import parse_table
from malfatti.support import checks
from malfatti.support.paths import FilePath, as_path
from malfatti.support.wording import gaps_text
from malfatti.writers.export import DRAWINGS

_Kind = TypeVar("_Kind", bound=Container)


def read_container(
    path: FilePath,
    *,
    tolerance: float | Length | None = None,
    layer: str | Iterable[str] | None = None,
    line_color: str | Iterable[str] | None = None,
    line_type: str | Iterable[str] | None = None,
    outline: bool = False,
    hull: bool = False,
    columns: Columns = None,
    unit: str | None = None,
    dpi: float | None = None,
    coordinates: degrees.Coordinates | None = None,
) -> Container:
    """A container of any kind, from a DXF or SVG drawing or a file that `read_polytope` reads.

    A ring of a polygon format is an `Outline`, or a `Polytope` if it is convex and has no holes. A
    bare list of vertices may be in any order, and is joined in its own only with `outline=True`.

    A drawing's full circles stay exact. Its other curves are flattened towards the inside, so that
    a packing fits the true shape too, and by at most `tolerance`: by default 1e-4 of the drawing's
    shorter side. Bounds hold for the true shape. `layer`, `line_color` and `line_type` choose among
    its curves, and `layer` also among the features of a map.

    `unit`, such as "mm", becomes the container's: a file in another is converted. `dpi` gives an
    SVG in pixels its true size. `coordinates` says whether a map is in "degrees", which are
    projected to metres, or "planar". docs/formats.md has the rules.
    """
    from malfatti.readers.drawings.choosing import Choice
    from malfatti.readers.drawings.drawing import from_drawing, parse_drawing  # it imports Shapely

    suffix, layout = as_path(path).suffix.lower(), parse_layout(columns)
    concave = polygons.concave_rule(hull=hull, outline=outline)
    on_map = maps.MapOptions(layer, degrees.checked_coordinates(coordinates))
    if tolerance is not None and not isinstance(tolerance, Length):
        tolerance = checks.number("tolerance", tolerance, positive=True)
    if dpi is not None:
        dpi = checks.number("dpi", dpi, positive=True)
    with units.shared_by_files(unit), source.naming(path):
        data = source.read_bytes(path)
        foreign.refuse_by_start(data)
        if (drawing := parse_drawing(data, suffix)) is not None:
            refuse_layout(layout, drawing.format)
            if hull or coordinates:
                what = "--hull is for vertices" if hull else "--coordinates is for a map"
                raise InputError(f"{what}, and this is a drawing")
            found = from_drawing(drawing, tolerance, Choice(layer, line_color, line_type), dpi)
        elif line_color is not None or line_type is not None or dpi is not None:
            raise InputError("only a DXF or SVG drawing has colours, line types and pixels")
        else:
            found = _from_data(data, suffix, concave, layout, on_map)
        container = with_its_unit(found.container)
    _tell(path, found)
    return container


def with_its_unit(container: _Kind) -> _Kind:
    """With the unit that was stated for it, within `units.shared_by_files`."""
    return remembering(container, unit=units.of_container() and units.agreed())


def read_polytope(path: FilePath, *, hull: bool = False, columns: Columns = None) -> Polytope:
    """The container in a table or a JSON, NPY, NPZ, cdd, lrs, Qhull, OFF, WKT or GeoJSON file.

    `hull` is as in `Polytope.from_vertices`. `columns` stands in for a table's header, as in
    "index,x,y". docs/formats.md has the layouts.
    """
    suffix, layout = as_path(path).suffix.lower(), parse_layout(columns)
    with units.shared_by_files(), source.naming(path):
        if suffix in DRAWINGS:
            raise InputError("read_container reads drawings")
        foreign.refuse_by_start(data := source.read_bytes(path))
        found = _from_data(data, suffix, "hull" if hull else "refuse", layout, maps.MapOptions())
        if not isinstance(found.container, Polytope):
            raise InputError(f"{found.container!r} is not a polytope; read_container reads it")
        polytope = with_its_unit(found.container)
    _tell(path, found)
    return polytope


def _tell(path: FilePath, found: Found) -> None:
    source.tell(
        path, found.reading + f", in dimension {found.container.dim}" * found.names_dimension
    )
    for warning in found.warnings:
        warnings.warn(f"{path}: {warning}", stacklevel=3)


def _from_data(
    data: bytes, suffix: str, concave: Concave, layout: Layout | None, on_map: maps.MapOptions
) -> Found:
    try:
        document = documents.parse_document(data, suffix, limits.MAX_NUMBERS)
        if found := _from_map(document, concave, on_map):
            refuse_layout(layout, found.reading)
            return found
        if on_map.layer is not None:
            raise InputError("only a DXF or SVG drawing, or a map, has layers")
        if on_map.coordinates is not None:
            raise InputError(
                "--coordinates is for GeoJSON or WKT; a table says lon and lat, or x and y"
            )
        if isinstance(document, str):
            found = _from_format(document, suffix, concave, layout)
        return found or _from_document(document, concave, layout)
    except InputError:
        foreign.refuse_by_suffix(suffix)
        raise


def _from_map(document: Any, concave: Concave, options: maps.MapOptions) -> Found | None:
    if maps.is_geojson(document):
        return maps.from_map(document, concave, maps.GEOJSON, options)
    if not isinstance(document, str):
        return None
    if table := wkt.parse_wkt_column(document):
        return maps.from_map(table, concave, "a table of WKT polygons", options)
    if wkt.is_wkt(document):
        return maps.from_map(wkt.parse_wkt(document), concave, "a WKT polygon", options)
    return None


def _from_format(text: str, suffix: str, concave: Concave, layout: Layout | None) -> Found | None:
    """The container of a format that says what its numbers are; None for any other."""
    hull = concave == "hull"
    if snapshot := parse_snapshot(text, layout):
        units.agree_on((container := snapshot.container()).unit, is_containers=True)
        return Found(container, "the box of a simulation")
    if suffix in (".ine", ".ext") or cdd.is_cdd(text):
        found = Found(*cdd.parse_cdd(text, suffix))
    elif suffix == ".off" or off.is_off(text):
        found = Found(off.parse_off(text, hull), "an OFF mesh")
    elif suffix == ".wkt":
        raise source.at_line(1, "expected POLYGON ((x y, x y, ...))")
    elif suffix == ".pac" or pac.is_pac(text):
        found = Found(pac.parse_pac(text).container(), "the container of a .pac file")
    elif ring_lists.is_counted_rings(text):
        found = maps.from_map(
            ring_lists.parse_counted_rings(text), concave, "rings under their counts"
        )
    else:
        qhull = None if layout or concave == "outline" else qhull_input.parse_qhull(text, hull)
        return qhull and Found(*qhull)
    refuse_layout(layout, found.reading)
    return found


def _from_document(document: Any, concave: Concave, layout: Layout | None) -> Found:
    if isinstance(document, str | Grid):
        grid = documents.as_grid(document, limits.MAX_NUMBERS)
        return vertex_tables.from_table(parse_table(grid, layout, counted=True), concave, layout)
    if not isinstance(document, dict):
        table = documents.as_table("the vertices", document)
        return vertex_tables.from_table(table.named(layout), concave, layout)
    if found := _from_object(document, concave):
        refuse_layout(layout, found.reading)
        return found
    if concave != "hull" and (key := documents.filled_key(document, "holes|interiors|obstacles")):
        raise InputError(f"the container is not convex: it has {key!r}; {HULL_HINT}")
    if (vertices := documents.find(document, "vertices|points")) is not None:
        table = documents.as_table("vertices", vertices).named(layout)
        if not table.names:
            return polygons.from_points(table.values, concave)
    elif axes(list(document)):
        table = documents.from_columns(document).named(layout)
    else:
        return _from_document(
            documents.only_table(document, "'vertices', or 'A' and 'b'"), concave, layout
        )
    return vertex_tables.from_table(table, concave, layout)


def _from_object(document: dict[str, Any], concave: Concave) -> Found | None:
    """The container of a JSON object or an NPZ file that is more than a table."""
    if (saved := saved_with(document)).container is not None:
        gaps = gaps_text(saved.spacing, saved.margin)
        return Found(
            saved.container,
            "the container of a saved packing" + f", without its {gaps}" * bool(gaps),
        )
    if maps.is_geojson(document):
        return maps.from_map(document, concave, maps.GEOJSON)
    if concave in ("rings", "outline"):
        rings = ring_lists.outer_and_holes(document)
        _refuse_unread_walls(document, "obstacles|rounds" + f"|{ring_lists.HOLES}" * (not rings))
        if rings:
            return maps.from_map(rings, concave, "rings of corners")
    if (polytope := from_constraints(document)) is not None:
        return Found(polytope, f"{len(polytope.b):,} inequalities A x <= b")
    return None


def _refuse_unread_walls(document: dict[str, Any], pattern: str) -> None:
    mappings = {key: list(value) for key, value in document.items() if isinstance(value, dict)}
    if key := documents.filled_key(document | mappings, pattern):
        raise InputError(
            f"its {key!r} would be lost. Holes go under 'holes', beside a ring 'outer', and round "
            "obstacles in a file of their own, for --obstacles (Container.without in Python)"
        )
