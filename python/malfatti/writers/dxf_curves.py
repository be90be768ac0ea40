"""A drawing's own loops, written back as DXF entities."""

import itertools
import math
from typing import Any

import numpy as np

from malfatti.containers.shapes.curves import Curve
from malfatti.support.checks import Floats
from malfatti.writers.pieces import Piece, pieces_of

_STRAIGHT_OR_ROUND = ("line", "arc")


def add_loop(space: Any, loop: Curve, origin: Floats, style: dict[str, Any]) -> None:
    """As one closed entity if its pieces are of one kind, and otherwise as a chain of them."""
    if loop.circle is not None:
        space.add_circle((loop.circle[:2] - origin).tolist(), loop.circle.radius, style)
        return
    runs: list[list[Piece]] = []
    for piece in pieces_of(loop, origin):
        if runs and _continues(runs[-1][-1], piece):
            runs[-1].append(piece)
        else:
            runs.append([piece])
    for run in runs:
        if run[0].kind in _STRAIGHT_OR_ROUND:
            _add_polyline(space, run, style, closed=len(runs) == 1)
        elif run[0].kind == "ellipse":
            _add_ellipse(space, run, style, closed=len(runs) == 1)
        else:
            _add_spline(space, run, style)


def _continues(last: Piece, piece: Piece) -> bool:
    kinds = {last.kind, piece.kind}
    if kinds == {"ellipse"}:
        return piece.is_on_ellipse_of(last)
    is_spline = kinds <= {"polynomial", "rational"} and last.degree == piece.degree
    return is_spline or kinds.issubset(_STRAIGHT_OR_ROUND)


def _add_polyline(space: Any, run: list[Piece], style: dict[str, Any], *, closed: bool) -> None:
    """The pieces of one arc are joined up to half a turn, as a bulge grows without bound."""
    starts, sweeps = [run[0].points[0]], [run[0].sweep]
    for last, piece in itertools.pairwise(run):
        if _is_same_arc(last, piece) and abs(sweeps[-1] + piece.sweep) <= math.pi + 1e-9:
            sweeps[-1] += piece.sweep
        else:
            starts.append(piece.points[0])
            sweeps.append(piece.sweep)
    rows = np.column_stack([starts, np.tan(np.array(sweeps) / 4)]).tolist()
    rows += [] if closed else [[*run[-1].points[-1].tolist(), 0.0]]
    space.add_lwpolyline(rows, "xyb", close=closed, dxfattribs=style)


def _is_same_arc(last: Piece, piece: Piece) -> bool:
    if not last.kind == piece.kind == "arc" or last.sweep * piece.sweep <= 0:
        return False
    kink = Piece(np.vstack([last.points[1], piece.points[:2]]), piece.weights).sweep
    return abs(kink) < 1e-12 and math.isclose(last.radius, piece.radius, rel_tol=1e-12)


def _add_ellipse(space: Any, run: list[Piece], style: dict[str, Any], *, closed: bool) -> None:
    center, major, minor = run[0].ellipse()
    ratio = minor / math.hypot(*major)
    # DXF runs anticlockwise.
    ends = np.array([run[0].points[0], run[-1].points[-1]])[:: 1 if run[0].sweep > 0 else -1]
    along, across = (ends - center) @ major, (ends - center) @ (major[::-1] * [-1, 1]) / ratio
    angles = (0, math.tau) if closed else np.arctan2(across, along) % math.tau
    space.add_ellipse(center.tolist(), major.tolist(), ratio, *map(float, angles), style)


def _add_spline(space: Any, run: list[Piece], style: dict[str, Any]) -> None:
    """A knot that is repeated as often as the degree makes each span a Bézier piece."""
    degree, count = run[0].degree, len(run)
    points = np.vstack([*(piece.points[:-1] for piece in run), run[-1].points[-1]]).tolist()
    weights = np.concatenate([*(piece.weights[:-1] for piece in run), [1.0]]).tolist()
    knots = [0, *np.arange(count + 1).repeat(degree).tolist(), count]
    if all(piece.kind == "polynomial" for piece in run):
        space.add_open_spline(points, degree, knots, style)
    else:
        space.add_rational_spline(points, weights, degree, knots, style)
