"""Numbers as people and programs write them."""

import re
import reprlib

from malfatti.readers.source import at_line

# Possessive quantifiers keep a long run of digits from being matched in many ways.
NUMBER = re.compile(
    r"[+-]?(?:(?:\d++(?:\.\d*+)?|\.\d++)(?:[ed][+-]?\d++)?|\d{1,300}/0*+[1-9]\d{0,300}|nan|inf|infinity)",
    re.IGNORECASE | re.ASCII,
)


def is_number(cell: str) -> bool:
    """With a decimal point or a decimal comma."""
    return NUMBER.fullmatch(cell.replace(",", ".")) is not None


def to_float(token: str, line: int) -> float:
    """A decimal, with an exponent after e or Fortran's d, or a fraction such as 1/3."""
    if not NUMBER.fullmatch(token):
        shown = f"{reprlib.repr(token)} is not a number" if token else "a number is missing"
        raise at_line(line, shown)
    try:
        return float(token)
    except ValueError:
        above, slash, below = token.partition("/")
        if slash:
            return int(above) / int(below.lstrip("0"))
        return float(token.lower().replace("d", "e"))


def to_count(token: str, line: int, meaning: str) -> int:
    if not re.fullmatch(r"\+?[0-9]{1,18}", token):
        raise at_line(line, f"expected {meaning}, got {reprlib.repr(token)}")
    return int(token)
