"""The curves of one DXF entity, in the world's xy plane."""

import itertools
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from ezdxf.entities import boundary_paths
from ezdxf.lldxf.const import BOUNDARY_PATH_TEXTBOX, DXFError

from malfatti.containers.shapes import curves
from malfatti.containers.shapes.curves import Circle, Curve
from malfatti.errors import InputError
from malfatti.support.checks import Floats

CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE")

_LEVEL = 1e-5  # the slope up to which something lies in the xy plane; lengths shrink by its square
_PRINTED = 1e-4  # how far a whole turn may be off, relatively, as in 6.283
_SPLINE_FRAME = 16  # the flag of a vertex that only steers a smoothed polyline


def entity_curves(entity: Any, to_world: Floats) -> list[Curve]:
    """`to_world` is 4 x 4."""
    try:
        flat, plane = _in_its_plane(entity)
    except InputError:
        raise
    except (DXFError, ArithmeticError, ValueError, IndexError, TypeError, AttributeError) as error:
        raise InputError(f"it is damaged: {error}") from None
    x_axis, y_axis, origin = (to_world @ plane).T[:, :3]
    if any(abs(axis[2]) > _LEVEL * math.hypot(*axis) for axis in (x_axis, y_axis)):
        raise _not_level()
    return [each.mapped(curves.affine(x_axis[:2], y_axis[:2], origin[:2])) for each in flat]


def _in_its_plane(entity: Any) -> tuple[list[Curve], Floats]:
    """The curves in two coordinates, and the plane that they are of."""
    fields = entity.dxf
    match entity.dxftype():
        case "LINE":
            points, plane = _level([fields.start, fields.end])
            return [curves.polyline(points)], plane
        case "CIRCLE" | "ARC" as kind:
            x, y, height = fields.center
            angles = (0.0, 360.0) if kind == "CIRCLE" else (fields.start_angle, fields.end_angle)
            start, sweep = map(math.radians, (angles[0], _sweep(angles[0], angles[1], 360.0)))
            arc = curves.arc(Circle(x, y, abs(fields.radius)), start, sweep)
            return [arc], _own_plane(entity, height)
        case "ELLIPSE":
            sweep = _sweep(fields.start_param, fields.end_param, math.tau)
            plane = _plane(fields.major_axis, entity.minor_axis, fields.center)
            return [curves.arc(Circle(0.0, 0.0, 1.0), fields.start_param, sweep)], plane
        case "HATCH":
            paths = [p for p in entity.paths if not p.path_type_flags & BOUNDARY_PATH_TEXTBOX]
            found = [curve for path in paths for curve in _boundary(path)]
            return found, _own_plane(entity, fields.elevation[2])
        case "LWPOLYLINE":
            rows = np.array(entity.get_points("xyb")).reshape(-1, 3)
            return _polyline(rows, entity.closed), _own_plane(entity, fields.elevation)
        case "POLYLINE":
            corners = [each.dxf for each in entity.vertices if not each.dxf.flags & _SPLINE_FRAME]
            points, plane = _level([corner.location for corner in corners] or [(0, 0, 0)])
            rows = np.column_stack([points, [corner.bulge for corner in corners] or [0]])
            if entity.is_2d_polyline:
                plane = _own_plane(entity, fields.elevation[2])
            return _polyline(rows, entity.is_closed), plane
    if entity.closed and not entity.control_point_count() and not fields.hasattr("start_tangent"):
        points, plane = _level(entity.fit_points)  # ezdxf would leave it open
        return curves.closed_spline_through(points), plane
    return _spline(entity.construction_tool())


def _spline(tool: Any) -> tuple[list[Curve], Floats]:
    points, plane = _level(tool.control_points)
    weights = np.array(tool.weights() or np.ones(len(points)))
    return curves.spline(points, weights, np.array(tool.knots()), tool.degree), plane


def _boundary(path: Any) -> list[Curve]:
    """One loop of a hatch, joined in its own order where its edges meet."""
    if isinstance(path, boundary_paths.PolylinePath):
        return _polyline(np.array(path.vertices, dtype=float).reshape(-1, 3), closed=True)
    runs: list[list[Curve]] = []
    for edge in path.edges:
        for curve in _edge(edge):
            curve = curve if getattr(edge, "ccw", True) else curve.reversed()
            if not runs or not curves.meet(runs[-1][-1], curve):
                runs.append([])
            runs[-1].append(curve)
    return [curves.joined(run) for run in runs]


def _edge(edge: Any) -> list[Curve]:
    if isinstance(edge, boundary_paths.LineEdge):
        return [curves.polyline([tuple(edge.start), tuple(edge.end)])]
    if isinstance(edge, boundary_paths.SplineEdge):
        return _spline(edge.construction_tool())[0]
    sweep = _sweep(edge.start_angle, edge.end_angle, 360.0)
    if isinstance(edge, boundary_paths.ArcEdge):
        circle = Circle(edge.center.x, edge.center.y, edge.radius)
        return [curves.arc(circle, math.radians(edge.start_angle), math.radians(sweep))]
    sweep = math.tau if sweep == 360 else _sweep(edge.start_param, edge.end_param, math.tau)
    x, y = edge.major_axis
    placed = curves.affine((x, y), (-edge.ratio * y, edge.ratio * x), tuple(edge.center))
    return [curves.arc(Circle(0.0, 0.0, 1.0), edge.start_param, sweep).mapped(placed)]


def _sweep(start: float, end: float, turn: float) -> float:
    """Anticlockwise. Equal angles make nothing, and a whole turn apart, as printed, all round."""
    if math.isclose(abs(end - start), turn, rel_tol=_PRINTED):
        return turn
    return (end - start) % turn


def _polyline(rows: Floats, closed: bool) -> list[Curve]:
    """A row is a corner and the bulge of the edge that leaves it."""
    rows = np.vstack([rows, rows[:1]]) if closed else rows
    if len(rows) < 2:
        return []
    if not rows[:-1, 2].any():
        return [curves.polyline(rows[:, :2])]
    edges = [(a[:2], b[:2], float(a[2])) for a, b in itertools.pairwise(rows)]
    pieces = [curves.bulged(*edge) for edge in edges if np.any(edge[0] != edge[1])]
    return [curves.joined(pieces)] if pieces else []


def _level(given: Iterable[Any]) -> tuple[Floats, Floats]:
    points = np.array([tuple(point) for point in given], dtype=float)
    spread = np.ptp(points, axis=0)
    # Noise in z is as large on a short line as on a long one.
    if spread[2] > _LEVEL * max(spread.max(), np.abs(points).max() / 10):
        raise _not_level()
    return points[:, :2], _plane((1, 0, 0), (0, 1, 0), (0, 0, points[0, 2]))


def _own_plane(entity: Any, height: float) -> Floats:
    """The object coordinate system. Mirroring an entity turns it over, so that x runs backwards."""
    axes = entity.ocs()
    return _plane(axes.ux, axes.uy, axes.uz * height)


def _plane(x_axis: Any, y_axis: Any, origin: Any) -> Floats:
    return np.array([(*x_axis, 0), (*y_axis, 0), (*origin, 1)], dtype=float).T


def _not_level() -> InputError:
    return InputError("it is not parallel to the xy plane; export a flat view")
