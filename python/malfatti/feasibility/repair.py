"""A strictly feasible packing from one that fails `verify`, and what that cost."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.container import Container, frame_of, geometry_of, periods_of
from malfatti.containers.frame import Frame
from malfatti.containers.walls.periods import Periods
from malfatti.errors import InputError
from malfatti.feasibility.float_check import passes_in_floats
from malfatti.feasibility.shrinking import pull_inside, shrink_to_fit
from malfatti.packing import Packing
from malfatti.support import checks
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats, Ints
from malfatti.support.json_values import json_number
from malfatti.verification import Verification, verify

_EQUAL_ENOUGH = 0.999  # equal balls stay equal unless that costs more than this leaves


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Repair:
    """`packing` is strictly feasible. `before` and `after` are the reports of `verify`.

    `shrunk`, `moved` and `dropped` count balls. Losses leave out dropped balls and negative radii.
    """

    packing: Packing
    before: Verification
    after: Verification
    sum_of_radii_lost: float
    volume_lost: float
    shrunk: int
    moved: int
    dropped: int

    def __repr__(self) -> str:
        if self.before.ok and not (self.shrunk or self.moved or self.dropped):
            return "Nothing to repair: the packing is feasible"
        after = self.after
        return (
            f"Repaired: {self.shrunk:,} of {self.before.k:,} balls shrunk, {self.moved:,} moved, "
            f"{self.dropped:,} dropped\n"
            f"  sum of radii  {after.sum_of_radii!r} (lost {self.sum_of_radii_lost:.3g})\n"
            f"  volume        {after.volume!r} (lost {self.volume_lost:.3g})"
        )

    def to_dict(self) -> dict[str, Any]:
        costs = ("sum_of_radii_lost", "volume_lost", "shrunk", "moved", "dropped")
        return {name: json_number(getattr(self, name)) for name in costs} | {
            "before": self.before.to_dict(),
            "after": self.after.to_dict(),
        }


def repair(
    container: Container,
    centers: ArrayLike,
    radii: ArrayLike,
    *,
    spacing: float = 0.0,
    margin: float = 0.0,
) -> Repair:
    """Shrink the balls that overlap or cross a wall, just enough. `refine` wins more back.

    A ball whose centre is outside is first moved in, one with a NaN or an infinity is dropped, and
    a negative radius becomes zero. Equal balls stay equal if that costs under 0.1% of the radius.
    Of two balls whose centres are closer than `spacing`, the later is dropped. Balls that fit
    exactly, but fail a check in floats, lose a few units in the last place. Along axes that wrap,
    centres are brought into the cell, which does not count as a move.
    """
    before = verify(container, centers, radii, spacing=spacing, margin=margin)
    points, sizes = checks.balls(centers, radii, container.dim, finite=False)
    finite = np.isfinite(points).all(axis=1) & np.isfinite(sizes)
    if not before.ok and not finite.any():
        raise InputError("nothing to repair: every ball has a NaN or an infinity")
    wrapped = periods_of(container).wrapped(points[finite])
    given = Packing(
        container, wrapped, np.maximum(sizes[finite], 0.0), spacing=spacing, margin=margin
    )
    gaps: dict[str, Any] = {"spacing": given.spacing, "margin": given.margin}
    is_sound = (
        before.ok
        # Wrapping may round.
        and (np.array_equal(wrapped, points) or verify(container, wrapped, sizes, **gaps).ok)
        and passes_in_floats(container, wrapped, sizes, **gaps)
    )
    packing = given if is_sound else _made_feasible(given)
    kept = packing.radii >= 0
    finite[finite] = kept
    given, packing = (
        replace(each, centers=each.centers[kept], radii=each.radii[kept])
        for each in (given, packing)
    )
    old, new = (ball_volumes(each.radii, container.dim) for each in (given, packing))
    with np.errstate(over="ignore", invalid="ignore"):
        radii_lost, volume_lost = np.sum(given.radii - packing.radii), np.sum(old - new)
    return Repair(
        packing=packing,
        before=before,
        after=before if is_sound else verify(container, packing.centers, packing.radii, **gaps),
        sum_of_radii_lost=float(radii_lost),
        volume_lost=float(volume_lost),
        shrunk=int(np.sum(packing.radii < sizes[finite])),
        moved=int(np.any(packing.centers != given.centers, axis=1).sum()),
        dropped=int(np.sum(~finite)),
    )


def _longest(container: Container) -> float:
    frame = frame_of(container)
    return frame.scale * float(np.max(frame.upper - frame.lower))


def _made_feasible(given: Packing) -> Packing:
    """Balls to be dropped get a negative radius."""
    container, spacing, periods = given.container, given.spacing, periods_of(given.container)
    if given.margin >= geometry_of(container).widest_margin or spacing > periods.shortest:
        raise _no_room(given)
    radii = np.minimum(given.radii, _longest(container))
    centers = _moved_in(given, radii)
    kept = _spaced(centers, spacing, periods)
    capped = np.minimum(radii[kept], _nearest_other(centers[kept], periods))
    fitting = shrink_to_fit(container, centers[kept], capped, spacing=spacing, margin=given.margin)
    if fitting.max() < 0:
        raise _no_room(given)
    if np.ptp(given.radii) == 0 and fitting.min() >= _EQUAL_ENOUGH * given.radii[0]:
        fitting[:] = fitting.min()
    radii = np.full(len(radii), -1.0)
    radii[kept] = fitting
    return replace(given, centers=centers, radii=radii)


def _no_room(given: Packing) -> InputError:
    """It names the gap that takes the larger share of what there is."""
    period, widest = (
        periods_of(given.container).shortest,
        geometry_of(given.container).widest_margin,
    )
    if given.spacing / period > given.margin / widest:
        rule = f"less than the shortest period, {period:.10g}, or a ball meets its own image"
        return checks.refuse("spacing", given.spacing, rule)
    rule = "less than the container's inradius, beyond rounding"
    return checks.refuse("margin", given.margin, rule)


def _moved_in(given: Packing, radii: Floats) -> Floats:
    """Centres outside go in until their ball fits, or at most half as far as any can."""
    container, margin = given.container, given.margin
    frame, reach = frame_of(container), 1e3 * _longest(container)
    moved = pull_inside(
        container, np.clip(given.centers, frame.origin - reach, frame.origin + reach), margin
    )
    deepest = (geometry_of(container).widest_margin - margin) / 2
    walled = np.delete(np.arange(container.dim), periods_of(container).axes)
    for ball in np.flatnonzero(np.any(moved != given.centers, axis=1)):
        moved[ball, walled] = _deeper(frame, moved[ball], margin, min(radii[ball], deepest))[walled]
    return pull_inside(container, moved, margin)


def _deeper(frame: Frame, center: Floats, margin: float, depth: float) -> Floats:
    point = frame.compiled.move_inside(
        (center[None] - frame.origin) / frame.scale, (margin + depth) / frame.scale
    )
    inside: Floats = frame.origin + frame.scale * point[0]
    return inside


def _spaced(centers: Floats, spacing: float, periods: Periods) -> Ints:
    """The balls that are left if each in turn drops those whose centres are too close."""
    from scipy.spatial import KDTree

    kept = np.ones(len(centers), dtype=bool)
    if spacing:
        tree, reach = (
            KDTree(centers, boxsize=periods.sides if periods.count else None),
            spacing * (1 + 1e-12),
        )
        for ball in np.flatnonzero(_nearest_other(centers, periods) <= reach):
            if kept[ball]:
                kept[tree.query_ball_point(centers[ball], reach)] = False
                kept[ball] = True
    return np.flatnonzero(kept)


def _nearest_other(centers: Floats, periods: Periods) -> Floats:
    """No feasible radius exceeds this. Capping by it keeps a heap of balls from costing k^2."""
    from scipy.spatial import KDTree

    places, place, counts = np.unique(centers, axis=0, return_inverse=True, return_counts=True)
    tree = KDTree(places, boxsize=periods.sides if periods.count else None)
    nearest = np.asarray(tree.query(places, 2)[0])[:, 1]
    return np.where(counts > 1, 0.0, nearest)[place.ravel()]
