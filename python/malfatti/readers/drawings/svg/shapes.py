"""The curves of one SVG element, and its transform. svgelements parses both."""

import itertools
import math
import re
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import svgelements

from malfatti.containers import limits
from malfatti.containers.shapes import curves
from malfatti.containers.shapes.curves import Circle, Curve, affine
from malfatti.errors import InputError
from malfatti.readers.drawings.svg.page import NUMBER, length, numbers
from malfatti.support.checks import Floats

SHAPES = ("path", "polygon", "polyline", "line", "rect", "circle", "ellipse")

_UNIT_CIRCLE = Circle(0.0, 0.0, 1.0)
_MAX_NUMBERS = 2 * limits.MAX_WALLS + 2  # in one path
_ARGUMENTS = {
    "matrix": (6,),
    "translate": (1, 2),
    "scale": (1, 2),
    "rotate": (1, 3),
    "skewX": (1,),
    "skewY": (1,),
}
_ACROSS = ("x", "x1", "x2", "cx", "rx", "width")


def transform(text: str) -> Floats:
    """It is checked first, because svgelements passes over what it does not know."""
    matrix = svgelements.Matrix()
    step = re.compile(r"\b(\w+)\s*\(([^()]*)\)")
    is_sound = step.sub("", text).strip(", \t\n") in ("", "none")
    for name, arguments in step.findall(text):
        values = numbers(re.sub(r"px|deg", "", arguments), "transform")
        if not (
            is_sound := is_sound
            and len(values) in _ARGUMENTS.get(name, ())
            and all(map(math.isfinite, values))
        ):
            break
        matrix.parse(f"{name}({','.join(map(repr, values))})")
    if not is_sound:
        raise InputError(f"its transform {text[:80]!r} is not understood")
    return affine((matrix.a, matrix.b), (matrix.c, matrix.d), (matrix.e, matrix.f))


def size_of(
    element: Element, name: str, page: tuple[float, float] | None, default: str = "0"
) -> float:
    """An attribute that is a length. `page` is the size of the viewport."""
    whole = page and (
        math.hypot(*page) / math.sqrt(2) if name == "r" else page[name not in _ACROSS]
    )
    return length(element.get(name, default), name, whole)


def shape_curves(
    element: Element, page: tuple[float, float] | None, matrix: Floats, *, close: bool
) -> list[Curve]:
    def sizes(*names: str) -> list[float]:
        found = [size_of(element, name, page) for name in names]
        for name, size in zip(names, found, strict=True):
            if size < 0 and name in ("r", "rx", "ry", "width", "height"):
                raise InputError(f"its {name} is negative")
        return found

    def half_axes() -> list[float]:
        """One that is left out equals the other."""
        given = sizes(*(name for name in ("rx", "ry") if element.get(name, "auto") != "auto"))
        return [given[0], given[-1]] if given else [0.0, 0.0]

    match element.tag:
        case "path":
            found = _path(element.get("d", ""))
        case "line":
            found = [curves.polyline([sizes("x1", "y1"), sizes("x2", "y2")])]
        case "circle":
            found = [curves.arc(Circle(*sizes("cx", "cy", "r")))]
        case "ellipse":
            rx, ry = half_axes()
            found = [curves.arc(_UNIT_CIRCLE).mapped(affine((rx, 0), (0, ry), sizes("cx", "cy")))]
        case "rect":
            found = [_rectangle(*sizes("x", "y", "width", "height"), *half_axes())]
        case _:
            values = numbers(element.get("points", ""), "points")
            if len(values) % 2:
                raise InputError(f"its points have an odd number of coordinates, {len(values)}")
            values += values[:2] * (element.tag == "polygon")
            found = [curves.polyline(np.reshape(values, (-1, 2)))] if values else []
    return [(curves.closed(curve) if close else curve).mapped(matrix) for curve in found]


def _rectangle(x: float, y: float, width: float, height: float, rx: float, ry: float) -> Curve:
    rx, ry = min(rx, width / 2), min(ry, height / 2)
    right, bottom = x + width, y + height
    if not (rx and ry):
        return curves.rectangle(x, y, width, height)
    centers = [
        (right - rx, bottom - ry),
        (x + rx, bottom - ry),
        (x + rx, y + ry),
        (right - rx, y + ry),
    ]
    corners = [
        curves.arc(_UNIT_CIRCLE, i * math.pi / 2, math.pi / 2).mapped(
            affine((rx, 0), (0, ry), center)
        )
        for i, center in enumerate(centers)
    ]
    pieces = []
    for i, corner in enumerate(corners):
        side = curves.polyline([corner.points[-1], corners[(i + 1) % 4].points[0]])
        pieces += [corner, side] if (2 * rx < width, 2 * ry < height)[i % 2] else [corner]
    return curves.joined(pieces)


def _path(data: str) -> list[Curve]:
    """A curve for each subpath."""
    if re.subn(NUMBER, "", data, count=_MAX_NUMBERS + 1)[1] > _MAX_NUMBERS:
        raise InputError(f"its path has more numbers than the limit of {_MAX_NUMBERS:,}")
    # svgelements reads 1. as 1, and then stops.
    data = re.sub(r"(?<![\d.])(\d++)\.(?!\d)", r"\1.0", data.strip())
    # It also searches back to the last move at each z, so give it the move that is implied.
    data = re.sub(r"([zZ])(?=[\s,]*+[^mM\s,\d.+-])", r"\1m0 0", data)
    path, lexer = svgelements.Path(), svgelements.svgelements.SVGLexicalParser()
    subpaths: list[list[Curve]] = [[]]
    try:
        lexer.parse(path, data)
        _mend_smooth_curves(path)
        for segment in path:
            if not isinstance(segment, svgelements.Move):
                subpaths[-1] += _segment(segment)
            if isinstance(segment, svgelements.Move | svgelements.Close):
                subpaths.append([])
        is_read = lexer.pos == len(data)  # it ends without a word at what it does not know
    except (ValueError, TypeError, AttributeError, ArithmeticError, IndexError):
        is_read = False
    if not is_read:
        raise InputError(f"its path is not understood near {data[max(lexer.pos - 20, 0) :][:40]!r}")
    return [curves.joined(pieces) for pieces in subpaths if pieces]


def _mend_smooth_curves(path: Any) -> None:
    """S and T mirror a control point only of their own kind of curve. svgelements takes either."""
    for before, segment in itertools.pairwise(path):
        is_cubic = isinstance(segment, svgelements.CubicBezier)
        if (is_cubic or isinstance(segment, svgelements.QuadraticBezier)) and segment.smooth:
            first, last = ("control1", "control2") if is_cubic else ("control", "control")
            mirrored = getattr(before, last, segment.start)
            setattr(segment, first, mirrored.reflected_across(segment.start))


def _segment(segment: Any) -> list[Curve]:
    names = ("start", "control", "control1", "control2", "end")
    points = [
        (float(p.x), float(p.y))
        for p in (getattr(segment, n) for n in names if hasattr(segment, n))
    ]
    if len(points) == 2 and math.dist(*points) <= 8 * math.ulp(math.hypot(*points[0])):
        return []
    if not isinstance(segment, svgelements.Arc) or not segment.sweep:
        return [curves.bezier(points)]
    center = np.array([segment.center.x, segment.center.y])
    dx, dy = segment.prx.x - center[0], segment.prx.y - center[1]
    ratio = segment.ry / segment.rx
    ellipse = affine((dx, dy), (-ratio * dy, ratio * dx), center)
    start, end = np.linalg.solve(ellipse[:2, :2], (points - center).T).T
    # The sweep of svgelements is an arc cosine, which has half its digits near a half turn.
    turn = math.atan2(end[1], end[0]) - math.atan2(start[1], start[0])
    sweep = segment.sweep + math.remainder(turn - segment.sweep, math.tau)
    arc = curves.arc_between(start, end, sweep, _UNIT_CIRCLE).mapped(ellipse)
    arc.points[[0, -1]] = points
    return [arc]
