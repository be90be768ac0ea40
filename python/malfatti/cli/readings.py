"""While a command runs, its files share one unit, and what each was read as is printed."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from malfatti.cli.report import print_note
from malfatti.readers import units
from malfatti.readers.source import LOG


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print_note(record.getMessage())


@contextmanager
def reading_aloud(unit: str | None) -> Iterator[None]:
    """`unit` is that of --unit, where a command has it."""
    handler, level = _Notes(), LOG.level
    LOG.addHandler(handler)
    LOG.setLevel(logging.INFO)
    try:
        with units.shared_by_files(unit):
            yield
    finally:
        LOG.removeHandler(handler)
        LOG.setLevel(level)
