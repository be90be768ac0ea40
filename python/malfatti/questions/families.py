"""The containers that `smallest` chooses among, each known by its scale."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from malfatti.containers import resizing
from malfatti.containers.container import Container, geometry_of, periods_of
from malfatti.errors import InputError, PackingNotFound
from malfatti.packing import Packing
from malfatti.questions.budget import Budget
from malfatti.questions.constructions import layers, rounding_in, zigzag
from malfatti.questions.first_packing import first_packing
from malfatti.questions.sizes import FitSpace
from malfatti.support.checks import Floats
from malfatti.support.rounding import EPS
from malfatti.verification import verify

_FEWEST_IN_ROWS = 100  # among fewer balls, a search soon finds what constructions do
_ROWS_PRECISION, _LAST_ROWS_PRECISION = 4e-3, 1e-4  # if a search follows, and if none does
_STRIDE = 1.25  # of a bisection, which keeps it from laying out a far larger container
_PASSING = 1 / 3  # of the inradius: smaller balls pass each other freely


class Sized(NamedTuple):
    scale: float
    packing: Packing


class Family(ABC):
    power: float  # the balls that fit grow about as this power of the scale

    def __init__(self, space: FitSpace, radii: Floats) -> None:
        self.given, self.radii = space, radii

    def space(self, scale: float) -> FitSpace | None:
        """None if there is no room at that scale."""
        try:
            space = replace(self.given, container=self._container(scale))
        except InputError:
            return None
        return space if space.has_room else None

    def carried(self, sized: Sized, space: FitSpace, scale: float) -> Packing:
        """The balls moved along with the walls, as a start."""
        centers = self._moved(sized.packing.centers, scale / sized.scale)
        return space.packing(periods_of(space.container).wrapped(centers), self.radii)

    def keeps_to_rows(self, budget: Budget) -> bool:
        """The margin has no say in it, and may leave no room at the given size."""
        return budget.keeps_to_rows(replace(self.given, margin=0.0).problem_for(self.radii))

    def constructed(self, best: Sized, low: float, budget: Budget) -> Iterator[Sized]:
        """Packings that take no search, and may be better than `best`. None is below `low`."""
        if len(self.radii) >= _FEWEST_IN_ROWS and not np.ptp(self.radii):

            def lay(space: FitSpace, radii: Floats) -> Floats | None:
                rows = first_packing(space, float(radii[0]), budget, len(radii))
                return rows.centers if len(rows.radii) == len(radii) else None

            precision = _LAST_ROWS_PRECISION if self.keeps_to_rows(budget) else _ROWS_PRECISION
            yield from self._bisected(lay, low, best.scale, precision, budget)

    @abstractmethod
    def rules_out(self, scale: float) -> bool:
        """Whether the classical inequalities prove this scale too small."""

    @property
    @abstractmethod
    def too_small(self) -> float:
        """A scale below which the largest ball does not fit alone."""

    @abstractmethod
    def ample(self, budget: Budget) -> Sized:
        """A packing at some scale, as soon as can be."""

    def _bisected(
        self,
        lay: Callable[[FitSpace, Floats], Floats | None],
        low: float,
        high: float,
        precision: float,
        budget: Budget,
    ) -> Iterator[Sized]:
        """At about the least scale at which `lay` finds centres, if that is below `high`."""
        found, stride = None, _STRIDE
        while high > low * (1 + precision) and not budget.ctrl_c.is_set():
            if budget.spent and (found is not None or high < 2 * low):
                break
            scale = min(math.sqrt(low) * math.sqrt(high), stride * low)
            space, radii = self._proxy(scale)
            if space is None or (centers := lay(space, radii)) is None:
                low, stride = scale, stride**1.5
            else:
                high, found = scale, centers
        if found is not None and (sized := self._from_proxy(high, found)) is not None:
            yield sized

    @abstractmethod
    def _proxy(self, scale: float) -> tuple[FitSpace | None, Floats]:
        """A space and radii that pose the question at this scale."""

    @abstractmethod
    def _from_proxy(self, scale: float, centers: Floats) -> Sized | None: ...

    @abstractmethod
    def _container(self, scale: float) -> Container: ...

    @abstractmethod
    def _moved(self, centers: Floats, factor: float) -> Floats: ...


class Scaled(Family):
    """The container scaled about the origin."""

    power = 1.0

    def rules_out(self, scale: float) -> bool:
        return self._shrunk(scale).rules_out(self.radii / scale)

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
        return self.to_true_size(result.centers, 1 / result.value)

    def constructed(self, best: Sized, low: float, budget: Budget) -> Iterator[Sized]:
        yield from super().constructed(best, low, budget)
        is_long = len(self.radii) >= _FEWEST_IN_ROWS
        if is_long and np.ptp(self.radii) and not periods_of(self.given.container).count:

            def lay(space: FitSpace, radii: Floats) -> Floats | None:
                return layers(space, radii, 0, budget)

            yield from self._bisected(lay, low, best.scale, 2 * _ROWS_PRECISION, budget)

    def to_true_size(self, centers: Floats, factor: float, scale: float = 1.0) -> Sized:
        """Centres in the container at `scale`, with both enlarged so that the balls fit.

        The gaps do not grow, so if there are any, `factor` must allow for them.
        """
        for extra in EPS * 4.0 ** np.arange(1, 27):  # for rounding
            enlarged = float(scale * factor * (1 + extra))
            space = replace(self.given, container=self._container(enlarged))
            moved = periods_of(space.container).wrapped(centers * (enlarged / scale))
            if np.all(space.shrunk_to_fit(moved, self.radii) >= self.radii):
                return Sized(enlarged, space.packing(moved, self.radii))
        raise PackingNotFound("the balls differ too much in size for double precision")

    def _shrunk(self, scale: float) -> FitSpace:
        """The balls and gaps shrink instead, since a new container is dear to make and to bound."""
        given = self.given
        return replace(given, spacing=given.spacing / scale, margin=given.margin / scale)

    def _proxy(self, scale: float) -> tuple[FitSpace | None, Floats]:
        space = self._shrunk(scale)
        return space if space.has_room else None, self.radii / scale

    def _from_proxy(self, scale: float, centers: Floats) -> Sized:
        return self.to_true_size(centers, scale)

    def _container(self, scale: float) -> Container:
        return resizing.scaled(self.given.container, scale)

    def _moved(self, centers: Floats, factor: float) -> Floats:
        return centers * factor


class Stretched(Family):
    """The container cut off along one axis. A box or a cylinder can also grow."""

    def __init__(self, space: FitSpace, radii: Floats, axis: int) -> None:
        super().__init__(space, radii)
        self.axis, self.power = axis, 1 / space.container.dim
        self._geometry = geometry_of(space.container)
        self._grows = resizing.can_grow(space.container, axis)
        if not self._grows and periods_of(space.container).count:
            raise InputError(
                "along must be 'z' for a periodic cylinder: only its height can change"
            )
        self._lower, self._upper = self._geometry.extent()
        self._sides = self._upper - self._lower
        self.side = float(self._sides[axis])
        # What a ball needs of each side beyond its diameter: two margins, or the spacing from its
        # own image.
        self._gaps = np.full(len(self._sides), 2 * space.margin)
        self._gaps[periods_of(space.container).axes] = space.spacing

    def rules_out(self, scale: float) -> bool:
        space = self.space(scale)
        # Cutting an outline rounds its new corners, and the ends of a round shape are inexact.
        blur = 0.0 if self._grows else rounding_in(self.given.container)
        return space is not None and space.rules_out(np.maximum(self.radii - blur, self.radii / 2))

    @property
    def too_small(self) -> float:
        width = float(self._widths(self.given.least_scale)[self.axis])
        if not self._grows:  # The true shape may begin before the extent does.
            width -= max(self._lower[self.axis] - self._geometry.cover.extent()[0][self.axis], 0)
            width = max(width - 1e-10 * self._sides.max(), EPS * self.side)
        return float(width / self.side * (1 - 8 * EPS))

    def ample(self, budget: Budget) -> Sized:
        return self._in_single_file() if self._grows else self._in_the_whole(budget)

    def constructed(self, best: Sized, low: float, budget: Budget) -> Iterator[Sized]:
        if not periods_of(self.given.container).count:
            space = replace(self.given, container=best.packing.container)
            for sized in self._laid_in(space, budget):
                best = min(best, sized, key=lambda each: each.scale)
                yield sized
        yield from super().constructed(best, low, budget)

    def used_length(self, centers: Floats) -> float:
        """From the low end to the margin beyond the last ball."""
        last = np.max(centers[:, self.axis] + self.radii)
        return float(last + self.given.margin - self._lower[self.axis])

    def _laid_in(self, space: FitSpace, budget: Budget) -> Iterator[Sized]:
        drafts = [layers(space, self.radii, self.axis, budget)]
        if np.median(self.radii) + space.spacing / 2 >= _PASSING * space.container.inradius:
            drafts.append(zigzag(space, self.radii, self.axis))
        for centers in drafts:
            if centers is not None:
                length = self.used_length(centers)
                length += rounding_in(self.given.container) * max(length / self.side, 1)
                if (sized := self._from_proxy(length / self.side, centers)) is not None:
                    yield sized

    def _in_the_whole(self, budget: Budget) -> Sized:
        given, radii = self.given, self.radii
        impossible = given.rules_out(radii)
        if given.has_room and not impossible:
            whole = Sized(1.0, given.empty())
            if (laid := next(self.constructed(whole, self.too_small, budget), None)) is not None:
                return laid
            effort = math.inf if budget.by_the_clock else 1.0
            result = budget.search(given.problem_for(radii), given.target, effort=effort)
            if (packing := given.at_true_size(result)) is not None:
                return Sized(1.0, packing)
        raise PackingNotFound(
            f"{'impossible' if impossible else 'found no packing'} even at the full length of "
            f"{self.side:.12g}, and only a box, or a cylinder along its axis, can be made longer; "
            "leave out along to scale the whole container",
            impossible=impossible,
        )

    def _in_single_file(self) -> Sized:
        """Beyond any obstacles."""
        given, radii, obstacles = self.given, self.radii, self._geometry.walls.obstacles
        floor = self._lower[self.axis]
        start = np.max(obstacles.centers[:, self.axis] + obstacles.radii, initial=floor)
        room = 2.5 * (radii + given.spacing + self._gaps[self.axis] / 2)
        scale = float(start - floor + room.sum()) / self.side
        space = replace(given, container=self._container(scale))
        centers = np.tile((self._lower + self._upper) / 2, (len(radii), 1))
        centers[:, self.axis] = start + np.cumsum(room) - room / 2
        kept = space.shrunk_to_fit(centers, radii)
        gaps: dict[str, Any] = {"spacing": given.spacing, "margin": given.margin}
        if np.all(kept >= radii) or verify(space.container, centers, radii, **gaps).ok:
            return Sized(scale, space.packing(centers, radii))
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

    def _proxy(self, scale: float) -> tuple[FitSpace | None, Floats]:
        return self.space(scale), self.radii

    def _from_proxy(self, scale: float, centers: Floats) -> Sized | None:
        space = self.space(scale)
        packing = None if space is None else space.placed(centers, self.radii)
        return None if packing is None else Sized(scale, packing)

    def _container(self, scale: float) -> Container:
        # Fewer digits undo the rounding of a round length on its way through a scale.
        length = float(f"{scale * self.side:.15g}")
        return resizing.with_length(self.given.container, self.axis, length)

    def _moved(self, centers: Floats, factor: float) -> Floats:
        moved, floor = np.array(centers), self._lower[self.axis]
        moved[:, self.axis] = floor + (moved[:, self.axis] - floor) * factor
        return moved
