"""Lists of numbers and ranges of integers, as they are typed."""

import os
import re
from typing import Any

from malfatti.readers import source
from malfatti.readers.table import parse_table
from malfatti.support import checks
from malfatti.support.checks import Floats

_MAX_INTEGERS = 1_000_000
_RANGE = re.compile(r"(\d{1,19})(?:\.\.(\d{1,19})(?::(\d{1,19}))?)?")


def number_rows(option: str, text: str) -> Floats:
    """Rows such as "1,2,3; 3,2,1", or the table in a file."""
    if os.path.isfile(os.path.expanduser(text)):  # noqa: PTH111, PTH113 (pathlib raises if long)
        with source.naming(text):
            return parse_table(source.decode(source.read_bytes(text))).values
    rows = [re.split(r"\s*,\s*|\s+", row.strip(" []()")) for row in text.split(";")]
    try:
        return checks.floats(option, [[float(word) for word in row] for row in rows], finite=False)
    except ValueError:
        rule = "numbers joined by commas, as in 3,2,1, or a file of numbers"
        raise checks.refuse(option, text.strip(), rule) from None


def numbers(option: str, text: str | None) -> Floats | None:
    return None if text is None else number_rows(option, text).ravel()


def integers(option: str, text: str) -> list[int]:
    """Integers and ranges with both ends and an optional step, such as "3,5..8,10..100:10"."""
    values: list[int] = []
    for word in text.split(","):
        found = _RANGE.fullmatch(word.strip())
        if found is None:
            rule = "whole numbers or ranges, as in 5 or 20..100 or 3,5,10..100:10"
            raise checks.refuse(option, text.strip(), rule)
        first, last, step = int(found[1]), int(found[2] or found[1]), int(found[3] or 1)
        if last < first or step == 0:
            raise checks.refuse(option, word, "a range that rises, by a step of at least 1")
        if len(values) + (last - first) // step >= _MAX_INTEGERS:
            raise checks.refuse(option, text, f"at most the limit of {_MAX_INTEGERS:,} numbers")
        values += range(first, last + 1, step)
    return values


def ball_options(
    weights: str | None, ratios: str | None, min_radius: str, max_radius: str | None
) -> dict[str, Any]:
    """The keyword arguments of `Problem`."""

    def bound(option: str, text: str | None) -> Any:
        return None if text is None else number_rows(option, text).squeeze()

    return {
        "weights": numbers("--weights", weights),
        "ratios": numbers("--ratios", ratios),
        "min_radius": bound("--min-radius", min_radius),
        "max_radius": bound("--max-radius", max_radius),
    }
