"""Finished runs that cannot enter the store yet, because another program holds it.

SQLite commits only while nobody reads. Until then each run is a file in the folder STORE-waiting,
so that the experiment need not pause and a crash loses none. Any later call takes them in.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from malfatti.errors import InputError
from malfatti.writers.atomic import write_text


class WaitingRuns:
    """The files, each named after its run's checksum."""

    def __init__(self, store: Path) -> None:
        self.folder = Path(f"{store}-waiting")

    def add(self, checksum: str, experiment: dict[str, Any], row: list[Any]) -> None:
        text = json.dumps({"experiment": experiment, "row": row})
        for last_try in (False, True):  # another process may be just removing the folder
            try:
                with suppress(OSError):  # the write then says what is wrong
                    self.folder.mkdir(exist_ok=True)
                write_text(self.folder / f"{checksum}.json", text)
                return
            except InputError:
                if last_try:
                    raise

    def __iter__(self) -> Iterator[tuple[str, dict[str, Any], list[Any]]]:
        """The arguments of `add`. A file that is unreadable is passed over: its run is repeated."""
        for path in sorted(self.folder.glob("*.json")):
            try:
                fields = json.loads(path.read_bytes())
                found = path.stem, dict(fields["experiment"]), list(fields["row"])
            except (OSError, ValueError, KeyError, TypeError):
                continue
            yield found

    def remove(self, checksums: Iterable[str]) -> None:
        with suppress(OSError):
            for checksum in checksums:
                (self.folder / f"{checksum}.json").unlink(missing_ok=True)
            self.folder.rmdir()
