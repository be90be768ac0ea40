"""Units, and how the files of one problem agree on one.

A unit is known, absent (None), or not a length, such as px. One that is absent takes any other's.
One that is not a length is never converted.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction

from malfatti.errors import InputError
from malfatti.support import checks

_METRE = "met(?:re|er)s?"
# The spellings of each unit, and its length in millimetres.
_UNITS = {
    "nm": (f"nm|nano{_METRE}", Fraction("1e-6")),
    "µm": (f"[uµμ]m|microns?|micro{_METRE}", Fraction("1e-3")),
    "mm": (f"mm|milli{_METRE}", Fraction(1)),
    "cm": (f"cm|centi{_METRE}", Fraction(10)),
    "dm": (f"dm|deci{_METRE}", Fraction(100)),
    "m": (f"m|{_METRE}", Fraction(1000)),
    "km": (f"km|kilo{_METRE}", Fraction(10**6)),
    "mil": ("mils?|thou", Fraction("0.0254")),
    "in": ('in|inch|inches|["″”]', Fraction("25.4")),
    "ft": ("ft|foot|feet|['′]", Fraction("304.8")),
    "yd": ("yd|yards?", Fraction("914.4")),
    "px": ("px|pixels?", None),
}
SPELLING = "|".join(spelling for spelling, _ in _UNITS.values())
_NAMED = re.compile("|".join(f"({spelling})" for spelling, _ in _UNITS.values()), re.IGNORECASE)


@dataclass
class _Agreement:
    unit: str | None = None
    is_containers: bool = False
    areas: bool = False  # whether sizes came as areas, which only a flat container can take


_agreement: ContextVar[_Agreement] = ContextVar("agreement")


def named(word: str) -> str | None:
    found = _NAMED.fullmatch(word)
    return list(_UNITS)[found.lastindex - 1] if found and found.lastindex else None


def in_heading(heading: str) -> str | None:
    """As in "r (mm)", "r_mm", "OD (in) max" or "radius in inches"."""
    return next(reversed(all_in_heading(heading)), None)


def all_in_heading(heading: str) -> list[str]:
    """The first word is the noun, as in "foot diameter", and "in" may be a preposition."""
    heading = re.sub(r"(?i)(?<![^\W_])in[ _]+(?!min|max|nom|approx)(?=[^\W_])", "", heading)
    words = re.findall(r'[^\W_]+|["″”]', heading)
    leads = len(words) > 1 and re.match(r"(?i)[(\[]|(?:mm|cm|inch)\b", heading)
    return list(dict.fromkeys(filter(None, map(named, words if leads else words[1:]))))


def in_titles(titles: list[str]) -> str | None:
    """As in "All sizes in mm" or "Unit: mm"."""
    pattern = rf"(?:\bin\s+|\bunits?\W+|[(\[])({SPELLING})(?!\w)"
    found = {named(word) for title in titles for word in re.findall(pattern, title, re.IGNORECASE)}
    return found.pop() if len(found) == 1 else None


def checked_unit(given: object) -> str | None:
    unit = named(given.strip()) if isinstance(given, str) else None
    if given is not None and not is_length(unit):
        raise checks.refuse("unit", given, f"one of {', '.join(filter(is_length, _UNITS))}")
    return unit


def shown(unit: str | None) -> str:
    return "inches" if unit == "in" else str(unit)


def is_length(unit: str | None) -> bool:
    return unit in _UNITS and _UNITS[unit][1] is not None


def factor(unit: str, target: str) -> Fraction:
    if unit == target:
        return Fraction(1)
    lengths = [_UNITS[each][1] if each in _UNITS else None for each in (unit, target)]
    if lengths[0] is None or lengths[1] is None:
        advice = (
            "for an SVG drawing in pixels, give --unit and --dpi (unit= and dpi= in Python): "
            "96 in browsers, 72 in Illustrator, or 25.4 if a pixel stands for a millimetre"
            if "px" in (unit, target)
            else "save the file with a known unit of length"
        )
        raise InputError(f"{unit} cannot be converted to {target}; {advice}")
    return lengths[0] / lengths[1]


@contextmanager
def shared_by_files(containers_unit: str | None = None) -> Iterator[None]:
    """The files read meanwhile describe one problem, so their units must agree.

    Without a unit of its own, a block within another shares that one's.
    """
    unit, outer = checked_unit(containers_unit), _agreement.get(None)
    token = _agreement.set(outer if outer and not unit else _Agreement(unit, unit is not None))
    try:
        yield
    finally:
        _agreement.reset(token)


def of_container() -> str | None:
    """The container's unit, if it was stated. Files are converted to it."""
    agreement = _agreement.get(_Agreement())
    return agreement.unit if agreement.is_containers else None


def agreed() -> str | None:
    """The unit of length of all that was read, even if the container named none."""
    unit = _agreement.get(_Agreement()).unit
    return unit if is_length(unit) else None


def were_areas() -> bool:
    return _agreement.get(_Agreement()).areas


def agree_on(unit: str | None, *, is_containers: bool = False, areas: bool = False) -> None:
    agreement = _agreement.get(_Agreement())
    agreement.areas |= areas
    if unit is None:
        return
    if agreement.unit not in (None, unit):
        own, other = shown(unit), shown(agreement.unit)
        if agreement.is_containers:
            raise InputError(
                f"it is in {own} and the container in {other}; give all in the container's unit"
            )
        raise InputError(
            f"it is in {own} and another file or length in {other}; say with --unit which is the "
            "container's, and all are converted to that"
        )
    agreement.unit = unit
    agreement.is_containers |= is_containers
