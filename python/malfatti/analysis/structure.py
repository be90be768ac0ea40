"""`structure`: what can be said of how the balls of any packing are arranged."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from malfatti.analysis.correlation import PairCorrelation, pair_correlation
from malfatti.analysis.order import BondOrder, bond_order
from malfatti.analysis.porosity import PorosityProfile, porosity_profile
from malfatti.analysis.rattlers import Backbone, Mask, backbone, isostatic_count
from malfatti.analysis.symmetry import PointGroup, point_group
from malfatti.contacts import Contacts
from malfatti.containers.container import frame_of, periods_of
from malfatti.display.text import cheap_density, facts_text, heading_of
from malfatti.errors import InputError
from malfatti.objective import is_tied
from malfatti.packing import Packing, Result
from malfatti.plot.shadows import in_range
from malfatti.support import checks
from malfatti.support.checks import Floats, Ints
from malfatti.support.json_values import json_number
from malfatti.touching import TOUCHING, Touching, checked_gap, touching

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MAX_BINS = 100_000
_MAX_ISOSTATIC_DIM = 10  # there are n (n + 1) / 2 rigid motions


def structure(packing: Packing, gap: float = TOUCHING) -> "Structure":
    """Contacts, rattlers, order and symmetry of any packing; see docs/structure.md.

    Two balls touch within `gap` times the sum of their radii, and a ball touches a wall within
    `gap` times its radius. The packing's `spacing` and `margin` are allowed for first.
    """
    return Structure(packing, gap)


class Structure:
    """Each attribute is worked out when it is first read. Balls are numbered from 0."""

    def __init__(self, packing: Packing, gap: float = TOUCHING) -> None:
        self.packing = checks.instance("packing", packing, Packing)
        self.gap = checked_gap(gap)
        if not (is_sound := in_range(packing)).all():
            raise InputError(
                f"ball {np.argmin(is_sound)} (counting from 0) has a negative radius, or a number "
                "that is not finite or is far out of range"
            )

    @cached_property
    def contacts(self) -> Contacts:
        """As `Result.contacts`, without multipliers: a row for each touching "wall" or "pair"."""
        found = self._touching
        first, second, images = found.pairs
        columns: dict[str, Any] = {
            "kind": np.repeat(["wall", "pair"], [len(found.balls), len(first)]),
            "ball": np.append(found.balls, first),
            "other": np.append(found.walls, second),
        }
        if images.shape[1]:
            columns["image"] = np.pad(images, ((len(found.balls), 0), (0, 0)))
        fields = [(name, column.dtype, column.shape[1:]) for name, column in columns.items()]
        return np.rec.fromarrays(list(columns.values()), dtype=fields)

    @cached_property
    def rattlers(self) -> tuple[int, ...]:
        """The balls that no contact force holds."""
        return tuple(np.flatnonzero(~self._held).tolist())

    @property
    def rattlers_by_count(self) -> bool:
        """Whether no forces balance, so that any n + 1 contacts pass as holding a ball."""
        return self._backbone.counted

    @cached_property
    def contact_counts(self) -> Ints:
        """For each ball, its contacts with walls and balls. Rattlers and theirs do not count."""
        (first, second, _), held = self._touching.pairs, self._held
        both = held[first] & held[second]
        ends = np.concatenate([first[both], second[both], self._touching.balls])
        return np.bincount(ends, minlength=len(held)) * held

    @property
    def coordination(self) -> float:
        """The mean of `contact_counts` over the balls that are no rattlers; 0 if there are none."""
        return float(self.contact_counts.sum() / max(self._held.sum(), 1))

    @property
    def backbone_contacts(self) -> int:
        """The number of contacts in which no rattler takes part."""
        return int(self.contact_counts.sum() + self._held[self._touching.balls].sum()) // 2

    @cached_property
    def isostatic(self) -> int | None:
        """The `backbone_contacts` that just fix balls of given ratios. None above 10 dimensions."""
        if self.packing.container.dim > _MAX_ISOSTATIC_DIM:
            return None
        return isostatic_count(self.packing, self._touching, self._held)

    @property
    def order(self) -> Floats:
        """For each ball, |ψ6| in the plane and q6 in space. NaN if it has no neighbour."""
        return checks.read_only(self._bond_order.local)

    @property
    def q6(self) -> float:
        """The order of the whole: Q6 in space, and the size of the mean ψ6 in the plane."""
        return self._bond_order.overall

    @property
    def neighbour_counts(self) -> Ints:
        """For each ball, the number of neighbours on which `order` rests."""
        return self._bond_order.neighbours

    @cached_property
    def defects(self) -> tuple[int, ...]:
        """The balls without six neighbours in the plane, or not within a crystal in space."""
        return tuple(np.flatnonzero(self._bond_order.defective).tolist())

    @property
    def symmetry(self) -> str | None:
        """The point group. None without balls, above three dimensions, or if an axis wraps."""
        return None if self._group is None else self._group.name

    def pair_correlation(self, *, reach: float | None = None, bins: int = 200) -> PairCorrelation:
        """`(distance, g)` for the centres, from 0 to `reach`; by default a few diameters."""
        bins = checks.integer("bins", bins, limit=_MAX_BINS)
        return pair_correlation(self.packing, self._centers, reach, bins)

    def porosity_profile(
        self, axis: int | str | None = None, *, reach: float | None = None, bins: int = 120
    ) -> PorosityProfile:
        """`(distance, porosity)` from the nearest wall, or in a cylinder from its side.

        With an `axis`, it is that of the cross-sections of a box or cylinder, from the lower end.
        """
        bins = checks.integer("bins", bins, limit=_MAX_BINS)
        return porosity_profile(self.packing, self._centers, axis, reach, bins)

    def plot(self, what: str | None = None, ax: "Axes | None" = None) -> "Axes | Figure":
        """A figure with all the pictures that apply, or the axes of the one that is named."""
        from malfatti.analysis.pictures import plot_structure  # Matplotlib is slow to import

        return plot_structure(self, what, ax)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, with None for what does not apply. The contacts are only counted."""
        has_order = self._has_order
        return {
            "k": len(self.packing.radii),
            "dim": self.packing.container.dim,
            "density": cheap_density(self.packing),
            "gap": self.gap,
            "pair_contacts": len(self._touching.pair_arms),
            "wall_contacts": len(self._touching.balls),
            "backbone_contacts": self.backbone_contacts,
            "isostatic": self.isostatic,
            "coordination": self.coordination,
            "symmetry": self.symmetry,
            "q6": json_number(self.q6) if has_order else None,
            "rattlers": list(self.rattlers),
            "rattlers_by_count": self.rattlers_by_count,
            "defects": list(self.defects) if has_order else None,
            "contact_counts": self.contact_counts.tolist(),
            "order": list(map(json_number, self.order.tolist())) if has_order else None,
        }

    def __repr__(self) -> str:
        packing, found = self.packing, self._touching
        k, density = len(packing.radii), cheap_density(packing)

        def share(balls: tuple[int, ...]) -> str:
            return f"{len(balls):,} ({len(balls) / k:.1%})" if balls else "none"

        facts = [("density", f"{density:.4f} (porosity {1 - density:.4f})")] if density else []
        at_walls = f" and {len(found.balls):,} with walls" if len(found.balls) else ""
        between = f"{len(found.pair_arms):,} between balls{at_walls}"
        facts += [("contacts", f"{between}, within a gap of {self.gap:g}")]
        if k and not self._held.any():
            facts += [("rattlers", "all: it is not jammed within that gap")]
        elif k:
            count = f"{self.backbone_contacts:,} contacts"
            if self.isostatic and (not isinstance(packing, Result) or is_tied(packing.problem)):
                count += f"; {self.isostatic:,} would be isostatic"
            rule = f", by the rule of {packing.container.dim + 1} contacts" * self.rattlers_by_count
            facts += [("rattlers", share(self.rattlers) + rule)]
            facts += [("coordination", f"{self.coordination:.4g} without rattlers ({count})")]
        if self._has_order and not math.isnan(self.q6):
            local, whole = ("|psi6|", "|psi6|") if packing.container.dim == 2 else ("q6", "Q6")
            mean = f"mean {local} of a ball {np.nanmean(self.order):.4f}"
            facts += [("order", f"global {whole} {self.q6:.4f}; {mean}")]
            facts += [("defects", share(self.defects))]
        if self.symmetry:
            facts += [("symmetry", self.symmetry)]
        return facts_text(f"Structure of {heading_of(packing)}", facts)

    @property
    def _has_order(self) -> bool:
        return self.packing.container.dim in (2, 3)

    @cached_property
    def _centers(self) -> Floats:
        packing = self.packing
        inside = periods_of(packing.container).wrapped(packing.centers)
        return frame_of(packing.container).to_frame(inside, packing.radii)[0]

    @cached_property
    def _touching(self) -> Touching:
        return touching(self.packing, np.arange(len(self.packing.radii)), self.gap)

    @cached_property
    def _backbone(self) -> Backbone:
        return backbone(self.packing, self._touching, self.gap)

    @property
    def _held(self) -> Mask:
        return self._backbone.held

    @cached_property
    def _bond_order(self) -> BondOrder:
        if not self._has_order:
            raise InputError(
                "bond order and defects are defined in 2 and 3 dimensions, and this packing has "
                f"{self.packing.container.dim}"
            )
        return bond_order(frame_of(self.packing.container), self._centers)

    @cached_property
    def _group(self) -> PointGroup | None:
        container = self.packing.container
        if container.dim > 3 or periods_of(container).count or not len(self.packing.radii):
            return None
        return point_group(self.packing, self._held, self.gap)
