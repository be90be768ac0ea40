"""Text cut into rows of cells. The separator is the one that makes the most cells into numbers."""

import csv
import re
from dataclasses import dataclass, field
from statistics import mode
from typing import NamedTuple

from malfatti.errors import InputError
from malfatti.problem import MAX_BALLS, MAX_COORDINATES
from malfatti.readers import units
from malfatti.readers.numerals import is_mixed_fraction, is_number
from malfatti.readers.source import at_line
from malfatti.readers.tables import columns

MAX_ROWS = MAX_BALLS + 1_000  # with titles
MAX_LINES = 2 * MAX_ROWS  # room for a blank line after each row
MAX_CELLS = MAX_COORDINATES + 2 * MAX_ROWS  # with an index and a radius
MAX_LINE_LENGTH = 100_000

_SEPARATORS = (",", ";", "\t", "|", " ")
_BRACKETED = re.compile(r"[(\[{ ]*+([^()\[\]{}]*+)[)\]} ,;]*+")
# Excel's error values start like a comment, but stand in a row.
_COMMENT = re.compile(r"^\s*(?:#(?!N/A|DIV/0|VALUE!|REF!|NUM!|NAME\?|NULL!|#+[,;\t])|%|//)")
_REMARK = re.compile(r'"[^"]*"|(\s#\s)')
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
    totals: frozenset[int] = frozenset()  # lines whose formulas sum the columns
    notes: list[str] = field(default_factory=list)  # for the user, on how it was read
    is_workbook: bool = False


def split_text(text: str, max_cells: int = MAX_CELLS, separator: str | None = None) -> Grid:
    if declared := re.match(r'"?sep=([,;|\t])"?[,;]*(?=\n)', text, re.IGNORECASE):  # for Excel
        text, separator = text[declared.end() :], separator or declared[1]
    lines, marked = _lines(text)
    has_rows = any(re.search(r"(?<![^\s,;|(\"])[-+.]?\d", content) for _, content in lines[-50:])
    sampled = lines if has_rows else sorted(lines + marked)
    sample = [content for _, content in sampled[:50] + sampled[50:][-50:]]
    separator = separator or _separator(sample)
    check_size(
        len(lines), min((len(_cells(row, separator)) for row in sample[-3:]), default=0), max_cells
    )
    rows = [Row(line, _cells(content, separator)) for line, content in lines]
    named = _rows_among(marked, rows, separator)
    taken = {row.line for row in named}
    comments = [
        Row(line, _cells(_COMMENT.sub("", content), separator))
        for line, content in marked
        if line not in taken
    ]
    notes = [f"line {line} is read as a row, named {cells[0]!r}" for line, cells in named[:1]]
    return Grid(trimmed(sorted(rows + named) if named else rows), comments, separator, notes=notes)


def _rows_among(marked: list[tuple[int, str]], rows: list[Row], separator: str) -> list[Row]:
    """A name may start like a comment, as "#3 rebar" does. Its line has the numbers of a row."""
    candidates = [Row(line, _cells(content, separator)) for line, content in marked]
    candidates = [row for row in candidates if any(map(is_number, row.cells[1:]))]
    if not candidates:
        return []
    numeric = [row for row in rows[:200] if any(map(is_number, row.cells[1:]))]
    start, width, needed = 0, 0, []
    if numeric and not is_number(numeric[-1].cells[0]):  # labels, with or without a header
        width = max(len(row.cells) for row in numeric)
        needed = [j for j, cell in enumerate(numeric[-1].cells) if is_number(cell)]
    for line, cells in rows[:100]:
        roles = columns.roles(cells)
        sizes = [j for j, role in enumerate(roles) if role not in ("index", "unknown")]
        is_labelled = width or not numeric or (roles[:1] == ["index"] and separator != " ")
        if sizes and sizes[0] > 0 and is_labelled and not any(map(is_number, cells)):
            start, width, needed = line, max(width, len(cells)), sizes
            break
    return [
        Row(line, cells)
        for line, cells in candidates
        if line > start
        and max(needed, default=0) < len(cells) <= width
        and (separator != " " or _COMMENT.sub("", cells[0]))
        and any(is_number(cells[j]) for j in needed)
        and (start or all(is_number(cells[j]) for j in needed))
    ]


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
    """The numbered lines that hold something, and those that start like a comment."""
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the table has more lines than the limit of {MAX_LINES:,}")
    lines, marked = [], []
    for line, content in enumerate(_joined_where_quoted(text.split("\n")), start=1):
        if len(content) > MAX_LINE_LENGTH:
            raise at_line(line, f"longer than the limit of {MAX_LINE_LENGTH:,} characters")
        if _COMMENT.match(content):
            marked.append((line, content))
        elif (content := _without_brackets(content)).strip():
            lines.append((line, content))
    return lines, marked


def _without_brackets(content: str) -> str:
    """Only brackets around a whole row go: to an accountant, (8.5) is negative."""
    bracketed = _BRACKETED.fullmatch(content)
    return bracketed[1] if bracketed else content


def _without_remark(content: str, separator: str) -> str:
    """A remark follows " # " after a number or a header. In "Pipe # 1" that is part of a name."""
    for mark in _REMARK.finditer(content):
        if not mark[1]:
            continue
        before = _without_brackets(content[: mark.start()])
        cells = [cell.strip() for cell in before.split(separator)]
        ends_header = not any(map(is_number, cells)) and separator not in content[mark.start() :]
        if separator == " " or is_number(cells[-1]) or ends_header:
            return before
    return content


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
    if "#" in content:
        content = _without_remark(content, separator)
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
    if _is_column_of_fractions([content.strip() for content in sample]):
        return "\t"
    return max(_SEPARATORS, key=lambda each: _score(sample, each))


def _is_column_of_fractions(sample: list[str]) -> bool:
    """1 1/4 is one number if it has a unit, or if other lines show that there is one column."""
    mixed = [content for content in sample if is_mixed_fraction(content)]
    rows = [content for content in sample if re.match(r"[-+.]?\d", content)]
    if not mixed or not all(map(is_number, rows)):
        return False
    headed = any(columns.roles([content]) in (["radius"], ["diameter"]) for content in sample)
    has_unit = not all(content[-1].isdigit() for content in mixed)
    single = rows[1:] if rows[0] == str(len(rows) - 1) else rows  # the first may be a count
    return has_unit or (len(rows) > 1 and (headed or not set(single) <= set(mixed)))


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
