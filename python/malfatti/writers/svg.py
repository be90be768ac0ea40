"""A packing as an SVG drawing.

Renderers work in single precision, and take very short lengths for zero. So a container that is far
from the origin is moved to it, and a tiny or huge one is scaled by a power of ten. A transform in
the file would not do, as the renderer would apply it after rounding.
"""

import html
import math
from collections.abc import Callable, Sequence
from decimal import Context, Decimal

import numpy as np

from malfatti.containers.container import geometry_of, original_of
from malfatti.containers.original import Page
from malfatti.containers.shapes.curves import Curve
from malfatti.containers.shapes.loops import TURN, Loop, extent_of
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats
from malfatti.writers import images
from malfatti.writers.feasible_digits import as_written, trimmed, wrapped_with_blur
from malfatti.writers.names import font_size
from malfatti.writers.pieces import Piece, pieces_of
from malfatti.writers.units import Unit

_FARTHEST = 10  # container sizes from the origin; single precision then resolves 1e-6 of one
_PLAIN_SIZES = (0.1, 1e5)
_PIXELS = 800
_GREY = "#c8c8c8"  # of holes and obstacles
_PALE = "#eef3fa"  # of periodic images
_DIGITS = Context(prec=17)  # all of a float's, whatever the caller's decimal context


def svg_bytes(packing: PackingLike, origin: Floats, unit: Unit | None) -> bytes:
    """Centres are measured from `origin`, and then from the offset that the file records."""
    geometry = geometry_of(packing.container)
    outline = [loop.placed(-origin) for loop in geometry.region().outline]
    box = np.array(extent_of(outline))
    size = float(np.ptp(box, axis=0).max())
    offset, exponent = _offset(box, size), _exponent(size)
    outline = [loop.placed(-offset) for loop in outline]
    obstacles = geometry.walls.obstacles.moved(origin + offset, 1.0)
    centers, radii = _balls(packing, origin + offset, exponent)

    def length(value: float) -> str:
        """Shifting the decimal point adds no rounding."""
        return f"{Decimal(repr(value)).scaleb(exponent, _DIGITS):f}" if exponent else repr(value)

    original = original_of(packing.container)
    if geometry.walls.periods.count:  # the page holds the circles that cross a face too
        box += np.outer([-2, 2], geometry.walls.periods.sides > 0) * radii.max(initial=0)
    lower, upper, pixels = _page_around(box, original.page, origin)
    (left, top), (width, height) = (lower[0], upper[1]) - offset, (upper - lower).tolist()
    view = (float(left), -float(top), width, height)
    walls = _curves(original.curves, origin + offset, length) or _loops(outline, length)
    # A line as wide as the small circles would hide them.
    hairline = min(size / _PIXELS, float(np.median(radii)) / 10) if len(radii) else 0.0
    scale = 10.0**exponent
    wall = f'stroke="black" stroke-width="{scale * size / 500:.3g}"'
    shift = " ".join(map(repr, offset.tolist()))
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" {_page(width, height, unit, pixels)} '
        f'viewBox="{" ".join(map(length, view))}" '
        f'data-offset="{shift}" data-scale="1e{exponent}">',
    ]
    if exponent or offset.any():
        lines.append(
            f"<desc>For the true coordinates, divide by the scale 1e{exponent} "
            f"and add the offset {shift}.</desc>"
        )
    lines += [
        '<g transform="scale(1,-1)">',
        f'<g id="CONTAINER" fill="none" {wall}>',
        *walls,
        "</g>",
    ]
    if obstacles.count:
        discs = _circles(obstacles.centers, obstacles.radii, length)
        lines += [f'<g id="OBSTACLES" fill="{_GREY}" {wall}>', *discs, "</g>"]
    edge = f'stroke="navy" stroke-width="{scale * hairline:.3g}"'
    if geometry.walls.periods.count:
        edge += ' fill-opacity="0.6"'  # so that the cell shows through
        discs = _circles(
            *images.images_of(packing.container, centers, radii, origin + offset), length
        )
        lines += [f'<g id="{images.LAYER}" fill="{_PALE}" {edge}>', *discs, "</g>"]
    lines += [
        f'<g id="CIRCLES" fill="#cfe0f3" {edge}>',
        *_circles(centers, radii, length),
        "</g>\n</g>",
        *([] if packing.names is None else _names(packing.names, centers, radii, length)),
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


def _circles(centers: Floats, radii: Floats, length: Callable[[float], str]) -> list[str]:
    rows = np.column_stack([centers, radii]).tolist()
    return [f'<circle cx="{length(x)}" cy="{length(y)}" r="{length(r)}"/>' for x, y, r in rows]


def _names(
    names: Sequence[str], centers: Floats, radii: Floats, length: Callable[[float], str]
) -> list[str]:
    """Outside the group that turns the y axis up, which would mirror them."""
    lines = ['<g id="NAMES" font-family="sans-serif" text-anchor="middle">']
    for name, (x, y), radius in zip(names, centers.tolist(), radii.tolist(), strict=True):
        size = font_size(name, radius)
        place = f'x="{length(x)}" y="{length(size / 3 - y)}" font-size="{length(size)}"'
        lines += [f"<text {place}>{html.escape(name)}</text>"] * bool(name)
    return [*lines, "</g>"]


def _loops(outline: list[Loop], length: Callable[[float], str]) -> list[str]:
    """Largest first, so that a hole is painted over its part, and a part over a hole it is in."""
    loops = sorted(((loop.area, loop) for loop in outline), key=lambda each: -abs(each[0]))
    elements, after_hole = [], False
    for area, loop in loops:
        after_hole |= area < 0
        fill = f' fill="{_GREY if area < 0 else "white"}"' if after_hole else ""
        if loop.is_circle:
            elements += _circles(loop.centers, loop.radii, length)
        elif loop.sweeps.any():
            elements.append(f'<path d="{_path(loop, length)}"{fill}/>')
        else:
            corners = " ".join(f"{length(x)},{length(y)}" for x, y in loop.corners.tolist())
            elements.append(f'<polygon points="{corners}"{fill}/>')
    return elements


def _path(loop: Loop, length: Callable[[float], str]) -> str:
    # An arc is given by its ends and radius, which fix its centre badly near half a turn.
    loop = loop.split(TURN / 3)
    corners = [f"{length(x)},{length(y)}" for x, y in loop.corners.tolist()]
    pieces = zip(loop.sweeps.tolist(), loop.radii.tolist(), corners[1:] + corners[:1], strict=True)
    steps = [
        f"A {length(radius)},{length(radius)} 0 0 {int(sweep > 0)} {end}" if sweep else f"L {end}"
        for sweep, radius, end in pieces
    ]
    return f"M {corners[0]} {' '.join(steps)} Z"


def _curves(loops: Sequence[Curve], origin: Floats, length: Callable[[float], str]) -> list[str]:
    """A drawing's own loops; or nothing, if SVG cannot express one of them."""
    elements = []
    for loop in loops:
        if (circle := loop.circle) is not None:
            elements += _circles((circle[:2] - origin)[None], np.array([circle.radius]), length)
            continue
        pieces = pieces_of(loop, origin)
        if any(piece.kind == "rational" or piece.degree > 3 for piece in pieces):
            return []
        start = ",".join(map(length, pieces[0].points[0].tolist()))
        steps = " ".join(_step(piece, length) for piece in pieces)
        elements.append(f'<path d="M {start} {steps} Z"/>')
    return elements


def _step(piece: Piece, length: Callable[[float], str]) -> str:
    points = [f"{length(x)},{length(y)}" for x, y in piece.points[1:].tolist()]
    if piece.kind in ("line", "polynomial"):
        return " ".join(["LQC"[piece.degree - 1], *points])
    if piece.kind == "arc":
        major, minor, turn = piece.radius, piece.radius, 0.0
    else:
        _, (x, y), minor = piece.ellipse()
        major, turn = math.hypot(x, y), math.degrees(math.atan2(y, x))
    return f"A {length(major)},{length(minor)} {turn!r} 0 {int(piece.sweep > 0)} {points[-1]}"


def _offset(box: Floats, size: float) -> Floats:
    """Zero, or round numbers near the lowest corner."""
    if np.abs(box).max() <= _FARTHEST * size:
        return np.zeros(2)
    places = -math.floor(math.log10(size))
    return np.array([round(x, places) + 0.0 for x in box[0].tolist()])


def _exponent(size: float) -> int:
    """Zero, or the power of ten that brings the size into the hundreds."""
    return 0 if _PLAIN_SIZES[0] <= size <= _PLAIN_SIZES[1] else 2 - math.floor(math.log10(size))


def _balls(packing: PackingLike, origin: Floats, exponent: int) -> tuple[Floats, Floats]:
    more = images.image_blur(packing.container)
    if not exponent:
        return as_written(packing, origin, more)
    # Shifted digits read as other floats, and scaling those back rounds once more.
    wrapped, moved = wrapped_with_blur(packing.container, packing.centers)
    centers = wrapped - origin
    blur = 4 * np.spacing(np.abs(centers).sum(axis=1) + packing.radii + np.abs(origin).sum())
    blur += moved + 2 * more
    gaps = {"spacing": packing.spacing, "margin": packing.margin}
    return centers, trimmed(packing.container, centers, packing.radii, origin, blur, **gaps)


def _page_around(box: Floats, page: Page | None, origin: Floats) -> Page:
    """The page that the container came on, so that the two overlay; unless it lay off that."""
    if page is not None:
        page = Page(page.lower - origin, page.upper - origin, page.pixels)
        if np.all((page.lower < box[1]) & (box[0] < page.upper)):
            return page
    border = np.ptp(box, axis=0).max() / 50
    return Page(box[0] - border, box[1] + border, None)


def _page(width: float, height: float, unit: Unit | None, pixels: float | None) -> str:
    if unit is None and pixels is not None:
        return f'width="{pixels * width:.12g}" height="{pixels * height:.12g}"'
    if unit is None:
        pixels = _PIXELS / max(width, height)
        return f'width="{pixels * width:.0f}" height="{pixels * height:.0f}"'
    across, down = (
        np.format_float_positional(unit.svg_length * side, 15, fractional=False, trim="-")
        for side in (width, height)
    )
    return f'width="{across}{unit.svg_name}" height="{down}{unit.svg_name}"'
