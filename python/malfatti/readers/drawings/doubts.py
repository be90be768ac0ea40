"""Signs that loops, though sound, are not the container that their author meant."""

from collections.abc import Iterator

import numpy as np
import shapely

from malfatti.errors import InputError
from malfatti.readers.drawings.items import Drawing
from malfatti.readers.drawings.nesting import Node
from malfatti.support.checks import Floats
from malfatti.support.wording import count, rounded_up

_PAPER = [(210, 297), (297, 420), (420, 594), (594, 841), (841, 1189)]  # A4 to A0, in mm
_PAPER_IN_INCHES = [(8.5, 11), (11, 17), (17, 22), (22, 34), (34, 44)]
_BORDER = 0.13  # of a side: how much smaller than its paper a frame may be
_STRIP = 0.95  # of a wall's area: a hole that large may be the other side of the same line


def on_the_page(nodes: list[Node], drawing: Drawing, factor: float) -> tuple[list[Node], list[str]]:
    """Without the parts that lie wholly off the page, unless all do; and a warning of those."""
    if drawing.page is None:
        return nodes, []
    page = shapely.Polygon(factor * drawing.page.points)
    parts = [node for node in nodes if node.depth == 0]
    off = [node for node in parts if not page.intersects(node.flat.polygon)]
    if len(off) in (0, len(parts)):
        return nodes, []
    warning = (
        f"left out {count(len(off), 'part')} off the page, the first {off[0].flat.loop.name}; "
        "--layer all (layer='all' in Python) reads all parts"
    )
    for node in off:  # the list grows by their holes and islands
        off.extend(node.children)
    drawing.skipped["off the page"] += len(off)
    dropped = set(off)
    return [node for node in nodes if node not in dropped], [warning]


def double_outlines(nodes: list[Node]) -> Iterator[str]:
    """Tracing a picture, or turning a stroke into a path, draws both sides of each line."""
    for node in nodes:
        for hole in node.children if node.depth == 0 else ():
            if hole.area > _STRIP * node.area:
                width = (node.area - hole.area) / hole.flat.polygon.length
                yield (
                    f"{node.flat.loop.name} and {hole.flat.loop.name} make a double outline, and "
                    f"the container is only the strip of about {width:.2g} between them. If they "
                    "are the two sides of one line, remove one, or join them with --tolerance "
                    f"{rounded_up(2 * width, 1)} (tolerance= in Python)"
                )
                return


def refuse_frame(nodes: list[Node], drawing: Drawing, factor: float) -> None:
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
