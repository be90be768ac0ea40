"""The file that a run's packing goes to, during the run and at its end."""

import os
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from malfatti.containers.container import Container
from malfatti.errors import InputError
from malfatti.protocols import PackingLike
from malfatti.support.paths import FilePath, as_path
from malfatti.writers import packing_json
from malfatti.writers.export import check_export, write_packing
from malfatti.writers.rescue import rescue, whereabouts

_Packing = TypeVar("_Packing", bound=PackingLike)


class OutputFile:
    """A path with the options of `Packing.save`. If it fails, the packing is saved elsewhere.

    It can stand for a solver's `checkpoint`. The last save is then left to whoever made it.
    """

    def __init__(self, path: FilePath, **options: Any) -> None:
        self._path, self._options = path, options
        self._spare: Path | None = None
        self._warned = False

    def __fspath__(self) -> str:
        return os.fspath(self._path)

    def check(self, container: Container) -> None:
        check_export(self._path, container, **self._options)

    def save(self, packing: PackingLike) -> None:
        """If this raises `InputError`, the message says where the packing went."""
        earlier = self._spare
        try:
            write_packing(packing, self._path, **self._options)
        except InputError as error:
            self._rescue(packing)
            raise InputError(f"{error}; {whereabouts('packing', self._spare)}") from None
        if earlier is not None:
            self._spare, self._warned = None, False
            with suppress(OSError):
                earlier.unlink()

    def save_or_warn(self, packing: PackingLike) -> bool:
        """Whether the packing is on disk, here or elsewhere. One fault gives one warning."""
        earlier = self._spare
        try:
            self.save(packing)
        except InputError as error:
            if not self._warned or self._spare != earlier:
                warnings.warn(str(error), stacklevel=3)
            self._warned = True
            return self._spare is not None
        return True

    @property
    def is_stream(self) -> bool:
        """A pipe or a device cannot be replaced, and so should get only the last packing."""
        with suppress(OSError):
            path = as_path(self._path)
            return path.is_fifo() or path.is_char_device()
        return False

    def _rescue(self, packing: PackingLike) -> None:
        if self._spare is not None:
            with suppress(InputError):
                packing_json.save(packing, self._spare)
                return
        self._spare = rescue(self._path, lambda spare: packing_json.save(packing, spare))


def finished(packing: _Packing, file: OutputFile | None, checkpoint: FilePath | None) -> _Packing:
    """The last save, unless that is left to whoever gave an `OutputFile` as the `checkpoint`."""
    if file is not None and file is not checkpoint:
        file.save_or_warn(packing)
    return packing


def checkpoint_file(checkpoint: FilePath | None, container: Container) -> OutputFile | None:
    """A solver's argument `checkpoint`, checked."""
    if checkpoint is None or isinstance(checkpoint, OutputFile):
        return checkpoint
    file = OutputFile(checkpoint)
    file.check(container)
    return file
