"""The entities of a DXF drawing's model space, with its blocks written out. ezdxf parses."""

import io
import itertools
import math
import re
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from malfatti.errors import InputError
from malfatti.readers import source
from malfatti.readers.drawings import curves
from malfatti.readers.drawings.curves import Circle, Curve
from malfatti.readers.drawings.items import MAX_ITEMS, Drawing, Item, too_many_items
from malfatti.support.checks import Floats

_BINARY = b"AutoCAD Binary DXF"
_START = re.compile(r"\s*(?:999[ \t]*\n.*\n\s*)*0[ \t]*\n\s*SECTION\s")
_UNITS = {
    1: "in",
    2: "ft",
    4: "mm",
    5: "cm",
    6: "m",
    7: "km",
    9: "mil",
    10: "yd",
    12: "nm",
    13: "µm",
    14: "dm",
}
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE")
_TEXTS = ("TEXT", "MTEXT", "ATTDEF")
_LEVEL = 1e-9  # the slope up to which something lies in the xy plane
_SPLINE_FRAME = 16  # the flag of a vertex that only steers a smoothed polyline


def is_dxf(data: bytes, start: str) -> bool:
    return data.startswith(_BINARY) or _START.match(start) is not None


def parse_dxf(data: bytes) -> Drawing:
    document, states_unit = _load(data)
    code = document.header.get("$INSUNITS", 0) if states_unit else 0
    drawing = Drawing("a DXF drawing", _UNITS.get(code))
    if code and drawing.unit is None:
        drawing.format += f" whose unit, of code {code}, is not known"
    space = document.modelspace()
    if _size(space, {}) > MAX_ITEMS:
        raise too_many_items()
    hidden = {
        each.dxf.name.casefold() for each in document.layers if each.is_off() or each.is_frozen()
    }
    _collect(drawing, space, np.eye(4), "0", hidden | {"defpoints"})
    return drawing


def _load(data: bytes) -> tuple[Any, bool]:
    """The document, and whether its unit is the file's own: ezdxf makes up a missing header."""
    try:
        from ezdxf.document import Drawing as Document
        from ezdxf.lldxf.tagger import binary_tags_loader
    except ImportError:
        raise InputError("reading DXF needs ezdxf: pip install 'malfatti[dxf]'") from None
    text = None
    if not data.startswith(_BINARY):
        # To ezdxf, "LINE " is an entity of an unknown kind.
        text = "\n".join(map(str.strip, source.decode(data).lstrip().split("\n")))
        if not _START.match(text):
            raise InputError("not a DXF drawing, which begins with the lines 0 and SECTION")
    try:
        if text is None:
            return Document.load(binary_tags_loader(data)), b"$INSUNITS" in data
        # Not ezdxf's recovery, which leaves out what it cannot read.
        return Document.read(io.StringIO(_with_version(text))), "$INSUNITS" in text
    except Exception as error:  # it raises a dozen kinds
        raise InputError(f"a damaged DXF file: {str(error).strip() or 'it ends early'}") from None


def _with_version(text: str) -> str:
    """ezdxf takes a file that states no version for R12, and then drops what is newer in it."""
    if "$ACADVER" in text or "AcDbEntity" not in text:
        return text
    version = "9\n$ACADVER\n1\nAC1015\n"
    if header := re.search(r"(?m)^2\nHEADER\n", text):
        return text[: header.end()] + version + text[header.end() :]
    return f"0\nSECTION\n2\nHEADER\n{version}0\nENDSEC\n{text}"


def _size(entities: Iterable[Any], blocks: dict[str, int | None]) -> int:
    """How many entities these stand for. `blocks` has the sizes so far, and None for one begun."""
    total = 0
    for entity in entities:
        total += 1
        if entity.dxftype() == "INSERT":
            name = entity.dxf.name
            if name not in blocks:
                if (block := entity.block()) is None:
                    raise InputError(f"it inserts the block {name!r}, which it does not define")
                blocks[name] = None
                blocks[name] = _size(block, blocks)
            if (size := blocks[name]) is None:
                raise InputError(f"the block {name!r} contains itself")
            total += max(size, 1) * max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
    return total


def _collect(
    drawing: Drawing, entities: Iterable[Any], to_world: Floats, inherited: str, hidden: set[str]
) -> None:
    """`to_world` is 4 x 4. In a block, the layer 0 stands for that of the insert, `inherited`."""
    for entity in entities:
        kind = entity.dxftype()
        own = entity.dxf.layer if entity.dxf.is_supported("layer") else "0"
        layer = inherited if own == "0" else own
        if kind != "INSERT" and kind not in _CURVES:
            drawing.skipped[kind] += 1
            drawing.has_text |= kind in _TEXTS
        elif entity.dxf.invisible:
            drawing.skipped[f"invisible {kind}"] += 1
        elif kind == "INSERT":
            drawing.has_text |= bool(entity.attribs)
            if entity.block().block.is_xref:
                drawing.skipped["reference to another file"] += 1
            for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
                placed = to_world @ _placement(each)
                _collect(drawing, entity.block(), placed, layer, hidden)
        elif kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh):
            drawing.skipped["mesh"] += 1
        else:
            name = f"the {kind} with handle {entity.dxf.handle}"
            make = partial(_curves, entity, to_world)
            drawing.items.append(
                Item(name, _unescaped(layer), make, hidden=layer.casefold() in hidden)
            )


def _unescaped(name: str) -> str:
    """Older versions write letters beyond their code page as \\U+XXXX."""
    return re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda found: chr(int(found[1], 16)), name)


def _placement(insert: Any) -> Floats:
    try:
        return np.array(list(insert.matrix44().rows())).T
    except (ArithmeticError, ValueError):
        raise InputError(f"the INSERT with handle {insert.dxf.handle} has no position") from None


def _curves(entity: Any, to_world: Floats) -> list[Curve]:
    from ezdxf.lldxf.const import DXFError

    try:
        flat, plane = _in_its_plane(entity)
    except InputError:
        raise
    except (DXFError, ArithmeticError, ValueError, IndexError, TypeError, AttributeError) as error:
        raise InputError(f"it is damaged: {error}") from None
    x_axis, y_axis, origin = (to_world @ plane).T[:, :3]
    if any(abs(axis[2]) > _LEVEL * math.hypot(*axis) for axis in (x_axis, y_axis)):
        raise _not_level()
    return [] if flat is None else [flat.mapped(curves.affine(x_axis[:2], y_axis[:2], origin[:2]))]


def _in_its_plane(entity: Any) -> tuple[Curve | None, Floats]:
    """The curve in two coordinates, and the plane that they are of."""
    fields = entity.dxf
    match entity.dxftype():
        case "LINE":
            points, plane = _level([fields.start, fields.end])
            return curves.polyline(points), plane
        case "CIRCLE" | "ARC" as kind:
            x, y, height = fields.center
            angles = (0.0, 360.0) if kind == "CIRCLE" else (fields.start_angle, fields.end_angle)
            start, sweep = (
                math.radians(angles[0]),
                math.radians(_sweep(angles[0], angles[1], 360.0)),
            )
            return curves.arc(Circle(x, y, abs(fields.radius)), start, sweep), _own_plane(
                entity, height
            )
        case "ELLIPSE":
            sweep = _sweep(fields.start_param, fields.end_param, math.tau)
            plane = _plane(fields.major_axis, entity.minor_axis, fields.center)
            return curves.arc(Circle(0.0, 0.0, 1.0), fields.start_param, sweep), plane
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
    tool = entity.construction_tool()
    points, plane = _level(tool.control_points)
    weights = np.array(tool.weights() or np.ones(len(points)))
    return curves.spline(points, weights, np.array(tool.knots()), tool.degree), plane


def _sweep(start: float, end: float, turn: float) -> float:
    """Anticlockwise. Equal angles make nothing, and a whole turn apart, as printed, all round."""
    if math.isclose(abs(end - start), turn, rel_tol=1e-6):
        return turn
    return (end - start) % turn


def _polyline(rows: Floats, closed: bool) -> Curve | None:
    """A row is a corner and the bulge of the edge that leaves it."""
    rows = np.vstack([rows, rows[:1]]) if closed else rows
    if len(rows) < 2:
        return None
    if not rows[:-1, 2].any():
        return curves.polyline(rows[:, :2])
    edges = [(a[:2], b[:2], float(a[2])) for a, b in itertools.pairwise(rows)]
    pieces = [curves.bulged(*edge) for edge in edges if np.any(edge[0] != edge[1])]
    return curves.joined(pieces) if pieces else None


def _level(given: Iterable[Any]) -> tuple[Floats, Floats]:
    points = np.array([tuple(point) for point in given], dtype=float)
    spread = np.ptp(points, axis=0)
    if spread[2] > _LEVEL * max(spread.max(), abs(points[0, 2])):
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
