"""The entities that a DXF drawing shows, with its blocks written out."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from ezdxf import colors, xclip
from ezdxf.lldxf import encoding

from malfatti.containers.shapes import curves
from malfatti.containers.shapes.curves import Curve
from malfatti.errors import InputError
from malfatti.readers.drawings import items
from malfatti.readers.drawings.dxf import tags
from malfatti.readers.drawings.dxf.entities import CURVES, entity_curves
from malfatti.readers.drawings.items import CONTINUOUS, Clip, Drawing, Item
from malfatti.support.checks import Floats

# The codes of $INSUNITS.
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 9: "mil", 10: "yd", 12: "nm"}
_UNITS |= {13: "µm", 14: "dm"}
_SURVEY = 1 / 0.999998
_OTHER_UNITS = {
    3: ("miles", 5280, "ft"),
    8: ("microinches", 1e-3, "mil"),
    11: ("ångströms", 0.1, "nm"),
    15: ("decametres", 10, "m"),
    16: ("hectometres", 100, "m"),
    17: ("gigametres", 1e6, "km"),
    18: ("astronomical units", 149_597_870.7, "km"),
    19: ("light years", 9_460_730_472_580.8, "km"),
    20: ("parsecs", 30_856_775_814_913.67, "km"),
    21: ("US survey feet", _SURVEY, "ft"),
    22: ("US survey inches", _SURVEY, "in"),
    23: ("US survey yards", _SURVEY, "yd"),
    24: ("US survey miles", 5280 * _SURVEY, "ft"),
}
_TEXTS = ("TEXT", "MTEXT", "ATTDEF")


def parse_dxf(data: bytes) -> Drawing:
    """Its model space; or, if that has no curves, the one layout that has."""
    document, states_unit = tags.load(data)
    drawing = _drawing_of(document, document.modelspace())
    if not drawing.items:
        layouts = [each for each in document.layouts if each.is_any_paperspace]
        drawn = {
            each.name: found for each in layouts if (found := _drawing_of(document, each)).items
        }
        if len(drawn) > 1:
            raise InputError(
                f"its model space has no curves, and its paper space has them in the layouts "
                f"{', '.join(map(repr, drawn))}; move the container to model space"
            )
        for name, found in drawn.items():
            found.skipped += drawing.skipped
            drawing = replace(found, format=f"the paper space {name!r} of {found.format}")
    code = document.header.get("$INSUNITS", 0) if states_unit else 0
    if code in _OTHER_UNITS:
        name, drawing.scale, drawing.unit = _OTHER_UNITS[code]
        drawing.format += f" in {name}"
    elif code in _UNITS:
        drawing.unit = _UNITS[code]
    elif code:
        drawing.unit = f"the unknown unit {code}"
    return drawing


def _drawing_of(document: Any, space: Any) -> Drawing:
    if _size(space, {}) > items.MAX_ITEMS:
        raise items.too_many_items()
    drawing = Drawing("a DXF drawing")
    _Walk(document, drawing).visit(space, _Context(np.eye(4)))
    drawing.settle_spares()
    return drawing


def _size(entities: Iterable[Any], blocks: dict[str, int | None]) -> int:
    """How many entities these stand for. `blocks` has the sizes so far, and None for one begun."""
    total = 0
    for entity in entities:
        total += 1
        if entity.dxftype() == "INSERT":
            name = entity.dxf.name
            if name not in blocks:
                if not name or (block := entity.block()) is None:
                    raise InputError(f"it inserts the block {name!r}, which it does not define")
                blocks[name] = None
                blocks[name] = _size(block, blocks)
            if (size := blocks[name]) is None:
                raise InputError(f"the block {name!r} contains itself")
            total += max(size, 1) * max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
    return total


@dataclass(frozen=True, eq=False)
class _Context:
    """What an entity has from the inserts that it is in."""

    to_world: Floats  # 4 x 4
    layer: str = "0"
    color: str = items.BLACK
    line_type: str = CONTINUOUS
    is_frozen: bool = False
    clips: tuple[Clip, ...] = ()


class _Walk:
    def __init__(self, document: Any, drawing: Drawing) -> None:
        self._drawing = drawing
        self._layers = {_unescaped(each.dxf.name).casefold(): each for each in document.layers}
        self._is_dashed = {
            each.dxf.name.casefold(): any(
                tag.code == 49 and tag.value < 0 for tag in each.pattern_tags.tags
            )
            for each in document.linetypes
        }

    def visit(self, entities: Iterable[Any], outer: _Context) -> None:
        drawing = self._drawing
        for entity in entities:
            kind = entity.dxftype()
            if kind not in (*CURVES, "INSERT", "HATCH"):
                drawing.skipped[kind] += 1
                drawing.has_text |= kind in _TEXTS
            elif entity.dxf.invisible:
                drawing.skipped[f"invisible {kind}"] += 1
            elif kind == "INSERT":
                self._visit_insert(entity, self._entered(entity, outer))
            elif kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh):
                drawing.skipped["mesh"] += 1
            elif kind == "HATCH":
                drawing.add_spare(kind, self._item(entity, self._entered(entity, outer)))
            else:
                drawing.items.append(self._item(entity, self._entered(entity, outer)))

    def _visit_insert(self, insert: Any, context: _Context) -> None:
        self._drawing.has_text |= bool(insert.attribs)
        if insert.block().block.is_xref:
            self._drawing.skipped["reference to another file"] += 1
        clipping = xclip.XClip(insert)
        for each in insert.multi_insert() if insert.mcount > 1 else [insert]:
            placed, clips = context.to_world @ _placement(each), context.clips
            if clipping.has_clipping_path and clipping.is_clipping_enabled:
                name = f"the clip (XCLIP) of {_name(insert)}"
                clips += (Clip(name, partial(_clip_curves, clipping, placed)),)
            self.visit(insert.block(), replace(context, to_world=placed, clips=clips))

    def _entered(self, entity: Any, outer: _Context) -> _Context:
        """A frozen layer hides all of an insert; one that is off, only what the block has on 0."""
        own = _unescaped(entity.dxf.layer)
        name = outer.layer if own == "0" or outer.is_frozen else own
        layer = self._layers.get(name.casefold())
        color = _color(entity.dxf)
        if color is None and entity.dxf.color == colors.BYBLOCK:
            color = outer.color
        line_type = entity.dxf.linetype
        if line_type.casefold() == "byblock":
            line_type = outer.line_type
        elif line_type.casefold() == "bylayer":
            line_type = layer.dxf.linetype if layer else CONTINUOUS
        # Of a line type that the file does not define, only the name tells.
        is_solid = line_type.casefold() in (CONTINUOUS, "solid", "bylayer", "byblock", "")
        return replace(
            outer,
            layer=name,
            color=color or (layer and _color(layer.dxf)) or items.BLACK,
            line_type=line_type
            if self._is_dashed.get(line_type.casefold(), not is_solid)
            else CONTINUOUS,
            is_frozen=bool(layer and layer.is_frozen()),
        )

    def _item(self, entity: Any, context: _Context) -> Item:
        layer = self._layers.get(context.layer.casefold())
        is_off = context.layer.casefold() == "defpoints" or bool(layer and layer.is_off())
        return Item(
            _name(entity),
            context.layer,
            partial(entity_curves, entity, context.to_world),
            hidden=is_off or context.is_frozen,
            color=context.color,
            line_type=context.line_type,
            is_filled=entity.dxftype() == "HATCH",
            is_stroked=entity.dxftype() != "HATCH",
            clips=context.clips,
        )


def _name(entity: Any) -> str:
    return f"the {entity.dxftype()} with handle {entity.dxf.handle}"


def _color(fields: Any) -> str | None:
    """Its own, if it has one. Number 7 is white on a screen, and black on paper."""
    if fields.hasattr("true_color"):
        color = f"#{fields.true_color & 0xFFFFFF:06x}"
    elif 0 < abs(fields.color) < 256:
        color = f"#{colors.DXF_DEFAULT_COLORS[abs(fields.color)]:06x}"
    else:
        return None
    return items.BLACK if color == items.WHITE else color


def _unescaped(name: str) -> str:
    """Older versions write letters beyond their code page as \\U+XXXX or \\M+NXXXX."""
    return encoding.decode_mif_to_unicode(encoding.decode_dxf_unicode(name))


def _clip_curves(clipping: Any, to_world: Floats) -> list[Curve]:
    path = clipping.get_block_clipping_path()
    if path.is_inverted_clip or len(path.vertices) < 3:
        raise InputError("it is of a kind that is not followed; remove it")
    ring = curves.polyline([tuple(each) for each in (*path.vertices, path.vertices[0])])
    return [ring.mapped(to_world[np.ix_([0, 1, 3], [0, 1, 3])])]


def _placement(insert: Any) -> Floats:
    try:
        return np.array(list(insert.matrix44().rows())).T
    except (ArithmeticError, ValueError):
        raise InputError(f"the INSERT with handle {insert.dxf.handle} has no position") from None
