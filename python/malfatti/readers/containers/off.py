"""Geomview's OFF meshes: a keyword, counts, a line for each vertex and a line for each face.

The walls come from the hull of the vertices, because the faces' orientation is unreliable and
their planes are bent by rounding. The faces serve to notice a mesh that is not convex.
"""

import math
import re

from malfatti.containers import limits
from malfatti.containers.polytope import Polytope, from_mesh
from malfatti.errors import InputError
from malfatti.readers.numerals import to_count, to_float
from malfatti.readers.source import at_line

_KEYWORD = r"(?:ST)?C?N?(?:4)?n?OFF(?![a-z])"
_PRECISION = 2e-5  # of vertices with six digits


def is_off(text: str) -> bool:
    return re.match(rf"(?:\s*+#.*+)*+\s*+{_KEYWORD}[\d \t]*(?:#|\n)", text, re.I) is not None


def parse_off(text: str, hull: bool) -> Polytope:
    lines = [(number, line.partition("#")[0]) for number, line in enumerate(text.split("\n"), 1)]
    lines = [(number, line) for number, line in lines if line.strip()]
    keyword = ""
    if lines and (match := re.match(rf"\s*({_KEYWORD})", lines[0][1], re.IGNORECASE)):
        keyword = match[1]
        lines[0] = lines[0][0], lines[0][1][match.end() :]
    rows = ((number, line.split()) for number, line in lines if line.strip())

    def take(count: int, meaning: str) -> tuple[int, list[str]]:
        number, words = next(rows, (0, []))
        if not words:
            raise InputError(f"the file ends where {meaning} should be")
        if len(words) < count:
            raise at_line(number, f"{meaning} takes {count} numbers, got {len(words)}")
        return number, words

    dim = 3
    line, counts = take(1, "the counts")
    if keyword.endswith("nOFF"):
        dim = to_count(counts.pop(0), line, "the dimension")
        line, counts = (line, counts) if counts else take(1, "the counts")
    if len(counts) < 2 or "4" in keyword:
        raise at_line(line, "expected the numbers of vertices and faces, in plain text OFF")
    vertices, faces = (to_count(word, line, "a count") for word in counts[:2])
    limits.check_table("the mesh", vertices, dim)

    points = []
    for _ in range(vertices):
        line, words = take(dim, "a vertex")
        if len(words) > dim and keyword.upper() == "OFF":
            raise at_line(line, f"a vertex takes {dim} numbers, got {len(words)}")
        points.append([to_float(word, line) for word in words[:dim]])
        if not all(map(math.isfinite, points[-1])):
            raise at_line(line, "a vertex has a NaN or an infinity")
    sides = [_face(*take(2, "a face"), vertices) for _ in range(faces)]
    if dim < 3:
        sides = []  # there the faces fill the container and do not bound it
    return from_mesh(points, sides, hull=hull, precision=_PRECISION)


def _face(line: int, words: list[str], vertices: int) -> list[int]:
    size = to_count(words[0], line, "the number of a face's vertices")
    corners = [to_count(word, line, "a vertex number") for word in words[1 : size + 1]]
    if not corners or len(corners) < size or max(corners) >= vertices:
        raise at_line(line, f"expected a face of {size} vertex numbers below {vertices}")
    return corners
