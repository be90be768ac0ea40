"""What a container may be, and the refusals that several modules share."""

from malfatti.errors import InputError
from malfatti.support.checks import Floats

MAX_DIM = 1_000
MAX_WALLS = 200_000
MAX_NUMBERS = 4_000_000  # in A, or in a table of vertices
MAX_COORDINATE = 1e150  # squared lengths must neither overflow nor vanish
MAX_THINNESS = 1e13  # largest coordinate over inradius; this leaves a radius three good digits


def show_point(point: Floats) -> str:
    shown = [f"{x + 0.0:.12g}" for x in point.tolist()]
    return f"({', '.join(shown if len(shown) <= 60 else [*shown[:60], '...'])})"


def check_table(name: str, rows: int, dim: int) -> None:
    if dim > MAX_DIM:
        raise InputError(f"{name} has dimension {dim:,}, above the limit of {MAX_DIM:,}")
    if rows * dim > MAX_NUMBERS:
        raise InputError(f"{name} has {rows * dim:,} numbers, above the limit of {MAX_NUMBERS:,}")


def check_walls(count: int) -> None:
    if count > MAX_WALLS:
        raise InputError(f"the container has {count:,} walls, above the limit of {MAX_WALLS:,}")


def out_of_range() -> InputError:
    return InputError(
        f"the container is beyond the limits of size: coordinates up to {MAX_COORDINATE:g} "
        f"and an inradius of at least {1 / MAX_COORDINATE:g}; rescale it"
    )


def too_thin(inradius: float, reach: float) -> InputError:
    return InputError(
        f"the container is too thin for double precision: its inradius is {inradius:.3g} and its "
        f"coordinates reach {reach:.3g}, a ratio above the limit of {MAX_THINNESS:g}"
    )


def check_size(inradius: float, reach: float) -> None:
    """`reach` is the largest coordinate of any point of the container."""
    if reach > MAX_COORDINATE or inradius < 1 / MAX_COORDINATE:
        raise out_of_range()
    if reach > MAX_THINNESS * inradius:
        raise too_thin(inradius, reach)


class NoInterior(InputError):
    """A container that is empty or flat."""
