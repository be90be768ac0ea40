"""Numbers as people and programs write them."""

import re
import reprlib
from typing import NamedTuple

import numpy as np

from malfatti.errors import InputError
from malfatti.readers import units
from malfatti.readers.source import at_line
from malfatti.support.checks import Floats
from malfatti.support.exact import Digits

# Possessive quantifiers keep a long run of digits from being matched in many ways.
NUMBER = re.compile(
    r"[+-]?(?:(?:\d++(?:\.\d*+)?|\.\d++)(?:[ed][+-]?\d++)?|\d{1,300}/0*+[1-9]\d{0,300}|nan|inf|infinity)",
    re.IGNORECASE | re.ASCII,
)
_WITH_UNIT = re.compile(rf"((?a:{NUMBER.pattern}))(?: ?({units.SPELLING}))?", re.IGNORECASE)


class Numbers(NamedTuple):
    values: Floats
    digits: Digits | None  # the same as written, unless the file is binary

    @classmethod
    def of(cls, token: str, line: int) -> "Numbers":
        token = token.replace(",", ".")
        return cls(np.array(to_float(token, line)), np.array(token, dtype=object))


def is_number(cell: str) -> bool:
    """With a decimal point or a decimal comma, and perhaps a unit of length."""
    return _WITH_UNIT.fullmatch(cell.replace(",", ".")) is not None


def split_unit(cell: str) -> tuple[str, str] | None:
    """The number and the unit of a cell such as "40 mm"."""
    found = _WITH_UNIT.fullmatch(cell.replace(",", "."))
    unit = units.named(found[2]) if found and found[2] else None
    return (cell[: found.end(1)], unit) if found and unit else None


def not_a_number(token: str, line: int) -> InputError:
    token = token.removeprefix('""')
    return at_line(
        line, f"{reprlib.repr(token)} is not a number" if token else "a number is missing"
    )


def vanishes(token: str) -> bool:
    """For a token whose float is zero: whether it is not zero as written."""
    return re.match(r"[-+0.]*[1-9]", token) is not None


def to_float(token: str, line: int) -> float:
    """A decimal, with an exponent after e or Fortran's d, or a fraction such as 1/3."""
    if not NUMBER.fullmatch(token):
        raise not_a_number(token, line)
    try:
        value = float(token)
    except ValueError:
        above, slash, below = token.partition("/")
        if slash:
            return int(above) / int(below.lstrip("0"))
        value = float(token.lower().replace("d", "e"))
    if value == 0 and vanishes(token):
        raise at_line(line, f"{reprlib.repr(token)} is too small for double precision")
    return value


def to_count(token: str, line: int, meaning: str) -> int:
    if not re.fullmatch(r"\+?[0-9]{1,18}", token):
        raise at_line(line, f"expected {meaning}, got {reprlib.repr(token)}")
    return int(token)
