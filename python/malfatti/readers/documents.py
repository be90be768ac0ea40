"""Any file in one of three forms: text, a sheet of cells, or arrays and mappings of them."""

import io
import re
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np

from malfatti.errors import InputError
from malfatti.readers import source, units
from malfatti.readers.numerals import NUMBER, Numbers, vanishes
from malfatti.readers.tables import grid, spreadsheet
from malfatti.readers.tables.columns import role, roles
from malfatti.readers.tables.grid import MAX_CELLS, Grid, Row
from malfatti.readers.tables.table import Table
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath, as_path


class _Written(float):
    """A float from JSON that prints as it was written."""

    digits: str

    def __str__(self) -> str:
        return self.digits


def _keeping_digits(token: str) -> float:
    if repr(value := float(token)) == token:
        return value
    if value == 0 and vanishes(token):
        raise InputError(f"{token[:40]} is too small for double precision")
    written = _Written(value)
    written.digits = token
    return written


def read_document(path: FilePath, max_cells: int = MAX_CELLS) -> Any:
    """The file's arrays or JSON; a `Grid` for a workbook; a `str` if it is any other text."""
    return parse_document(source.read_bytes(path), as_path(path).suffix.lower(), max_cells)


def parse_document(
    data: bytes,
    suffix: str,
    max_cells: int = MAX_CELLS,
    *,
    sheet: spreadsheet.PartsSheet | None = None,
    encoding: str | None = None,
) -> Any:
    if data.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06")):
        return _read_binary(data, max_cells, sheet)
    if suffix in (".npy", ".npz"):
        raise InputError("not in NumPy's format; a pickle is never opened")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("an old or encrypted workbook; save it as a plain .xlsx, or as CSV")
    text = source.decode(data, encoding)
    if suffix in (".json", ".geojson") or re.match(r'\s*(\{\s*"|\[\s*[\[{])', text):
        document = source.parse_json(text, _keeping_digits)
        if not isinstance(document, list | dict):
            raise checks.refuse("the JSON", document, "a list or an object")
        return document
    return text


def _read_binary(data: bytes, max_cells: int, sheet: spreadsheet.PartsSheet | None) -> Any:
    kind = "NumPy file" if not data.startswith(b"PK") else "NPZ file or workbook"
    try:
        if not data.startswith(b"PK"):
            return _read_array(data)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if spreadsheet.is_workbook(archive):
                source.check_bytes(sum(each.file_size for each in archive.infolist()))
                return spreadsheet.read_workbook(data, archive, max_cells, sheet)
            members = [each for each in archive.infolist() if each.filename.endswith(".npy")]
            if not members:
                raise InputError(
                    "an archive without NumPy arrays; save a spreadsheet as .xlsx or CSV"
                )
            source.check_bytes(sum(member.file_size for member in members))
            return {each.filename[:-4]: _read_array(archive.read(each)) for each in members}
    except InputError:
        raise
    except Exception as error:  # NumPy, zipfile and the decompressors raise a dozen kinds
        raise InputError(f"a damaged {kind}: {error}") from None


def _read_array(data: bytes) -> Any:
    """The header is checked first, because NumPy allocates whatever it announces."""
    stream, npy = io.BytesIO(data), np.lib.format
    old = npy.read_magic(stream) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(stream)
    if dtype.hasobject:
        raise InputError("it holds pickled objects, which are never opened; save numeric arrays")
    if np.prod(shape, dtype=object) * max(dtype.itemsize, 1) > len(data):
        raise InputError(f"a damaged NumPy file: too short for its shape {shape}")
    return np.load(io.BytesIO(data), allow_pickle=False)


def find(document: Mapping[str, Any], pattern: str) -> Any:
    """The value of the one key that matches in any case, with a suffix such as _26; or None."""
    keys = [key for key in document if re.fullmatch(rf"({pattern})(_?n?\d+)?", key.strip(), re.I)]
    if len(keys) > 1:
        raise InputError(f"it is ambiguous which to read of {', '.join(map(repr, keys[:10]))}")
    return document[keys[0]] if keys else None


def filled_key(document: Mapping[str, Any], pattern: str) -> str | None:
    """A key that matches in any case and holds a list or an array with something in it."""
    for key, value in document.items():
        filled = value.size if isinstance(value, np.ndarray) else isinstance(value, list) and value
        if filled and re.fullmatch(pattern, key.strip(), re.IGNORECASE):
            return key
    return None


def only_table(document: Mapping[str, Any], expected: str) -> Any:
    """The one value that is a table or holds more keys, whatever its name."""
    tables = [value for value in document.values() if is_table(value)]
    tables = tables or [value for value in document.values() if isinstance(value, dict)]
    if len(tables) != 1:
        keys = ", ".join(map(repr, list(document)[:10])) or "none"
        raise InputError(f"expected {expected}; its keys are {keys}")
    return tables[0]


def is_table(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 2 or value.dtype.names is not None
    return isinstance(value, list) and bool(value) and isinstance(value[0], list | dict)


def numbers(name: str, value: Any) -> Floats:
    """NaN and infinity pass, and null is NaN."""
    rows = value if isinstance(value, list) else [value]
    cells = (cell for row in rows for cell in (row if isinstance(row, list) else [row]))
    for cell in cells:
        if isinstance(cell, bool) or (isinstance(cell, str) and not NUMBER.fullmatch(cell.strip())):
            raise checks.refuse(f"each entry of {name}", cell, "a number")
    if isinstance(value, np.ndarray) and value.dtype.kind not in "iuf":
        raise checks.refuse(name, value, "real numbers")
    with np.errstate(over="ignore", invalid="ignore"):
        return checks.floats(name, value, finite=False)


def with_digits(name: str, value: Any) -> Numbers:
    values = numbers(name, value)
    return Numbers(values, None if isinstance(value, np.ndarray) else np.array(value, dtype=object))


def as_grid(document: Any, max_cells: int = MAX_CELLS) -> Grid:
    """The cells of any document that is a table. In JSON and arrays, a row counts as a line."""
    if isinstance(document, Grid):
        return document
    if isinstance(document, str):
        return grid.split_text(document, max_cells)
    rows = [[str(cell).strip() for cell in row] for row in _rows(document)]
    grid.check_size(len(rows), max(map(len, rows), default=0), max_cells)
    return Grid(grid.trimmed([Row(i, row) for i, row in enumerate(rows, start=1)]), separator=",")


def _rows(value: Any) -> list[Any]:
    if isinstance(value, np.ndarray):
        return [*filter(None, [value.dtype.names]), *_rows(np.atleast_1d(value).tolist())]
    if isinstance(value, dict):
        listed = {key: each for key, each in value.items() if isinstance(each, list | np.ndarray)}
        lists = {key: _rows(each) for key, each in listed.items()}
        if len(lists) == 1 and any(len(row) > 1 for rows in lists.values() for row in rows):
            return next(iter(lists.values()))
        if len({len(rows) for rows in lists.values()}) != 1 or any(
            len(row) != 1 for rows in lists.values() for row in rows
        ):
            keys = ", ".join(map(repr, list(value)[:10])) or "none"
            raise InputError(f"expected one table, or columns of one length; its keys are {keys}")
        columns = (
            [key.removeprefix("arr_0") or "value", *(row[0] for row in lists[key])] for key in lists
        )
        return list(zip(*columns, strict=True))
    if value and all(isinstance(row, dict) for row in value):
        keys_in_use = list(dict.fromkeys(key for row in value for key in row))
        return [keys_in_use, *([row.get(key, "") for key in keys_in_use] for row in value)]
    return [row if isinstance(row, list | tuple) else [row] for row in value]


def as_table(name: str, value: Any) -> Table:
    """From rows, from records such as {"x": 0, "y": 1}, or from a structured array."""
    if isinstance(value, np.ndarray) and value.dtype.names and value.ndim == 1:
        return from_columns({key: value[key] for key in value.dtype.names})
    if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
        for i, row in enumerate(value):
            if missing := [key for key in value[0] if key not in row and role(key) != "unknown"]:
                raise InputError(f"{name}[{i}] has no {missing[0]!r}")
        return from_columns({key: [row.get(key) for row in value] for key in value[0]})
    values, digits = with_digits(name, value)
    if values.ndim not in (1, 2) or values.size == 0:
        raise InputError(f"{name} must be a table, one row a point, got shape {values.shape}")
    shape = len(values), -1
    return Table(values.reshape(shape), None, None if digits is None else digits.reshape(shape))


def from_columns(document: Mapping[str, Any]) -> Table:
    """From columns under names such as x, y and r, or center and radius."""
    columns: dict[str, Numbers] = {}
    unknown = []
    for (key, value), meaning in zip(document.items(), roles(list(document)), strict=True):
        if re.fullmatch("center|centre|position", key, re.I):
            points = as_table(key, value)
            columns |= {f"x{j}": points.take(j) for j in range(points.values.shape[1])}
        elif meaning in ("axis", "radius", "diameter"):
            columns[key] = with_digits(key, value)
        elif meaning != "index":
            unknown.append(key)
    shapes = {column.values.shape for column in columns.values()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not shape[0]:
        keys = ", ".join(map(repr, list(document)[:10]))
        raise InputError(f"expected x, y, ... with one number for each point; the keys are {keys}")
    if len(stated := {units.in_heading(key) for key in columns} - {None}) > 1:
        raise InputError(f"the keys {', '.join(columns)} mix units; use one")
    units.agree_on(unit := next(iter(stated), None))
    digits = [column.digits for column in columns.values() if column.digits is not None]
    return Table(
        np.column_stack([column.values for column in columns.values()]),
        list(columns),
        np.column_stack(digits) if len(digits) == len(columns) else None,
        unit=unit,
        ignored=tuple(key for key in unknown if is_column(document[key], shape[0])),
    )


def is_column(value: object, length: int) -> bool:
    """Whether it is so many numbers."""
    if isinstance(value, np.ndarray):
        return value.shape == (length,) and value.dtype.kind in "iuf"
    cells = value if isinstance(value, list) else []
    return len(cells) == length and all(type(cell) in (int, float, _Written) for cell in cells)
