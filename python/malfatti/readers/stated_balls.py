"""The balls of a packing's file, whatever its format."""

from dataclasses import dataclass

from malfatti.readers.numerals import Numbers


@dataclass(frozen=True, eq=False)
class Balls:
    """What a file says of its balls. `reading` tells the user what its numbers were taken for."""

    centers: Numbers
    sizes: Numbers | None  # one for each ball, or one for all
    reading: str
    are_diameters: bool = False
    are_degrees: bool = False  # longitude and latitude
    guessed_index: bool = False  # the first column was dropped, and no heading said to
    centered: bool = False  # the format puts the origin in the middle of the container
