"""Numbers as people and programs write them."""

import re
import reprlib
import unicodedata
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
# 1,200.5 or 1.200,5 or 1 200
GROUPED = (
    r"[+-]?[1-9][0-9]{0,2}(?P<group>[,. '’])[0-9]{3}(?:(?P=group)[0-9]{3})*+"
    r"(?:(?!(?P=group))[.,][0-9]++)?"
)
_DIAMETER_SIGNS = tuple("Øø⌀∅Φφ")
_MIXED = r"[0-9]{1,9}[ -][0-9]{1,9}/[1-9][0-9]{0,8}|(?:[0-9]{1,9}[ -]?)?[¼½¾⅛⅜⅝⅞]"
_EITHER_MARK = NUMBER.pattern.replace(r"\.", "[.,]")
_CELL = re.compile(
    rf"(?:[{''.join(_DIAMETER_SIGNS)}] ?)?"
    rf"(?P<number>(?a:{_EITHER_MARK})|{GROUPED}|(?P<mixed>{_MIXED}))"
    rf"(?: ?(?P<unit>{units.SPELLING})\.?)?",
    re.IGNORECASE,
)


class Numbers(NamedTuple):
    values: Floats
    digits: Digits | None  # the same as written, unless the file is binary

    @classmethod
    def of(cls, token: str, line: int) -> "Numbers":
        token = token.replace(",", ".")
        return cls(np.array(to_float(token, line)), np.array(token, dtype=object))


def is_number(cell: str) -> bool:
    """In any form that a column may take, as 1,5 or 1 200 or Ø12 mm or 2 1/2"."""
    return _CELL.fullmatch(cell) is not None


def has_diameter_sign(cell: str) -> bool:
    return cell.startswith(_DIAMETER_SIGNS)


def is_mixed_fraction(cell: str) -> bool:
    found = _CELL.fullmatch(cell)
    return bool(found and found["mixed"])


def split_unit(cell: str) -> tuple[str, str | None]:
    """The bare number and the unit of a cell such as "Ø40 mm". 2 1/2 becomes 5/2."""
    found = _CELL.fullmatch(cell)
    if found is None:
        return cell, None
    number = found["number"]
    if found["mixed"]:
        spelled = unicodedata.normalize("NFKD", re.sub(r"(?=[^ -~])", " ", number))  # 2½
        *whole, above, below = map(int, re.findall("[0-9]+", spelled))
        number = f"{sum(whole) * below + above}/{below}"
    return number, units.named(found["unit"] or "")


def not_a_number(token: str, line: int) -> InputError:
    token = token.removeprefix('""')
    if formula := re.fullmatch(r"=\(([A-Z]+\d+)\)", token):  # as a workbook's reader marks it
        return at_line(
            line,
            f"the formula in {formula[1]} was never calculated; open the workbook in a spreadsheet "
            "program, recalculate it and save it",
        )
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
