"""Lists with a number for each ball: sizes, ratios and weights, perhaps with quantities."""

import re
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from malfatti.errors import InputError
from malfatti.problem import MAX_BALLS
from malfatti.readers import documents, source
from malfatti.readers.numerals import is_number
from malfatti.readers.source import at_line
from malfatti.readers.tables import columns, header
from malfatti.readers.tables.columns import Columns, Layout, Role, parse_layout
from malfatti.readers.tables.grid import Grid, Row, split_text
from malfatti.readers.tables.table import Table, TextTable, find_table
from malfatti.support.checks import Floats, Ints
from malfatti.support.paths import FilePath
from malfatti.support.wording import count

Purpose: TypeAlias = Literal["ratio", "min", "max", "size", "weight"]

# The headings that serve each purpose, best first.
_HEADINGS: dict[Purpose, tuple[Role, ...]] = {
    "ratio": ("ratio", "radius", "diameter"),
    "min": ("radius", "diameter"),
    "max": ("radius", "diameter"),
    "size": ("radius", "diameter"),
    "weight": ("weight", "value"),
}
_SIZES = ("min", "max", "size")
_VAGUE_SIZE = r"sizes?|widths?|bores?|gauges?|lengths?|areas?|volumes?|circumferences?|perimeters?"
_ID_OR_QUANTITY = ("n", "k", "num", "number", "no", "nr", "#", "pieces")
_NO_QUANTITY = r"price|cost|mass|profit|year|date|thickness|length|height|priority|code|sku"


class Listed(NamedTuple):
    """A number for each ball, and the row of the table that it comes from."""

    numbers: Floats
    rows: Ints
    table: TextTable
    used: list[int]  # columns
    what: str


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
    return rows, f"{count(len(rows), 'row')} of {count(k, 'weight')}{origin(table, chosen)}"


def _list(
    document: object, purpose: Purpose, layout: Layout | None, k: int | None
) -> tuple[Floats, str]:
    found = find_list(document, purpose, layout, k)
    return found.numbers, found.what + origin(found.table, found.used)


def find_list(document: object, purpose: Purpose, layout: Layout | None, k: int | None) -> Listed:
    table = _table(document, layout, rows_are_lists=True, one_will_do=purpose in _SIZES)
    if layout is None:
        table = _without_count(table, k, purpose)
    chosen, role = _chosen_columns(table, purpose, named_by_user=layout is not None)
    found = _checked(table.numbers(chosen, lengths=purpose != "weight"), purpose)
    quantity = _quantity_column(table, chosen, named_by_user=layout is not None)
    values = found.values / (2 if role == "diameter" else 1)
    used, rows = chosen, np.arange(len(values))
    if quantity is not None:
        rows, used = rows.repeat(_quantities(table, quantity)), [*chosen, quantity]
    values = values[rows]
    noun = role if role != "value" else "radius" if purpose in _SIZES else purpose
    what = (
        f"{values.size:,} radii"
        if noun == "radius" and values.size > 1
        else count(values.size, noun)
    )
    halved = ", halved to radii" if role == "diameter" else ""
    what += found.unit_note + halved
    return Listed(values.ravel(), rows.repeat(len(chosen)), table, used, what)


def origin(table: TextTable, used: list[int]) -> str:
    counted = f"; line {table.head.line} is their count" if table.head else ""
    if table.names is None or table.width == 1:
        return counted
    taken, others = (
        ", ".join(repr(name) for j, name in enumerate(table.names) if (j in used) == wanted)
        for wanted in (True, False)
    )
    return f", from {taken}" + (f"; {others} ignored" if others else "") + counted


def _table(
    document: object, layout: Layout | None, *, rows_are_lists: bool, one_will_do: bool = False
) -> TextTable:
    """A list may stand in a row, and a comma in a single column marks decimals."""
    grid = documents.as_grid(document)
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
            return find_table(split_text(document, separator="\t"), layout)
    if rows_are_lists and len(body) == 1 and (layout is None or len(layout.names) == 1):
        counts = [[str(len(body[0].cells))]] if grid.separator == " " and body[0].cells[1:] else []
        if [row.cells for row in lone] in ([], counts):
            grid = _upright(grid, headings, body[0])
    return find_table(grid, layout)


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
    return Grid(
        [*titles, *(Row(row.line, [cell]) for cell in cells)], [], grid.separator.replace(" ", "\t")
    )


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


def _chosen_columns(
    table: TextTable, purpose: Purpose, *, named_by_user: bool
) -> tuple[list[int], Role]:
    """The columns of the list, and what they hold: "value" if the file does not say."""
    names, numeric = table.names or [], table.numeric_columns()
    examples = ("id,weight", "weight,qty") if purpose == "weight" else ("id,radius", "diameter,qty")
    if not names and len(numeric) > 1:
        decimals = table.separator == "," and _splits_decimals(table.rows)
        raise at_line(
            table.header_line,
            f"it is ambiguous what the {len(numeric)} columns are"
            + (", or whether the commas mark decimals; " if decimals else "; ")
            + columns.advice(*([examples[0].removeprefix("id,")] if decimals else []), *examples),
        )
    for wanted in _HEADINGS[purpose]:
        found = [j for j in columns.columns_with(names, wanted) if _suits(names[j], purpose)]
        if len(found) > 1 and not named_by_user:
            raise at_line(
                table.header_line,
                f"it is ambiguous which to read of {', '.join(repr(names[j]) for j in found)}; "
                "name the columns with --columns, and write skip for the others",
            )
        if found:
            return found, wanted
    others = [j for j in numeric if j not in columns.columns_with(names, "index", "quantity")]
    if len(others) != 1:
        raise at_line(
            table.header_line,
            f"the header {', '.join(names)} does not say which column to read; "
            + columns.advice(*examples),
        )
    return others, "value" if purpose == "weight" else _unnamed_size(table, others[0], purpose)


def _suits(heading: str, purpose: Purpose) -> bool:
    """A table of both bounds has a column for each."""
    opposite = {"min": "max|upper", "max": "min|lower"}.get(purpose)
    name = re.sub("nominal|aluminium|aluminum", "", heading.lower())
    return opposite is None or not re.search(opposite, name)


def _unnamed_size(table: TextTable, j: int, purpose: Purpose) -> Role:
    """Without a heading the numbers are radii, unless the file gives cause for doubt."""
    heading = table.names[j] if table.names else ""
    role = columns.roles([heading])[0]
    if role in ("radius", "diameter"):
        return role
    sizes = columns.sizes_mentioned(" ".join(table.titles))
    words = columns.words_of(heading)
    # Above a single column, several words are rather a title than a heading.
    is_title = (
        table.width == 1 and len(words) > 1 and not re.fullmatch(r"\S+ *[(\[].*|\S+", heading)
    )
    vague = any(re.fullmatch(_VAGUE_SIZE, word) for word in words) or (
        role == "unknown" and not is_title and columns.core(heading) not in ("min", "max")
    )
    vague |= purpose == "size" and role in ("value", "weight", "ratio")  # not sizes in a parts list
    labels = " ".join(cell for row in table.rows[:100] for cell in row.cells)
    vague |= "diameter" in columns.sizes_mentioned(labels)
    if len(sizes) > 1 or columns.sizes_mentioned(heading) or (vague and not sizes):
        raise at_line(
            table.header_line,
            f"it is ambiguous whether the numbers{f' under {heading!r}' if heading else ''} are "
            f"radii or diameters; {columns.advice(*_renamed(table, j, 'radius', 'diameter'))}",
        )
    return sizes.pop() if sizes else "value"


def _renamed(table: TextTable, j: int, *choices: str) -> list[str]:
    """The header with each choice for column j, in names that --columns takes."""
    roles = columns.roles(table.names or [""] * table.width)
    names = [{"unknown": "skip", "index": "id", "axis": "skip"}.get(role, role) for role in roles]
    return [",".join([*names[:j], choice, *names[j + 1 :]]) for choice in choices]


def _quantity_column(table: TextTable, chosen: list[int], *, named_by_user: bool) -> int | None:
    """Whole numbers under a heading that is not understood might be quantities too."""
    names = table.names or []
    found = columns.columns_with(names, "quantity")
    if len(found) > 1:
        raise at_line(table.header_line, f"the header {', '.join(names)} has two quantities")
    if found or named_by_user:
        return found[0] if found else None
    for j, role in enumerate(columns.roles(names)):
        name, cells = columns.core(names[j]), [cell for cell in table.column(j) if cell]
        if name in _ID_OR_QUANTITY:
            doubtful = j > 0 or cells != [str(i + 1) for i in range(len(cells))]
        else:
            doubtful = role == "unknown" and not re.search(_NO_QUANTITY, name)
        whole = [re.fullmatch(r"[x×]? ?\d+(?:[.,]0*)? ?(?:[x×]|pcs)?", cell) for cell in cells]
        if doubtful and j not in chosen and sum(map(bool, whole)) > len(cells) / 2:
            raise at_line(
                table.header_line,
                f"it is ambiguous whether the column {names[j]!r} holds quantities; "
                + columns.advice(*_renamed(table, j, "qty", "skip")),
            )
    return None


def _quantities(table: TextTable, j: int) -> Ints:
    found = table.numbers([j])
    for i, quantity in enumerate(found.values[:, 0].tolist()):
        if quantity < 0 or not quantity.is_integer() or found.unit:
            raise InputError(
                f"{found.place(i)}: a quantity must be a whole number, got {table.rows[i].cells[j]}"
            )
    total = sum(found.values[:, 0].tolist())
    if not 0 < total <= MAX_BALLS:
        raise InputError(f"the quantities add up to {total:,.0f}; the limit is 1 to {MAX_BALLS:,}")
    return found.values[:, 0].astype(np.int64)


def _checked(table: Table, purpose: Purpose) -> Table:
    sound = (table.values >= 0) & (np.isfinite(table.values) | (purpose == "max"))
    if (bad := np.argwhere(~sound)).size:
        row, column = bad[0]
        raise InputError(
            f"{table.place(row)}: expected a finite, non-negative number, "
            f"got {table.values[row, column]:g}"
        )
    return table
