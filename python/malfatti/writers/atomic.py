"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from malfatti.errors import InputError
from malfatti.support.paths import FilePath, as_path


def check_writable(path: FilePath) -> None:
    """Fail now, before a long search, if `atomic_write(path)` would. Leaves nothing behind."""
    with _explained(path):
        if (target := _target(path)) is not None:
            draft = _draft_beside(target)
            draft.touch(exist_ok=False)
            draft.unlink()


@contextmanager
def atomic_write(path: FilePath) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the place of `path` once the block has ended without error."""
    with _explained(path):
        target = _target(path)
        if target is None:
            with as_path(path).open("wb") as stream:
                yield stream
            return
        draft = _draft_beside(target)
        try:
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def write_text(path: FilePath, text: str) -> None:
    with atomic_write(path) as file:
        file.write(text.encode())


def _target(given: FilePath) -> Path | None:
    """The file to replace, behind any links. None for a pipe or device, which is written to."""
    path = as_path(given)
    if path.is_dir() or os.fspath(given).endswith(("/", os.sep)):
        raise InputError(f"cannot write {given}: it is a folder")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"cannot write {given}: the file is read-only")
    if path.exists() and not path.is_file():
        return None
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise InputError(f"cannot write {given}: the folder {path.parent} does not exist")
    return target


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".malfatti-{secrets.token_hex(6)}.tmp")


@contextmanager
def _explained(path: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
