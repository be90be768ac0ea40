"""Keeping a packing strictly feasible when its numbers are rounded on their way to or from a file.

Rounding moves a centre, so the true ball lies within a slightly larger one about the rounded
centre. If the larger balls pass `verify`, every reading of the numbers does.
"""

from decimal import Decimal

import numpy as np

from malfatti.containers.container import Container, geometry_of, periods_of
from malfatti.errors import InputError
from malfatti.protocols import PackingLike
from malfatti.support.checks import Floats
from malfatti.verification import verify
from malfatti.verification.overlaps import find_overlaps


def require_feasible(packing: PackingLike) -> None:
    report = verify(
        packing.container,
        packing.centers,
        packing.radii,
        spacing=packing.spacing,
        margin=packing.margin,
    )
    if not report.ok:
        raise InputError(
            f"only a feasible packing is saved, and here {report.violations[0]}; "
            "repair (malfatti verify --repair) makes it feasible"
        )


def as_written(
    packing: PackingLike, origin: Floats, more: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """Centres measured from `origin`, and radii, whose shortest digits are feasible too.

    They are so as exact decimals, as floats, and as floats moved back by `origin`. A radius is
    reduced, by a few units in the last place of the coordinates, only where that is needed.
    `more` is the blur that the format adds. Centres are wrapped into a periodic cell.
    """
    wrapped, moved = wrapped_with_blur(packing.container, packing.centers)
    centers = wrapped - origin
    balls = np.column_stack([centers, packing.radii])
    rounded = ~_prints_exactly(balls)
    blur = (rounded * np.spacing(np.abs(balls))).sum(axis=1) / 2 + moved + more
    if origin.any():
        # Moving back rounds again, and a reader's own float check needs room as well.
        sizes = np.abs(balls).sum(axis=1) + np.abs(origin).sum()
        blur += 2 * rounded.any(axis=1) * np.spacing(sizes)
    return centers, trimmed(
        packing.container,
        centers,
        packing.radii,
        origin,
        blur,
        spacing=packing.spacing,
        margin=packing.margin,
    )


def wrapped_with_blur(container: Container, centers: Floats) -> tuple[Floats, Floats]:
    """The centres in a periodic cell, and how far rounding may have moved each on its way."""
    periods = periods_of(container)
    below = (centers[:, periods.axes] < 0).astype(np.float64)
    return periods.wrapped(centers), below @ np.spacing(periods.sides[periods.axes])


def digit_errors(values: Floats) -> Floats:
    """More than the shortest digits of each float differ from it."""
    return np.asarray(~_prints_exactly(values) * np.spacing(np.abs(values)))


def trimmed(
    container: Container,
    centers: Floats,
    radii: Floats,
    origin: Floats,
    blur: Floats,
    *,
    spacing: float = 0.0,
    margin: float = 0.0,
) -> Floats:
    """Radii that are feasible with `blur` added, given ones that are so but for rounding.

    Equal radii stay equal. No radius goes below zero, even where that would be needed.
    """
    equal = len(radii) > 1 and np.ptp(radii) == 0
    while True:
        padded = np.where(blur > 0, np.nextafter(radii + blur, np.inf), radii)
        pairs = find_overlaps(centers, padded, spacing, periods_of(container))
        walls = geometry_of(container).walls.protrusions(centers, padded, origin, margin=margin)
        cut = np.zeros(len(radii))
        for balls, found in ((pairs.balls, pairs), (pairs.others, pairs), (walls.balls, walls)):
            np.maximum.at(cut, balls, found.sizes)
        if not np.any(radii[cut > 0]):
            return radii
        # A cut ball takes its padding in full, as its new radius may no longer print exactly.
        blur = blur + (cut > 0) * np.spacing(radii)
        cut = np.where(cut > 0, cut + 4 * np.spacing(padded), 0.0)
        if equal:
            cut[:], blur = cut.max(), blur + np.spacing(radii)
        radii = np.maximum(radii - cut, 0.0)


def _prints_exactly(values: Floats) -> np.ndarray:
    """Where the shortest digits of a float are its exact value, as for 0.25."""
    # Seventeen digits hold at most 25 binary places, which rules out nearly all floats at once.
    exact = np.fmod(values, 2.0**-25) == 0
    exact[exact] = [Decimal(repr(x)) == Decimal(x) for x in values[exact].tolist()]
    return np.asarray(exact)
