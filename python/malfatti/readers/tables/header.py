"""Where a table starts: which lines are titles, which is the header, and which are rows."""

import re
from itertools import pairwise, zip_longest
from statistics import mode

from malfatti.errors import InputError
from malfatti.readers import units
from malfatti.readers.numerals import is_mixed_fraction, is_number, split_unit
from malfatti.readers.source import at_line
from malfatti.readers.tables.area_units import split_area_unit
from malfatti.readers.tables.columns import LENGTHS, columns_with, role, roles
from malfatti.readers.tables.grid import Grid, Row
from malfatti.readers.tables.headings import GAUGE, parse_heading
from malfatti.readers.tables.lines import MISSING, has_side_note

_MAX_TITLES = 100
_RULE = re.compile(r":?[-=_ +]{3,}:?")


def split_off_titles(grid: Grid) -> tuple[list[Row], list[Row]]:
    """The lines above the table, and its rows."""
    rows, separator = grid.rows, grid.separator
    kinds = [kind for row in rows[-100:] if any(kind := _kinds(row.cells))]
    if not kinds:
        where = f"line {rows[-1].line}: " if rows else ""
        raise InputError(f"{where}expected a table of numbers, and found no row of them")
    # The later half is past the titles, and shows which columns hold numbers.
    later = kinds[len(kinds) // 2 :]
    usual = max(later, key=lambda kind: (later.count(kind), sum(kind)))
    start, headed = 0, False
    lengths: list[int] = []
    for i, (_, cells) in enumerate(rows[: min(_MAX_TITLES, len(rows) - 1)]):
        # A row that suits its header is no title, even if a longer table follows.
        suits = lengths and all(j < len(cells) and is_number(cells[j]) for j in lengths)
        if _kinds(cells) == usual or (suits and len(cells) > 1):
            break
        if not any(_kinds(cells)) and _names_columns(cells, len(usual), separator):
            start, headed, lengths = i + 1, True, columns_with(cells, *LENGTHS)
    while start < len(rows) - 1 and _is_title(rows[start].cells, usual, separator):
        if headed and any(_kinds(rows[start].cells)):
            break
        start += 1
    return rows[:start], rows[start + _is_default_header(rows[start:]) :]


def _kinds(cells: list[str]) -> tuple[bool, ...]:
    return tuple(map(is_number, cells))


def _is_title(cells: list[str], usual: tuple[bool, ...], separator: str) -> bool:
    """False for a row of the table, also for a damaged one."""
    numbers = [cell for cell in cells if is_number(cell)]
    if _kinds(cells) == usual:
        return False
    if not numbers:
        if all(map(MISSING.fullmatch, cells)) and not _is_rule(cells):
            return False
        if len(cells) == 1:  # a row with another separator is no title
            return not re.fullmatch(r"[-+.\d]+(?:[,;\s]+[-+.\d]+)+", cells[0])
        return not all(re.match(r"[-+.]?\d\S*$", cell) for cell in cells)
    if len(cells) == 1:
        return True  # a count, which the table checks
    words = [cell for cell in cells if re.search(r"[^\W\d]{3}|[=:]", cell) and cell not in numbers]
    if len(cells) == len(usual):  # "Triangle 1", "r = 0.2"
        titled = len(numbers) == 1 and bool(
            numbers[0].isdigit() or len(cells) > 2 or split_unit(numbers[0])[1]
        )
        return separator == " " and titled and any(w.lower() not in ("null", "none") for w in words)
    return len(words) > 1 or (len(words) == 1 and len(numbers) < sum(usual))


def _is_default_header(rows: list[Row]) -> bool:
    """pandas numbers unnamed columns 0, 1, ..., after an empty cell if it writes an index."""
    cells = rows[0].cells
    numbers = cells if cells[0] else cells[1:]
    if len(rows) < 2 or len(numbers) < 2 or numbers != [str(j) for j in range(len(numbers))]:
        return False
    return not cells[0] or all("." in cell for row in rows[1:] for cell in row.cells)


def _known(cells: list[str]) -> int:
    return sum(
        bool(cell) and each != "unknown" for cell, each in zip(cells, roles(cells), strict=True)
    )


def _names_columns(cells: list[str], width: int, separator: str) -> bool:
    """Words between spaces may be a title, so there it takes more of them to make a header."""
    if all(each in ("index", "unknown") for each in roles(cells)):
        return False
    plain = sum(role(cell) != "unknown" for cell in cells if cell)
    geometric = columns_with(cells, *LENGTHS, "coefficient")
    if plain >= max(len(cells) / 2, 2) and (geometric or len(cells) >= width):
        return True
    if separator == " ":
        return (
            len(cells) == width
            and ":" not in cells[0]
            and (_known(cells) >= 2 or plain >= width / 2)
        )
    return len(cells) == width or (len(cells) > width > 1 and plain >= 2)


def find_header(grid: Grid, above: list[Row], body: list[Row]) -> tuple[Row | None, list[Row]]:
    """The line or the comment that names the columns, with their units; and the other lines."""
    numeric = [row for row in body[:100] if any(_kinds(row.cells))] or body
    width = mode(len(row.cells) for row in numeric)
    others = [*above, *(row for row in grid.comments if row.line <= body[0].line)]
    separator = grid.separator
    above, comments = (
        [_with_units_joined(row, separator) for row in rows if row.line <= body[0].line]
        for rows in (above, grid.comments)
    )
    worded = [
        row for row in above if not all(map(is_number, row.cells)) and not _is_rule(row.cells)
    ]
    used = set()
    for i, (upper, lower) in enumerate(pairwise(worded)):
        if separator != " " and _is_second_header_row(upper.cells, lower.cells):
            worded[i : i + 2] = [Row(upper.line, _joined(upper.cells, lower.cells))]
            used.add(lower.line)
            break
    headers = [row for row in worded if _names_columns(row.cells, width, separator)] or [
        row for row in worded if separator != " " and len(row.cells) == width
    ]
    headers = headers or [
        row
        for row in comments
        if 0 <= width - len(row.cells) <= 1 and _names_columns(row.cells, width, " ")
    ]
    if not headers:
        return None, others
    headers = [row for row in headers if not _is_unit_row(row)] or headers
    line, names = max(reversed(headers), key=lambda row: _known(row.cells))
    for row in worded:
        if row.line > line and _is_unit_row(row):
            names = _with_units(names, row)
            used.add(row.line)
    if len(names) == 1 and re.fullmatch(r"\S* ?\d\S*", names[0]) and not _known(names):
        raise at_line(line, f"{names[0]!r} is not a number; if it is a title, start it with #")
    if len(names) < width and not all(
        len(row.cells) <= len(names) or has_side_note(row.cells, names) for row in numeric
    ):
        if len(names) < width - 1 or not _has_row_names(names, body, separator):
            raise at_line(line, f"the header names {len(names)} columns, and the rows have {width}")
        names = ["", *names]
    return Row(line, names), [
        row
        for row in others
        if row.line not in {line, *used} and not (row.cells and _is_rule(row.cells))
    ]


def _is_second_header_row(upper: list[str], lower: list[str]) -> bool:
    """As ",inner,outer" below "name,diameter,,qty"."""
    own = [parse_heading(b) for a, b in zip_longest(upper, lower, fillvalue="") if b and a != b]
    is_partial = len(own) < len(upper) or any(each.noun == "unknown" for each in own)
    return (
        len(upper) > 1
        and len(lower) > 1
        and is_partial
        and _known(upper) > 0
        and not any(_kinds(upper) + _kinds(lower))
        and all(each.is_plain or "unknown" not in each.qualifiers for each in own)
        and any(each.noun in LENGTHS or each.qualifiers - {"unknown"} for each in own)
    )


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """A heading that spans several columns is written only in the first."""
    names, spanning = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        spanning = above or (spanning if below else "")
        if parse_heading(below).axis is not None or below == spanning:
            unit = units.in_heading(spanning)
            names.append(f"{below} ({unit})" if unit and below != spanning else below)
        else:
            names.append(f"{spanning} {below}".strip())
    return names


def _has_row_names(names: list[str], body: list[Row], separator: str) -> bool:
    """R leaves them without a heading. But a decimal comma makes one cell too many as well."""
    firsts = [row.cells[0] for row in body]
    if any(is_mixed_fraction(" ".join(pair)) for row in body[:100] for pair in pairwise(row.cells)):
        return False
    if separator == "," and all(map(str.isdigit, firsts)):
        return "index" not in roles(names) and firsts == [str(i + 1) for i in range(len(body))]
    return all(re.fullmatch(r"\d+|\D.*", cell) for cell in firsts)


def _with_units_joined(row: Row, separator: str) -> Row:
    """Spaces part "x (mm) y (mm)" into two headings, not four."""
    if separator != " " or _is_unit_row(row):
        return row
    names: list[str] = []
    for cell in row.cells:
        if names and re.fullmatch(r"[(\[].*[)\]]", cell):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    return Row(row.line, names)


def _is_rule(cells: list[str]) -> bool:
    """A line under the header, or a row of units that has none to give."""
    return all(map(_RULE.fullmatch, cells)) or (len(cells) > 1 and set(cells) - {""} == {"-"})


def _is_unit_row(row: Row) -> bool:
    return any(map(_unit_in, row.cells)) and not _known(
        [cell for cell in row.cells if cell != "-" and role(cell) != "quantity"]
    )


def _with_units(names: list[str], row: Row) -> list[str]:
    if len(row.cells) > len(names):
        raise at_line(row.line, f"{len(row.cells)} units for {len(names)} columns")
    given = [_unit_in(cell) for cell in row.cells] + [None] * len(names)
    for name, unit in zip(names, given, strict=False):
        if unit and units.in_heading(name) not in (None, unit):
            raise at_line(row.line, f"the unit {unit} contradicts the heading {name!r}")
    return [f"{name} ({unit})" if unit else name for name, unit in zip(names, given, strict=False)]


def _unit_in(cell: str) -> str | None:
    """An area or a gauge counts too, so that it reaches the heading and is judged there."""
    word = cell.strip("()[]")
    is_area = word and not split_area_unit(word)[0]
    return word if is_area or re.fullmatch(GAUGE, word, re.IGNORECASE) else units.named(word)


def rows_among(
    others: list[Row], header: Row, grid: Grid, body: list[Row], *, is_list: bool
) -> list[Row]:
    """The lines between the header and the numbers that are sections, or rows without a number."""
    if not _known(header.cells):
        return []
    kinds, comments = _kinds(body[0].cells), {row.line for row in grid.comments}

    def is_subtitle(cells: list[str]) -> bool:
        is_section = is_list and len(cells) == 1 and not units.in_titles(cells)
        return all(kinds) and len(kinds) > 1 and not is_section

    return [
        row
        for row in others
        if row.line > header.line
        and row.line not in comments
        and not is_subtitle(row.cells)
        and not all(_kinds(row.cells))
    ]
