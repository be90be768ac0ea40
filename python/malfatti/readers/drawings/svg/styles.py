"""The CSS cascade, for the properties that decide whether and how a shape is drawn."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2
from tinycss2.color4 import parse_color

from malfatti.errors import InputError
from malfatti.readers import source
from malfatti.readers.drawings.svg.page import LINE

Style: TypeAlias = dict[str, str]

# With their initial values.
_INHERITED = {
    "visibility": "visible",
    "color": "black",
    "fill": "black",
    "fill-opacity": "1",
    "stroke": "none",
    "stroke-opacity": "1",
    "stroke-width": "1",
    "stroke-dasharray": "none",
}
_NOT_INHERITED = {
    "display": "inline",
    "opacity": "1",
    "overflow": "hidden",
    "clip-path": "none",
    "mask": "none",
}
INITIAL = _INHERITED | _NOT_INHERITED
_DECIDING = ("display", "visibility", "opacity", "clip-path")  # whether it is drawn at all
# CSS can also place shapes. That is noticed, but not followed.
_MOVING = ("transform", "transform-origin", "transform-box", "translate", "rotate", "scale")
_SIZING = {
    "path": ("d",),
    "circle": ("cx", "cy", "r"),
    "ellipse": ("cx", "cy", "rx", "ry"),
    "rect": ("x", "y", "width", "height", "rx", "ry"),
}
_NOTICED = {*INITIAL, *_MOVING, *(name for names in _SIZING.values() for name in names)}


class _Declaration(NamedTuple):
    name: str
    value: str
    important: bool


class Cascade:
    def __init__(self, root: Element, skipped: Counter[str]) -> None:
        self._skipped, self._matcher = skipped, cssselect2.Matcher()
        self._matched: dict[Element, list[_Declaration]] = {}
        sheets = [each for each in root.iter("style") if each.get("type", "") in ("", "text/css")]
        for sheet in sheets:
            with source.naming(f"the <style> in line {sheet.attrib[LINE]}"):
                rules = tinycss2.parse_stylesheet(sheet.text or "", True, True)
                self._add(rules, _undecided(sheet.get("media", "")))
        for each in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree() if sheets else ():
            self._matched[each.etree_element] = [
                declaration
                for _, _, pseudo_element, declarations in self._matcher.match(each)
                if pseudo_element is None
                for declaration in declarations
            ]

    def style(self, element: Element, parent: Style) -> Style:
        """`parent` is the style of its parent, or of the <use> that shows it."""
        declared = [
            _Declaration(name, _spelled(element.attrib[name]), False)
            for name in (*INITIAL, "transform-origin")
            if name in element.attrib
        ]
        declared += self._matched.get(element, [])
        declared += _inline(element.get("style", ""))
        style = _NOT_INHERITED | {name: parent[name] for name in _INHERITED}
        for name, value, _ in sorted(declared, key=lambda each: each.important):
            if value == "inherit" or (value == "unset" and name in _INHERITED):
                style[name] = parent.get(name, "none")
            elif value in ("initial", "unset"):
                style[name] = INITIAL.get(name, "none")
            elif value:
                style[name] = value
        return style

    def _add(self, rules: list[Any], condition: str | None) -> None:
        """`condition` is "" if the rules apply, None if they do not, and otherwise undecided."""
        for rule in rules if condition is not None else ():
            if rule.type == "qualified-rule":
                self._add_rule(rule, condition)
            elif rule.type != "at-rule":
                continue
            elif rule.lower_at_keyword == "import":
                self._skipped["style sheet in another file"] += 1
            elif rule.lower_at_keyword in ("media", "supports", "layer", "container", "scope"):
                inner: str | None = f"@{rule.at_keyword}"
                if rule.lower_at_keyword == "media":
                    inner = _undecided(tinycss2.serialize(rule.prelude).strip())
                nested = tinycss2.parse_rule_list(rule.content or [], True, True)
                self._add(nested, condition if inner == "" else inner)

    def _add_rule(self, rule: Any, condition: str | None) -> None:
        if not (declarations := list(_declarations(rule.content))):
            return
        try:
            selectors = cssselect2.compile_selector_list(rule.prelude)
        except cssselect2.SelectorError:
            selectors, condition = [], tinycss2.serialize(rule.prelude).strip()
        if condition:
            raise InputError(
                f"it sets {declarations[0].name} under {condition[:60]!r}, which is not followed; "
                "save the drawing with presentation attributes"
            )
        for selector in selectors:
            self._matcher.add_selector(selector, declarations)


def not_followed(element: Element, style: Style) -> str | None:
    """A property that would change what is drawn in a way that we do not work out."""
    for name in (*_MOVING, *_SIZING.get(element.tag, ())):
        if name in style and (style[name] != "none" or name in element.attrib):
            return name
    return next((name for name in _DECIDING if style[name].startswith("var(")), None)


def paint(style: Style, part: str) -> str | None:
    """The colour of the "fill" or the "stroke", as #rrggbb; None if that leaves no mark."""
    if is_zero(style[f"{part}-opacity"]) or (part == "stroke" and is_zero(style["stroke-width"])):
        return None
    return _color(style["color"] if style[part] == "currentcolor" else style[part])


def is_dashed(style: Style) -> bool:
    lengths = style["stroke-dasharray"].replace(",", " ").split()
    return lengths != ["none"] and not all(map(is_zero, (2 * lengths)[1::2]))


@lru_cache(maxsize=256)
def is_zero(value: str) -> bool:
    token = tinycss2.parse_one_component_value(value)
    return token.type in ("number", "percentage", "dimension") and token.value <= 0


@lru_cache(maxsize=256)
def _color(value: str) -> str | None:
    """A gradient, or a colour of another space, goes by its text."""
    if value == "none":
        return None
    color = parse_color(value)
    if color is None or isinstance(color, str):
        return value
    if color.alpha == 0:
        return None
    if color.space not in ("srgb", "hsl", "hwb"):
        return value
    shares = (min(max(each or 0, 0), 1) for each in color.to("srgb").coordinates)
    return "#" + "".join(f"{round(255 * share):02x}" for share in shares)


def _undecided(media: str) -> str | None:
    """A media query as a condition of `Cascade._add`, for a screen with a light theme."""
    kinds = {"".join(each.split()).removeprefix("only") for each in media.lower().split(",")}
    if kinds & {"", "all", "screen", "(prefers-color-scheme:light)"}:
        return ""
    return None if kinds <= {"print", "(prefers-color-scheme:dark)"} else f"@media {media}"


@lru_cache(maxsize=256)
def _inline(text: str) -> tuple[_Declaration, ...]:
    return tuple(_declarations(text))


def _declarations(content: Any) -> Iterator[_Declaration]:
    for each in tinycss2.parse_blocks_contents(content, True, True):
        if each.type == "qualified-rule" and any(_declarations(each.content)):
            raise InputError("it nests CSS rules, which is not followed; save it as plain SVG")
        if each.type == "declaration" and each.lower_name in _NOTICED:
            tokens = [token for token in each.value if token.type != "comment"]
            yield _Declaration(
                each.lower_name, _spelled(tinycss2.serialize(tokens)), each.important
            )


def _spelled(value: str) -> str:
    """Case matters only in the name of an element."""
    return value.strip() if "url(" in value else value.strip().lower()
