"""JSON, NPY and NPZ, read into one form: an array, or a mapping from names to arrays."""

import io
import re
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np

from malfatti.errors import InputError
from malfatti.readers import source
from malfatti.readers.columns import role
from malfatti.readers.numerals import NUMBER
from malfatti.readers.table import Table
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.support.paths import FilePath, as_path


def read_document(path: FilePath) -> Any:
    """The file's arrays or JSON; a `str` if it is any other text."""
    data = source.read_bytes(path)
    if data.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06")):
        return _read_numpy(data)
    suffix = as_path(path).suffix.lower()
    if suffix in (".npy", ".npz"):
        raise InputError("not in NumPy's format; a pickle is never opened")
    text = source.decode(data)
    if suffix in (".json", ".geojson") or re.match(r'\s*(\{\s*"|\[\s*[\[{])', text):
        document = source.parse_json(text)
        if not isinstance(document, list | dict):
            raise checks.refuse("the JSON", document, "a list or an object")
        return document
    return text


def _read_numpy(data: bytes) -> Any:
    try:
        if not data.startswith(b"PK"):
            return _read_array(data)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [each for each in archive.infolist() if each.filename.endswith(".npy")]
            if not members:
                raise InputError("an archive without NumPy arrays; save a spreadsheet as CSV")
            source.check_bytes(sum(member.file_size for member in members))
            return {each.filename[:-4]: _read_array(archive.read(each)) for each in members}
    except InputError:
        raise
    except Exception as error:  # NumPy, zipfile and the decompressors raise a dozen kinds
        raise InputError(f"a damaged NumPy file: {error}") from None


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


def only_table(document: Mapping[str, Any], expected: str) -> Any:
    """The one value that is a table or holds more keys, whatever its name."""
    tables = [value for value in document.values() if _is_table(value)]
    tables = tables or [value for value in document.values() if isinstance(value, dict)]
    if len(tables) != 1:
        keys = ", ".join(map(repr, list(document)[:10])) or "none"
        raise InputError(f"expected {expected}; its keys are {keys}")
    return tables[0]


def _is_table(value: object) -> bool:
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


def as_table(name: str, value: Any) -> Table:
    """From rows, from records such as {"x": 0, "y": 1}, or from a structured array."""
    if isinstance(value, np.ndarray) and value.dtype.names and value.ndim == 1:
        return from_columns({key: value[key] for key in value.dtype.names})
    if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
        for i, row in enumerate(value):
            if missing := [key for key in value[0] if key not in row and role(key) != "unknown"]:
                raise InputError(f"{name}[{i}] has no {missing[0]!r}")
        return from_columns({key: [row.get(key) for row in value] for key in value[0]})
    values = numbers(name, value)
    if values.ndim not in (1, 2) or values.size == 0:
        raise InputError(f"{name} must be a table, one row a point, got shape {values.shape}")
    return Table(values.reshape(len(values), -1))


def from_columns(document: Mapping[str, Any]) -> Table:
    """From columns under names such as x, y and r, or center and radius."""
    columns: dict[str, Floats] = {}
    for key, value in document.items():
        if re.fullmatch("center|centre|position", key, re.I):
            points = as_table(key, value).values
            columns |= {f"x{j}": column for j, column in enumerate(points.T)}
        elif role(key) in ("axis", "radius", "diameter"):
            columns[key] = numbers(key, value)
    shapes = {column.shape for column in columns.values()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not shape[0]:
        keys = ", ".join(map(repr, list(document)[:10]))
        raise InputError(f"expected x, y, ... with one number for each point; the keys are {keys}")
    return Table(np.column_stack(list(columns.values())), list(columns))
