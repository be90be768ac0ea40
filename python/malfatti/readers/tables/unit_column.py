"""A column that holds a unit for each row, and whether that is the unit of the lengths."""

import re

from malfatti.readers import units
from malfatti.readers.numerals import is_number
from malfatti.readers.source import at_line
from malfatti.readers.tables.grid import Row
from malfatti.readers.tables.headings import GAUGE, has_word, parse_heading

_UNIT = "units?|uom|einheit"


def find_unit_column(
    header: Row, rows: list[Row], lengths: list[int], stated: set[str], *, is_named_by_user: bool
) -> int | None:
    """It belongs to the numbers before it. `stated` has the units in the headings of `lengths`."""
    for j, heading in enumerate(map(parse_heading, header.cells)):
        cells = [row.cells[j] for row in rows] if has_word(heading.words, _UNIT) else []
        found = [c for c in cells if units.named(c) or re.fullmatch(GAUGE, c, re.IGNORECASE)]
        if not found:
            continue
        before = [
            i
            for i in range(j)
            if i in lengths
            or (is_number(rows[0].cells[i]) and parse_heading(header.cells[i]).noun != "index")
        ]
        if heading.noun in ("radius", "diameter") or not before or before[-1] in lengths:
            _check_units(rows, j, stated)
            return j
        is_amount = parse_heading(header.cells[before[-1]]).noun == "quantity"
        is_settled = stated and (not is_amount or stated == set(map(units.named, found)))
        if not is_settled and not is_named_by_user:
            raise at_line(
                header.line,
                f"it is ambiguous whether the column {heading.text!r} ({found[0]}) belongs to "
                f"{header.cells[before[-1]]!r} or to {header.cells[lengths[0]]!r}; move it next to "
                "the size, or skip it with --columns (columns= in Python), where a name may carry "
                "a unit, as in diameter_mm",
            )
    return None


def _check_units(rows: list[Row], j: int, stated: set[str]) -> None:
    for line, cells in rows:
        if cells[j] and not units.named(cells[j]):
            raise at_line(line, f"{cells[j]!r} is not a unit of length; convert the size")
        if cells[j] and stated and units.named(cells[j]) not in stated:
            raise at_line(line, f"the unit {cells[j]} contradicts the heading's {min(stated)}")
