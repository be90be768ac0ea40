"""From a drawing's items to its container, and the line that says what was made of them."""

import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from malfatti.containers import limits
from malfatti.containers.container import geometry_of, remembering
from malfatti.containers.original import Page
from malfatti.containers.shapes.curves import MAX_COORDINATE, affine, check_range, out_of_range
from malfatti.errors import InputError
from malfatti.readers import source, units
from malfatti.readers.choices import key, listed
from malfatti.readers.drawings import doubts, items
from malfatti.readers.drawings.chaining import closed_loops
from malfatti.readers.drawings.choosing import Choice, chosen_items, doubt_about_colors
from malfatti.readers.drawings.clipping import within_clips
from malfatti.readers.drawings.items import Drawing, Item, Stroke
from malfatti.readers.drawings.nesting import nested
from malfatti.readers.drawings.skipped import skipped_lines
from malfatti.readers.drawings.walls import walls_of
from malfatti.readers.lengths import Length, in_shared_unit
from malfatti.readers.polygons import Found, described, unit_and_factor
from malfatti.support.rounding import EPS
from malfatti.support.wording import count, size_text

_TOLERANCE = 1e-4  # by default, of the shorter side of the drawing
_NOISE = 1e-9  # of the longer side: ends that close are one point, as printed to ten digits
_ROUNDING = 64 * EPS  # of the largest coordinate
_DXF_START = re.compile(r"AutoCAD Binary DXF|\s*(?:999[ \t]*\n.*\n\s*)*0[ \t]*\n\s*SECTION\s")


def parse_drawing(data: bytes, suffix: str) -> Drawing | None:
    """None if the file is no drawing."""
    if suffix == ".svgz":
        data, suffix = _unpacked(data), ".svg"
    start = data[:4096].replace(b"\0", b"").decode("ascii", "ignore").replace("\r\n", "\n")
    with np.errstate(all="ignore"):  # what is not finite is refused later, by its item's name
        if suffix == ".dxf" or _DXF_START.match(start):
            with _needing("DXF", "ezdxf"):
                from malfatti.readers.drawings.dxf.walk import parse_dxf
            return parse_dxf(data)
        if suffix == ".svg" or (start.lstrip().startswith("<") and "<svg" in start):
            with _needing("SVG", "svgelements, tinycss2 and cssselect2"):
                from malfatti.readers.drawings.svg.walk import parse_svg
            return parse_svg(data)
    return None


@contextmanager
def _needing(kind: str, packages: str) -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise InputError(
            f"reading {kind} needs {packages}: pip install 'malfatti[{kind.lower()}]'"
        ) from None


def _unpacked(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(source.MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"a damaged .svgz file: {error}") from None
    source.check_bytes(len(data))
    return data


def from_drawing(
    drawing: Drawing, within: Length | float | None, choice: Choice, dpi: float | None = None
) -> Found:
    _give_pixels_a_size(drawing, dpi)
    unit, factor = unit_and_factor(drawing.unit, drawing.scale)
    tolerance = in_shared_unit([within])[0] if isinstance(within, Length) else within
    strokes, obstacles = _strokes(chosen_items(drawing, choice), factor)
    points = np.vstack([stroke.curve.points for stroke in strokes])
    sides, rounding = np.ptp(points, axis=0), _ROUNDING * float(np.abs(points).max())
    if sides.max() < 1 / MAX_COORDINATE:
        raise InputError(f"its curves have no size, or less than {1 / MAX_COORDINATE:g}")
    if tolerance is None:
        tolerance = max(_TOLERANCE * float(sides.min()), 100 * rounding)
    elif tolerance < 100 * rounding:
        raise InputError(
            f"tolerance must be at least {101 * rounding:.3g} in floats, got {tolerance:g}"
        )

    strokes, obstacles = (
        within_clips(each, factor, tolerance, rounding, drawing.skipped)
        for each in (strokes, obstacles)
    )
    if cut := [each for each in obstacles if each.window is not None]:
        raise InputError(f"a clip hides a part of the obstacle {cut[0].name}; remove the clip")
    noise = _NOISE * float(sides.max()) + rounding
    loops = closed_loops(strokes, noise, tolerance, drawing.skipped)
    nodes, warnings = nested(loops, tolerance, rounding, drawing.skipped), list[str]()
    if not nodes:
        raise InputError(f"its curves enclose no area: it has {listed(drawing.skipped)}")
    if choice.layer is None:
        nodes, warnings = doubts.on_the_page(nodes, drawing, factor)
        doubts.refuse_frame(nodes, drawing, factor)
    if choice.line_color is None and len(nodes) > 1:
        warnings += filter(None, [doubt_about_colors([node.flat.loop.item for node in nodes])])
    warnings += doubts.double_outlines(nodes)
    container, is_flattened = walls_of(nodes, tolerance, rounding)
    circles = [node.circle for node in nodes if node.is_obstacle]
    table = np.array(circles + [stroke.curve.circle for stroke in obstacles]).reshape(-1, 3)
    container = container.without(table[:, :2], table[:, 2])

    lower, upper = geometry_of(container).extent()
    notes = [f"{drawing.format}: {described(container)}, {size_text(upper - lower, unit)}"]
    if drawing.unit not in (unit, None):
        notes[0] += f" (converted from {drawing.unit})"
    if is_flattened:
        notes.append(f"curves flattened inward by at most {tolerance:.3g}")
    if gaps := [gap for loop in loops for gap in loop.gaps]:
        notes.append(f"closed {count(len(gaps), 'gap')} of up to {max(gaps):.3g}")
    if tangled := sum(bool(node.flat.hairlines) for node in nodes):
        notes.append(f"kept clear of hairline crossings in {count(tangled, 'loop')}")
    if cut := [node.flat.loop for node in nodes if node.flat.loop.window is not None]:
        notes.append(f"clipped {count(len(cut), 'shape')}")
    if drawing.skipped:
        notes.append(f"skipped {listed(drawing.skipped)}")
    container = remembering(
        container,
        page=_scaled_page(drawing, factor),
        skipped=listed(drawing.skipped),
        lines=partial(skipped_lines, drawing, factor, container),
    )
    return Found(container, "; ".join(notes), tuple(warnings), names_dimension=False)


def _give_pixels_a_size(drawing: Drawing, dpi: float | None) -> None:
    """By `dpi`; or, once the container must have a true size, by that of the drawing's program."""
    if drawing.pixels is None:
        if dpi is not None:
            raise InputError("--dpi (dpi= in Python) is for an SVG whose page is sized in pixels")
        return
    if dpi is None and units.of_container():
        dpi = drawing.dpi
    if dpi is not None:
        drawing.unit, drawing.scale = "mm", drawing.pixels * 25.4 / dpi
        drawing.format += f" at {dpi:g} pixels to the inch"


def _scaled_page(drawing: Drawing, factor: float) -> Page | None:
    if (sheet := drawing.sheet) is None:
        return None
    return Page(factor * sheet.lower, factor * sheet.upper, sheet.pixels and sheet.pixels / factor)


def _strokes(chosen: list[Item], factor: float) -> tuple[list[Stroke], list[Stroke]]:
    """Those that make loops, and the full circles on the layer of obstacles."""
    strokes, obstacles, pieces = list[Stroke](), list[Stroke](), 0
    scaling = affine((factor, 0), (0, factor))
    for item in chosen:
        with source.naming(item.name), np.errstate(all="ignore"):
            try:
                curves = [each if factor == 1 else each.mapped(scaling) for each in item.curves()]
            except (OverflowError, ValueError) as error:
                raise error if isinstance(error, InputError) else out_of_range() from None
            for curve in curves:
                check_range(curve)
                is_round = curve.circle and np.array_equal(*curve.points[[0, -1]])
                is_obstacle = is_round and key(item.layer) == items.OBSTACLES
                (obstacles if is_obstacle else strokes).append(Stroke(curve, item))
                pieces += 1 if is_round else len(curve.joints) - 1
        if pieces > limits.MAX_WALLS:
            raise InputError(f"it has more edges and arcs than the limit of {limits.MAX_WALLS:,}")
    if not strokes and not obstacles:
        raise InputError("it has no lines or curves")
    return (strokes, obstacles) if strokes else (obstacles, [])
