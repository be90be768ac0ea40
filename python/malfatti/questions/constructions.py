"""Balls of any sizes, laid out from the low end of an axis without a search."""

import math

import numpy as np

from malfatti.containers.container import Container, frame_of, geometry_of
from malfatti.questions.budget import Budget
from malfatti.questions.sizes import FitSpace
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS

_ALIKE = 0.98  # radii down to this share of the largest get the same lattice
_SITES, _SITES_PER_BALL = 200_000, 30  # layers give up after trying so many
_LOOK_BACK = 4  # balls of a zigzag that the next one may rest on


def rounding_in(container: Container) -> float:
    """A gap that survives the rounding of the coordinates and of any check."""
    frame = frame_of(container)
    return 16 * EPS * frame.scale * (frame.reach + frame.largest_radius)


def layers(space: FitSpace, radii: Floats, axis: int, budget: Budget) -> Floats | None:
    """Centres in staggered layers across the axis, largest first, if the container holds them.

    In a long list, balls that follow each other are nearly equal, so this is nearly as dense as a
    lattice.
    """
    frame, spare = frame_of(space.container), rounding_in(space.container)
    lower, upper = geometry_of(space.container).extent()
    order = np.argsort(-radii, kind="stable")
    negated, centers = -radii[order], np.empty((len(radii), len(lower)))
    across = np.delete(np.arange(len(lower)), axis)
    done, work = 0, _SITES + _SITES_PER_BALL * len(radii)
    top = lower[axis] + space.margin + spare  # no later ball reaches below this
    while done < len(radii):
        radius = -negated[done]
        last = int(np.searchsorted(negated, -_ALIKE * radius, side="right"))
        pitch, inset = 2 * radius + space.spacing + spare, radius + space.margin + spare
        counts = np.maximum((upper - lower - 2 * inset)[across] // pitch + 1, 1)
        if np.log(counts).sum() > math.log(max(work, 1)):
            return None
        layer = np.zeros((int(counts.prod()), len(lower)))
        for each, count in enumerate(counts):
            steps = np.arange(len(layer)) // counts[:each].prod() % count
            layer[:, across[each]] = lower[across[each]] + inset + pitch * steps
        shift = np.full(len(lower), pitch / 2)
        shift[axis] = 0
        rise = pitch / 2 * math.sqrt(max(4 - len(across), 1))
        floor, laid = top + radius, 0
        while done < last:
            numbers = laid + np.arange(max((last - done) // len(layer), laid // 4, 1))
            work -= len(numbers) * len(layer)
            if work < 0 or floor + rise * laid > upper[axis] or budget.ctrl_c.is_set():
                return None
            sites = layer + (numbers % 2)[:, None, None] * shift
            sites[:, :, axis] = floor + rise * numbers[:, None]
            sites = sites.reshape(-1, len(lower))
            gaps = frame.scale * frame.compiled.clearance((sites - frame.origin) / frame.scale)
            sites = sites[gaps >= inset - spare / 2]
            if len(sites) > last - done:  # Smaller balls complete the last layer.
                sites = sites[sites[:, axis] <= sites[last - done - 1, axis]][: len(radii) - done]
            centers[order[done : done + len(sites)]] = sites
            done, laid = done + len(sites), laid + len(numbers)
        top = centers[order[done - 1], axis] + pitch - radius
    return centers


def zigzag(space: FitSpace, radii: Floats, axis: int) -> Floats:
    """Centres on alternate sides of a tube or a box, for balls too large to pass each other.

    The rise from one ball to the next is concave in the sum of their radii, so like sizes belong
    together. The largest go to the ends, where each has only one neighbour.
    """
    geometry, spare = geometry_of(space.container), rounding_in(space.container)
    lower, upper = geometry.extent()
    descending = np.argsort(-radii, kind="stable")
    order = np.concatenate([descending[::2], descending[1::2][::-1]])
    sizes = radii[order]
    arms = np.maximum((upper - lower) / 2 - (sizes[:, None] + space.margin + spare), 0)
    arms[:, axis] = 0
    if not geometry.is_box:  # A round tube has no corners.
        arms[:, np.delete(np.arange(len(lower)), axis)[1:]] = 0
    arms[1::2] *= -1
    rises = np.zeros((len(sizes), _LOOK_BACK))
    for back in range(1, min(_LOOK_BACK + 1, len(sizes))):
        apart = sizes[back:] + sizes[:-back] + space.spacing + spare
        aside = np.minimum(np.linalg.norm(arms[back:] - arms[:-back], axis=1), apart)
        rises[back:, -back] = np.sqrt(apart - aside) * np.sqrt(apart + aside)
    heights = [-math.inf] * _LOOK_BACK
    for size, own in zip(sizes.tolist(), rises.tolist(), strict=True):
        below = map(sum, zip(heights[-_LOOK_BACK:], own, strict=True))
        heights.append(max(size + space.margin + spare, *below))
    centers = np.empty(arms.shape)
    centers[order] = (lower + upper) / 2 + arms
    centers[order, axis] = lower[axis] + np.array(heights[_LOOK_BACK:])
    return centers
