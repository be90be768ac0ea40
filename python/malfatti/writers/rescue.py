"""A JSON file somewhere else, for a result whose own file cannot be written."""

import itertools
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from malfatti.errors import InputError
from malfatti.support.paths import FilePath, as_path

_LONGEST_STEM = 50  # characters, so that the name stays within any file system's limit


def rescue(path: FilePath, write: Callable[[Path], object]) -> Path | None:
    """Write NAME.rescued.json in the first folder that takes it. No file is overwritten."""
    wanted = as_path(path)
    for folder in _folders(wanted):
        with suppress(OSError, InputError):
            spare = _new_file(folder.absolute(), wanted.stem[:_LONGEST_STEM] or "malfatti")
            try:
                write(spare)
            except BaseException:
                spare.unlink(missing_ok=True)
                raise
            return spare
    return None


def whereabouts(what: str, spare: Path | None) -> str:
    """The end of an error message."""
    if spare is None:
        return f"nor could the {what} be saved in the current, the home or the temporary folder"
    return f"the {what} is in {spare} instead"


def _folders(wanted: Path) -> Iterator[Path]:
    yield wanted.parent
    yield Path()
    with suppress(RuntimeError):
        yield Path.home()
    with suppress(OSError):
        yield Path(tempfile.gettempdir())  # last, as a batch job's is often wiped at its end


def _new_file(folder: Path, stem: str) -> Path:
    numbers = itertools.count(2)
    path = folder / f"{stem}.rescued.json"
    while True:
        with suppress(FileExistsError):
            path.touch(exist_ok=False)
            return path
        path = folder / f"{stem}.rescued-{next(numbers)}.json"
