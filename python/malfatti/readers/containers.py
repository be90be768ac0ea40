"""A container from a file, or from the text that names one on a command line."""

import os
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from malfatti.containers import limits
from malfatti.containers.polytope import Polytope
from malfatti.errors import InputError
from malfatti.readers import cdd, columns, documents, off, packing_json, source, wkt
from malfatti.readers.numerals import NUMBER, to_float
from malfatti.readers.table import Table, parse_table
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath, as_path

_NAMES = "square, triangle, cube, cube:N, simplex:N, polygon:M or box:2x1"
_PLAIN = {"square": "cube:2", "triangle": "polygon:3", "cube": "cube:3"}
_FAMILIES: dict[str, Callable[[int], Polytope]] = {
    "cube": Polytope.cube,
    "simplex": Polytope.simplex,
    "polygon": Polytope.regular_polygon,
}


def read_polytope(path: FilePath, *, hull: bool = False) -> Polytope:
    """The container in a vertex table or a JSON, NPY, NPZ, cdd, lrs, OFF, WKT or GeoJSON file.

    `hull` is as in `Polytope.from_vertices`. docs/formats.md has the layouts.
    """
    suffix = as_path(path).suffix.lower()
    with source.naming(path):
        document = documents.read_document(path)
        if not isinstance(document, str):
            return _from_document(document, hull)
        if suffix in (".ine", ".ext") or cdd.is_cdd(document):
            return cdd.parse_cdd(document, suffix)
        if suffix == ".off" or off.is_off(document):
            return off.parse_off(document, hull)
        if wkt.is_wkt(document):
            return Polytope.from_vertices(wkt.parse_wkt(document), hull=hull)
        if suffix == ".wkt":
            raise source.at_line(1, "expected POLYGON ((x y, x y, ...))")
        return _from_table(parse_table(document, limits.MAX_NUMBERS), hull)


def parse_container(text: str, hull: bool = False) -> Polytope:
    """A name such as "square", vertices such as "0,0 1,0 0,1", a WKT polygon, or a file."""
    spelled = text.strip().lower()
    family, colon, argument = _PLAIN.get(spelled, spelled).partition(":")
    if colon and family in (*_FAMILIES, "box"):
        with source.naming(text):
            return _named(family, argument.strip())
    if os.path.lexists(os.path.expanduser(text)):  # noqa: PTH111 (a long text makes pathlib raise)
        return read_polytope(text, hull=hull)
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


def _from_document(document: Any, hull: bool) -> Polytope:
    if packing_json.is_ours(document):
        return checks.instance(
            "its container", packing_json.from_dict(document).container, Polytope
        )
    if not isinstance(document, dict):
        return _from_table(documents.as_table("the vertices", document), hull)
    if documents.find(document, "coordinates|geometry|features|geometries") is not None and (
        documents.find(document, "type") is not None
    ):
        return Polytope.from_vertices(document, hull=hull)
    A, b = documents.find(document, "A|A_ub"), documents.find(document, "b|b_ub")
    if A is not None and b is not None:
        return Polytope(documents.numbers("A", A), documents.numbers("b", b))
    if A is not None:
        raise InputError("it has A but no b")
    if (vertices := documents.find(document, "vertices|points")) is not None:
        table = documents.as_table("vertices", vertices)
        return (
            _from_table(table, hull)
            if table.names
            else Polytope.from_vertices(table.values, hull=hull)
        )
    if columns.axes(list(document)):
        return _from_table(documents.from_columns(document), hull)
    return _from_document(documents.only_table(document, "'vertices', or 'A' and 'b'"), hull)


def _from_table(table: Table, hull: bool) -> Polytope:
    if (bad := np.argwhere(~np.isfinite(table.values))).size:
        row, column = bad[0]
        raise InputError(f"{table.place(row)}: {table.values[row, column]} is not a finite number")
    if table.values.shape[1] == 1 and len(np.unique(table.values)) > 2 and not hull:
        raise InputError(
            f"{table.place(0)}: there is one column of numbers, so one is missing, or this is an "
            "interval with more than its two ends"
        )
    names = table.names or []
    axes, indices = columns.axes(names), columns.columns_with(names, "index")
    others = [j for j in range(len(names)) if j not in axes + indices]
    if re.fullmatch(r"(a_?\d+,)+b", ",".join(names[j] for j in others), re.IGNORECASE):
        return Polytope(table.values[:, others[:-1]], table.values[:, others[-1]])
    if not axes:
        points = table.values[:, others] if indices and others else _without_index(table)
        return Polytope.from_vertices(points, hull=hull)
    for j in others:
        if j > 0 or not _counts_rows(table.values[:, 0]):
            raise InputError(
                f"it is ambiguous whether the column {names[j]!r} is a coordinate; remove it, "
                "or name the coordinates x, y, z or x1, x2, ..."
            )
    return Polytope.from_vertices(table.values[:, axes], hull=hull)


def _counts_rows(column: Floats) -> bool:
    return column[0] in (0, 1) and bool(np.all(np.diff(column) == 1))


def _without_index(table: Table) -> Floats:
    """A first column that counts the rows may also be x, as in (0, 0), (1, 5), (2, 1)."""
    values = table.values
    count, width = values.shape
    if width == 1 or (width == 2 and count > 2) or not _counts_rows(values[:, 0]):
        return values
    if table.only_first_is_whole or np.linalg.matrix_rank(values - values[0]) < width:
        return values[:, 1:]
    if table.lines is None:
        return values  # a program wrote this array, and programs need no index
    raise InputError(
        f"{table.place(0)}: it is ambiguous whether the first column, which counts the rows, is an "
        "index or a coordinate; add a header such as 'index,x,y' or 'x,y,z'"
    )
