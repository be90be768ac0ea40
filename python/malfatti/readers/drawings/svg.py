"""The shapes that an SVG drawing shows, with groups, viewports and <use> written out."""

import re
from dataclasses import dataclass, replace
from functools import partial
from xml.etree.ElementTree import Element

from malfatti.errors import InputError
from malfatti.readers import source
from malfatti.readers.drawings import items, svg_page
from malfatti.readers.drawings.curves import affine
from malfatti.readers.drawings.items import Drawing, Item
from malfatti.readers.drawings.svg_page import LINE
from malfatti.readers.drawings.svg_shapes import (
    SHAPES,
    require_svgelements,
    shape_curves,
    size_of,
    transform,
)
from malfatti.support.checks import Floats

_INKSCAPE = "http://www.inkscape.org/namespaces/inkscape "
_XLINK = "http://www.w3.org/1999/xlink href"
_GROUPS = ("svg", "g", "a", "switch", "use")
_NOT_CURVES = ("text", "flowRoot", "image", "foreignObject")
_OWN_LAYERS = (items.CONTAINER, items.OBSTACLES, items.BALLS)
# What a style sheet could do to the shapes, and what we follow.
_MOVING = re.compile(
    r"(?<![-\w])(?:transform(?:-origin|-box)?|translate|rotate|scale|d|r|rx|ry|cx|cy)\s*:"
)
_FOLLOWED = ("display", "visibility", "fill", "stroke", "clip-path", "mask")


def is_svg(start: str) -> bool:
    return start.lstrip().startswith("<") and "<svg" in start


def parse_svg(data: bytes) -> Drawing:
    require_svgelements()
    root = svg_page.parse_xml(source.decode(data))
    page = svg_page.page_of(root)
    walk = _Walk(root, Drawing("an SVG drawing", page.unit))
    if walk.size(root, {}) > items.MAX_ITEMS:
        raise items.too_many_items()
    walk.visit(root, _Context(page.matrix, page.size))
    return walk.drawing


@dataclass(frozen=True, eq=False)
class _Context:
    """What an element has from its ancestors."""

    matrix: Floats
    viewport: tuple[float, float] | None
    layer: str = ""
    groups: tuple[str, ...] = ()
    visibility: str = "visible"
    stroke: str = "none"
    hidden: bool = False  # in a layer that is switched off
    use: Element | None = None  # that names this very element


class _Walk:
    def __init__(self, root: Element, drawing: Drawing) -> None:
        self.drawing, self._root = drawing, root
        self._by_id = {each.get("id"): each for each in reversed(list(root.iter()))}
        self._top, self._rules = set(root), _style_rules(root)
        # Our first release put the balls beside the container, in no group of their own.
        self._has_loose_balls = svg_page.is_ours(root) and "CONTAINER" not in self._by_id

    def size(self, element: Element, known: dict[Element, int | None]) -> int:
        """How many elements it stands for. `known` has the sizes so far, and None for one begun."""
        if element not in known:
            known[element] = None
            known[element] = 1 + sum(self.size(child, known) for child in self._children(element))
        if (size := known[element]) is None:
            raise source.at_line(int(element.attrib[LINE]), f"the <{element.tag}> uses itself")
        return size

    def visit(self, element: Element, outer: _Context) -> None:
        tag, skipped = element.tag, self.drawing.skipped
        if tag in _NOT_CURVES:
            skipped[f"<{tag}>"] += 1
            self.drawing.has_text |= tag == "text"
        if tag not in (*SHAPES, *_GROUPS) and not (tag == "symbol" and outer.use is not None):
            return
        name = f"the <{tag}> in line {element.attrib[LINE]}"
        with source.naming(name):
            style = self._style(element)
            context = self._entered(element, style, outer)
        if style.get("display") == "none" and context.layer != outer.layer:
            context = replace(context, hidden=True)
        elif style.get("display") == "none" or (tag in SHAPES and context.visibility != "visible"):
            skipped[f"hidden <{tag}>"] += 1
            return
        for effect in ("clip-path", "mask"):
            if style.get(effect, "none") != "none":
                skipped[effect] += 1
        if tag not in SHAPES:
            inner = replace(context, use=element if tag == "use" else None)
            for child in self._children(element):
                self.visit(child, inner)
        elif _is_background(element, style, context):
            skipped["background <rect>"] += 1
        else:
            layer = "CIRCLES" if self._has_loose_balls and tag == "circle" else context.layer
            make = partial(shape_curves, element, context.viewport, context.matrix)
            hidden = context.hidden or layer != context.layer
            self.drawing.items.append(Item(name, layer, make, context.groups, hidden))

    def _children(self, element: Element) -> list[Element]:
        if element.tag == "switch":  # it shows its first child that needs no extension
            return [each for each in element if "requiredExtensions" not in each.attrib][:1]
        if element.tag != "use":
            return list(element)
        target = element.get("href") or element.get(_XLINK) or ""
        if not target.startswith("#") or target[1:] not in self._by_id:
            cause = (
                f"the <use> names {target[:80]!r}, which is not in this file; no other is opened"
            )
            raise source.at_line(int(element.attrib[LINE]), cause)
        return [self._by_id[target[1:]]]

    def _style(self, element: Element) -> dict[str, str]:
        """The properties that it sets itself, each from the source that has the last word."""
        style = {name: element.attrib[name] for name in _FOLLOWED if name in element.attrib}
        classes = [f".{name}" for name in element.get("class", "").split()]
        tagged = [element.tag + name for name in classes]
        for selector in ("*", element.tag, *classes, *tagged, f"#{element.get('id')}"):
            style |= self._rules.get(selector, {})
        if _MOVING.search(element.get("style", "")) or "transform-origin" in element.attrib:
            raise _moved_by_css()
        return style | _declarations(element.get("style", ""))

    def _entered(self, element: Element, style: dict[str, str], outer: _Context) -> _Context:
        matrix, viewport = outer.matrix, outer.viewport
        if "transform" in element.attrib:
            matrix = matrix @ transform(element.attrib["transform"])
        if element.tag in ("use", "svg", "symbol") and element is not self._root:
            corner = [size_of(element, name, viewport) for name in "xy"]
            matrix = matrix @ affine((1, 0), (0, 1), corner)
            if element.tag != "use" and (box := svg_page.view_box(element)):
                matrix = matrix @ _into_viewport(element, box, outer)
                viewport = box[2], box[3]
        names = tuple(filter(None, (element.get(f"{_INKSCAPE}label"), element.get("id"))))
        layer = names[0] if names and self._is_layer(element, names[0]) else outer.layer
        visibility = style.get("visibility", "inherit").replace("inherit", outer.visibility)
        stroke = style.get("stroke", outer.stroke)
        return _Context(
            matrix, viewport, layer, outer.groups + names, visibility, stroke, outer.hidden
        )

    def _is_layer(self, element: Element, name: str) -> bool:
        """SVG has no layers of its own. These are what editors and people mean as such."""
        if element.get(f"{_INKSCAPE}groupmode") == "layer" or items.suggests_frame(name):
            return True
        is_named = element in self._top and not re.fullmatch(r"g[-\d]+", name)
        return element.tag == "g" and (is_named or name.casefold() in _OWN_LAYERS)


def _into_viewport(element: Element, box: list[float], outer: _Context) -> Floats:
    """For a <symbol> or an inner <svg>."""
    sides = [
        size_of(
            outer.use if outer.use is not None and name in outer.use.attrib else element,
            name,
            outer.viewport,
            "100%",
        )
        for name in ("width", "height")
    ]
    scales = svg_page.fitted(element, sides[0] / box[2], sides[1] / box[3])
    rule = element.get("preserveAspectRatio", "")
    shares = [0 if f"{axis}Min" in rule else 1 if f"{axis}Max" in rule else 0.5 for axis in "xY"]
    shift = [shares[i] * (sides[i] - scales[i] * box[2 + i]) - scales[i] * box[i] for i in (0, 1)]
    return affine((scales[0], 0), (0, scales[1]), shift)


def _is_background(element: Element, style: dict[str, str], context: _Context) -> bool:
    """A rectangle that is there only to paint the page."""
    if element.tag != "rect" or context.stroke != "none":
        return False
    if element.get("width") == element.get("height") == "100%":
        return True
    sides = [re.fullmatch(svg_page.NUMBER, element.get(name, "")) for name in ("width", "height")]
    fills_page = tuple(side and float(side[0]) for side in sides) == context.viewport
    return fills_page and style.get("fill", "").lower() in ("white", "#fff", "#ffffff", "none")


def _style_rules(root: Element) -> dict[str, dict[str, str]]:
    """By selector. Those with more than a tag, a class or an id may only paint."""
    rules: dict[str, dict[str, str]] = {}
    for sheet in root.iter("style"):
        for rule in re.sub(r"(?s)/\*.*?(?:\*/|\Z)", "", sheet.text or "").split("}"):
            selectors, _, body = rule.rpartition("{")
            if _MOVING.search(body):
                raise _moved_by_css()
            declared = _declarations(body)
            for selector in map(str.strip, selectors.split(",")):
                is_simple = re.fullmatch(r"\*|#[-\w]+|\w*(?:\.[-\w]+)?", selector)
                if not is_simple and {"display", "visibility"} & set(declared):
                    raise InputError(
                        f"its style sheet shows or hides {selector[:40]!r}, which is not followed; "
                        "save it with presentation attributes"
                    )
                rules.setdefault(selector, {}).update(declared)
    return rules


def _declarations(text: str) -> dict[str, str]:
    pairs = (each.lower().replace("!important", "").partition(":") for each in text.split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs if name.strip() in _FOLLOWED}


def _moved_by_css() -> InputError:
    return InputError("CSS moves or sizes its shapes, which is not followed; save it as plain SVG")
