"""A table of numbers from text, as spreadsheets, programs and people write it.

The separator is the one that makes the most cells into numbers. Above the numbers there may be
titles and a header. From the first row on, every line must be a row: a line that was skipped in
silence would be a vertex or a ball lost.
"""

import csv
import re
from dataclasses import dataclass
from statistics import mode
from typing import NamedTuple

import numpy as np

from malfatti.errors import InputError
from malfatti.problem import MAX_BALLS, MAX_COORDINATES
from malfatti.readers.columns import role
from malfatti.readers.numerals import is_number, to_float
from malfatti.readers.source import at_line
from malfatti.support.checks import Floats

MAX_ROWS = MAX_BALLS + 1_000  # with titles
MAX_LINES = 2 * MAX_ROWS  # room for a blank line after each row
MAX_CELLS = MAX_COORDINATES + 2 * MAX_ROWS  # with an index and a radius
MAX_LINE_LENGTH = 100_000

_SEPARATORS = (",", ";", "\t", "|", " ")
_BRACKETED = re.compile(r"[(\[{ ]*+([^()\[\]{}]*+)[)\]} ,;]*+")
# Excel's error values start like a comment, but stand in a row.
_COMMENT = re.compile(r"^\s*(?:#(?!N/A|DIV/0|VALUE!|REF!|NUM!|NAME\?|#+[,;\t])|%|//)|\s#\s")


@dataclass(frozen=True, eq=False)
class Table:
    values: Floats
    names: list[str] | None = None
    lines: list[int] | None = None  # where each row stands in a text file
    only_first_is_whole: bool = False  # no other column is written as integers

    def place(self, row: int) -> str:
        return f"row {row}" if self.lines is None else f"line {self.lines[row]}"


class _Row(NamedTuple):
    line: int
    cells: list[str]


def parse_table(text: str, max_cells: int = MAX_CELLS) -> Table:
    lines, comments = _lines(text)
    sample = [content for _, content in lines[:50] + lines[50:][-50:]]
    separator = max(_SEPARATORS, key=lambda each: _score(sample, each))
    if sum(bool(re.search(r"\d;[-+]?\d", content)) for content in sample) > len(sample) / 2:
        separator = ";"  # however damaged the numbers between them are
    if len(lines) > MAX_ROWS:
        raise InputError(f"the table has more rows than the limit of {MAX_BALLS:,}")
    if (
        len(lines) * min((len(_cells(row, separator)) for row in sample[-3:]), default=0)
        > max_cells
    ):
        raise InputError(f"the table has more cells than the limit of {max_cells:,}")
    above, body = _split_off_titles(_rows(lines, separator), separator)
    remarks = [
        _Row(line, _cells(text, separator)) for line, text in comments if line < body[0].line
    ]
    names = _header(above, remarks, body, separator)
    _check_count(above, len(body))
    _fill_rows(body, names)
    columns = _numeric_columns(body, names)
    body = [_Row(line, [cells[j] for j in columns]) for line, cells in body]
    _check_decimal_marks(body, separator)
    whole = np.array([[cell.isdigit() for cell in cells] for _, cells in body[:100]])
    return Table(
        np.array(
            [[to_float(cell.replace(",", "."), line) for cell in cells] for line, cells in body]
        ),
        None if names is None else [names[j] for j in columns],
        [row.line for row in body],
        bool(whole[:, 0].all() and not whole[:, 1:].any()),
    )


def _lines(text: str) -> tuple[list[tuple[int, str]], list[tuple[int, str]]]:
    """The numbered lines that hold something, and the comments."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the table has more lines than the limit of {MAX_LINES:,}")
    lines, comments = [], []
    for line, content in enumerate(text.split("\n"), start=1):
        if len(content) > MAX_LINE_LENGTH:
            raise at_line(line, f"longer than the limit of {MAX_LINE_LENGTH:,} characters")
        if mark := _COMMENT.search(content):
            if mark.start() == 0:
                comments.append((line, content[mark.end() :]))
            content = content[: mark.start()]
        # Only brackets around a whole row go: to an accountant, (8.5) is negative.
        if bracketed := _BRACKETED.fullmatch(content):
            content = bracketed[1]
        if content.strip():
            lines.append((line, content))
    return lines, comments


def _cells(content: str, separator: str) -> list[str]:
    if '"' in content:
        spaced = content.replace("\t", " ").strip() if separator == " " else content
        cells = next(csv.reader([spaced], delimiter=separator, skipinitialspace=True))
    else:
        cells = content.split(None if separator == " " else separator)
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _score(sample: list[str], separator: str) -> int:
    """Numbers in rows of the usual width count for it, and cells that hold several against it."""
    rows = [_cells(content, separator) for content in sample]
    rows = [cells for cells in rows if any(map(is_number, cells))]
    width = mode(map(len, reversed(rows))) if rows else 0
    return sum(
        1 if is_number(cell) else -2 * bool(re.search(r"\d[;\t |,]+[-+.]?\d", cell))
        for cells in rows
        if len(cells) == width
        for cell in cells
    )


def _rows(lines: list[tuple[int, str]], separator: str) -> list[_Row]:
    """The rows, less the empty columns that a spreadsheet leaves to their left."""
    rows = [_Row(line, cells) for line, text in lines if (cells := _cells(text, separator))]
    starts = (next(j for j, cell in enumerate(cells) if cell) for _, cells in rows if cells[1:])
    margin = min(starts, default=0)
    return [_Row(line, cells[margin:] or cells) for line, cells in rows] if margin else rows


def _split_off_titles(rows: list[_Row], separator: str) -> tuple[list[_Row], list[_Row]]:
    kinds = [kind for row in rows[-100:] if any(kind := tuple(map(is_number, row.cells)))]
    if not kinds:
        where = f"line {rows[-1].line}: " if rows else ""
        raise InputError(f"{where}expected a table of numbers, one row a point")
    # The later half is past the titles, and shows which columns hold numbers.
    later = kinds[len(kinds) // 2 :]
    usual = max(later, key=lambda kind: (later.count(kind), sum(kind)))
    start = 0
    while start < len(rows) - 1 and _is_title(rows[start].cells, usual, separator):
        if (
            start
            and _names_columns(rows[start - 1].cells)
            and any(map(is_number, rows[start].cells))
        ):
            break
        start += 1
    return rows[:start], rows[start + _is_default_header(rows[start:]) :]


def _is_title(cells: list[str], usual: tuple[bool, ...], separator: str) -> bool:
    """False for a row of the table, also for a damaged one."""
    numbers = [cell for cell in cells if is_number(cell)]
    if tuple(map(is_number, cells)) == usual:
        return False
    if not numbers:
        if len(cells) == 1:  # a row with another separator is no title
            return not re.fullmatch(r"[-+.\d]+(?:[,;\s]+[-+.\d]+)+", cells[0])
        return not all(re.match(r"[-+.]?\d\S*$", cell) for cell in cells)
    if len(cells) == 1:
        return True  # see _check_count
    words = [cell for cell in cells if re.search(r"[^\W\d]{3}|[=:]", cell) and cell not in numbers]
    if len(cells) == len(usual):  # "Triangle 1", "r = 0.2"
        titled = len(numbers) == 1 and (numbers[0].isdigit() or len(cells) > 2)
        return separator == " " and titled and any(w.lower() not in ("null", "none") for w in words)
    return len(words) > 1 or (len(words) == 1 and len(numbers) < sum(usual))


def _is_default_header(rows: list[_Row]) -> bool:
    """pandas numbers unnamed columns 0, 1, ..., after an empty cell if it writes an index."""
    cells = rows[0].cells
    numbers = cells if cells[0] else cells[1:]
    if len(rows) < 2 or len(numbers) < 2 or numbers != [str(j) for j in range(len(numbers))]:
        return False
    return not cells[0] or all("." in cell for row in rows[1:] for cell in row.cells)


def _known(cells: list[str]) -> int:
    return sum(role(cell) != "unknown" for cell in cells if cell)


def _names_columns(cells: list[str]) -> bool:
    return _known(cells) >= max(len(cells) / 2, 2) and any(role(c) != "index" for c in cells)


def _header(
    above: list[_Row], remarks: list[_Row], body: list[_Row], separator: str
) -> list[str] | None:
    """The line above the table, or the comment, that names its columns."""
    width = mode(len(row.cells) for row in body[:100])
    # Words between spaces may be a title; between commas, they are a header.
    headers = [row for row in above if _names_columns(row.cells)] or [
        row for row in above if separator != " " and len(row.cells) == width
    ]
    headers = headers or [
        row for row in remarks if _names_columns(row.cells) and 0 <= width - len(row.cells) <= 1
    ]
    if not headers:
        return None
    line, names = max(reversed(headers), key=lambda row: _known(row.cells))
    if separator == " " and len(names) > width:  # x (mm) y (mm)
        names = [name for name in names if not re.fullmatch(r"[(\[].*[)\]]", name)]
    # R leaves the column of row names without a heading.
    if len(names) == width - 1 and all(re.fullmatch(r"\d+|\D.*", row.cells[0]) for row in body):
        return ["", *names]
    if len(names) < width:
        raise at_line(line, f"the header names {len(names)} columns, and the rows have {width}")
    return names


def _check_count(above: list[_Row], count: int) -> None:
    """A number alone, right above the table, is its count of rows or else a damaged row."""
    if above and len(above[-1].cells) == 1:
        line, (cell,) = above[-1]
        if is_number(cell) and cell != str(count):
            raise at_line(
                line, f"a lone {cell}, which is neither a row nor the count of {count} rows"
            )


def _fill_rows(body: list[_Row], names: list[str] | None) -> None:
    """Under a header, a row may leave its last cells empty; without one, all are alike."""
    width = mode(len(row.cells) for row in body[:100]) if names is None else len(names)
    for line, cells in body:
        if len(cells) > width or (len(cells) < width and names is None):
            raise at_line(line, f"expected {width} cells as in the other rows, got {len(cells)}")
        if cells[0].lower().rstrip(":") in ("total", "sum"):
            raise at_line(line, f"{cells[0]!r} is not a point; remove the row")
        cells += [""] * (width - len(cells))


def _numeric_columns(body: list[_Row], names: list[str] | None) -> list[int]:
    """All but a first column of labels, and columns of remarks under a heading."""

    def is_text(j: int) -> bool:
        if names is None:
            return j == 0 and all(
                re.match(r"[^\W\d]", row.cells[0]) and not is_number(row.cells[0]) for row in body
            )
        return role(names[j]) in ("index", "unknown") and not any(
            is_number(row.cells[j]) for row in body
        )

    columns = range(len(body[0].cells))
    return [j for j in columns if not is_text(j)] or list(columns)


def _check_decimal_marks(body: list[_Row], separator: str) -> None:
    """A comma in a number marks decimals, unless it or a point may be grouping thousands."""
    commas, points = (
        [
            (line, cell)
            for line, cells in body
            for cell in cells
            if mark in cell and cell[-1].isdigit()
        ]
        for mark in ",."
    )
    advice = "use commas between cells, decimal points, and no thousands separators"
    if commas and points:
        raise at_line(
            commas[0][0], f"{commas[0][1]!r} has a comma, and {points[0][1]!r} a point; {advice}"
        )
    marked = commas or (points if separator == ";" else [])
    if marked and all(re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", cell) for _, cell in marked):
        # Semicolons go with decimal commas, and a fixed number of decimals leaves no integers.
        integers = any(cell.lstrip("+-").isdigit() for row in body for cell in row.cells[1:])
        if integers or separator != ";":
            line, cell = marked[0]
            raise at_line(
                line, f"{cell!r} is ambiguous: it may have decimals or thousands; {advice}"
            )
