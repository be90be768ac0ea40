"""A table of numbers, as spreadsheets, programs and people write it.

Above the numbers there may be titles, a header and a count. From the first row on, every line must
be a row: a line that was skipped in silence would be a vertex or a ball lost.
"""

import re
from dataclasses import dataclass, replace
from statistics import mode

import numpy as np

from malfatti.errors import InputError
from malfatti.readers import units
from malfatti.readers.numerals import Numbers, is_number, split_unit, to_float
from malfatti.readers.source import at_line
from malfatti.readers.tables import columns, header
from malfatti.readers.tables.columns import Layout
from malfatti.readers.tables.grid import Grid, Row
from malfatti.support.checks import Floats
from malfatti.support.exact import Digits, to_fraction
from malfatti.support.wording import count


@dataclass(frozen=True, eq=False)
class Table:
    values: Floats
    names: list[str] | None = None
    digits: Digits | None = None  # the same numbers as written, unless the file is binary
    lines: list[int] | None = None  # where each row stands in a text file
    head: Row | None = None  # numbers above the rows: a count, and perhaps one more
    separator: str | None = None
    unit: str | None = None
    converted: tuple[str, ...] = ()  # other units that the file had
    ignored: tuple[str, ...] = ()  # keys of a JSON file that hold numbers of unknown meaning

    def place(self, row: int) -> str:
        return f"row {row}" if self.lines is None else f"line {self.lines[row]}"

    def take(self, chosen: int | list[int]) -> Numbers:
        return Numbers(
            self.values[:, chosen], None if self.digits is None else self.digits[:, chosen]
        )

    @property
    def unit_note(self) -> str:
        converted = f" (converted from {', '.join(self.converted)})" if self.converted else ""
        return f", in {self.unit}{converted}" if self.unit else ""

    def named(self, layout: Layout | None) -> "Table":
        """An array with the names that the user gave its columns."""
        if layout is None:
            return self
        if len(layout.names) != self.values.shape[1]:
            raise InputError(_other_width(layout, self.values.shape[1]))
        return replace(self, names=layout.names, ignored=())

    def with_first_row_as_head(self) -> "Table":
        assert self.digits is not None
        assert self.lines is not None
        head = Row(self.lines[0], self.digits[0].tolist())
        return replace(
            self, values=self.values[1:], digits=self.digits[1:], lines=self.lines[1:], head=head
        )


@dataclass(frozen=True, eq=False)
class TextTable:
    """A table whose cells are still text, so that only the columns in use need hold numbers."""

    rows: list[Row]  # all of one width
    names: list[str] | None
    units: list[str | None]  # of the headings
    header_line: int  # or that of the first row
    titles: list[str]
    head: Row | None
    separator: str

    @property
    def width(self) -> int:
        return len(self.rows[0].cells)

    def column(self, j: int) -> list[str]:
        return [row.cells[j] for row in self.rows]

    def numeric_columns(self) -> list[int]:
        """All but a first column of labels, and columns of names or remarks under a heading."""
        roles = columns.roles(self.names or [])

        def is_text(j: int) -> bool:
            numbers = map(is_number, self.column(j))
            if self.names is None:
                labels = (re.match(r"[^\W\d]", cell) for cell in self.column(0))
                return j == 0 and all(labels) and not any(numbers)
            if roles[j] == "index":
                return not all(numbers)
            return roles[j] not in (*columns.LENGTHS, "coefficient") and not any(numbers)

        return [j for j in range(self.width) if not is_text(j)] or list(range(self.width))

    def numbers(self, chosen: list[int], *, lengths: bool = False) -> Table:
        """These columns, in one unit. With `lengths`, they are such under any heading."""
        digits = np.array([self.column(j) for j in chosen], dtype=object).T
        lines = [row.line for row in self.rows]
        own = _take_off_units(digits)
        _check_decimal_marks(digits, lines, self.separator)
        values = np.empty(digits.shape)
        for row, cells, line in zip(values, digits, lines, strict=True):
            cells[:] = [cell.replace(",", ".") for cell in cells]
            row[:] = [to_float(cell, line) for cell in cells]
        names = None if self.names is None else [self.names[j] for j in chosen]
        table = Table(values, names, digits, lines, self.head, self.separator)
        roles = columns.roles(names or ["unknown"] * len(chosen))
        in_title = units.in_titles(self.titles)
        is_length = [lengths or role in columns.LENGTHS for role in roles]
        headed = [
            self.units[j] or (in_title if length else None)
            for j, length in zip(chosen, is_length, strict=True)
        ]
        return _in_one_unit(table, headed, own, is_length) if own or any(headed) else table


def find_table(grid: Grid, layout: Layout | None = None, *, counted: bool = False) -> TextTable:
    """With `counted`, the count above the rows may come with another number, for the caller."""
    above, body = header.split_off_titles(grid)
    found = header.find_header(grid, above, body)
    names = found and found.cells
    if found:
        header.check_comments(grid, found, body)
    head: Row | None
    if layout and layout.first_line:
        head, body = _named_head(above, body, layout.first_line)
    else:
        head, body = _head(above, body, counted and found is None)
    if layout is not None:
        widest = max(len(row.cells) for row in [*body[:100], *([found] if found else [])])
        if widest != len(layout.names):
            raise at_line(body[0].line, _other_width(layout, widest))
        names = layout.names
    _fill_rows(body, names)
    headings = [*(found.cells if found else []), *[""] * len(body[0].cells)]
    stated = [
        units.in_heading(name) or units.in_heading(heading)
        for name, heading in zip(names or body[0].cells, headings, strict=False)
    ]
    titles = [
        " ".join(row.cells)
        for row in [*above, *grid.comments]
        if row.line < body[0].line and (found is None or row.line != found.line)
    ]
    if found and (unit := _unit_in_column(found.cells, body, stated)):
        titles = [*titles, f"({unit})"]
    return TextTable(
        body,
        names,
        stated if names else [None] * len(stated),
        (found or body[0]).line,
        titles,
        head,
        grid.separator,
    )


def parse_table(grid: Grid, layout: Layout | None = None, *, counted: bool = False) -> Table:
    """All columns that hold numbers."""
    table = find_table(grid, layout, counted=counted)
    return table.numbers(table.numeric_columns())


def _unit_in_column(headings: list[str], body: list[Row], stated: list[str | None]) -> str | None:
    """A column of units does not say which others it is for, so it must not matter."""
    for j, heading in enumerate(headings):
        if not {"unit", "units", "uom", "einheit"}.intersection(columns.words_of(heading)):
            continue
        cells = [(line, row[j]) for line, row in body if row[j] and not is_number(row[j])]
        found = [(line, units.named(cell) or cell.lower()) for line, cell in cells]
        if not found:
            continue
        first = found[0][1]
        expected = next(filter(None, stated), first) if units.named(first) else first
        for line, unit in found:
            if unit != expected:
                raise at_line(
                    line,
                    f"the units {expected} and {unit} are mixed; use one, or write each beside its "
                    f"number and remove the column {heading!r}",
                )
        if units.named(first):
            return first
    return None


def _other_width(layout: Layout, width: int) -> str:
    return f"--columns names {count(len(layout.names), 'column')}, and the table has {width}"


def _head(above: list[Row], body: list[Row], counted: bool) -> tuple[Row | None, list[Row]]:
    """Numbers right above the table hold its count of rows, or else are a damaged row."""
    first, rest = body[0], body[1:]
    pair = len(first.cells) == 2 and all(map(is_number, first.cells))
    apart = rest and not any(len(row.cells) == 2 for row in rest)
    if counted and pair and str(len(rest)) in first.cells and apart:
        return first, rest
    lone = [row for row in above[-2:] if len(row.cells) == 1 and is_number(row.cells[0])]
    if not lone or lone[-1] is not above[-1]:
        return None, body
    line, (cell,) = lone[-1]
    if counted and len(lone) == 2 and lone[0].cells == [str(len(body))]:
        return Row(lone[0].line, [*lone[0].cells, cell]), body
    closed = len(body) > 3 and body[0].cells == body[-1].cells  # a ring that repeats its start
    if cell == str(len(body)) or (closed and cell == str(len(body) - 1)):
        return lone[-1], body
    raise at_line(line, f"a lone {cell}, which is neither a row nor the count of {len(body)} rows")


def _named_head(above: list[Row], body: list[Row], names: list[str]) -> tuple[Row, list[Row]]:
    rows = [row for row in above if all(map(is_number, row.cells))] + body
    head = Row(rows[0].line, [])
    while len(head.cells) < len(names) and len(rows) > 1:
        head.cells.extend(rows.pop(0).cells)
    if len(head.cells) != len(names):
        raise at_line(head.line, f"expected {', '.join(names)} above the rows, as --columns says")
    if "count" in names and (stated := head.cells[names.index("count")]) != str(len(rows)):
        raise at_line(head.line, f"the count is {stated}, and {len(rows)} rows follow")
    return head, rows


def _fill_rows(body: list[Row], names: list[str] | None) -> None:
    """Under a header, a row may leave its last cells empty; without one, all are alike."""
    width = mode(len(row.cells) for row in body[:100]) if names is None else len(names)
    for line, cells in body:
        if len(cells) > width or (len(cells) < width and names is None):
            raise at_line(line, f"expected {width} cells as in the other rows, got {len(cells)}")
        label = cells[0] or next(filter(None, cells), "")
        if label.lower().rstrip(":") in ("total", "totals", "subtotal", "grand total", "sum"):
            raise at_line(line, f"{label!r} is not a point or a ball; remove the row")
        cells += [""] * (width - len(cells))


def _take_off_units(digits: Digits) -> dict[tuple[int, int], str]:
    """The unit of each cell that had one."""
    own = {}
    for index, cell in enumerate(digits.ravel().tolist()):
        if not cell[-1:].isdigit() and (split := split_unit(cell)):
            place = divmod(index, digits.shape[1])
            digits[place], own[place] = split
    return own


def _in_one_unit(
    table: Table, headed: list[str | None], own: dict[tuple[int, int], str], is_length: list[bool]
) -> Table:
    """Convert to the container's unit, or else to that of the coordinates or of the headings."""
    assert table.digits is not None
    stated = sorted({*filter(None, headed), *own.values()})
    of_axes = [headed[j] for j in columns.columns_with(table.names or [], "axis")]
    candidates: list[list[str | None]] = [[units.of_container()], of_axes, headed, [*stated]]
    targets = next(found for each in candidates if (found := {unit for unit in each if unit}))
    if len(targets) > 1:
        first = next(iter(own.values()), None)
        row = next((i for (i, _), unit in own.items() if unit != first), 0)
        raise InputError(
            f"{table.place(row)}: the units {' and '.join(stated)} are mixed, so it is ambiguous "
            "which is the container's; name that one in each heading, as in "
            f"'radius ({stated[-1]})', and cells that name another are converted"
        )
    (target,) = targets
    units.agree_on(target)
    if stated == [target]:
        return replace(table, unit=target)
    with_units = {j for _, j in own}
    for (i, j), cell in np.ndenumerate(table.digits):
        unit = own.get((i, j)) or headed[j]
        if unit is None and (is_length[j] or j in with_units):
            if len(stated) > 1:
                raise InputError(
                    f"{table.place(i)}: {cell} has no unit, beside numbers in "
                    f"{' and '.join(stated)}; name one in its heading"
                )
            unit = stated[0]
        if unit not in (None, target) and 0 < abs(table.values[i, j]) < 1e300:
            exact = to_fraction(cell) * units.factor(unit, target)
            table.digits[i, j], table.values[i, j] = exact, float(exact)
    return replace(table, unit=target, converted=tuple(u for u in stated if u != target))


def _check_decimal_marks(digits: Digits, lines: list[int], separator: str) -> None:
    """A comma in a number marks decimals, unless it or a point may be grouping thousands."""
    commas, points = (
        [
            (line, cell)
            for line, cells in zip(lines, digits.tolist(), strict=True)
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
        numbered = all(cell.isdigit() for cell in digits[:, 0])
        integers = any(str(cell).lstrip("+-").isdigit() for cell in digits[:, int(numbered) :].flat)
        if integers or separator != ";":
            line, cell = marked[0]
            raise at_line(
                line, f"{cell!r} is ambiguous: it may have decimals or thousands; {advice}"
            )
