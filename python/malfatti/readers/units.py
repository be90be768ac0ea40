"""Units of length. A container has none, so they matter only where two of them meet."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from fractions import Fraction

from malfatti.errors import InputError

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


def factor(unit: str, target: str) -> Fraction:
    length, target_length = _UNITS[unit][1], _UNITS[target][1]
    if length is None or target_length is None:
        raise InputError(f"{unit} cannot be converted to {target}; use one unit")
    return length / target_length


@contextmanager
def shared_by_files(containers_unit: str | None = None) -> Iterator[None]:
    """The files read meanwhile describe one problem, so their units must agree."""
    unit = named(containers_unit or "")
    token = _agreement.set(_Agreement(unit, is_containers=unit is not None))
    try:
        yield
    finally:
        _agreement.reset(token)


def of_container() -> str | None:
    """The container's unit, if it was stated. Files are converted to it."""
    agreement = _agreement.get(_Agreement())
    return agreement.unit if agreement.is_containers else None


def agree_on(unit: str | None, *, is_containers: bool = False) -> None:
    agreement = _agreement.get(_Agreement())
    if unit is None:
        return
    if agreement.unit not in (None, unit):
        other = "the container" if agreement.is_containers else "another file"
        raise InputError(
            f"it is in {unit} and {other} in {agreement.unit}; give all in the container's unit"
        )
    agreement.unit = unit
    agreement.is_containers |= is_containers
