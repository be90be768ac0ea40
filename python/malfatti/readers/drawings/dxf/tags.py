"""A DXF file as an ezdxf document, after mending what CAD programs overlook and ezdxf does not.

ezdxf's own recovery is not used: it leaves out entities that it cannot read, and guesses numbers.
"""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, TypeAlias

from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.tools.codepage import toencoding

from malfatti.errors import InputError
from malfatti.readers import source

_Record: TypeAlias = list[tuple[int, str]]  # the tags from one code 0 to the next

_BINARY = b"AutoCAD Binary DXF"
_TABLES = ("LAYER", "LTYPE", "BLOCK_RECORD")  # the others say nothing about curves
# Entities that came after R12, which ezdxf finds only under these markers.
_SUBCLASSES = {
    "LWPOLYLINE": "AcDbPolyline",
    "SPLINE": "AcDbSpline",
    "ELLIPSE": "AcDbEllipse",
    "HATCH": "AcDbHatch",
    "MTEXT": "AcDbMText",
    "LEADER": "AcDbLeader",
}
_IDENTITY, _APPEARANCE = (0, 5, 102, 330, 360), (6, 8, 48, 60, 62, 67, 370, 410, 420)
# No code of a coordinate repeats in these, so the order of their codes means nothing.
_FIXED = (
    "LINE",
    "CIRCLE",
    "ARC",
    "ELLIPSE",
    "VERTEX",
    "INSERT",
    "POINT",
    "SOLID",
    "3DFACE",
    "TEXT",
)


def load(data: bytes) -> tuple[Any, bool]:
    """The document, and whether its unit is the file's own: ezdxf makes up a missing header."""
    text = None if data.startswith(_BINARY) else _mended(_decoded(data))
    try:
        if text is None:
            return Document.load(binary_tags_loader(data)), b"$INSUNITS" in data
        return Document.read(io.StringIO(text)), "$INSUNITS" in text
    except Exception as error:  # it raises a dozen kinds
        cause = re.sub(r" near line: \d+", "", str(error))  # a line of the mended text
        raise _damaged(cause.strip() or "it ends early") from None


def _decoded(data: bytes) -> str:
    """Many programs write UTF-8 whatever code page they state."""
    if page := re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", data):
        try:
            data.decode()
        except UnicodeDecodeError:
            with suppress(UnicodeDecodeError):
                data = data.decode(toencoding(page[1].decode())).encode()
    return source.decode(data)


def _mended(text: str) -> str:
    records = list(_without_other_tables(_records(text)))
    for record in records:
        kind = record[0][1]
        if kind in _FIXED:
            _gather_points(record)
        if kind in _SUBCLASSES and (100, _SUBCLASSES[kind]) not in record:
            _mark_subclasses(record)
    if any(record[0][1] in _SUBCLASSES for record in records):
        _raise_version(records)
    return "".join(f"{code}\n{value}\n" for record in records for code, value in record)


def _records(text: str) -> list[_Record]:
    lines = [line.strip() for line in text.strip().split("\n")]
    first_line = 1 + text.count("\n", 0, len(text) - len(text.lstrip()))
    records: list[_Record] = []
    for i, (word, value) in enumerate(zip(lines[::2], lines[1::2], strict=False)):
        if word == "999":  # a comment
            continue
        if not records and (word, value) != ("0", "SECTION"):
            break
        if not re.fullmatch(r"-?[0-9]{1,4}", word):
            raise _damaged(f"line {first_line + 2 * i} has {word[:20]!r} in place of a group code")
        if 10 <= (code := int(word)) < 60:
            try:
                float(value)
            except ValueError:
                line = first_line + 2 * i + 1
                raise _damaged(f"line {line} has {value[:20]!r} in place of a number") from None
        if code == 0:
            records.append([])
        records[-1].append((code, value))
        if (code, value) == (0, "EOF"):
            return records
    if not records:
        raise InputError("not a DXF drawing, which begins with the lines 0 and SECTION")
    if records[-1] != [(0, "ENDSEC")]:
        raise _damaged("it ends early")
    return [*records, [(0, "EOF")]]


def _without_other_tables(records: list[_Record]) -> Iterator[_Record]:
    section, is_needed = "", True
    for record in records:
        kind = record[0][1]
        if kind == "SECTION":
            section = dict(record[:2]).get(2, "")
        if kind == "TABLE" and section == "TABLES":
            is_needed = dict(record).get(2, "").upper() in _TABLES
        if is_needed := is_needed or kind == "ENDSEC":
            yield record


def _gather_points(record: _Record) -> None:
    """Put each y and z right after its x."""
    codes = [code for code, _ in record]
    places = [i for i, code in enumerate(codes) if 10 <= code < 38]
    if places and len({codes[i] for i in places}) == len(places):
        points = sorted((record[i] for i in places), key=lambda tag: (tag[0] % 10, tag[0]))
        rest = [tag for tag in record[places[0] :] if not 10 <= tag[0] < 38]
        record[places[0] :] = points + rest


def _mark_subclasses(record: _Record) -> None:
    own = [tag for tag in record if tag[0] not in (100, *_IDENTITY, *_APPEARANCE)]
    record[:] = [
        *(tag for tag in record if tag[0] in _IDENTITY),
        (100, "AcDbEntity"),
        *(tag for tag in record if tag[0] in _APPEARANCE),
        (100, _SUBCLASSES[record[0][1]]),
        *own,
    ]


def _raise_version(records: list[_Record]) -> None:
    """In a file of R12, or of no version, ezdxf drops what is newer."""
    start = [(0, "SECTION"), (2, "HEADER")]
    name, version = (9, "$ACADVER"), (1, "AC1015")
    header = next((record for record in records if record[:2] == start), None)
    if header is None:
        records[:0] = [[*start, name, version], [(0, "ENDSEC")]]
    elif name not in header[:-1]:
        header[2:2] = [name, version]
    else:
        at = header.index(name) + 1
        header[at] = max(header[at], version)


def _damaged(cause: str) -> InputError:
    return InputError(f"a damaged DXF file: {cause}")
