"""The one sheet of an .xlsx workbook that holds numbers."""

import io
import re
import zipfile

from malfatti.errors import InputError
from malfatti.readers import source
from malfatti.readers.numerals import is_number
from malfatti.readers.tables import grid
from malfatti.readers.tables.grid import Grid, Row

_CELL = re.compile(
    rb'<(?:\w+:)?c ([^>]*?\br="([A-Z]{1,3})(\d{1,7})"[^>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.S
)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def read_workbook(data: bytes, archive: zipfile.ZipFile, max_cells: int) -> Grid:
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        raise InputError(
            "reading a workbook needs python-calamine: pip install 'malfatti[xlsx]', "
            "or save the sheet as CSV"
        ) from None
    faults = _survey(archive, max_cells)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = {}
    for name in book.sheet_names:
        values = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        rows = [list(map(_text, row)) for row in values]
        if any(is_number(cell) for row in rows for cell in row):
            sheets[name] = rows
    if len(sheets) > 1:
        raise InputError(
            f"the sheets {', '.join(map(repr, sheets))} all hold numbers, so it is ambiguous which "
            "to read; save that one as a file of its own"
        )
    if not sheets:
        raise InputError("no sheet of the workbook holds a number")
    (rows,) = sheets.values()
    for (i, j), fault in faults.items():
        rows += [[] for _ in range(i + 1 - len(rows))]
        rows[i] += [""] * (j + 1 - len(rows[i]))
        rows[i][j] = rows[i][j] or fault
    return Grid(grid.trimmed([Row(i, cells) for i, cells in enumerate(rows, start=1)]))


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return " ".join(source.plain(str(value)).split())


def _survey(archive: zipfile.ZipFile, max_cells: int) -> dict[tuple[int, int], str]:
    """Check the sheets' sizes, and find the cells whose formula has no value.

    calamine allocates the whole range at once, and it gives those cells as empty, which in a list
    of one column would lose a row in silence.
    """
    faults = {}
    for name in archive.namelist():
        if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            continue
        height = width = 0
        for cell in _CELL.finditer(archive.read(name)):
            attributes, letters, digits, content = cell.groups()
            row = int(digits)
            column = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))
            height, width = max(height, row), max(width, column)
            value = re.search(rb"<(?:\w+:)?v>([^<]+)", content)
            if b't="e"' in attributes and value:
                faults[row - 1, column - 1] = value[1].decode()
            elif (
                not value and re.match(rb"<(?:\w+:)?f\b", content) and b't="str"' not in attributes
            ):
                faults[row - 1, column - 1] = "=(not calculated)"
        grid.check_size(height, width, max_cells)
    return faults
