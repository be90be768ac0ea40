"""Outlines as plain lists of rings: Lai's text format, and JSON with `outer` and `holes`."""

import re
from typing import Any

from malfatti.containers import limits
from malfatti.errors import InputError
from malfatti.readers import documents
from malfatti.readers.numerals import to_count, to_float
from malfatti.readers.source import at_line
from malfatti.readers.tables.columns import axes
from malfatti.readers.tables.grid import check_size

HOLES = "holes|interiors"

_HEADING = re.compile(r"(h?)[\s,;]*(\d+)[\s,;]*", re.IGNORECASE)


def is_counted_rings(text: str) -> bool:
    """A count comes first, and then somewhere a line `H count` or `end`."""
    return bool(
        re.match(r"(?:\s*+#.*+)*+\s*+\d+[ \t,;]*\n", text)
        and re.search(r"(?im)^[ \t]*+(?:h[ \t,;]*+\d++|end)[ \t,;]*+$", text)
    )


def parse_counted_rings(text: str) -> dict[str, Any]:
    """A count and a ring, `H count` and a ring for each hole, and `end`; as GeoJSON."""
    check_size(text.count("\n"), 2, limits.MAX_NUMBERS)
    rings: list[tuple[int, int, list[list[float]]]] = []  # the line, the count, the corners
    has_ended = False
    for line, whole in enumerate(text.split("\n"), start=1):
        if not (content := whole.partition("#")[0].strip(" \t,;")):
            continue
        heading = _HEADING.fullmatch(content)
        if has_ended:
            raise at_line(line, "text follows `end`; keep one outline to a file")
        if content.lower() == "end":
            has_ended = True
        elif heading and bool(heading[1]) == bool(rings):
            rings.append((line, to_count(heading[2], line, "a count"), []))
        else:
            rings[-1][2].append(_corner(content, line))
    for line, stated, corners in rings:
        is_closed = len(corners) > 1 and corners[0] == corners[-1]
        if stated != len(corners) - is_closed and not (is_closed and stated == len(corners)):
            raise at_line(
                line, f"the count is {stated}, and {len(corners) - is_closed} corners follow"
            )
    if not has_ended:
        raise InputError("the last line must be `end`; without it, holes may have been cut off")
    return {"type": "Polygon", "coordinates": [corners for _, _, corners in rings]}


def _corner(content: str, line: int) -> list[float]:
    words = re.split(r"\s*[,;]\s+|\s*;\s*|\s+", content)
    # Between two numbers that are parted otherwise, a comma is a decimal one.
    words = [word.replace(",", ".") for word in words] if len(words) > 1 else content.split(",")
    if len(words) != 2:
        raise at_line(line, f"expected x and y, `H count` or `end`, got {content[:40]!r}")
    return [to_float(word, line) for word in words]


def outer_and_holes(document: dict[str, Any]) -> dict[str, Any] | None:
    """As GeoJSON; None if the object has neither an outer ring by that name, nor holes."""
    holes = documents.filled_key(document, HOLES)
    names = "outer|exterior|shell" + "|outline|boundary|vertices|points" * bool(holes)
    if (outer := documents.find(document, names)) is None or isinstance(outer, dict):
        return None
    rings = {"the outer ring": outer}
    rings |= {f"hole {i}": ring for i, ring in enumerate(document[holes] if holes else ())}
    for key, value in document.items():
        if key != holes and value is not outer and documents.is_table(value):
            raise InputError(f"it is ambiguous what {key!r} is; list every hole under 'holes'")
    corners = [_ring(name, ring) for name, ring in rings.items()]
    if not holes and len(corners[0][0]) != 2:
        return None  # the vertices of a solid
    return {"type": "Polygon", "coordinates": corners}


def _ring(name: str, given: Any) -> list[list[float]]:
    table = documents.as_table(name, given)
    chosen = axes(table.names or []) or slice(None)
    corners: list[list[float]] = table.values[:, chosen].tolist()
    return corners
