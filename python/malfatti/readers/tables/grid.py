"""Text cut into rows of cells. The separator is the one that makes the most cells into numbers."""

import csv
import re
from dataclasses import dataclass, field
from statistics import mode
from typing import NamedTuple

from malfatti.errors import InputError
from malfatti.problem import MAX_BALLS, MAX_COORDINATES
from malfatti.readers import units
from malfatti.readers.numerals import is_number
from malfatti.readers.source import at_line
from malfatti.readers.tables import columns

MAX_ROWS = MAX_BALLS + 1_000  # with titles
MAX_LINES = 2 * MAX_ROWS  # room for a blank line after each row
MAX_CELLS = MAX_COORDINATES + 2 * MAX_ROWS  # with an index and a radius
MAX_LINE_LENGTH = 100_000

_SEPARATORS = (",", ";", "\t", "|", " ")
_BRACKETED = re.compile(r"[(\[{ ]*+([^()\[\]{}]*+)[)\]} ,;]*+")
# Excel's error values start like a comment, but stand in a row.
_COMMENT = re.compile(r"^\s*(?:#(?!N/A|DIV/0|VALUE!|REF!|NUM!|NAME\?|NULL!|#+[,;\t])|%|//)|\s#\s")
_OPENS_QUOTE = re.compile(r'(?:^|[,;\t]) ?"(?:[^"]|"")*+$')
_CLOSES_QUOTE = re.compile(r'(?:[^"]|"")*+"(?:[,;\t]|$)')
_MAX_CELL_LINES = 50
_SPACED_UNIT = re.compile(rf"(?<=\d) (?=(?:{units.SPELLING})(?:\s|$))", re.IGNORECASE)


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True, eq=False)
class Grid:
    """The rows that hold something. Cells that came apart, as in a spreadsheet, count as tabbed."""

    rows: list[Row]
    comments: list[Row] = field(default_factory=list)
    separator: str = "\t"


def split_text(text: str, max_cells: int = MAX_CELLS, separator: str | None = None) -> Grid:
    if declared := re.match(r'"?sep=([,;|\t])"?[,;]*(?=\n)', text, re.IGNORECASE):  # for Excel
        text, separator = text[declared.end() :], separator or declared[1]
    lines, comments = _lines(text)
    sample = [content for _, content in lines[:50] + lines[50:][-50:]]
    separator = separator or _separator(sample)
    check_size(
        len(lines), min((len(_cells(row, separator)) for row in sample[-3:]), default=0), max_cells
    )
    return Grid(
        trimmed([Row(line, _cells(content, separator)) for line, content in lines]),
        [Row(line, _cells(content, separator)) for line, content in comments],
        separator,
    )


def check_size(rows: int, width: int, max_cells: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"the table has more rows than the limit of {MAX_BALLS:,}")
    if rows * width > max_cells:
        raise InputError(f"the table has more cells than the limit of {max_cells:,}")


def trimmed(rows: list[Row]) -> list[Row]:
    """The rows, less the empty cells that a spreadsheet leaves around a table."""
    rows = [row for row in rows if _without_empty_end(row.cells)]
    starts = (next(j for j, cell in enumerate(cells) if cell) for _, cells in rows if cells[1:])
    margin = min(starts, default=0)
    return [Row(line, cells[margin:] or cells) for line, cells in rows] if margin else rows


def _without_empty_end(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _lines(text: str) -> tuple[list[tuple[int, str]], list[tuple[int, str]]]:
    """The numbered lines that hold something, and the comments."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the table has more lines than the limit of {MAX_LINES:,}")
    lines, comments = [], []
    for line, content in enumerate(_joined_where_quoted(text.split("\n")), start=1):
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


def _joined_where_quoted(lines: list[str]) -> list[str]:
    """A quoted remark may run over several lines. Blanks replace those, to keep the numbering."""
    for i, content in enumerate(lines):
        if content.count('"') % 2 and _OPENS_QUOTE.search(content) and not _COMMENT.match(content):
            later = lines[i + 1 : i + _MAX_CELL_LINES]
            end = next((n for n, each in enumerate(later, start=1) if each.count('"') % 2), 0)
            if end and _CLOSES_QUOTE.match(later[end - 1]):
                lines[i : i + end + 1] = [" ".join([content, *later[:end]]), *[""] * end]
    return lines


def _cells(content: str, separator: str) -> list[str]:
    if content == '""':  # how CSV writes a missing number in a single column, unlike a blank line
        return [content]
    if separator == " ":
        content = _SPACED_UNIT.sub("", content)
    if '"' in content:
        spaced = content.replace("\t", " ").strip() if separator == " " else content
        cells = next(csv.reader([spaced], delimiter=separator, skipinitialspace=True))
    else:
        cells = content.split(None if separator == " " else separator)
    cells = [cell.strip() for cell in cells]
    if "'" in content:  # quotes, but not the mark for feet
        cells = [cell.strip("'") if cell.startswith("'") else cell for cell in cells]
    return _without_empty_end(cells)


def _separator(sample: list[str]) -> str:
    if sum(bool(re.search(r"\d;[-+]?\d", content)) for content in sample) > len(sample) / 2:
        return ";"  # however damaged the numbers between them are
    for separator in ",;\t":
        if _parts_a_header(sample, separator):
            return separator
    return max(_SEPARATORS, key=lambda each: _score(sample, each))


def _parts_a_header(sample: list[str], separator: str) -> bool:
    """Names such as "pipe 2 B" would win the count for spaces, so a header goes before it."""
    rows = [_cells(content, separator) for content in sample]
    for i, cells in enumerate(rows[:-1]):
        meanings = columns.roles(cells) if 1 < len(cells) < 100 else []
        numeric = [j for j, role in enumerate(meanings) if role not in ("index", "unknown")]
        if numeric and not any(map(is_number, cells)):
            sound = [
                len(row) <= len(cells) and all(j < len(row) and is_number(row[j]) for j in numeric)
                for row in rows[i + 1 :]
            ]
            return sum(sound) > (len(sound) / 2 if "unknown" in meanings else 0)
    return False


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
