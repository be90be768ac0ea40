"""The exceptions that malfatti raises on purpose."""

from typing import Any


class InputError(ValueError):
    """An argument or a file that cannot be used. The message names the cause."""


class PackingNotFound(RuntimeError):
    """No packing within the radius bounds was found.

    `impossible` is true when none exists, and false when the search merely failed. `packing`
    is what was reached, where that is of use: the balls that a `bed` had placed at its time limit.
    """

    def __init__(self, message: str, impossible: bool = False, packing: Any = None) -> None:
        super().__init__(message)
        self.impossible, self.packing = impossible, packing
