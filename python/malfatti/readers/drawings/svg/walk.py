"""The shapes that an SVG drawing shows, with groups, viewports and <use> written out."""

import re
from dataclasses import dataclass, replace
from functools import partial
from xml.etree.ElementTree import Element

import shapely

from malfatti.containers.original import Page
from malfatti.containers.shapes.curves import Curve, affine, rectangle
from malfatti.errors import InputError
from malfatti.readers import source
from malfatti.readers.drawings import items
from malfatti.readers.drawings.choosing import suggests_frame
from malfatti.readers.drawings.items import Clip, Drawing, Item
from malfatti.readers.drawings.svg import page, styles
from malfatti.readers.drawings.svg.page import LINE
from malfatti.readers.drawings.svg.shapes import SHAPES, shape_curves, size_of, transform
from malfatti.readers.drawings.svg.styles import Style
from malfatti.support.checks import Floats

_XLINK = "http://www.w3.org/1999/xlink href"
_GROUPS = ("svg", "g", "a", "switch", "use")
_NOT_CURVES = ("text", "flowRoot", "image", "foreignObject")
_DRAWN = (*SHAPES, *_GROUPS, *_NOT_CURVES)
_OWN_LAYERS = (items.CONTAINER, items.OBSTACLES, items.BALLS, items.IMAGES)
_BACKGROUND = 0.99  # the share of the page that it covers at least


def parse_svg(data: bytes) -> Drawing:
    root = page.parse_xml(text := source.decode(data))
    paper = page.page_of(root)
    drawing = Drawing("an SVG drawing" + paper.remark, paper.unit)
    if paper.box:
        drawing.page = rectangle(*paper.box).mapped(paper.matrix)
    if paper.sheet:
        corners = rectangle(*paper.sheet).mapped(paper.matrix).points
        drawing.sheet = Page(corners.min(axis=0), corners.max(axis=0), paper.pixels)
    drawing.pixels, drawing.dpi = paper.pixels, page.dpi_of_generator(text)
    walk = _Walk(root, drawing)
    if walk.size(root, {}) > items.MAX_ITEMS:
        raise items.too_many_items()
    viewport = (paper.box[2], paper.box[3]) if paper.box else None
    walk.visit(root, _Context(paper.matrix, viewport, styles.INITIAL))
    drawing.settle_spares()
    return drawing


@dataclass(frozen=True, eq=False)
class _Context:
    """What an element has from its ancestors."""

    matrix: Floats
    viewport: tuple[float, float] | None
    style: Style
    layer: str = ""
    groups: tuple[str, ...] = ()
    clips: tuple[Clip, ...] = ()
    hidden: bool = False  # in a layer that is switched off
    fault: str | None = None  # why no shape in it can be read
    use: Element | None = None  # that names this very element


class _Walk:
    def __init__(self, root: Element, drawing: Drawing) -> None:
        self._drawing, self._root, self._top = drawing, root, set(root)
        self._by_id = {each.get("id"): each for each in reversed(list(root.iter()))}
        self._cascade = styles.Cascade(root, drawing.skipped)
        # Our first release put the balls beside the container, in no group of their own.
        self._has_loose_balls = page.is_ours(root) and "CONTAINER" not in self._by_id

    def size(self, element: Element, known: dict[Element, int | None]) -> int:
        """How many elements it stands for. `known` has the sizes so far, and None for one begun."""
        if element not in known:
            known[element] = None
            known[element] = 1 + sum(self.size(child, known) for child in self._children(element))
        if (size := known[element]) is None:
            raise source.at_line(int(element.attrib[LINE]), f"the <{element.tag}> uses itself")
        return size

    def visit(self, element: Element, outer: _Context) -> None:
        tag, skipped = element.tag, self._drawing.skipped
        if tag in _NOT_CURVES:
            skipped[f"<{tag}>"] += 1
            self._drawing.has_text |= tag == "text"
            return
        with source.naming(_name(element)):
            context = self._entered(element, outer)
        style = context.style
        is_off = style["display"] == "none" or styles.is_zero(style["opacity"])
        if is_off and context.layer != outer.layer:
            context = replace(context, hidden=True)
        elif (
            is_off
            or not _applies(element)
            or (tag in SHAPES and style["visibility"] in ("hidden", "collapse"))
        ):
            skipped[f"hidden <{tag}>"] += 1
            return
        if tag in SHAPES:
            self._add_shape(element, context)
        elif tag == "use" and not self._children(element):
            self._add_broken_use(element, context)
        else:
            inner = replace(context, use=element if tag == "use" else None)
            for child in self._children(element):
                self.visit(child, inner)

    def _add_shape(self, element: Element, context: _Context) -> None:
        tag, style = element.tag, context.style
        fill = None if tag == "line" else styles.paint(style, "fill")
        stroke = styles.paint(style, "stroke")
        # A fill closes a subpath. With a stroke, other shapes may yet continue it.
        close = bool(fill and not stroke)
        make = partial(shape_curves, element, context.viewport, context.matrix, close=close)
        layer = "CIRCLES" if self._has_loose_balls and tag == "circle" else context.layer
        item = Item(
            _name(element),
            layer,
            items.refusal(context.fault) if context.fault else make,
            context.groups,
            hidden=context.hidden or layer != context.layer,
            color=stroke or fill or items.BLACK,
            line_type="dashed" if stroke and styles.is_dashed(style) else items.CONTINUOUS,
            is_filled=fill is not None,
            is_stroked=not close,
            clips=context.clips,
        )
        if not fill and not stroke:
            self._drawing.add_spare(f"<{tag}> without fill or stroke", item)
        elif fill == items.WHITE and not stroke and self._covers_page(element, item):
            self._drawing.add_spare(f"background <{tag}>", item)
        else:
            self._drawing.items.append(item)

    def _add_broken_use(self, element: Element, context: _Context) -> None:
        if (target := _target(element)).startswith("#") or not target:
            self._drawing.skipped["<use> of nothing"] += 1
            return
        refuse = items.refusal(f"it names {target[:80]!r}, in another file; no other is opened")
        item = Item(_name(element), context.layer, refuse, context.groups, context.hidden)
        self._drawing.items.append(item)

    def _covers_page(self, element: Element, item: Item) -> bool:
        is_full_size = element.get("width") == element.get("height") == "100%"
        if is_full_size or self._drawing.page is None:
            return is_full_size
        try:
            (curve,) = item.curves()
            paper = shapely.Polygon(self._drawing.page.points)
            covered = paper.intersection(shapely.Polygon(curve.points[curve.joints]))
        except (ValueError, ArithmeticError, shapely.GEOSException):  # then it is no plain sheet
            return False
        return bool(covered.area >= _BACKGROUND * paper.area)

    def _children(self, element: Element) -> list[Element]:
        """Those that are drawn."""
        if element.tag == "use":
            target = _target(element)
            found = self._by_id.get(target[1:]) if target.startswith("#") else None
            return [found] if found is not None and found.tag in (*_DRAWN, "symbol") else []
        drawn = [each for each in element if each.tag in _DRAWN]
        return list(filter(_applies, drawn))[:1] if element.tag == "switch" else drawn

    def _entered(self, element: Element, outer: _Context) -> _Context:
        style = self._cascade.style(element, outer.style)
        matrix, viewport, clips = outer.matrix, outer.viewport, outer.clips
        if "transform" in element.attrib:
            matrix = matrix @ transform(element.attrib["transform"])
        if element.tag in ("use", "svg", "symbol") and element is not self._root:
            corner = [size_of(element, name, viewport) for name in "xy"]
            matrix = matrix @ affine((1, 0), (0, 1), corner)
        if element.tag in ("svg", "symbol") and element is not self._root:
            viewport = _sides(element, outer)
            if viewport and style["overflow"] not in ("visible", "auto"):
                window = rectangle(0, 0, *viewport).mapped(matrix)
                clips += (Clip(f"the edge of {_name(element)}", lambda: [window]),)
            if box := page.view_box(element):
                matrix = matrix @ _into_viewport(element, box, viewport)
                viewport = box[2], box[3]
        fault = outer.fault
        if name := styles.not_followed(element, style):
            fault = f"CSS sets its {name} in a way that is not followed; save it as plain SVG"
        elif style["mask"] != "none":
            fault = "a mask may hide parts of it, which is not followed; remove the mask"
        names = tuple(filter(None, (element.get(f"{page.INKSCAPE}label"), element.get("id"))))
        layer = names[0] if names and self._is_layer(element, names[0]) else outer.layer
        groups = outer.groups + names
        context = _Context(matrix, viewport, style, layer, groups, clips, outer.hidden, fault)
        if style["clip-path"] == "none":
            return context
        link = re.fullmatch(r"""url\(\s*["']?#(.*?)["']?\s*\)""", style["clip-path"])
        if link and link[1] not in self._by_id:  # renderers then draw it whole
            return context
        make = partial(self._clip_curves, self._by_id[link[1]] if link else None, context)
        return replace(context, clips=(*clips, Clip(f"the clip-path of {_name(element)}", make)))

    def _clip_curves(self, path: Element | None, clipped: _Context) -> list[Curve]:
        unknown = InputError("it is of a kind that is not followed; remove it")
        if path is None or path.tag != "clipPath" or "clip-path" in path.attrib:
            raise unknown
        if path.get("clipPathUnits") == "objectBoundingBox":
            raise unknown
        start = self._entered(path, _Context(clipped.matrix, clipped.viewport, styles.INITIAL))
        found = []
        for child in self._children(path):
            shape, context = child, self._entered(child, start)
            if context.style["display"] == "none" or context.style["visibility"] != "visible":
                continue
            if child.tag == "use" and (used := self._children(child)):
                shape, context = used[0], self._entered(used[0], context)
            if shape.tag not in SHAPES or context.clips or context.fault:
                raise unknown
            found += shape_curves(shape, context.viewport, context.matrix, close=True)
        return found

    def _is_layer(self, element: Element, name: str) -> bool:
        """SVG has no layers of its own. These are what editors and people mean as such."""
        if element.get(f"{page.INKSCAPE}groupmode") == "layer" or suggests_frame(name):
            return True
        is_named = element in self._top and not re.fullmatch(r"g[-\d]+", name)
        return element.tag == "g" and (is_named or name.casefold() in _OWN_LAYERS)


def _name(element: Element) -> str:
    return f"the <{element.tag}> in line {element.attrib[LINE]}"


def _target(use: Element) -> str:
    return (use.get("href") or use.get(_XLINK) or "").strip()


def _applies(element: Element) -> bool:
    """For a viewer that reads English and has no extensions."""
    languages = re.split(r"\s*,\s*", element.get("systemLanguage", "en").strip().lower())
    is_english = any(each.partition("-")[0] == "en" for each in languages)
    return is_english and "requiredExtensions" not in element.attrib


def _sides(element: Element, outer: _Context) -> tuple[float, float] | None:
    """Of a <symbol> or an inner <svg>. None if they are shares of a page that has no size."""
    given = element.attrib | (outer.use.attrib if outer.use is not None else {})
    texts = {name: given.get(name, "100%") for name in ("width", "height")}
    if outer.viewport is None and any("%" in text for text in texts.values()):
        return None
    wholes = outer.viewport or (None, None)
    width, height = map(page.length, texts.values(), texts, wholes)
    return width, height


def _into_viewport(element: Element, box: list[float], sides: tuple[float, float] | None) -> Floats:
    if sides is None:
        raise InputError("it has no width and height, and nor has the page")
    scales = page.fitted(element, sides[0] / box[2], sides[1] / box[3])
    rule = element.get("preserveAspectRatio", "")
    shares = [0 if f"{axis}Min" in rule else 1 if f"{axis}Max" in rule else 0.5 for axis in "xY"]
    shift = [shares[i] * (sides[i] - scales[i] * box[2 + i]) - scales[i] * box[i] for i in (0, 1)]
    return affine((scales[0], 0), (0, scales[1]), shift)
