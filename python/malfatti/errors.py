"""The exceptions that malfatti raises on purpose."""


class InputError(ValueError):
    """An argument or a file that cannot be used. The message names the cause."""


class PackingNotFound(RuntimeError):
    """No packing within the radius bounds was found.

    `impossible` is true when none exists, and false when the search merely failed.
    """

    def __init__(self, message: str, impossible: bool = False) -> None:
        super().__init__(message)
        self.impossible = impossible
