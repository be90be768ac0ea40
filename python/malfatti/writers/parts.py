"""A parts list as CSV, which `read_parts` reads back."""

from collections import Counter
from collections.abc import Mapping, Sequence

from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath
from malfatti.writers.atomic import write_text
from malfatti.writers.names import csv_cell


def write_parts(
    path: FilePath,
    chosen: Sequence[int],
    radii: Floats,
    unit: str | None,
    *,
    names: Sequence[str] | None,
    values: Floats | None,
    traits: Mapping[str, Sequence[str]],
) -> None:
    """A row for each kind among the `chosen` parts. `traits` are more columns, by heading."""
    before = [("name", [*map(csv_cell, names)])] if names else []
    before.append((f"diameter ({unit})" if unit else "diameter", _numbers(2 * radii)))
    after = [] if values is None else [("value", _numbers(values))]
    after += [(csv_cell(heading), [*map(csv_cell, cells)]) for heading, cells in traits.items()]
    headings, columns = zip(*before, *after, strict=True)
    # With the smallest last, no reader takes the last row for the total of the others.
    order = sorted(chosen, key=lambda i: -radii[i])
    kinds = Counter(tuple(column[i] for column in columns) for i in order)
    rows = [(headings, "qty"), *kinds.items()]
    at = len(before)
    write_text(path, "".join(",".join([*row[:at], str(n), *row[at:]]) + "\n" for row, n in rows))


def _numbers(numbers: Floats) -> list[str]:
    return [repr(number).removesuffix(".0") for number in numbers.tolist()]
