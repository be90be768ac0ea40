"""Parts lists: a list of sizes, perhaps with quantities, names, values and groups."""

import warnings
from dataclasses import dataclass, field

import numpy as np

from malfatti.errors import InputError
from malfatti.readers import documents, source, units
from malfatti.readers.lists.groups import group_columns, heading_of, trait_columns, traits_in
from malfatti.readers.lists.per_ball import Listed, find_list, list_table, origin
from malfatti.readers.sieves.headings import grading_line
from malfatti.readers.source import at_line
from malfatti.readers.tables import columns
from malfatti.readers.tables.columns import Columns, Layout, parse_layout
from malfatti.readers.tables.grid import Grid
from malfatti.readers.tables.sizes import SIEVE_ADVICE
from malfatti.readers.tables.spreadsheet import PartsSheet
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath, as_path


@dataclass(frozen=True, eq=False)
class Parts:
    """One entry for each ball: a row with a quantity is repeated. What the file lacks is None.

    `traits` has the cells of the group's columns, and of any such as thickness, by heading.
    """

    radii: Floats
    names: tuple[str, ...] | None = None
    values: Floats | None = None
    unit: str | None = None  # of the radii
    groups: tuple[str, ...] | None = None
    traits: dict[str, tuple[str, ...]] = field(default_factory=dict)


def read_parts(
    path: FilePath,
    *,
    columns: Columns = None,
    sheet: str | None = None,
    encoding: str | None = None,
    unit: str | None = None,
    group: str | None = None,
) -> Parts:
    """A table with a radius, a diameter or a circle's area, and perhaps a name, quantity and value.

    `columns` stands in for its header, as in "name,diameter,qty". `sheet` names the sheet of a
    workbook, and `encoding` that of a text file, as in "cp1251". Sizes in another unit than
    `unit`, which may be a container's, are converted to it. `group` names the column that gives
    `groups`, as in "thickness", or several, as in "material,thickness".
    """
    layout = parse_layout(columns)
    check_sheet_and_encoding(sheet, encoding)
    if group is not None and not isinstance(group, str):
        raise checks.refuse("group", group, "the heading of a column, such as 'thickness'")
    with units.shared_by_files(unit), source.naming(path):
        data = source.read_bytes(path)
        document = parse_list(data, path, PartsSheet(sheet), encoding)
        try:
            parts, reading = _parts(document, layout, group)
        except InputError:
            # A pan or a range of sizes stops the table before its headings are looked at.
            if layout is None and (line := grading_line(document)):
                raise at_line(line, f"this is a sieve table; {SIEVE_ADVICE}") from None
            raise
    source.tell(path, reading)
    accented = next((name for name in parts.names or () if not name.isascii()), None)
    if accented and encoding is None and isinstance(document, str) and source.is_legacy(data):
        warnings.warn(
            f"{path} is not in UTF-8, and was read as Western European (cp1252); if the name "
            f"{accented!r} is garbled, give --encoding (encoding= in Python), such as cp1251",
            stacklevel=2,
        )
    return parts


def parse_list(data: bytes, path: FilePath, sheet: PartsSheet, encoding: str | None) -> object:
    suffix = as_path(path).suffix.lower()
    document = documents.parse_document(data, suffix, sheet=sheet, encoding=encoding)
    if sheet.name is not None and not isinstance(document, Grid):
        raise InputError("only a workbook has sheets; leave out --sheet (sheet= in Python)")
    return document


def check_sheet_and_encoding(sheet: str | None, encoding: str | None) -> None:
    if sheet is not None and not isinstance(sheet, str):
        raise checks.refuse("sheet", sheet, "the name of a sheet")
    try:
        b"text".decode("utf-8" if encoding is None else encoding, errors="replace")
    except (LookupError, TypeError, ValueError):
        raise checks.refuse("encoding", encoding, "a name such as 'cp1251' or 'utf-8'") from None


def _parts(document: object, layout: Layout | None, group: str | None) -> tuple[Parts, str]:
    table = list_table(document, "size", layout, None)
    grouping = [] if group is None else group_columns(table, group)
    kept = list(dict.fromkeys([*grouping, *trait_columns(table)]))
    listed = find_list(table, "size", kept)
    used, rows = list(listed.used), listed.rows
    if not listed.numbers.all():
        line = table.rows[rows[np.argmin(listed.numbers)]].line
        raise at_line(line, "the size of a part must be positive, got 0")
    names, values = None, None
    if (j := table.name_column(used)) is not None:
        cells = table.column(j)
        names, used = checks.names([cells[row] for row in rows.tolist()], len(rows)), [*used, j]
    if (j := _value_column(listed)) is not None:
        values, used = _values(listed, j)[rows], [*used, j]
    traits = {j: tuple(map(traits_in(table, j).__getitem__, rows.tolist())) for j in kept}
    groups = tuple(map(", ".join, zip(*(traits[j] for j in grouping), strict=True))) or None
    # A group may go by the size or the name, which are no further columns.
    further = {
        heading_of(table, j): traits[j] for j in kept if j not in used or j in trait_columns(table)
    }
    parts = Parts(listed.numbers, names, values, units.agreed(), groups, further)
    return parts, listed.what + origin(table, [*used, *grouping], listed.notes)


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
