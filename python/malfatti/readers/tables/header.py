"""Where a table starts: which lines are titles, which is the header, and which are rows."""

import re
from statistics import mode

from malfatti.errors import InputError
from malfatti.readers import units
from malfatti.readers.numerals import is_number, not_a_number, split_unit
from malfatti.readers.source import at_line
from malfatti.readers.tables.columns import LENGTHS, columns_with, role, roles
from malfatti.readers.tables.grid import Grid, Row

_MAX_TITLES = 100
_MISSING = re.compile(
    r'n/?a|null|none|tb[ad]|missing|unknown|[-?*"]+|#.+[!?A]|=\(.*', re.IGNORECASE
)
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
    for i, (_, cells) in enumerate(rows[: min(_MAX_TITLES, len(rows) - 1)]):
        if _kinds(cells) == usual:
            break
        if not any(_kinds(cells)) and _names_columns(cells, len(usual), separator):
            start, headed = i + 1, True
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
        if all(map(_MISSING.fullmatch, cells)) and not _is_rule(cells):
            return False
        if len(cells) == 1:  # a row with another separator is no title
            return not re.fullmatch(r"[-+.\d]+(?:[,;\s]+[-+.\d]+)+", cells[0])
        return not all(re.match(r"[-+.]?\d\S*$", cell) for cell in cells)
    if len(cells) == 1:
        return True  # a count, which the table checks
    words = [cell for cell in cells if re.search(r"[^\W\d]{3}|[=:]", cell) and cell not in numbers]
    if len(cells) == len(usual):  # "Triangle 1", "r = 0.2"
        titled = len(numbers) == 1 and bool(
            numbers[0].isdigit() or len(cells) > 2 or split_unit(numbers[0])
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


def find_header(grid: Grid, above: list[Row], body: list[Row]) -> Row | None:
    """The line above the table, or the comment, that names its columns, with their units."""
    width = mode(len(row.cells) for row in body[:100])
    separator = grid.separator
    above, comments = (
        [_with_units_joined(row, separator) for row in rows if row.line <= body[0].line]
        for rows in (above, grid.comments)
    )
    worded = [
        row for row in above if not all(map(is_number, row.cells)) and not _is_rule(row.cells)
    ]
    headers = [row for row in worded if _names_columns(row.cells, width, separator)] or [
        row for row in worded if separator != " " and len(row.cells) == width
    ]
    headers = headers or [
        row
        for row in comments
        if 0 <= width - len(row.cells) <= 1 and _names_columns(row.cells, width, " ")
    ]
    if not headers:
        return None
    headers = [row for row in headers if not _is_unit_row(row)] or headers
    line, names = max(reversed(headers), key=lambda row: _known(row.cells))
    for row in worded:
        if row.line > line:
            names = _with_subheading(names, row, body)
    if len(names) == 1 and re.fullmatch(r"\S* ?\d\S*", names[0]) and not _known(names):
        raise at_line(line, f"{names[0]!r} is not a number; if it is a title, start it with #")
    if len(names) == width - 1 and _has_row_names(names, body, separator):
        return Row(line, ["", *names])
    if len(names) < width:
        raise at_line(line, f"the header names {len(names)} columns, and the rows have {width}")
    return Row(line, names)


def _has_row_names(names: list[str], body: list[Row], separator: str) -> bool:
    """R leaves them without a heading. But a decimal comma makes one cell too many as well."""
    firsts = [row.cells[0] for row in body]
    if separator == "," and all(map(str.isdigit, firsts)):
        return "index" not in roles(names) and firsts == [str(i + 1) for i in range(len(body))]
    return all(re.fullmatch(r"\d+|\D.*", cell) for cell in firsts)


def check_comments(grid: Grid, found: Row, body: list[Row]) -> None:
    """In a column of names, "#3 rebar" starts like a comment."""
    if is_number(body[0].cells[0]):
        return
    for line, cells in grid.comments:
        if (
            line > found.line
            and cells
            and cells[0][:1].isdigit()
            and cells[1:]
            and _kinds(cells)[1:] == _kinds(body[0].cells)[1:]
        ):
            raise at_line(
                line, "it is ambiguous whether this is a comment or a row; quote or remove it"
            )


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
    return all(map(_RULE.fullmatch, cells)) or (len(cells) > 1 and set(cells) == {"-"})


def _is_unit_row(row: Row) -> bool:
    return any(units.named(cell.strip("()[]")) for cell in row.cells) and not _known(
        [cell for cell in row.cells if cell != "-" and role(cell) != "quantity"]
    )


def _with_subheading(names: list[str], row: Row, body: list[Row]) -> list[str]:
    """A line between the header and the numbers gives units, or may be a row without its number."""
    if _is_unit_row(row):
        if len(row.cells) > len(names):
            raise at_line(row.line, f"{len(row.cells)} units for {len(names)} columns")
        given = [units.named(cell.strip("()[]")) for cell in row.cells] + [None] * len(names)
        for name, unit in zip(names, given, strict=False):
            if unit and units.in_heading(name) not in (None, unit):
                raise at_line(row.line, f"the unit {unit} contradicts the heading {name!r}")
        return [
            f"{name} ({unit})" if unit else name for name, unit in zip(names, given, strict=False)
        ]
    kinds = _kinds(body[0].cells)
    if not _known(names) or (all(kinds) and len(kinds) > 1):
        return names
    raise not_a_number([*row.cells, *[""] * len(kinds)][kinds.index(any(kinds))], row.line)
