"""As many equal balls as constructions place, without a search."""

import numpy as np

from malfatti.containers.container import geometry_of
from malfatti.packing import Packing
from malfatti.questions.budget import Budget
from malfatti.questions.placer import Placer
from malfatti.questions.sizes import FitSpace
from malfatti.support.checks import Floats

_AMPLE = 3  # times the balls wanted: if the bound allows more, larger balls are laid instead
_NARROW = 0.93  # of the bound; a lattice that holds fewer may be beaten by deposition
_MOST_IN_TIGHT_HOLES = 2000  # balls, in a convex container


def first_packing(
    space: FitSpace, radius: float, budget: Budget, most: int | None = None
) -> Packing:
    """Up to `most` balls: the best lattice or deposition, and then one in each hole left."""
    bound = space.capacity(radius) if space.has_room else 0
    most = int(min(bound, space.most_balls if most is None else most))
    if not most:
        return space.empty()
    placer = Placer(space, budget)
    if (spread := _spread_out(space, placer, radius, most, bound)) is not None:
        return spread
    roomy = tight = _laid(placer, radius, most, bound, False)
    walls = geometry_of(space.container).walls
    # Only a straight wall or a narrow container can hold many balls exactly.
    if walls.count > walls.rounds.count or len(roomy) < max(_MOST_IN_TIGHT_HOLES, bound / 2):
        tight = _laid(placer, radius, most, bound, True)
    # Tight balls may have to be shaved, so they are used only where they gain.
    drafts = [
        _filled(placer, each, radius, most, False)
        for each in (roomy, tight)[: 1 + (len(tight) > len(roomy))]
    ]
    if len(tight) < _MOST_IN_TIGHT_HOLES or not walls.convex:
        drafts.append(_filled(placer, drafts[-1], radius, most, True))
    for centers in sorted(drafts, key=len, reverse=True):
        if (packing := space.placed(centers, np.full(len(centers), radius))) is not None:
            return packing
    return space.empty()


def with_holes_filled(
    space: FitSpace, packing: Packing, radius: float, budget: Budget, most: int
) -> Packing:
    centers = _filled(Placer(space, budget), packing.centers, radius, most, False)
    if len(centers) == len(packing.radii):
        return packing
    return space.placed(centers, np.full(len(centers), radius)) or packing


def _spread_out(
    space: FitSpace, placer: Placer, radius: float, most: int, bound: float
) -> Packing | None:
    """Where far more would fit than are wanted, a lattice of them all is too large to scan."""
    dim = space.container.dim
    excess = min(bound / (_AMPLE * most), 1e300) ** (1 / dim)
    larger = min(
        (radius + space.spacing / 2) * excess - space.spacing / 2, space.container.inradius
    )
    while larger > 2 * radius:
        centers = placer.lattice(larger, most, tight=False)
        if len(centers) == most:
            return space.placed(centers, np.full(most, radius))
        larger /= 2
    return None


def _laid(placer: Placer, radius: float, most: int, bound: float, tight: bool) -> Floats:
    centers = placer.lattice(radius, most, tight=tight)
    if len(centers) >= min(most, _NARROW * bound):
        return centers
    return max(centers, placer.deposit(radius, most, tight=tight), key=len)


def _filled(placer: Placer, centers: Floats, radius: float, most: int, tight: bool) -> Floats:
    radii = np.full(most, radius)
    return placer.fill(centers, radii[: len(centers)], radii[len(centers) :], tight=tight)[1]
