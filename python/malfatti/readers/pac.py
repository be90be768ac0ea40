"""André Müller's .pac files: the container, then the items, each as a kind, a count and rows.

A row starts with the shape's size, a radius or half sides, and ends with its centre.
"""

import re
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from malfatti.containers.container import Container, remembering
from malfatti.containers.original import WrittenWalls
from malfatti.containers.polytope import Polytope
from malfatti.containers.rounds import Ball
from malfatti.errors import InputError
from malfatti.readers.numerals import to_count, to_float
from malfatti.readers.source import at_line
from malfatti.readers.tables.grid import MAX_CELLS, Row, check_size
from malfatti.readers.tables.table import Table
from malfatti.support.exact import to_fraction

_BALLS = {"circle": 2, "sphere": 3} | {
    f"{prefix}sphere{dim}d": dim for prefix in ("", "hyper") for dim in (4, 5)
}
# The dimension, and the number of half sides.
_BOXES = {"squareaa": (2, 1), "rectangleaa": (2, 2), "cubeaa": (3, 1), "cuboidaa": (3, 3)}


@dataclass(frozen=True, eq=False)
class Pac:
    kind: Row  # of the container
    shape: Row
    balls: Table  # the radius, then the centre

    def container(self) -> Container:
        line, (kind,) = self.kind
        if kind.lower() not in _BOXES | _BALLS:
            raise at_line(
                line,
                f"its container is a {kind}, and only Circle, Sphere, SquareAA, RectangleAA, "
                "CubeAA and CuboidAA are read; give another with --container",
            )
        dim, sides = _BOXES.get(kind.lower()) or (_BALLS[kind.lower()], 1)
        line, words = self.shape
        if len(words) != sides + dim:
            raise at_line(line, f"a {kind} takes {sides + dim} numbers, got {len(words)}")
        if not all(x == 0 or 1e-150 < abs(x) < 1e150 for x in (to_float(w, line) for w in words)):
            raise at_line(line, f"the {kind} is beyond the limits of size, or has a NaN")
        numbers = [to_fraction(word) if to_float(word, line) else Fraction(0) for word in words]
        if kind.lower() in _BALLS:
            return ball_around(numbers[1:], numbers[0], words)
        return box_around(numbers[sides:], numbers[:sides] * (dim // sides), words)

    @property
    def is_centered(self) -> bool:
        line, words = self.shape
        return not any(to_float(word, line) for word in words[1 - self.balls.values.shape[1] :])


def ball_around(center: list[Fraction], radius: Fraction, digits: list[str]) -> Ball:
    """`digits` are those numbers as the file has them."""
    ball = Ball(len(center), float(radius), list(map(float, center)))
    shift = [Fraction(float(x)) - x for x in center]
    return remembering(ball, written=WrittenWalls(digits, [Fraction(ball.radius) - radius], shift))


def box_around(center: list[Fraction], half_sides: list[Fraction], digits: list[str]) -> Polytope:
    """A wall at p / q is written q x <= p where that is exact, so that balls may touch it."""
    ends = [half + sign * c for sign in (-1, 1) for c, half in zip(center, half_sides, strict=True)]
    scales = [
        end.denominator
        if float(end) != end and max(map(abs, end.as_integer_ratio())) <= 2**53
        else 1
        for end in ends
    ]
    normals = np.vstack([0.0 - np.eye(len(center)), np.eye(len(center))])
    bounds = [float(end * scale) for end, scale in zip(ends, scales, strict=True)]
    box = Polytope(normals * np.array(scales, dtype=float)[:, None], bounds)
    outsets = [
        Fraction(b) / scale - end for b, scale, end in zip(bounds, scales, ends, strict=True)
    ]
    return remembering(box, written=WrittenWalls(digits, outsets, [Fraction(0)] * len(center)))


def is_pac(text: str) -> bool:
    return (
        re.search(r"(?ims)^\s*+#CONTAINER[ \t]*$.*?^[ \t]*#CONTENT[ \t]*$", text[:10_000])
        is not None
    )


def parse_pac(text: str) -> Pac:
    check_size(text.count("\n"), 1, MAX_CELLS)
    sections: dict[str, list[Row]] = {}
    current: list[Row] = []
    for line, content in enumerate(text.split("\n"), start=1):
        if (mark := content.strip().upper()) in ("#CONTAINER", "#CONTENT"):
            if mark in sections:
                raise at_line(line, "a second packing begins; keep one to a file")
            current = sections[mark] = []
        elif words := content.partition("#")[0].split():
            current.append(Row(line, words))
    (kind, shapes), (item, rows) = (_section(sections, mark) for mark in ("#CONTAINER", "#CONTENT"))
    if len(shapes) != 1:
        raise at_line(kind.line, f"expected one container, got {len(shapes)}")
    if (dim := _BALLS.get(item.cells[0].lower())) is None:
        raise at_line(item.line, f"its items are of the kind {item.cells[0]}, and not balls")
    for line, words in rows:
        if len(words) != dim + 1:
            raise at_line(
                line, f"expected a radius and {dim} coordinates, got {len(words)} numbers"
            )
    values = np.array([[to_float(word, line) for word in words] for line, words in rows])
    digits = np.array([row.cells for row in rows], dtype=object)
    return Pac(kind, shapes[0], Table(values, None, digits, [row.line for row in rows]))


def _section(sections: dict[str, list[Row]], mark: str) -> tuple[Row, list[Row]]:
    if len(rows := sections.get(mark, [])) < 3 or rows[0].cells[1:]:
        raise InputError(f"expected a line {mark}, then a kind, a count and the rows")
    kind, (line, words), *shapes = rows
    if to_count(" ".join(words), line, "a count") != len(shapes):
        raise at_line(line, f"the count is {words[0]}, and {len(shapes)} rows follow")
    return kind, shapes
