"""Lists with a number for each ball: sizes, ratios and weights, perhaps with quantities."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from malfatti.errors import InputError
from malfatti.readers import documents, source, units
from malfatti.readers.lists import areas
from malfatti.readers.numerals import is_number
from malfatti.readers.source import at_line
from malfatti.readers.tables import columns, header, quantities, sizes, spreadsheet
from malfatti.readers.tables.columns import Columns, Layout, parse_layout
from malfatti.readers.tables.grid import Grid, Row, split_text
from malfatti.readers.tables.headings import Role
from malfatti.readers.tables.lines import show_lines
from malfatti.readers.tables.sizes import Purpose
from malfatti.readers.tables.table import Table, TextTable, find_table
from malfatti.support.checks import Floats, Ints
from malfatti.support.paths import FilePath
from malfatti.support.wording import count

_SIZES = ("min", "max", "size")


class Listed(NamedTuple):
    """A number for each ball, and the row of the table that it comes from."""

    numbers: Floats
    rows: Ints
    table: TextTable
    used: list[int]  # columns
    what: str
    notes: tuple[str, ...]


def read_list(
    path: FilePath, purpose: Purpose, *, columns: Columns = None, k: int | None = None
) -> Floats:
    """One number for each ball: diameters are halved, and a row is repeated by its quantity.

    `k`, the number of balls if it is known, tells a count on the first line from a size.
    """
    layout = parse_layout(columns)
    with source.naming(path):
        numbers, reading = _list(documents.read_document(path), purpose, layout, k)
    source.tell(path, reading)
    return numbers


def read_weight_rows(path: FilePath, k: int, *, columns: Columns = None) -> Floats:
    """Vectors of k weights, one a row; or one vector as a list."""
    layout = parse_layout(columns)
    with source.naming(path):
        rows, reading = _weight_rows(documents.read_document(path), k, layout)
    source.tell(path, reading)
    return rows


def _weight_rows(document: object, k: int, layout: Layout | None) -> tuple[Floats, str]:
    table = _table(document, layout, rows_are_lists=False)
    names = table.names or []
    chosen = columns.by_number(names, columns.columns_with(names, "weight")) or [
        j
        for j in table.numeric_columns()
        if j not in columns.columns_with(names, "index", "quantity")
    ]
    if len(chosen) == 1 and k > 1:
        weights, reading = _list(document, "weight", layout, k)
        if len(weights) == k:
            return weights[None], reading
    if len(chosen) != k:
        example = ",".join(["id", *(f"w{j + 1}" for j in range(min(k, 20)))])
        raise at_line(
            table.header_line,
            f"expected k = {k} weights a row, got {len(chosen)}; if a column is something else, "
            + columns.advice(example),
        )
    rows = _checked(table.numbers(chosen), "weight").values
    return (
        rows,
        f"{count(len(rows), 'row')} of {count(k, 'weight')}{origin(table, chosen, table.notes)}",
    )


def _list(
    document: object, purpose: Purpose, layout: Layout | None, k: int | None
) -> tuple[Floats, str]:
    found = find_list(list_table(document, purpose, layout, k), purpose)
    return found.numbers, found.what + origin(found.table, found.used, found.notes)


def list_table(
    document: object, purpose: Purpose, layout: Layout | None, k: int | None
) -> TextTable:
    table = _table(document, layout, rows_are_lists=True, one_will_do=purpose in _SIZES)
    if layout is None:
        table = _without_count(table, k, purpose)
    _check_is_one_column_or_headed(table, purpose)
    return table


def find_list(table: TextTable, purpose: Purpose, taken: Sequence[int] = ()) -> Listed:
    """The columns `taken` are known to hold no quantities."""
    chosen, role, found, beside = _numbers(table, purpose)
    quantity = quantities.quantity_column(table, [*chosen, *taken])
    values = found.values / (2 if role == "diameter" else 1)
    used, rows, notes = list(chosen), np.arange(len(values)), found.notes
    if beside is not None:
        used.append(beside)
    if quantity is not None:
        copies = quantities.quantities(table, quantity)
        rows, used = rows.repeat(copies), [*used, quantity]
        if none := [table.rows[i].line for i in np.flatnonzero(copies == 0)]:
            notes += (f"the quantity is 0 in {show_lines(none)}",)
    values = values[rows]
    noun = role if role != "value" else "radius" if purpose in _SIZES else purpose
    what = (
        f"{values.size:,} radii"
        if noun == "radius" and values.size > 1
        else count(values.size, noun)
    )
    if role == "area":
        what += f" of circles, converted to radii{found.unit_note.removeprefix(',')}"
    else:
        what += found.unit_note + ", halved to radii" * (role == "diameter")
    return Listed(values.ravel(), rows.repeat(len(chosen)), table, used, what, notes)


def _numbers(table: TextTable, purpose: Purpose) -> tuple[list[int], Role, Table, int | None]:
    """The columns to read, what they hold, their numbers, and the column of their units."""
    if purpose == "size" and (j := areas.area_column(table)) is not None:
        sizes.check_is_no_sieve(table, table.numeric_columns())
        found = _checked(areas.radii_in(table, j), purpose)
        units.agree_on(found.unit, areas=True)
        return [j], "area", found, areas.unit_column(table, j)
    chosen, role = sizes.chosen_columns(table, purpose)
    found = _checked(table.numbers(chosen, lengths=purpose != "weight"), purpose)
    if purpose == "size":
        radii = found.values[:, 0] / (2 if role == "diameter" else 1)
        areas.check_areas_match(table, chosen[0], radii, found.unit)
    return chosen, role, found, None if purpose == "weight" else table.unit_column(chosen)


def origin(table: TextTable, used: list[int], notes: tuple[str, ...]) -> str:
    ending = f"; line {table.head.line} is their count" if table.head else ""
    ending += "".join(f"; {note}" for note in notes)
    if table.names is None or table.width == 1:
        return ending
    taken, others = (
        ", ".join(
            repr(name) for j, name in enumerate(table.names) if name and (j in used) == wanted
        )
        for wanted in (True, False)
    )
    return (f", from {taken}" if taken else "") + (f"; {others} ignored" if others else "") + ending


def _table(
    document: object, layout: Layout | None, *, rows_are_lists: bool, one_will_do: bool = False
) -> TextTable:
    """A list may stand in a row, and a comma in a single column marks decimals."""
    grid = documents.as_grid(document)
    if grid.is_workbook:
        grid = spreadsheet.with_shown_digits(grid)
    above, body = header.split_off_titles(grid)
    lone = [row for row in above if all(map(is_number, row.cells))]
    headings = sorted(
        r for r in [*grid.comments, *above] if r.line < body[0].line and r not in lone
    )
    if isinstance(document, str) and grid.separator == "," and _splits_decimals(body):
        heading = headings[-1].cells if headings else []
        single = len(heading) == 1 and columns.roles(heading) != ["unknown"]
        if len(lone + body) == 1 and not layout and len(heading) < 2 and (single or one_will_do):
            raise at_line(
                body[0].line,
                f"it is ambiguous whether {','.join(body[0].cells)} is one number or two; write a "
                "decimal point, or one number a line",
            )
        if len(layout.names) == 1 if layout else single:
            return find_table(split_text(document, separator="\t"), layout, is_list=True)
    if rows_are_lists and len(body) == 1 and (layout is None or len(layout.names) == 1):
        counts = [[str(len(body[0].cells))]] if grid.separator == " " and body[0].cells[1:] else []
        if [row.cells for row in lone] in ([], counts):
            grid = _upright(grid, headings, body[0])
    return find_table(grid, layout, is_list=True)


def _splits_decimals(body: list[Row]) -> bool:
    """Whether each row may be one number with a decimal comma."""
    return any(row.cells[1:] for row in body) and all(
        len(cells) == 1 or re.fullmatch(r"[-+]?\d+,\d+(?:e[-+]?\d+)?\D*", ",".join(cells), re.I)
        for _, cells in body
    )


def _upright(grid: Grid, headings: list[Row], row: Row) -> Grid:
    """A single row as a column, unless a header says that its cells mean different things."""
    line, names = headings[-1] if headings else (0, [])
    cells, stems = row.cells, {re.sub(r"[ _]?\d+", "", name) for name in names}
    if grid.separator == " " and (mixed := re.search(r"(?<!\S)\d+ \d+/\d+", " ".join(cells))):
        raise at_line(row.line, f"it is ambiguous whether {mixed[0]} is one number or two")
    # Words between spaces may be a title.
    is_header = grid.separator != " " or columns.columns_with(names, "quantity", "index")
    if len(names) == len(cells) > 1 and len(stems) == 1:  # r1, r2, r3
        titles = [Row(line, list(stems))]
        cells = [cells[j] for j in columns.by_number(names, list(range(len(cells))))]
    elif len(cells) == 1 or (len(names) >= len(cells) and is_header):
        return grid
    else:
        titles = [Row(each.line, [" ".join(each.cells)]) for each in headings]
    rows = [*titles, *(Row(row.line, [cell]) for cell in cells)]
    return replace(grid, rows=rows, comments=[], separator=grid.separator.replace(" ", "\t"))


def _without_count(table: TextTable, k: int | None, purpose: Purpose) -> TextTable:
    """In a bare column, a first number that counts the others may also be a size."""
    first, rest = table.rows[0], table.rows[1:]
    headed = table.names is not None and columns.roles(table.names) != ["unknown"]
    if headed or first.cells != [str(len(rest))] or len(rest) < 2 or first.line == rest[0].line:
        return table
    if k == len(rest):
        return replace(table, rows=rest, head=first)
    if k is None:
        advice = (
            columns.advice("radius", "diameter")
            if purpose == "size"
            else f"give -k, or {columns.advice('radius', 'weight')}"
        )
        raise at_line(
            first.line,
            f"it is ambiguous whether {len(rest)} is the first of the list or the count of the "
            f"rest; {advice}",
        )
    return table


def _check_is_one_column_or_headed(table: TextTable, purpose: Purpose) -> None:
    if not table.names and len(numeric := table.numeric_columns()) > 1:
        examples = sizes.example_headers(purpose)
        decimals = table.separator == "," and _splits_decimals(table.rows)
        raise at_line(
            table.header_line,
            f"it is ambiguous what the {len(numeric)} columns are"
            + (", or whether the commas mark decimals; " if decimals else "; ")
            + columns.advice(*([examples[0].removeprefix("id,")] if decimals else []), *examples),
        )


def _checked(table: Table, purpose: Purpose) -> Table:
    sound = (table.values >= 0) & (np.isfinite(table.values) | (purpose == "max"))
    if (bad := np.argwhere(~sound)).size:
        row, column = bad[0]
        raise InputError(
            f"{table.place(row)}: expected a finite, non-negative number, "
            f"got {table.values[row, column]:g}"
        )
    return table
