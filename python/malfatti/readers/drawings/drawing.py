"""From a drawing's items to its container, and the line that says what was made of them."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from malfatti.containers import limits
from malfatti.containers.container import geometry_of
from malfatti.errors import InputError
from malfatti.readers import source, units
from malfatti.readers.drawings import dxf, items, svg
from malfatti.readers.drawings.chaining import Stroke, closed_loops
from malfatti.readers.drawings.curves import affine
from malfatti.readers.drawings.items import Drawing, Item
from malfatti.readers.drawings.nesting import Node, nested, walls_of
from malfatti.readers.polygons import Found, described
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS
from malfatti.support.wording import count

Layers: TypeAlias = str | Iterable[str] | None

_TOLERANCE = 1e-4  # by default, of the shorter side of the drawing
_NOISE = 1e-9  # of the longer side: ends that close are one point, as printed to ten digits
_ROUNDING = 64 * EPS  # of the largest coordinate
_MAX_COORDINATE = 1e90  # GEOS multiplies three of them
_PAPER = [(210, 297), (297, 420), (420, 594), (594, 841), (841, 1189)]  # A4 to A0, in mm
_PAPER_IN_INCHES = [(8.5, 11), (11, 17), (17, 22), (22, 34), (34, 44)]
_BORDER = 0.13  # of a side: how much smaller than its paper a frame may be


def parse_drawing(data: bytes, suffix: str) -> Drawing | None:
    """None if the file is no drawing."""
    start = data[:4096].replace(b"\0", b"").decode("ascii", "ignore").replace("\r\n", "\n")
    if data.startswith(b"AC10") and (suffix in (".dwg", ".dxf") or b"\0" in data[:16]):
        raise InputError("DWG is not read; save the drawing as DXF")
    with np.errstate(all="ignore"):  # what is not finite is refused later, by its item's name
        if suffix == ".dxf" or dxf.is_dxf(data, start):
            return dxf.parse_dxf(data)
        return svg.parse_svg(data) if suffix == ".svg" or svg.is_svg(start) else None


def from_drawing(drawing: Drawing, tolerance: float | None, layer: Layers) -> Found:
    unit = units.of_container() or drawing.unit
    factor = float(units.factor(drawing.unit, unit)) if drawing.unit and unit else 1.0
    units.agree_on(unit, is_containers=True)
    strokes, obstacles = _strokes(items.chosen_items(drawing, layer), factor)
    points = np.vstack([stroke.curve.points for stroke in strokes])
    sides, rounding = np.ptp(points, axis=0), _ROUNDING * float(np.abs(points).max())
    if sides.max() < 1 / _MAX_COORDINATE:
        raise InputError(f"its curves have no size, or less than {1 / _MAX_COORDINATE:g}")
    if tolerance is None:
        tolerance = max(_TOLERANCE * float(sides.min()), 100 * rounding)
    elif tolerance < 100 * rounding:
        raise InputError(
            f"tolerance must be at least {101 * rounding:.3g} in floats, got {tolerance:g}"
        )

    loops = closed_loops(
        strokes, _NOISE * float(sides.max()) + rounding, tolerance, drawing.skipped
    )
    if not loops:
        raise InputError("its curves have no size")
    nodes = nested(loops, tolerance, rounding, drawing.skipped)
    if layer is None:
        _refuse_frame(nodes, drawing, factor)
    container, is_flattened = walls_of(nodes, tolerance, rounding)
    circles = [node.circle for node in nodes if node.is_obstacle]
    table = np.array(circles + [stroke.curve.circle for stroke in obstacles]).reshape(-1, 3)
    container = container.without(table[:, :2], table[:, 2])

    lower, upper = geometry_of(container).extent()
    width, height = upper - lower
    size = f"{width:.6g} x {height:.6g}" + (f" {unit}" if unit else "")
    notes = [f"{drawing.format}: {described(container)}, {size}"]
    if factor != 1:
        notes[0] += f" (converted from {drawing.unit})"
    if is_flattened:
        notes.append(f"curves flattened inward by at most {tolerance:.3g}")
    if gaps := [gap for loop in loops for gap in loop.gaps]:
        notes.append(f"closed {count(len(gaps), 'gap')} of up to {max(gaps):.3g}")
    if drawing.skipped:
        notes.append(f"skipped {items.listed(drawing.skipped)}")
    return Found(container, "; ".join(notes), names_dimension=False)


def _strokes(chosen: list[Item], factor: float) -> tuple[list[Stroke], list[Stroke]]:
    """Those that make loops, and the full circles on the layer of obstacles."""
    strokes, obstacles, pieces = list[Stroke](), list[Stroke](), 0
    scaling = affine((factor, 0), (0, factor))
    for item in chosen:
        with source.naming(item.name), np.errstate(all="ignore"):
            try:
                curves = [each if factor == 1 else each.mapped(scaling) for each in item.curves()]
            except (OverflowError, ValueError) as error:
                raise error if isinstance(error, InputError) else _out_of_range() from None
            for curve in curves:
                if not np.abs(curve.points).max() + curve.weights.max() <= _MAX_COORDINATE:
                    raise _out_of_range()
                is_round = curve.circle and np.array_equal(*curve.points[[0, -1]])
                is_obstacle = is_round and item.layer.casefold() == items.OBSTACLES
                (obstacles if is_obstacle else strokes).append(Stroke(curve, item))
                pieces += 1 if is_round else len(curve.joints) - 1
        if pieces > limits.MAX_WALLS:
            raise InputError(f"it has more edges and arcs than the limit of {limits.MAX_WALLS:,}")
    if not strokes and not obstacles:
        raise InputError("it has no lines or curves")
    return (strokes, obstacles) if strokes else (obstacles, [])


def _out_of_range() -> InputError:
    return InputError(f"it has a NaN, or a number beyond the limit of {_MAX_COORDINATE:g}")


def _refuse_frame(nodes: list[Node], drawing: Drawing, factor: float) -> None:
    """A frame around a part has the form of a sheet with a hole, so only other signs tell."""
    outermost = [node for node in nodes if node.depth == 0]
    for node in outermost:
        if not node.flat.is_exact:
            continue
        sides = np.ptp(node.flat.corners, axis=0)
        if node.flat.polygon.area < (1 - 1e-6) * sides.prod():
            continue
        if drawing.has_text and (
            len(outermost) > 1 or not all(each.is_obstacle for each in node.children)
        ):
            sign = "the drawing has text"
        elif node.children and _is_paper(np.sort(sides) / factor, drawing.unit, node):
            sign = "it has the size of a sheet of paper"
        else:
            continue
        raise InputError(
            f"it is ambiguous whether {node.flat.loop.name}, a rectangle of {sides[0]:.6g} x "
            f"{sides[1]:.6g}, is a wall, or a frame or title block, as {sign}. If it is a wall, "
            "add --layer all (layer='all' in Python); if not, remove it, or put the container "
            "on a layer of its own"
        )


def _is_paper(sides: Floats, unit: str | None, node: Node) -> bool:
    """Many plates are about that size, so a smaller one counts only if its holes have holes."""
    papers = np.array(_PAPER_IN_INCHES if unit == "in" else _PAPER)
    border = _BORDER if any(child.children for child in node.children) else 1e-3
    return bool(
        np.any(np.all((sides <= 1.001 * papers) & (sides >= (1 - border) * papers), axis=1))
    )
