"""The containers that `smallest` chooses among, each known by its scale."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from malfatti.containers import resizing
from malfatti.containers.container import Container, geometry_of, periods_of
from malfatti.errors import PackingNotFound
from malfatti.packing import Packing
from malfatti.questions.budget import Budget
from malfatti.questions.sizes import FitSpace
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS
from malfatti.verification import verify


class Sized(NamedTuple):
    scale: float
    packing: Packing


class Family(ABC):
    def __init__(self, space: FitSpace, radii: Floats) -> None:
        self.given, self.radii = space, radii

    def space(self, scale: float) -> FitSpace:
        return replace(self.given, container=self._container(scale))

    def rules_out(self, scale: float) -> bool:
        """Whether the classical inequalities prove this scale too small."""
        return self.space(scale).rules_out(self.radii)

    def carried(self, sized: Sized, space: FitSpace, scale: float) -> Packing:
        """The balls moved along with the walls, as a start."""
        centers = self._moved(sized.packing.centers, scale / sized.scale)
        return space.packing(periods_of(space.container).wrapped(centers), self.radii)

    @property
    @abstractmethod
    def too_small(self) -> float:
        """A scale below which the largest ball does not fit alone."""

    @abstractmethod
    def ample(self, budget: Budget) -> Sized:
        """A packing at some scale, at once."""

    @abstractmethod
    def _container(self, scale: float) -> Container: ...

    @abstractmethod
    def _moved(self, centers: Floats, factor: float) -> Floats: ...


class Scaled(Family):
    """The container scaled about the origin."""

    def rules_out(self, scale: float) -> bool:
        """The balls and gaps shrink instead, since a new container is dear to make and to bound."""
        given = self.given
        shrunk = replace(given, spacing=given.spacing / scale, margin=given.margin / scale)
        return shrunk.rules_out(self.radii / scale)

    @property
    def too_small(self) -> float:
        return self.given.least_size(float(self.radii.max()))

    def ample(self, budget: Budget) -> Sized:
        """Balls that are padded by the gaps keep them without being told."""
        given = self.given
        margin = given.margin if geometry_of(given.container).walls.count else 0.0
        padded = self.radii + max(given.spacing / 2, margin)
        bare = replace(given, spacing=0.0, margin=0.0).problem_for(padded)
        result = budget.first(bare)
        if result is None or result.value <= 0:
            result = budget.search(bare, None)
        if result is None or result.value <= 0:
            raise PackingNotFound("found no packing at any scale within the budget")
        return self.to_true_size(Sized(1.0, result), result.value)

    def to_true_size(self, sized: Sized, value: float) -> Sized:
        """Balls that are `value` times their size, scaled with the container to their own.

        The gaps scale too, so if there are any, `value` must not exceed 1.
        """
        for extra in EPS * 4.0 ** np.arange(1, 27):  # for rounding
            scale = float(sized.scale / value * (1 + extra))
            space = self.space(scale)
            packing = self.carried(sized, space, scale)
            kept = space.shrunk_to_fit(packing.centers, self.radii)
            if np.all(kept >= self.radii):
                return Sized(scale, packing)
        raise PackingNotFound("the balls differ too much in size for double precision")

    def _container(self, scale: float) -> Container:
        return resizing.scaled(self.given.container, scale)

    def _moved(self, centers: Floats, factor: float) -> Floats:
        return centers * factor


class Stretched(Family):
    """A box or a cylinder with one side changed."""

    def __init__(self, space: FitSpace, radii: Floats, along: object) -> None:
        super().__init__(space, radii)
        self.axis = resizing.stretchable_axis(space.container, along)
        self._lower, self._upper = geometry_of(space.container).extent()
        self._sides = self._upper - self._lower
        self.side = float(self._sides[self.axis])
        # What a ball needs of each side beyond its diameter: two margins, or the spacing from its
        # own image.
        self._gaps = np.full(len(self._sides), 2 * space.margin)
        self._gaps[periods_of(space.container).axes] = space.spacing

    @property
    def too_small(self) -> float:
        return float(self._widths(self.given.least_scale)[self.axis]) / self.side * (1 - 8 * EPS)

    def ample(self, budget: Budget) -> Sized:
        """In single file."""
        given, radii = self.given, self.radii
        room = 2.5 * (radii + given.spacing + self._gaps[self.axis] / 2)
        scale = float(room.sum()) / self.side
        space = self.space(scale)
        centers = np.tile((self._lower + self._upper) / 2, (len(radii), 1))
        centers[:, self.axis] = self._lower[self.axis] + np.cumsum(room) - room / 2
        if verify(space.container, centers, radii, spacing=given.spacing, margin=given.margin).ok:
            return Sized(scale, space.packing(centers, radii))
        kept = space.shrunk_to_fit(centers, radii)
        if np.any(radii - kept > given.tolerance * radii):
            shares = self._widths(given.least_scale) / self._sides
            shares[self.axis] = 0
            tightest, impossible = shares.argmax(), bool(shares.max() > 1 + 8 * EPS)
            raise PackingNotFound(
                f"{'impossible' if impossible else 'found no packing'} at any length: the largest "
                f"ball needs a width of {self._widths(1.0)[tightest]:.12g}, and the container "
                f"has {self._sides[tightest]:.12g}",
                impossible=impossible,
            )
        return Sized(scale, space.packing(centers, kept))

    def _widths(self, share: float) -> Floats:
        """What the largest ball needs along each axis, at this share of its size."""
        return 2 * float(self.radii.max()) * share + self._gaps

    def _container(self, scale: float) -> Container:
        # Fewer digits undo the rounding of a round length on its way through a scale.
        length = float(f"{scale * self.side:.15g}")
        return resizing.with_length(self.given.container, self.axis, length)

    def _moved(self, centers: Floats, factor: float) -> Floats:
        moved, floor = np.array(centers), self._lower[self.axis]
        moved[:, self.axis] = floor + (moved[:, self.axis] - floor) * factor
        return moved
