"""A table of numbers, as spreadsheets, programs and people write it.

Above the numbers there may be titles, a header and a count. Every line that is not read is
reported: one that was skipped in silence would be a vertex or a ball lost.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from malfatti.errors import InputError
from malfatti.readers import units
from malfatti.readers.numerals import (
    NUMBER,
    Numbers,
    has_diameter_sign,
    is_mixed_fraction,
    is_number,
    not_a_number,
    split_unit,
    to_float,
)
from malfatti.readers.source import at_line
from malfatti.readers.tables import cells, columns, header, lines, one_unit
from malfatti.readers.tables.columns import Layout
from malfatti.readers.tables.grid import Grid, Row
from malfatti.readers.tables.headings import NAMES, Heading, has_word, parse_heading
from malfatti.readers.tables.unit_column import find_unit_column
from malfatti.support.checks import Floats
from malfatti.support.exact import Digits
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
    notes: tuple[str, ...] = ()  # for the user: what was skipped, and what was taken for what

    def place(self, row: int) -> str:
        return f"row {row}" if self.lines is None else f"line {self.lines[row]}"

    def take(self, chosen: int | list[int]) -> Numbers:
        return Numbers(
            self.values[:, chosen], None if self.digits is None else self.digits[:, chosen]
        )

    @property
    def unit_note(self) -> str:
        converted = f" (converted from {', '.join(self.converted)})" if self.converted else ""
        return f", in {units.shown(self.unit)}{converted}" if self.unit else ""

    @property
    def note(self) -> str:
        return self.unit_note + (f" ({'; '.join(self.notes)})" if self.notes else "")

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
    header: Row | None  # as the file has it
    is_named_by_user: bool
    notes: tuple[str, ...]

    @property
    def headings(self) -> list[Heading]:
        return [parse_heading(name) for name in self.names or [""] * self.width]

    @property
    def width(self) -> int:
        return len(self.rows[0].cells)

    def column(self, j: int) -> list[str]:
        return [row.cells[j] for row in self.rows]

    def quoted(self, chosen: list[int]) -> str:
        return ", ".join(repr(self.headings[j].text) for j in chosen)

    def renamed(self, j: int, name: str, skip: Sequence[int] = ()) -> str:
        """The header with this name for column j, in words that --columns takes."""
        roles = columns.roles([heading.text for heading in self.headings])
        words = {"unknown": "skip", "index": "id", "axis": "skip", "quantity": "qty"}
        names = ["skip" if i in skip else words.get(role, role) for i, role in enumerate(roles)]
        if (named := self.name_column(skip)) is not None:
            names[named] = "name"
        return ",".join([*names[:j], name, *names[j + 1 :]])

    def name_column(self, taken: Sequence[int]) -> int | None:
        """By its heading, or else a first column of text."""
        free = [j for j in range(self.width) if j not in taken]
        cores = [heading.core for heading in self.headings]
        named = (j for words in NAMES for j in free if re.fullmatch(words, cores[j]))
        is_text = 0 in free and 0 not in self.numeric_columns() and cores[0] != "skip"
        return next(named, 0 if is_text else None)

    def advice(self, j: int, *names: str) -> str:
        return columns.advice(*(self.renamed(j, name) for name in names))

    def numeric_columns(self) -> list[int]:
        """All but a first column of labels, and columns of names or remarks under a heading."""
        roles = columns.roles(self.names or [])

        def is_text(j: int) -> bool:
            numbers = map(is_number, self.column(j))
            if self.names is None:
                labels = (re.match(r"[^\W\d]", cell) for cell in self.column(0))
                return j == 0 and all(labels) and not any(numbers)
            if roles[j] == "index":
                return not all(NUMBER.fullmatch(cell.replace(",", ".")) for cell in self.column(j))
            return roles[j] not in (*columns.LENGTHS, "coefficient") and not any(numbers)

        return [j for j in range(self.width) if not is_text(j)] or list(range(self.width))

    def decimal_mark(self) -> str | None:
        """As the columns of lengths and values show it."""
        shown = columns.columns_with(self.names or [], *columns.LENGTHS, "value", "weight")
        numbers = (split_unit(cell)[0] for j in shown for cell in self.column(j)[:1000])
        return cells.decimal_mark(numbers, self.separator)

    def unit_column(self, lengths: list[int]) -> int | None:
        if self.header is None or not lengths:
            return None
        stated = {unit for j in lengths if (unit := self.units[j])}
        return find_unit_column(
            self.header, self.rows, lengths, stated, is_named_by_user=self.is_named_by_user
        )

    def numbers(self, chosen: list[int], *, lengths: bool = False) -> Table:
        """These columns, in one unit. With `lengths`, they are such under any heading."""
        names = None if self.names is None else [self.names[j] for j in chosen]
        roles = columns.roles(names or ["unknown"] * len(chosen))
        is_length = [lengths or role in columns.LENGTHS for role in roles]
        in_title = self._unit_in_titles()
        headed = [
            self.units[j] or (in_title if length else None)
            for j, length in zip(chosen, is_length, strict=True)
        ]
        digits, own = self._bare_numbers(chosen, headed, is_list=lengths)
        of_lengths = [j for j, length in zip(chosen, is_length, strict=True) if length]
        if (beside := self.unit_column(of_lengths)) is not None:
            named = enumerate(map(units.named, self.column(beside)))
            spread = np.flatnonzero(is_length).tolist()
            own = {(i, k): unit for i, unit in named if unit for k in spread} | own
        places = [row.line for row in self.rows]
        mark = (
            cells.decimal_mark(digits[:1000].ravel().tolist(), self.separator)
            or self.decimal_mark()
        )
        grouped = cells.use_decimal_points(digits, places, self.separator, mark, is_list=lengths)
        values = np.empty(digits.shape)
        for row, numbers, line in zip(values, digits, places, strict=True):
            row[:] = [to_float(number, line) for number in numbers]
        notes = (*self.notes, grouped) if grouped else self.notes
        table = Table(values, names, digits, places, self.head, self.separator, notes=notes)
        if not own and not any(headed):
            return table
        stated = one_unit.StatedUnits(headed, own, is_length)
        unit = one_unit.convert(
            values, digits, places, stated, columns.columns_with(names or [], "axis")
        )
        return replace(table, unit=unit, converted=tuple(u for u in stated.all if u != unit))

    def _unit_in_titles(self) -> str | None:
        """Above a column of lengths, "Cable lengths in m" does not speak of the sizes."""
        has_lengths = any(has_word(heading.words, "lengths?") for heading in self.headings)
        return units.in_titles(
            [title for title in self.titles if not (has_lengths and "length" in title.lower())]
        )

    def _bare_numbers(
        self, chosen: list[int], headed: list[str | None], *, is_list: bool
    ) -> tuple[Digits, dict[tuple[int, int], str]]:
        """The cells without signs and units, and the unit of each that had one."""
        digits = np.array([self.column(j) for j in chosen], dtype=object).T
        own, headings = {}, self.headings
        written = [*(self.header.cells if self.header else []), *[""] * self.width]
        for index, cell in enumerate(digits.ravel().tolist()):
            if not cell.strip("0123456789.,e+-") and cell[-1:].isdigit():
                continue
            i, k = divmod(index, len(chosen))
            line, heading = self.rows[i].line, headings[chosen[k]]
            number, unit = split_unit(cell)
            if " " in number and self.width == 1:  # rather two numbers than thousands
                raise not_a_number(cell, line)
            if has_diameter_sign(cell) and is_number(cell) and heading.noun in ("radius", "axis"):
                raise at_line(line, f"{cell!r} is a diameter, under the heading {heading.text!r}")
            is_diameter = heading.noun == "diameter" or has_diameter_sign(cell)
            if is_list and is_diameter and not is_mixed_fraction(cell):
                in_inches = (unit or headed[k]) == "in"
                cells.check_is_one_size(number, line, written[chosen[k]], in_inches=in_inches)
            digits[i, k] = number
            if unit:
                own[i, k] = unit
        return digits, own


def find_table(
    grid: Grid, layout: Layout | None = None, *, counted: bool = False, is_list: bool = False
) -> TextTable:
    """With `counted`, the count above the rows may come with another number, for the caller.

    With `is_list`, the rows may be parted by section titles and followed by totals.
    """
    above, body = header.split_off_titles(grid)
    found, titles = header.find_header(grid, above, body)
    strays = header.rows_among(titles, found, grid, body, is_list=is_list) if found else []
    names = found and found.cells
    head: Row | None
    if layout and layout.first_line:
        head, body = _named_head(above, body, layout.first_line)
    else:
        head, body = _head(above, body, counted and found is None)
    if layout is not None:
        filled = [row for row in body[:100] if not lines.has_side_note(row.cells, layout.names)]
        widths = [len(row.cells) for row in [*filled, *([found] if found else [])]]
        if (widest := max(widths, default=len(layout.names))) != len(layout.names):
            raise at_line(body[0].line, _other_width(layout, widest))
        names = layout.names
    remarks = _remarks_on_units(grid, body, found) if found else []
    body, skipped = lines.sort_lines(grid, [*strays, *body], names, found, is_list=is_list)
    headings = [*(found.cells if found else []), *[""] * len(body[0].cells)]
    stated = [
        units.in_heading(name) or units.in_heading(heading)
        for name, heading in zip(names or body[0].cells, headings, strict=False)
    ]
    titles = [row for row in titles if row not in strays and row.line < body[0].line]
    worded = [row.line for row in titles if not all(map(is_number, row.cells))]
    comments = {row.line for row in grid.comments} - {found.line if found else 0}
    skipped = {"title": sorted(set(worded) - comments), **skipped, "comment": sorted(comments)}
    return TextTable(
        body,
        names,
        stated if names else [None] * len(stated),
        (found or body[0]).line,
        [*(" ".join(row.cells) for row in titles), *remarks],
        head,
        grid.separator,
        found,
        layout is not None,
        (*grid.notes, *lines.show_skipped(skipped)),
    )


def _remarks_on_units(grid: Grid, body: list[Row], found: Row) -> list[str]:
    """From beside the table, below it, or a comment in it."""
    beside = (cell for row in body[:100] for cell in row.cells[len(found.cells) :])
    alone = (" ".join(row.cells) for row in body[-10:] if len(row.cells) == 1)
    comments = (" ".join(row.cells) for row in grid.comments[:100])
    headings = (cell for cell in found.cells if parse_heading(cell).noun == "unknown")
    texts = [*beside, *alone, *comments, *(cell for cell in headings if len(cell.split()) > 2)]
    return list(filter(lines.states_all_units, texts))


def parse_table(grid: Grid, layout: Layout | None = None, *, counted: bool = False) -> Table:
    """All columns that hold numbers."""
    table = find_table(grid, layout, counted=counted)
    return table.numbers(table.numeric_columns())


def check_radii_match_diameters(table: Table, radius: int, diameter: int) -> None:
    """A table with both may be read by either only if they say the same."""
    radii, diameters = table.values[:, radius], table.values[:, diameter]
    agree = np.isclose(radii, diameters / 2, rtol=1e-5, atol=0, equal_nan=True)
    for row in np.flatnonzero(~agree).tolist():
        raise InputError(
            f"{table.place(row)}: the radius {radii[row]:g} is not half the diameter "
            f"{diameters[row]:g}; skip one of the two columns with --columns (columns= in Python)"
        )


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
