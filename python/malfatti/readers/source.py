"""The one place where files are opened and decoded, and where errors get the file's name."""

import codecs
import json
import logging
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from malfatti.errors import InputError
from malfatti.support.paths import FilePath, as_path

MAX_BYTES = 512 * 2**20
LOG = logging.getLogger("malfatti")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = str.maketrans("\r\xa0\u202f\u2212\u2013", "\n  --", "\ufeff\u200b\x1a")
_PLAIN |= {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # full-width ASCII


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name in front of any complaint about its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except RecursionError:
        raise InputError(f"{path}: its brackets are nested too deeply") from None


def tell(path: FilePath, reading: str) -> None:
    """Say what the file was taken to be, so that a wrong guess is seen."""
    LOG.info("read %s as %s", path, reading)


def at_line(line: int, cause: str) -> InputError:
    return InputError(f"line {line}: {cause}")


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES >> 20} MiB")


def read_bytes(path: FilePath) -> bytes:
    try:
        with as_path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            check_bytes(size)
            data = file.read() if size else file.read(MAX_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None
    check_bytes(len(data))
    return data


def is_legacy(data: bytes) -> bool:
    """Whether it is in a code page, rather than in Unicode with at most a few stray bytes."""
    text = data.decode("utf-8", errors="replace")
    faults = text.count("\N{REPLACEMENT CHARACTER}")
    letters = len(text) - len(text.encode("ascii", errors="ignore")) - faults
    return faults > 0 and letters <= faults and b"\0" not in data[:400]


def _damaged_or_legacy(data: bytes) -> str:
    """Numbers are the same in all code pages, so a wrong guess can only garble a title or name."""
    return data.decode("cp1252" if is_legacy(data) else "utf-8", errors="replace")


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text with plain line ends, spaces and minus signs, from this or any usual encoding."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if encoding is None and data[:400].count(0) > len(data[:400]) // 4:
        encoding = "utf-16-be" if data[:400:2].count(0) > data[1:400:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"not text, or damaged {encoding} at byte {error.start}") from None
        text = _damaged_or_legacy(data.removeprefix(codecs.BOM_UTF8))
    text = plain(text)
    if "```" in text:  # pasted from Markdown
        text = re.sub(r"(?m)^```.*", "", text)
    if "\0" in text or data.startswith(b"\x1f\x8b"):
        raise InputError(
            "not a text file; unpack an archive, and save a spreadsheet as .xlsx or CSV"
        )
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def plain(text: str) -> str:
    return text.replace("\r\n", "\n").translate(_PLAIN)


def parse_json(text: str, parse_float: Callable[[str], float] | None = None) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, parse_float=parse_float)
    except json.JSONDecodeError as error:
        found = text[error.pos : error.pos + 20].partition("\n")[0]
        cause = f"not valid JSON at column {error.colno}, {found!r}: {error.msg}"
        # In East Asian code pages the second byte of a character can be a backslash.
        if found.startswith("\\") and not text[error.pos - 1].isascii():
            cause += "; save the file as UTF-8"
        raise at_line(error.lineno, cause) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the JSON holds an integer of thousands of digits") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if fields.setdefault(key, value) != value and fields[key] is not value:
            raise InputError(f"the key {key!r} appears twice, with different values")
    return fields
