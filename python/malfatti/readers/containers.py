"""A container from a file, or from the text that names one on a command line."""

import os
import re
import warnings
from collections.abc import Callable
from typing import Any

from malfatti.containers import limits
from malfatti.containers.convex.vertices import HULL_HINT
from malfatti.containers.polytope import Polytope
from malfatti.errors import InputError
from malfatti.readers import (
    cdd,
    documents,
    off,
    pac,
    qhull_input,
    source,
    vertex_tables,
    wkt,
)
from malfatti.readers.columns import Columns, Layout, axes, parse_layout, refuse_layout
from malfatti.readers.grid import Grid
from malfatti.readers.linear_program import from_constraints
from malfatti.readers.numerals import NUMBER, to_float
from malfatti.readers.own_files import saved_with
from malfatti.readers.table import parse_table
from malfatti.readers.vertex_tables import Found
from malfatti.support import checks
from malfatti.support.paths import FilePath, as_path

_NAMES = "square, triangle, cube, cube:N, simplex:N, polygon:M or box:2x1"
_PLAIN = {"square": "cube:2", "triangle": "polygon:3", "cube": "cube:3"}
_FAMILIES: dict[str, Callable[[int], Polytope]] = {
    "cube": Polytope.cube,
    "simplex": Polytope.simplex,
    "polygon": Polytope.regular_polygon,
}


def read_polytope(path: FilePath, *, hull: bool = False, columns: Columns = None) -> Polytope:
    """The container in a table or a JSON, NPY, NPZ, cdd, lrs, Qhull, OFF, WKT or GeoJSON file.

    `hull` is as in `Polytope.from_vertices`. `columns` stands in for a table's header, as in
    "index,x,y". docs/formats.md has the layouts.
    """
    suffix, layout = as_path(path).suffix.lower(), parse_layout(columns)
    with source.naming(path):
        document = documents.read_document(path, limits.MAX_NUMBERS)
        found = _from_format(document, suffix, hull, layout) or _from_document(
            document, hull, layout
        )
    source.tell(path, f"{found.reading}, in dimension {found.container.dim}")
    if found.is_geographic:
        warnings.warn(
            f"{path}: longitude and latitude are taken as planar, which distorts the shape and "
            "leaves radii in degrees; project the vertices to metres first",
            stacklevel=2,
        )
    return found.container


def parse_container(text: str, hull: bool = False, columns: Columns = None) -> Polytope:
    """A name such as "square", vertices such as "0,0 1,0 0,1", a WKT polygon, or a file."""
    spelled = text.strip().lower()
    family, colon, argument = _PLAIN.get(spelled, spelled).partition(":")
    if colon and family in (*_FAMILIES, "box"):
        with source.naming(text):
            return _named(family, argument.strip())
    if os.path.lexists(os.path.expanduser(text)):  # noqa: PTH111 (a long text makes pathlib raise)
        return read_polytope(text, hull=hull, columns=columns)
    if wkt.is_wkt(text):
        return Polytope.from_vertices(wkt.parse_wkt(text), hull=hull)
    if re.match(r"[-+−.\d(\[]", spelled) and re.search(r"[,\s]", spelled):
        return Polytope.from_vertices(_inline_vertices(spelled), hull=hull)
    raise InputError(
        f"the container {text!r} is not a file that exists, nor vertices such as "
        f'"0,0 1,0 0,1", nor one of the names {_NAMES}'
    )


def _named(family: str, argument: str) -> Polytope:
    if family == "box":
        sides = re.split(r"\s*[x×,]\s*", argument)
        if not all(map(NUMBER.fullmatch, sides)):
            raise checks.refuse("the sides", argument, "numbers joined by x, as in box:2x1")
        return Polytope.box([to_float(side, 1) for side in sides])
    if not re.fullmatch(r"[0-9]{1,18}", argument):
        raise checks.refuse("the size", argument, f"a whole number, as in {family}:4")
    return _FAMILIES[family](int(argument))


def _inline_vertices(text: str) -> list[list[float]]:
    text = re.sub(r"\s*,\s*", ",", text.replace("−", "-"))
    # With brackets or semicolons between vertices, spaces are free to part coordinates.
    between = r"[()\[\];]" if re.search(r"[(\[;]", text) else r"\s"
    words = [word.strip(", ") for word in re.split(between, text)]
    vertices = [re.split(r",|\s+", word) for word in words if word]
    for vertex in vertices:
        if not all(map(NUMBER.fullmatch, vertex)) or len(vertex) != len(vertices[0]):
            raise InputError(
                f"the vertex {','.join(vertex)!r} must be as many numbers as the others, joined by "
                'commas, with spaces between vertices: "0,0 1,0 0,1"'
            )
    return [[to_float(word, 1) for word in vertex] for vertex in vertices]


def _from_format(document: Any, suffix: str, hull: bool, layout: Layout | None) -> Found | None:
    """The container of a format that says what its numbers are; None for any other."""
    if not isinstance(document, str):
        return None
    if suffix in (".ine", ".ext") or cdd.is_cdd(document):
        found = Found(*cdd.parse_cdd(document, suffix))
    elif suffix == ".off" or off.is_off(document):
        found = Found(off.parse_off(document, hull), "an OFF mesh")
    elif wkt.is_wkt(document):
        found = Found(Polytope.from_vertices(wkt.parse_wkt(document), hull=hull), "a WKT polygon")
    elif suffix == ".wkt":
        raise source.at_line(1, "expected POLYGON ((x y, x y, ...))")
    elif suffix == ".pac" or pac.is_pac(document):
        found = Found(pac.parse_pac(document).container(), "the container of a .pac file")
    else:
        qhull = None if layout else qhull_input.parse_qhull(document, hull)
        return qhull and Found(*qhull)
    refuse_layout(layout, found.reading)
    return found


def _from_document(document: Any, hull: bool, layout: Layout | None) -> Found:
    if isinstance(document, str | Grid):
        grid = documents.as_grid(document, limits.MAX_NUMBERS)
        return vertex_tables.from_table(parse_table(grid, layout, counted=True), hull, layout)
    if not isinstance(document, dict):
        table = documents.as_table("the vertices", document)
        return vertex_tables.from_table(table.named(layout), hull, layout)
    if found := _from_object(document, hull):
        refuse_layout(layout, found.reading)
        return found
    if not hull and (key := documents.filled_key(document, "holes|interiors|obstacles")):
        raise InputError(f"the container is not convex: it has {key!r}; {HULL_HINT}")
    if (vertices := documents.find(document, "vertices|points")) is not None:
        table = documents.as_table("vertices", vertices).named(layout)
        if not table.names:
            return vertex_tables.from_points(table.values, hull)
    elif axes(list(document)):
        table = documents.from_columns(document).named(layout)
    else:
        return _from_document(
            documents.only_table(document, "'vertices', or 'A' and 'b'"), hull, layout
        )
    return vertex_tables.from_table(table, hull, layout)


def _from_object(document: dict[str, Any], hull: bool) -> Found | None:
    """The container of a JSON object or an NPZ file that is more than a table."""
    if (saved := saved_with(document).container) is not None:
        return Found(
            checks.instance("its container", saved, Polytope), "the container of a saved packing"
        )
    if documents.find(document, "coordinates|geometry|features|geometries") is not None and (
        documents.find(document, "type") is not None
    ):
        return Found(Polytope.from_vertices(document, hull=hull), "a GeoJSON polygon")
    if (polytope := from_constraints(document)) is not None:
        return Found(polytope, f"{len(polytope.b):,} inequalities A x <= b")
    return None
