"""Tables of best-known values, to measure a study against."""

import csv
import math
import os
from collections.abc import Mapping

from malfatti.errors import InputError
from malfatti.readers import source
from malfatti.readers.table import Table, parse_table
from malfatti.support import checks
from malfatti.support.paths import FilePath


def read_records(records: FilePath | Mapping[int, float] | None) -> dict[int, float]:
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
    with source.naming(records):
        text = source.decode(source.read_bytes(records))
        return _from_table(parse_table(_without_other_columns(text)))


def _without_other_columns(text: str) -> str:
    """A CSV's other columns may have remarks and empty cells, which a table of numbers may not."""
    try:
        rows = list(csv.reader(text.split("\n"), skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"not a table: {error}") from None
    names = [name.strip().lower() for name in rows[0]]
    if len(names) == 2 or "k" not in names or "value" not in names:
        return text
    for line, row in enumerate(rows, start=1):
        if any(row[len(names) :]):  # a decimal comma would cut a value short
            raise source.at_line(line, f"expected {len(names)} cells as in the header, got more")
    k, value = names.index("k"), names.index("value")
    return "\n".join(",".join(row[k : k + 1] + row[value : value + 1]) for row in rows)


def _from_table(table: Table) -> dict[int, float]:
    names = [name.lower() for name in table.names or ()]
    if "k" in names and "value" in names:
        pairs = table.values[:, [names.index("k"), names.index("value")]]
    elif table.values.shape[1] == 2:
        pairs = table.values
    else:
        raise InputError("a table of records needs the columns k and value")
    records: dict[int, float] = {}
    for row, (k, value) in enumerate(pairs.tolist()):
        if not (k >= 1 and k.is_integer() and 0 < value < math.inf):
            raise InputError(
                f"{table.place(row)}: k must be a positive integer and value a positive number, "
                f"got {k:g} and {value:g}"
            )
        if records.setdefault(int(k), value) != value:
            raise InputError(f"{table.place(row)}: a second, different value for k = {k:g}")
    return records
