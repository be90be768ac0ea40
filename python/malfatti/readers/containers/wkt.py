"""A polygon in well-known text, as the GeoJSON that means the same."""

import csv
import io
import re
from typing import Any

from malfatti.errors import InputError
from malfatti.readers.numerals import to_float
from malfatti.readers.source import at_line

_START = re.compile(
    r'\s*(?:WKT\s+)?"?(?:SRID=(?P<srid>\d+);\s*)?(?P<type>(?:MULTI)?(?:POLYGON|LINESTRING|POINT)|LINEARRING)'
    r"\s*(?P<axes>ZM|Z|M)?\s*(?=\(\s*[-+.\d(]|EMPTY)",
    re.IGNORECASE,
)


def is_wkt(text: str) -> bool:
    return _START.match(text) is not None


def parse_wkt(text: str, first_line: int = 1) -> dict[str, Any]:
    start = _START.match(text)
    assert start is not None
    measured = "M" in (start["axes"] or "").upper()
    line = first_line + text.count("\n", 0, start.end())
    nest: list[list[Any]] = [[]]
    point: list[float] = []
    for token in re.findall(r'[(),\n]|[^\s(),"]+', text[start.end() :]):
        if token == "\n":
            line += 1
        elif token.upper() == "EMPTY":
            raise InputError("the container is empty: the polygon has no vertices")
        elif len(nest) == 1 and nest[0]:
            raise at_line(line, "text follows the polygon; keep one to a file")
        elif token == "(":
            nest[-1].append([])
            nest.append(nest[-1][-1])
        elif token in ",)":
            if point:
                nest[-1].append(point[:-1] if measured else point)
                point = []
            if token == ")":
                nest.pop()
        else:
            point.append(to_float(token, line))
    if len(nest) > 1:
        raise at_line(line, "a bracket of the polygon is not closed")
    crs = f"EPSG:{start['srid']}" if (start["srid"] or "").strip("0") else None
    return {"type": start["type"], "coordinates": nest[0][0], "crs": crs}


def parse_wkt_column(text: str) -> dict[str, Any] | None:
    """A table with a geometry in each row, as GIS programs save it; None for any other text."""
    cell = r'(?im)(?:^|[,;\t|])"?(?:SRID=\d+;)?(?:MULTI)?(?:POLYGON|LINESTRING|POINT)[ ZM]*\('
    if not (found := re.search(cell, text)):
        return None
    above, _, _ = text[: found.end()].rpartition("\n")
    header = above.rstrip().rpartition("\n")[2]  # what stands above that is titles
    if not header or "((" in above:
        return None
    separator = max("\t,;|", key=header.count)
    limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))
    try:
        headings = next(csv.reader([header], delimiter=separator))
        reader = csv.reader(io.StringIO(text[len(above) :]), delimiter=separator)
        rows = [(above.count("\n") + reader.line_num, row) for row in reader if any(row)]
    except csv.Error as error:
        raise InputError(f"not a valid table: {error}") from None
    finally:
        csv.field_size_limit(limit)
    features, systems = [], set()
    for line, row in rows:
        if len(shapes := [each for each in row if is_wkt(each)]) != 1:
            raise at_line(line, f"a row must have one geometry in WKT, and has {len(shapes)}")
        geometry = parse_wkt(shapes[0], line)
        systems.add(geometry["crs"])
        names = {name: each for name, each in zip(headings, row, strict=False) if each != shapes[0]}
        features.append({"type": "Feature", "geometry": geometry, "properties": names})
    if len(systems) != 1:
        raise InputError("its rows must have one SRID")
    return {"type": "FeatureCollection", "features": features, "crs": systems.pop()}
