"""One sheet of an .xlsx workbook, as its author sees it."""

import io
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace

from malfatti.errors import InputError
from malfatti.readers import numerals, source, units
from malfatti.readers.tables import grid, lines
from malfatti.readers.tables.grid import Grid, Row
from malfatti.readers.tables.headings import GAUGE, parse_heading
from malfatti.readers.tables.sheet_xml import Sheet, Survey, WorkbookXml

_LONG_DECIMAL = re.compile(r"\d*\.\d{12,}(?:e[-+]\d+)?")


@dataclass(frozen=True)
class PartsSheet:
    """Asks for the sheet of this name, or else for the one that `suits`: by default, the one that
    has a size heading."""

    name: str | None
    suits: Callable[[Grid], object] | None = None


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def read_workbook(
    data: bytes, archive: zipfile.ZipFile, max_cells: int, wanted: PartsSheet | None
) -> Grid:
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        raise InputError(
            "reading a workbook needs python-calamine: pip install 'malfatti[xlsx]', "
            "or save the sheet as CSV"
        ) from None
    xml, book = WorkbookXml(archive), CalamineWorkbook.from_filelike(io.BytesIO(data))
    name = wanted.name if wanted else None
    grids = {}
    for sheet in xml.sheets if name is None else [_named(xml.sheets, name)]:
        survey = xml.survey(sheet, max_cells)
        values = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
        rows = [list(map(_text, row)) for row in values]
        if any(numerals.is_number(cell) for row in rows for cell in row):
            grids[sheet] = _as_grid(rows, survey)
    if not grids:
        raise InputError(
            "no sheet of the workbook holds a number"
            if name is None
            else f"the sheet {name!r} holds no number"
        )
    sheet = _chosen(grids, wanted)
    if others := _quoted([each for each in grids if each != sheet]):
        grids[sheet].notes.append(f"read the sheet {sheet.name!r}, and not {others}")
    return grids[sheet]


def with_shown_digits(cells: Grid) -> Grid:
    """Spreadsheets show 15 digits, which hides the rounding errors of their formulas."""

    def shown(cell: str) -> str:
        return _LONG_DECIMAL.sub(lambda number: f"{float(number[0]):.15g}", cell)

    return replace(cells, rows=[Row(line, list(map(shown, row))) for line, row in cells.rows])


def _quoted(sheets: list[Sheet]) -> str:
    return ", ".join(repr(sheet.name) for sheet in sheets)


def _named(sheets: list[Sheet], name: str) -> Sheet:
    for sheet in sheets:
        if sheet.name.strip().casefold() == name.strip().casefold():
            return sheet
    raise InputError(f"there is no sheet {name!r}; it has {_quoted(sheets)}")


def _chosen(grids: dict[Sheet, Grid], wanted: PartsSheet | None) -> Sheet:
    sheets = [sheet for sheet in grids if sheet.is_visible] or list(grids)
    if wanted:
        suits = wanted.suits or _has_size_heading
        sheets = [sheet for sheet in sheets if suits(grids[sheet])] or sheets
    if len(sheets) > 1:
        advice = (
            "name it with --sheet (sheet= in Python)"
            if wanted
            else "save that one as a file of its own"
        )
        raise InputError(
            f"the sheets {_quoted(sheets)} all hold numbers, so it is ambiguous which to read; "
            + advice
        )
    return sheets[0]


def _has_size_heading(cells: Grid) -> bool:
    return any(
        parse_heading(cell).noun in ("radius", "diameter")
        for _, row in cells.rows[:100]
        if not any(map(numerals.is_number, row))
        for cell in row
    )


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return " ".join(source.plain(str(value)).split())


def _as_grid(rows: list[list[str]], survey: Survey) -> Grid:
    # calamine gives a faulty cell as empty, which in a list of one column would lose a row.
    for (i, j), fault in survey.faults.items():
        rows += [[] for _ in range(i + 1 - len(rows))]
        rows[i] += [""] * (j + 1 - len(rows[i]))
        rows[i][j] = fault
    for (i, j), literal in survey.literals.items():
        rows[i][j] = _with_literal(rows[i][j], literal)
    notes = []
    if filled := _fill_merges(rows, survey):
        notes.append(f"merged cells are repeated in {lines.show_lines(filled)}")
    if hidden := [i + 1 for i in survey.hidden_rows if i < len(rows) and any(rows[i])]:
        notes.append(f"hidden rows are read too: {lines.show_lines(hidden)}")
    return Grid(
        grid.trimmed([Row(i, cells) for i, cells in enumerate(rows, start=1)]),
        totals=frozenset(i + 1 for i in survey.totals),
        notes=notes,
        is_workbook=True,
    )


def _with_literal(cell: str, literal: str) -> str:
    """Of the text in a format, only a diameter sign and a unit change what the number means."""
    if not numerals.NUMBER.fullmatch(cell):
        return cell
    if numerals.has_diameter_sign(literal):
        cell, literal = literal[0] + cell, literal[1:]
    unit = literal.strip(" .").replace("''", '"')
    return f"{cell} {unit}" if units.named(unit) or re.fullmatch(GAUGE, unit, re.I) else cell


def _fill_merges(rows: list[list[str]], survey: Survey) -> list[int]:
    """A cell that is merged downwards serves each row that has a number or a name of its own."""
    spans: dict[int, list[tuple[int, str]]] = {}
    for (top, j), (bottom, _) in survey.merges:
        if top < len(rows) and j < len(rows[top]) and rows[top][j]:
            for i in range(top + 1, min(bottom + 1, len(rows))):
                spans.setdefault(i, []).append((j, rows[top][j]))
    filled = []
    for i, cells in sorted(spans.items()):
        if any(map(numerals.is_number, rows[i])) or any(rows[i][: min(cells)[0]]):
            filled.append(i + 1)
            for j, cell in cells:
                rows[i] += [""] * (j + 1 - len(rows[i]))
                rows[i][j] = cell
    return filled
