"""The sheets of a job as numbered files: job.dxf stands for job-01.dxf, job-02.dxf and so on."""

import itertools
import os
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from malfatti.containers.container import Container
from malfatti.errors import InputError
from malfatti.protocols import PackingLike
from malfatti.support.paths import FilePath, as_path
from malfatti.writers.export import check_export, write_packing

# When this process wrote each file. Only these, such as a checkpoint's, are safe to delete.
_written: dict[Path, int] = {}


def sheet_path(path: FilePath, number: int) -> Path:
    whole = as_path(path)
    if whole.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise InputError(f"cannot write {path}: it is a folder; give a name such as job.dxf")
    return whole.with_name(f"{whole.stem}-{number:02}{whole.suffix}")


def is_sheet_of(path: FilePath, other: FilePath) -> bool:
    """Whether the sheets that are saved as `path` could replace the file `other`."""
    real = Path(os.path.realpath(as_path(other)))
    number = re.search(r"-([0-9]{2,9})$", real.stem)
    return bool(number and Path(os.path.realpath(sheet_path(path, int(number[1])))) == real)


def check_sheets(path: FilePath, container: Container, **options: Any) -> None:
    """Fail now, before a long search, if `write_sheets` would."""
    check_export(sheet_path(path, 1), container, **options)


def write_sheets(sheets: Sequence[PackingLike], path: FilePath, **options: Any) -> list[Path]:
    paths = [sheet_path(path, number + 1) for number in range(len(sheets))]
    for sheet, own in zip(sheets, paths, strict=True):
        write_packing(sheet, own, **options)
        _written[own.absolute()] = own.stat().st_mtime_ns
    further = (sheet_path(path, number) for number in itertools.count(len(sheets) + 1))
    _put_aside(list(itertools.takewhile(Path.is_file, further)))
    return paths


def _put_aside(stale: list[Path]) -> None:
    """Or someone would cut them along with the new sheets."""
    renamed = []
    for path in reversed(stale):  # so that, if this is cut short, the rest is found next time
        try:
            if _written.pop(path.absolute(), None) == path.stat().st_mtime_ns:
                path.unlink()
            else:
                path.replace(f"{path}.old")
                renamed.append(path)
        except OSError as error:
            raise InputError(
                f"{path} is no sheet of this job, and cannot be put aside: {error.strerror}"
            ) from error
    if renamed:
        files = f"{renamed[-1]} to {renamed[0]}" if renamed[1:] else renamed[0]
        warnings.warn(f"this job has fewer sheets, so .old was added to {files}", stacklevel=4)
