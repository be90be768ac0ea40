"""A table of numbers from text, as spreadsheets, programs and people write it.

The separator and the decimal mark are those that make the most cells into numbers. Above the
numbers there may be titles and a header. From the first row on, every line must be a row: a line
that was skipped in silence would be a vertex or a ball lost.
"""

import csv
import re
from dataclasses import dataclass, field

import numpy as np

from malfatti.checks import Floats
from malfatti.errors import InputError
from malfatti.io.columns import role
from malfatti.io.numerals import NUMBER, to_float
from malfatti.io.source import at_line
from malfatti.problem import MAX_BALLS

MAX_LINES = 3 * MAX_BALLS  # blank ones included
MAX_LINE_LENGTH = 100_000

_SEPARATORS = (",", ";", "\t", "|", " ")
_BRACKETS = str.maketrans("()[]{}", "      ")
_COMMENT = re.compile(r"^\s*(?:#(?![A-Z/]+[!?A]|DIV)|%|//)|\s#\s")  # not Excel's #N/A or #REF!
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_MISSING = {"null", "none", "missing"}

_Row = tuple[int, list[str]]


@dataclass(frozen=True, eq=False)
class Table:
    values: Floats
    names: list[str] | None = None
    lines: list[int] | None = None  # where each row stands in a text file
    lone_number: float | None = None  # alone on a line above the table, as in a .pck file
    first_is_index: bool = field(default=False, kw_only=True)  # by how it is written

    def place(self, row: int) -> str:
        return f"row {row}" if self.lines is None else f"line {self.lines[row]}"


def parse_table(text: str) -> Table:
    lines, comments = _lines(text)
    sample = [line for _, line in lines[:50] + lines[50:][-50:]]
    separator = max(_SEPARATORS, key=lambda each: _score(sample, each))
    rows = [(number, _cells(line, separator)) for number, line in lines]
    rows = [row for row in rows if any(row[1])]
    above, body = _split_off_titles(_without_empty_columns(rows), separator)

    labelled = all(cells[0] and not _is_number(cells[0]) for _, cells in body)
    width = len(body[0][1])
    for number, cells in body:
        if len(cells) != width:
            raise at_line(number, f"{len(cells)} cells, where line {body[0][0]} has {width}")
    remarks = [
        (number, _cells(line, separator)) for number, line in comments if number < body[0][0]
    ]
    names = _header(above, remarks, width)
    columns = [
        j
        for j in range(width)
        if not (j == 0 and labelled)
        and (
            names is None
            or role(names[j]) in ("axis", "radius", "diameter")
            or _any_number(body, j)
        )
    ]
    body = [(number, [cells[j] for j in columns]) for number, cells in body]
    whole = np.array([[cell.isdigit() for cell in cells] for _, cells in body[:100]])
    return Table(
        _values(body),
        None if names is None else [names[j] for j in columns],
        [number for number, _ in body],
        _lone_number(above, len(body)),
        first_is_index=bool(whole[:, :1].all() and not whole[:, 1:].any()),
    )


def _lines(text: str) -> tuple[list[tuple[int, str]], list[tuple[int, str]]]:
    """The numbered lines that hold something, and the comments."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the table has more lines than the limit of {MAX_LINES:,}")
    lines, comments = [], []
    for number, line in enumerate(text.translate(_BRACKETS).split("\n"), start=1):
        if len(line) > MAX_LINE_LENGTH:
            raise at_line(number, f"longer than the limit of {MAX_LINE_LENGTH:,} characters")
        if ("#" in line or "%" in line or "//" in line) and (mark := _COMMENT.search(line)):
            if mark.start() == 0:
                comments.append((number, line[mark.end() :]))
            line = line[: mark.start()]
        if line.strip():
            lines.append((number, line))
    return lines, comments


def _cells(line: str, separator: str) -> list[str]:
    if '"' in line:
        spaced = line.replace("\t", " ").strip() if separator == " " else line
        cells = next(csv.reader([spaced], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(None if separator == " " else separator)
    return [cell.strip().strip("'") for cell in cells]


def _is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell.replace(",", ".")) is not None


def _any_number(rows: list[_Row], column: int) -> bool:
    return any(_is_number(cells[column]) for _, cells in rows)


def _score(lines: list[str], separator: str) -> int:
    """Numbers count for a separator; cells with digits that are no numbers count against it."""
    score = 0
    for line in lines:
        cells = _cells(line, separator)
        if numbers := sum(map(_is_number, cells)):
            score += 2 * numbers - sum(any(map(str.isdigit, cell)) for cell in cells)
    return score


def _without_empty_columns(rows: list[_Row]) -> list[_Row]:
    """Spreadsheets pad a table with empty cells on either side."""
    for _, cells in rows:
        while not cells[-1]:
            cells.pop()
    margin = min(
        (next(j for j, cell in enumerate(cells) if cell) for _, cells in rows if len(cells) > 1),
        default=0,
    )
    return [(number, cells[margin:] or cells) for number, cells in rows] if margin else rows


def _split_off_titles(rows: list[_Row], separator: str) -> tuple[list[_Row], list[_Row]]:
    numeric = [cells for _, cells in rows[-100:] if any(map(_is_number, cells))]
    if not numeric:
        where = f"line {rows[-1][0]}: " if rows else ""
        raise InputError(f"{where}expected a table of numbers, one row a point")
    # The later half is past the titles, and shows which columns hold numbers.
    kinds = [tuple(map(_is_number, cells)) for cells in numeric[len(numeric) // 2 :]]
    usual = max(kinds, key=lambda kind: (kinds.count(kind), sum(kind)))
    start = 0
    while start < len(rows) - 1 and _is_title(rows[start][1], usual, separator):
        start += 1
    if _is_default_header(rows[start:]):
        return rows[:start], rows[start + 1 :]
    return rows[:start], rows[start:]


def _is_title(cells: list[str], usual: tuple[bool, ...], separator: str) -> bool:
    """False for a row of the table, also for a damaged one."""
    kind = tuple(map(_is_number, cells))
    if kind == usual:
        return False
    if len(cells) == 1:
        return not re.fullmatch(r"[-+.,;\d\s]*\d[,;\s]+[-+.]?\d[-+.,;\d\s]*", cells[0]) or kind[0]
    if not any(kind):
        return not all(re.match(r"[-+.]?\d", cell) for cell in cells)
    words = [cell for cell in cells if cell.lower() not in _MISSING and not _is_number(cell)]
    if separator != " " and len(cells) == len(usual):
        return False
    return any(re.search(r"[^\W\d]{3}|[=:]", word) for word in words)


def _is_default_header(rows: list[_Row]) -> bool:
    """pandas numbers unnamed columns 0, 1, ..., after an empty cell if it writes an index."""
    cells = rows[0][1]
    numbers = cells[1:] if not cells[0] else cells
    if len(rows) < 2 or len(numbers) < 2 or numbers != [str(j) for j in range(len(numbers))]:
        return False
    return not cells[0] or not any(
        cell.lstrip("-").isdigit() for _, row in rows[1:] for cell in row
    )


def _header(above: list[_Row], remarks: list[_Row], width: int) -> list[str] | None:
    """The line above the table, or the comment, that names most of its columns."""
    best: list[str] | None = None
    most = 0
    for _, cells in sorted(above + remarks):
        # R leaves the column of row names without a heading.
        names = ["", *cells] if len(cells) == width - 1 else cells
        known = sum(role(name) != "unknown" for name in names if name)
        if len(names) == width and 2 * known >= len(cells) and known >= max(most, 1):
            if known < len(cells) and not any(
                cells is row for _, row in above if len(row) == width
            ):
                continue
            best, most = names, known
    return best


def _lone_number(above: list[_Row], count: int) -> float | None:
    """A number alone above the table is a count of rows, or is followed by a line of text."""
    lone = [i for i, (_, cells) in enumerate(above) if len(cells) == 1 and _is_number(cells[0])]
    if not lone:
        return None
    line, (cell,) = above[lone[-1]]
    if cell == str(count):
        return None
    value = to_float(cell.replace(",", "."), line)
    if lone[-1] == len(above) - 1:
        raise at_line(line, f"a lone {cell}, which is neither a row nor the count of {count} rows")
    return value


def _values(body: list[_Row]) -> Floats:
    commas = [(number, cell) for number, cells in body for cell in cells if "," in cell]
    if commas:
        line, cell = commas[0]
        if any("." in each for _, cells in body for each in cells):
            raise at_line(line, f"{cell!r} has a comma, but other numbers have a decimal point")
        if all(_THOUSANDS.fullmatch(each) for _, each in commas) and any(
            each.lstrip("+-").isdigit() for _, cells in body for each in cells[1:]
        ):
            raise at_line(
                line,
                f"{cell!r} is ambiguous: the comma may mark decimals or thousands; "
                "write decimal points, and no thousands separators",
            )
    return np.array(
        [[to_float(cell.replace(",", "."), number) for cell in cells] for number, cells in body]
    )
