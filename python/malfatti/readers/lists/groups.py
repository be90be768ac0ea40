"""The columns of a parts list that say which sheet a part needs, such as thickness or material."""

import re
from contextlib import suppress

from malfatti.readers.numerals import split_unit
from malfatti.readers.source import at_line
from malfatti.readers.tables.headings import TRAITS, parse_heading
from malfatti.readers.tables.table import TextTable
from malfatti.support import checks


def trait_columns(table: TextTable) -> list[int]:
    """Those with a heading such as thickness."""
    return [j for j, heading in enumerate(table.headings) if re.fullmatch(TRAITS, heading.core)]


def group_columns(table: TextTable, group: str) -> list[int]:
    """Those that `group` names, joined by commas. Case and units need not match."""
    headings = [heading_of(table, j) for j in range(table.width)]
    chosen = []
    for name in [group] if group in headings else map(str.strip, group.split(",")):
        found = [j for j, heading in enumerate(headings) if heading == name] or [
            j
            for j, own in enumerate(table.headings)
            if parse_heading(name).core in (own.core, parse_heading(headings[j]).core)
        ]
        if len(found) != 1 or not name:
            known = ", ".join(map(repr, filter(None, headings)))
            raise at_line(
                table.header_line,
                f"{'several columns are' if found[1:] else 'no column is'} called {name!r}, to "
                "group the parts by; " + (f"the headings are {known}" if known else "add a header"),
            )
        for line, cells in table.rows:
            if not cells[found[0]]:
                raise at_line(line, f"{headings[found[0]]!r} is empty, so the part has no group")
        chosen += found
    return list(dict.fromkeys(chosen))


def heading_of(table: TextTable, j: int) -> str:
    """As the file has it, unless --columns calls it a thickness or the like."""
    given, written = table.headings[j], table.header.cells[j : j + 1] if table.header else []
    return given.text if re.fullmatch(TRAITS, given.core) or not written else written[0]


def traits_in(table: TextTable, j: int) -> tuple[str, ...]:
    """The cells, with one spelling for "Steel" and "steel", or for 6, 6.0 and 6 mm."""
    cells = checks.names(table.column(j), len(table.rows)) or ()
    stated = {unit for cell in cells if (unit := split_unit(cell)[1])}
    usual = table.units[j] or (stated.pop() if len(stated) == 1 else None)

    def meaning(cell: str) -> object:
        number, unit = split_unit(cell)
        with suppress(ValueError):
            return str(float(number.replace(",", "."))), unit or usual
        return " ".join(cell.casefold().split())

    spellings: dict[object, str] = {}
    return tuple(spellings.setdefault(meaning(cell), cell) for cell in cells)
