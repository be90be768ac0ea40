"""Reading a parts list as a command does."""

import logging
from collections import Counter
from types import SimpleNamespace

import pytest

import malfatti as mf
from malfatti.readers import units


@pytest.fixture
def read(write, caplog):
    """How many parts have each diameter, in the container's `unit`; and what the user is told."""

    def read(content, unit=None, **options):
        path = write("parts.xlsx" if isinstance(content, bytes) else "parts.csv", content)
        with caplog.at_level(logging.INFO, "malfatti"), units.shared_by_files(unit):
            parts = mf.read_parts(path, **options)
        return SimpleNamespace(
            diameters=Counter((2 * parts.radii).tolist()),
            names=parts.names,
            reading=caplog.messages[-1],
        )

    return read
