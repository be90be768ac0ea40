"""How many balls each row of a list stands for."""

import re

import numpy as np

from malfatti.errors import InputError
from malfatti.problem import MAX_BALLS
from malfatti.readers.source import at_line
from malfatti.readers.tables import cells, columns
from malfatti.readers.tables.headings import PIECES, Heading, has_word
from malfatti.readers.tables.table import TextTable
from malfatti.support.checks import Ints

_ID_OR_QUANTITY = ("n", "k", "num", "number", "no", "nr", "#")
_NO_QUANTITY = r"price|cost|mass|profit|year|date|thickness|length|height|priority|code|sku"
_MEASURES = "g|kg|lbs?|t|tons?|tonnes?|l|litres?|liters?|m[23²³]"
_TIMES = re.compile(rf"^[x×] ?(?=\d)|(?<=\d) ?(?:[x×]|{PIECES})\.?$", re.IGNORECASE)


def quantity_column(table: TextTable, chosen: list[int]) -> int | None:
    """Whole numbers under a heading that is not understood might be quantities too."""
    found = columns.columns_with(table.names or [], "quantity")
    if len(found) > 1:
        raise at_line(
            table.header_line,
            f"the header has two quantities, {table.quoted(found)}; skip one with --columns "
            "(columns= in Python)",
        )
    if found or table.is_named_by_user or table.names is None:
        return found[0] if found else None
    for j, heading in enumerate(table.headings):
        filled = [_TIMES.sub("", cell) for cell in table.column(j) if cell]
        whole = sum(bool(re.fullmatch(r"\d+(?:[., ']\d{3})*(?:[.,]0*)?", cell)) for cell in filled)
        if j not in chosen and whole > len(filled) / 2 and _may_count(heading, j, filled):
            raise at_line(
                table.header_line,
                f"it is ambiguous whether the column {heading.text!r} holds quantities; "
                + table.advice(j, "qty", "skip"),
            )
    return None


def _may_count(heading: Heading, j: int, filled: list[str]) -> bool:
    if heading.core in _ID_OR_QUANTITY:
        return j > 0 or filled != [str(i + 1) for i in range(len(filled))]
    if heading.noun != "unknown":
        return False
    counts = heading.mentions_quantity or "lengths" in heading.words
    return counts or not re.search(_NO_QUANTITY, heading.core)


def quantities(table: TextTable, j: int) -> Ints:
    if table.units[j] or has_word(table.headings[j].words, _MEASURES):
        raise at_line(
            table.header_line,
            f"{table.quoted([j])} is an amount, and not a number of parts; for one part a row, "
            + table.advice(j, "skip"),
        )
    mark = table.decimal_mark()
    counts = [
        cells.to_quantity(_TIMES.sub("", row.cells[j]), row.line, mark, table.separator)
        for row in table.rows
    ]
    if not 0 < (total := sum(counts)) <= MAX_BALLS:
        raise InputError(f"the quantities add up to {total:,}; the limit is 1 to {MAX_BALLS:,}")
    return np.array(counts, dtype=np.int64)
