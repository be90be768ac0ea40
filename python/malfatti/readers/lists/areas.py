"""Circles whose sizes are given as areas."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from malfatti.errors import InputError
from malfatti.readers import units
from malfatti.readers.numerals import split_unit
from malfatti.readers.source import at_line
from malfatti.readers.tables import columns
from malfatti.readers.tables.area_units import AreaUnit, split_area_unit
from malfatti.readers.tables.grid import Row
from malfatti.readers.tables.headings import has_word
from malfatti.readers.tables.table import Table, TextTable
from malfatti.support.checks import Floats

_ROUNDING = 0.03  # of a radius; an area of two digits is as far off


def circle_radii(
    areas: Floats, stated: Sequence[AreaUnit | None], unit: str | None = None
) -> tuple[Floats, str | None]:
    """The radii, and their unit: `unit`, or else the container's, or the first that is stated."""
    radii = np.sqrt(areas / math.pi)
    if not (known := list(filter(None, stated))):
        return radii, None
    if len(known) < len(stated):
        raise InputError("only some of the areas have a unit; give each its own")
    unit = unit or units.of_container() or known[0].length
    factors = {u: math.sqrt(u.squares) * float(units.factor(u.length, unit)) for u in set(known)}
    return radii * [factors[each] for each in known], unit


def area_column(table: TextTable) -> int | None:
    """The column of areas, if no radius or diameter gives the sizes."""
    found = _area_columns(table)
    if not found or any(heading.noun in ("radius", "diameter") for heading in table.headings):
        return None
    if len(found) > 1:
        raise at_line(
            table.header_line,
            f"it is ambiguous which to read of {table.quoted(found)}; "
            + columns.advice(table.renamed(found[0], "area", skip=found)),
        )
    words = [word for heading in table.headings for word in heading.words]
    if has_word(words, "(?:cable|wire|conductor)s?") and not table.is_named_by_user:
        raise at_line(
            table.header_line,
            f"{table.quoted(found)} of a cable is usually that of its conductor; give the outer "
            "diameter, or if this is the whole area, name the columns with --columns (columns= in "
            f"Python), as in {table.renamed(found[0], 'area')}",
        )
    return found[0]


def radii_in(table: TextTable, j: int, unit: str | None = None) -> Table:
    """Of the circles that have the areas in column j."""
    cells, own = zip(*map(split_area_unit, table.column(j)), strict=True)
    rows = [Row(row.line, [cell]) for row, cell in zip(table.rows, cells, strict=True)]
    for line, (cell,) in rows:
        if split_unit(cell)[1] or cell.startswith(("-", "−")):
            raise at_line(line, f"{cell!r} is not an area")
    # Bare of units, which a table would convert as lengths.
    found = replace(table, rows=rows, names=["value"], units=[None], titles=[], header=None)
    numbers, common = found.numbers([0]), _common_unit(table, j)
    stated = [a or b or common for a, b in zip(own, _units_beside(table, j), strict=True)]
    radii, unit = circle_radii(numbers.values[:, 0], stated, unit)
    return replace(numbers, values=radii[:, None], digits=None, unit=unit)


def check_areas_match(table: TextTable, size: int, radii: Floats, unit: str | None) -> None:
    """A list with areas beside its radii or diameters may be read only if they say the same."""
    if table.is_named_by_user or "outer" in table.headings[size].qualifiers:
        return
    for j in _area_columns(table):
        try:
            agree = np.allclose(radii_in(table, j, unit).values[:, 0], radii, _ROUNDING, 0)
        except InputError:
            agree = False
        if not agree:
            by_size = table.renamed(size, table.headings[size].noun, skip=[j])
            raise at_line(
                table.header_line,
                f"{table.quoted([j])} is not the area of a circle of {table.quoted([size])}, so it "
                "is ambiguous which is the size; name it with --columns (columns= in Python), as "
                f"in {by_size} or {table.renamed(j, 'area', skip=[size])}",
            )


def _area_columns(table: TextTable) -> list[int]:
    """An "area" may also be a part of a building."""
    found = columns.columns_with(table.names or [], "area")
    return [
        j for j in found if any(cell[:1].isdigit() or cell[:1] == "." for cell in table.column(j))
    ]


def _common_unit(table: TextTable, j: int) -> AreaUnit | None:
    """From the heading, or else from a title."""
    written = table.header.cells[j : j + 1] if table.header else []
    for text in (table.headings[j].text, *written):
        if unit := split_area_unit(text)[1]:
            return unit
    if table.units[j]:
        raise at_line(
            table.header_line,
            f"the areas are headed {table.units[j]}, which is a length; write {table.units[j]}2",
        )
    in_titles = {unit for title in table.titles if (unit := split_area_unit(title)[1])}
    if len(in_titles) > 1:
        raise at_line(table.header_line, "the titles name several units; put one in the heading")
    length = units.in_titles(table.titles)  # as in "All dimensions in mm"
    return in_titles.pop() if in_titles else AreaUnit(length) if length else None


def unit_column(table: TextTable, j: int) -> int | None:
    """One that is headed "unit", or has no heading, and names a unit of area or of length."""
    written = table.header.cells if table.header else []
    for i, heading in enumerate(written[: table.width]):
        if i != j and heading.lower() in ("unit", "units", "uom", "einheit", ""):
            cells = table.column(i)
            if any(split_area_unit(cell)[1] or units.named(cell) for cell in cells):
                return i
    return None


def _units_beside(table: TextTable, j: int) -> list[AreaUnit | None]:
    if (i := unit_column(table, j)) is None:
        return [None] * len(table.rows)
    found = [split_area_unit(cell) for cell in table.column(i)]
    for row, (rest, _) in zip(table.rows, found, strict=True):
        if rest:
            raise at_line(row.line, f"{row.cells[i]!r} is not a unit of area, such as mm2")
    return [unit for _, unit in found]
