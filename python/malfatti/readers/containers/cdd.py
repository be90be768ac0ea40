"""The .ine and .ext files of cdd and lrs.

Between `begin` and `end` stand the number of rows, n + 1, a number type and the rows. In an
H-representation the row `b a` means b + a·x >= 0. In a V-representation `1 x` is a point and `0 v`
a ray. `linearity` turns inequalities into equations, and rays into lines.
"""

import math
import re
from fractions import Fraction

import numpy as np

from malfatti.containers import limits
from malfatti.containers.polytope import Polytope
from malfatti.errors import InputError
from malfatti.readers.numerals import to_count, to_float
from malfatti.readers.source import at_line

_Token = tuple[str, int]  # a word and its line


def is_cdd(text: str) -> bool:
    return re.search(r"^[ \t]*begin\b", text, re.IGNORECASE | re.MULTILINE) is not None


def parse_cdd(text: str, suffix: str) -> tuple[Polytope, str]:
    """The container, and what it was read as."""
    options, tokens = _sections(text)
    rows = _rows(tokens)
    values = np.array([_row_values(row) for row in rows])
    marked = [
        _row_number(word, line, len(rows))
        for word, line in _linearity(options.get("linearity", []))
    ]
    if "v-representation" in options or (suffix == ".ext" and "h-representation" not in options):
        for i in [*np.flatnonzero(values[:, 0] == 0), *marked]:
            if values[i, 1:].any():
                direction = limits.show_point(values[i, 1:])
                raise at_line(
                    rows[i][0][1], f"the container is unbounded in the direction {direction}"
                )
        if (negative := np.flatnonzero(values[:, 0] < 0)).size:
            raise at_line(
                rows[negative[0]][0][1], "a point's row starts with 1, and a ray's with 0"
            )
        points = values[values[:, 0] > 0]
        with np.errstate(over="ignore"):
            # The format itself means the convex hull, so points inside are no mistake.
            hull = Polytope.from_vertices(points[:, 1:] / points[:, :1], hull=True)
        return hull, f"cdd's V-representation, the hull of {len(points):,} points"
    values = np.vstack([values, -values[marked]])
    if "nonnegative" in options:
        values = np.vstack([values, np.eye(values.shape[1])[1:]])
    reading = f"cdd's H-representation, {len(values):,} inequalities b + a·x >= 0"
    return Polytope(0.0 - values[:, 1:], values[:, 0]), reading


def _sections(text: str) -> tuple[dict[str, list[_Token]], list[_Token]]:
    """The lines outside `begin` and `end` by their first word, and the words inside."""
    options: dict[str, list[_Token]] = {}
    tokens: list[_Token] = []
    inside = False
    for number, line in enumerate(text.lower().split("\n"), start=1):
        words = [(word, number) for word in line.partition("#")[0].split()]
        if not words or re.match(r"\*(?!\*+\s+\d)", line.lstrip()):
            continue
        if words[0][0] == "begin":
            if tokens:
                raise at_line(number, "a second polytope begins; keep one to a file")
            inside, tokens = True, words[1:]
        elif inside:
            tokens += words
            inside = words[-1][0] != "end"
            if len(tokens) > limits.MAX_NUMBERS:
                raise at_line(number, f"more numbers than the limit of {limits.MAX_NUMBERS:,}")
        else:
            options[words[0][0].replace("equality", "linearity")] = words
    if inside or not tokens:
        raise InputError(f"the line {'end' if inside else 'begin'!r} is missing")
    return options, tokens


def _rows(tokens: list[_Token]) -> list[list[_Token]]:
    if len(tokens) < 5 or tokens[2][0] not in ("integer", "rational", "real"):
        raise at_line(
            tokens[0][1], "expected the rows, the columns and 'integer', 'rational' or 'real'"
        )
    width = to_count(*tokens[1], "the number of columns")
    if width < 2:
        raise at_line(tokens[1][1], f"there must be at least 2 columns, got {width}")
    limits.check_table("the polytope", 1, width - 1)
    cells = tokens[3:-1]
    # lrs writes stars when it starts a file without knowing the count.
    unknown = not tokens[0][0].strip("*")
    count = math.ceil(len(cells) / width) if unknown else to_count(*tokens[0], "the number of rows")
    if len(cells) != count * width:
        raise at_line(
            tokens[-1][1],
            f"{count} rows of {width} take {count * width} numbers, but there are {len(cells)}",
        )
    return [cells[start : start + width] for start in range(0, len(cells), width)]


def _row_values(row: list[_Token]) -> list[float]:
    """A row of fractions is cleared of denominators where that makes it exact."""
    values = [to_float(*token) for token in row]
    for value, (word, line) in zip(values, row, strict=True):
        if not math.isfinite(value):
            raise at_line(line, f"{word[:40]} is not a finite number in double precision")
    if all(re.fullmatch(r"[+-]?\d{1,20}(/\d{1,20})?", word) for word, _ in row):
        fractions = [Fraction(word) for word, _ in row]
        factor = math.lcm(*(fraction.denominator for fraction in fractions))
        if max(map(abs, fractions)) * factor <= 2**53:
            return [float(fraction * factor) for fraction in fractions]
    return values


def _linearity(words: list[_Token]) -> list[_Token]:
    if words and (len(words) < 2 or to_count(*words[1], "a count of rows") != len(words) - 2):
        raise at_line(words[0][1], "linearity takes a count and that many row numbers")
    return words[2:]


def _row_number(word: str, line: int, count: int) -> int:
    row = to_count(word, line, "a row number")
    if not 1 <= row <= count:
        raise at_line(line, f"linearity names row {row}, and the rows are 1 to {count}")
    return row - 1
