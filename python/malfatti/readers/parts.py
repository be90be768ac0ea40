"""Parts lists: a list of sizes, perhaps with quantities, names and values."""

import re
from dataclasses import dataclass

import numpy as np

from malfatti.errors import InputError
from malfatti.readers import documents, source
from malfatti.readers.lists import Listed, find_list, origin
from malfatti.readers.source import at_line
from malfatti.readers.tables import columns
from malfatti.readers.tables.columns import Columns, Layout, parse_layout
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath

# The headings of a column of names, best first.
_NAMES = (
    "(?:part|item)?(?:names?|labels?)|bezeichnung|nom",
    "(?:part|item)s?(?:id|no|nr|number)?|cables?|wires?|pipes?|tag|sku|code|ref|reference",
    "description",
    "id",
)


@dataclass(frozen=True, eq=False)
class Parts:
    """One entry for each ball: a row with a quantity is repeated. What the file lacks is None."""

    radii: Floats
    names: tuple[str, ...] | None = None
    values: Floats | None = None


def read_parts(path: FilePath, *, columns: Columns = None) -> Parts:
    """A table with a radius or a diameter, and optionally a name, a quantity and a value.

    `columns` stands in for its header, as in "name,diameter,qty".
    """
    layout = parse_layout(columns)
    with source.naming(path):
        parts, reading = _parts(documents.read_document(path), layout)
    source.tell(path, reading)
    return parts


def _parts(document: object, layout: Layout | None) -> tuple[Parts, str]:
    listed = find_list(document, "size", layout, None)
    table, used, rows = listed.table, list(listed.used), listed.rows
    if not listed.numbers.all():
        line = table.rows[rows[np.argmin(listed.numbers)]].line
        raise at_line(line, "the size of a part must be positive, got 0")
    names, values = None, None
    if (j := _name_column(listed)) is not None:
        cells = table.column(j)
        names, used = checks.names([cells[row] for row in rows.tolist()], len(rows)), [*used, j]
    if (j := _value_column(listed)) is not None:
        values, used = _values(listed, j)[rows], [*used, j]
    return Parts(listed.numbers, names, values), listed.what + origin(table, used)


def _name_column(listed: Listed) -> int | None:
    """By its heading, or else a first column of text."""
    table = listed.table
    free = [j for j in range(table.width) if j not in listed.used]
    headings = [columns.core(name) for name in table.names or [""] * table.width]
    named = (j for words in _NAMES for j in free if re.fullmatch(words, headings[j]))
    is_text = 0 in free and 0 not in table.numeric_columns() and headings[0] != "skip"
    return next(named, 0 if is_text else None)


def _value_column(listed: Listed) -> int | None:
    names = listed.table.names or []
    found = [j for j in columns.columns_with(names, "value") if j not in listed.used]
    if len(found) > 1:
        raise at_line(listed.table.header_line, f"the header {', '.join(names)} has two values")
    return found[0] if found else None


def _values(listed: Listed, j: int) -> Floats:
    found = listed.table.numbers([j])
    values = found.values[:, 0]
    for row in np.flatnonzero(~(np.isfinite(values) & (values >= 0))).tolist():
        raise InputError(
            f"{found.place(row)}: a value must be finite and not negative, got {values[row]:g}"
        )
    return values
