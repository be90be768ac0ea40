"""An SVG file as a tree, its lengths, and the map from its page to the container's coordinates."""

import math
import re
from fractions import Fraction
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from malfatti.containers.shapes.curves import affine
from malfatti.errors import InputError
from malfatti.readers import source, units
from malfatti.readers.drawings.items import MAX_ITEMS, too_many_items
from malfatti.support.checks import Floats
from malfatti.writers.units import UNITS

LINE = "line number"  # an attribute that no file can have
NUMBER = r"[-+]?(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?"

INKSCAPE = "http://www.inkscape.org/namespaces/inkscape "

_MAX_ENTITY = 500  # characters
_NAMESPACE = "http://www.w3.org/2000/svg "
_INCHES = {"in": "1", "cm": "50/127", "mm": "5/127", "pt": "1/72", "pc": "1/6"}
_PIXELS = {unit: 96 * Fraction(inches) for unit, inches in _INCHES.items()}
_LENGTH = re.compile(rf"\s*({NUMBER})\s*(|px|%|{'|'.join(_PIXELS)})\s*", re.IGNORECASE)


class Page(NamedTuple):
    matrix: Floats  # from user units, whose y runs down, to the container's, whose y runs up
    unit: str | None
    box: list[float] | None  # x, y, width and height, in user units
    remark: str = ""
    sheet: list[float] | None = None  # the same for all of the page, which may exceed its viewBox
    pixels: float | None = None  # for each user unit, if the page is measured in them


def parse_xml(text: str) -> Element:
    """With only short, plain entities, a file can neither swell nor name another to be fetched."""
    builder, parser = TreeBuilder(), expat.ParserCreate(namespace_separator=" ")
    elements = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal elements
        if (elements := elements + 1) > MAX_ITEMS:
            raise too_many_items()
        attributes[LINE] = str(parser.CurrentLineNumber + blank_lines)
        builder.start(tag.removeprefix(_NAMESPACE), attributes)

    def refuse_declaration(*_: object) -> None:
        raise InputError(
            "its DOCTYPE declares defaults, or entities that are more than a short text, which "
            "are never expanded; save it as plain SVG"
        )

    def entity(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if is_parameter or value is None or len(value) > _MAX_ENTITY or re.search("[&<]", value):
            refuse_declaration()

    parser.StartElementHandler = start
    parser.EntityDeclHandler, parser.AttlistDeclHandler = entity, refuse_declaration
    parser.EndElementHandler = lambda tag: builder.end(tag.removeprefix(_NAMESPACE))
    parser.CharacterDataHandler = builder.data
    content = text.lstrip()
    blank_lines = text.count("\n", 0, len(text) - len(content))
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        cause = f"not valid XML: {expat.ErrorString(error.code)}"
        raise source.at_line(error.lineno + blank_lines, cause) from None
    root = builder.close()
    if root.tag != "svg":
        raise InputError(f"not an SVG drawing: it is a <{root.tag.rpartition(' ')[2]}>")
    return root


def numbers(text: str, name: str) -> list[float]:
    if stray := re.sub(rf"{NUMBER}|[\s,]", "", text):
        raise InputError(f"its {name} must be numbers, and has {stray[:20]!r}")
    return [float(word) for word in re.findall(NUMBER, text)]


def length(text: str, name: str, whole: float | None = None) -> float:
    """In user units. `whole` is what a percentage is of."""
    found = _LENGTH.fullmatch(text)
    if found is None or (found[2] == "%" and whole is None):
        raise InputError(f"its {name} must be a length in px, mm, cm, in or pt, got {text[:40]!r}")
    if found[2] == "%" and whole is not None:
        return float(found[1]) * whole / 100
    return float(found[1]) * float(_PIXELS.get(found[2].lower(), 1))


def view_box(element: Element) -> list[float] | None:
    if (text := element.get("viewBox")) is None:
        return None
    box = numbers(text, "viewBox")
    if len(box) != 4 or min(box[2:]) <= 0 or not np.isfinite(box).all():
        raise InputError(
            f"its viewBox must be x, y and a positive width and height, got {text[:80]!r}"
        )
    return box


def fitted(element: Element, across: float, down: float) -> tuple[float, float]:
    """The scales of a viewBox, given those that would fill the viewport each way."""
    rule = element.get("preserveAspectRatio", "").split()
    if "none" in rule:
        return across, down
    scale = max(across, down) if "slice" in rule else min(across, down)
    return scale, scale


def page_of(root: Element) -> Page:
    """The picture keeps its place on the page: y is mirrored within the range that it had."""
    box = view_box(root)
    sides = [_LENGTH.fullmatch(root.get(name, "")) for name in ("width", "height")]
    stated = {i: side for i, side in enumerate(sides) if side and side[2] != "%"}
    if not all(0 < float(side[1]) < math.inf for side in stated.values()):
        raise InputError("the width and the height of its page must be positive")
    physical = [side[2].lower() for side in stated.values() if side[2].lower() in _PIXELS]
    if not physical and box is None:  # a user unit is then a pixel, which has a true size
        physical = [unit for unit in ("mm", "cm", "in") if _has_length_in(root, unit)]
    unit = next((name if name in UNITS else "mm" for name in physical), None)

    scales = [1.0 if unit is None else float(1 / _PIXELS[unit])] * 2
    if box is not None and unit is not None:
        filling = [
            float(side[1]) * float(_PIXELS.get(side[2].lower(), 1) / _PIXELS[unit]) / box[2 + i]
            for i, side in stated.items()
        ]
        scales = list(fitted(root, filling[0], filling[-1]))
    pixel, remark = 1.0, ""
    if box is None and unit is not None and _has_90_dpi(root):
        pixel, remark = 96 / 90, " at the 90 dpi of Inkscape before 0.92"
        scales = [pixel * scale for scale in scales]
    if box is None and len(stated) == 2:
        box = [0.0, 0.0, *(length(side[0], "size") / pixel for side in stated.values())]
    if is_ours(root):
        return _own_page(root, scales[0], unit, box)
    sheet, pixels = box, 1.0
    if box is not None and stated:
        sizes = {i: length(side[0], "size") / pixel for i, side in stated.items()}
        sheet, pixels = _viewport(root, box, sizes)
    if unit is None and stated:
        unit = "px"
    middle = 0.0 if box is None else box[1] + box[3] / 2
    matrix = affine((scales[0], 0), (0, -scales[1]), (0, 2 * middle * scales[1]))
    return Page(matrix, unit, box, remark, sheet, None if physical or not stated else pixels)


def _viewport(
    root: Element, box: list[float], sizes: dict[int, float]
) -> tuple[list[float], float]:
    """The page in user units, and the pixels in one of those. `sizes` are its sides in pixels."""
    filling = [size / box[2 + i] for i, size in sizes.items()]
    scales, sheet = fitted(root, filling[0], filling[-1]), list(box)
    rule = re.search(r"x(M..)Y(M..)", root.get("preserveAspectRatio", "")) or ["", "Mid", "Mid"]
    for i, size in sizes.items():
        if math.isclose(size / scales[i], box[2 + i]):
            continue
        sheet[2 + i] = size / scales[i]
        sheet[i] -= (sheet[2 + i] - box[2 + i]) * {"Min": 0, "Max": 1}.get(rule[1 + i], 0.5)
    return sheet, scales[0]


def dpi_of_generator(text: str) -> float | None:
    """Programs differ in how many pixels they call an inch."""
    if re.search(r"Generator: Adobe Illustrator", text[:2000]):
        return 72.0
    version = re.search(r'inkscape:version="(\d+)\.(\d+)', text[:20_000])
    return version and (90.0 if (int(version[1]), int(version[2])) < (0, 92) else 96.0)


def _has_90_dpi(root: Element) -> bool:
    version = re.match(r"0\.(\d\d)", root.get(f"{INKSCAPE}version", ""))
    return version is not None and int(version[1]) < 92


def is_ours(root: Element) -> bool:
    return "data-offset" in root.attrib and "data-scale" in root.attrib


def _has_length_in(root: Element, unit: str) -> bool:
    found = (
        _LENGTH.fullmatch(each.get(name, ""))
        for each in root.iter()
        for name in ("r", "rx", "width")
    )
    return any(each and each[2].lower() == unit for each in found)


def _own_page(
    root: Element, on_paper: float, paper_unit: str | None, box: list[float] | None
) -> Page:
    """Undo what `writers.svg` did. `on_paper` is the length of a user unit in `paper_unit`."""
    offset, scale = (numbers(root.attrib[name], name) for name in ("data-offset", "data-scale"))
    if len(offset) != 2 or len(scale) != 1 or not 0 < scale[0] < math.inf:
        raise InputError("its data-offset must be two numbers, and its data-scale a positive one")
    unit = None
    for name, each in UNITS.items():
        if each.svg_name == paper_unit and math.isclose(each.svg_length, on_paper * scale[0]):
            unit = units.named(name)
    return Page(affine((1 / scale[0], 0), (0, -1 / scale[0]), offset), unit, box, sheet=box)
