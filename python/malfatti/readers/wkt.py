"""A polygon in well-known text, as the GeoJSON that means the same."""

import re
from typing import Any

from malfatti.errors import InputError
from malfatti.readers.numerals import to_float
from malfatti.readers.source import at_line

_START = re.compile(
    r'\s*(?:WKT\s+)?"?(?:SRID=\d+;\s*)?((?:MULTI)?(?:POLYGON|LINESTRING|POINT)|LINEARRING)'
    r"\s*(ZM|Z|M)?\s*(?=\(\s*[-+.\d(]|EMPTY)",
    re.IGNORECASE,
)


def is_wkt(text: str) -> bool:
    return _START.match(text) is not None


def parse_wkt(text: str) -> dict[str, Any]:
    start = _START.match(text)
    assert start is not None
    measured = "M" in (start[2] or "").upper()
    line = 1 + text.count("\n", 0, start.end())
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
    return {"type": start[1], "coordinates": nest[0][0]}
