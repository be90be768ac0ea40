"""Tables of best-known values, to measure a study against."""

import math
import os
from collections.abc import Mapping

from malfatti.errors import InputError
from malfatti.readers import documents, source
from malfatti.readers.tables.columns import Columns, advice, columns_with, core, parse_layout
from malfatti.readers.tables.table import Table, TextTable, find_table
from malfatti.support import checks
from malfatti.support.paths import FilePath
from malfatti.support.wording import count


def read_records(
    records: FilePath | Mapping[int, float] | None, *, columns: Columns = None
) -> dict[int, float]:
    """The value for each k, from a mapping or from a file with the columns k and value."""
    if records is None:
        return {}
    if isinstance(records, Mapping):
        return {
            checks.integer("a k in records", k): checks.number(f"records[{k}]", v, positive=True)
            for k, v in records.items()
        }
    if not isinstance(records, str | os.PathLike):
        raise checks.refuse("records", records, "a file with the columns k and value, or a mapping")
    layout = parse_layout(columns)
    with source.naming(records):
        table = find_table(documents.as_grid(documents.read_document(records)), layout)
        k, value = _columns(table)
        values = table.numbers([value])
        found = _by_k(table.numbers([k]), values)
    span = f"k = {min(found)} to {max(found)}"
    source.tell(records, f"{count(len(found), 'record')} for {span}{values.note}")
    return found


def _columns(table: TextTable) -> tuple[int, int]:
    """Those of k and of the value. Two columns need no names."""
    names = table.names or []
    ks = [j for j, name in enumerate(names) if core(name) == "k"] or [
        j for j, name in enumerate(names) if core(name) in ("n", "count", "balls", "circles")
    ]
    values = columns_with(names, "value")
    numeric = table.numeric_columns()
    if len(numeric) == 2 and (table.width == 2 or not values):
        values = values or [j for j in numeric if j not in ks][-1:]
        ks = ks or [j for j in numeric if j not in values]
    if len(ks) != 1 or len(values) != 1 or values[0] in columns_with(names, "diameter"):
        example = ",".join(["k", "value", *["skip"] * min(table.width - 2, 10)])
        raise source.at_line(
            table.header_line,
            f"a table of records needs the columns k and value; {advice(example)}",
        )
    return ks[0], values[0]


def _by_k(ks: Table, values: Table) -> dict[int, float]:
    records: dict[int, float] = {}
    pairs = zip(ks.values[:, 0].tolist(), values.values[:, 0].tolist(), strict=True)
    for row, (k, value) in enumerate(pairs):
        if not (k >= 1 and k.is_integer() and 0 < value < math.inf):
            raise InputError(
                f"{ks.place(row)}: k must be a positive integer and value a positive number, "
                f"got {k:g} and {value:g}"
            )
        if records.setdefault(int(k), value) != value:
            raise InputError(f"{ks.place(row)}: a second, different value for k = {k:g}")
    return records
