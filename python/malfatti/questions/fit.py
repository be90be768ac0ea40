"""Do these balls fit? And if not, which of them?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.container import Container, refuse_periodic
from malfatti.questions import compact as compaction
from malfatti.questions.answers.fit import Fit
from malfatti.questions.budget import Budget, spending
from malfatti.questions.placement import Placement, place
from malfatti.questions.sizes import TOLERANCE, FitSpace, checked_radii, shaved_share
from malfatti.support import checks
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats, Ints
from malfatti.support.paths import FilePath
from malfatti.writers.output_file import checkpoint_file, finished

_COMPACTING_SHARE = 0.25  # of a time limit, at least


@dataclass(frozen=True)
class PartsList:
    """What was asked for. `values` is None if parts are worth their volume."""

    radii: Floats
    names: tuple[str, ...] | None
    values: Floats | None = None

    @staticmethod
    def checked(radii: ArrayLike, names: object, values: ArrayLike | None = None) -> "PartsList":
        sizes = checked_radii(radii)
        worth = None if values is None else _checked_values(values, len(sizes))
        return PartsList(sizes, checks.names(names, len(sizes)), worth)

    def names_of(self, parts: Ints) -> tuple[str, ...] | None:
        return self.names and tuple(self.names[i] for i in parts)

    def worth(self, dim: int) -> Floats:
        """Volumes are relative here, since true ones may overflow in high dimension."""
        return (self.radii / self.radii.max()) ** dim if self.values is None else self.values

    def value_of(self, parts: Ints, dim: int) -> float:
        gains = ball_volumes(self.radii[parts], dim) if self.values is None else self.values[parts]
        return math.fsum(gains.tolist())

    def answer(self, found: Placement, budget: Budget, left_out: Ints, **fields: Any) -> Fit:
        packing, as_given = found.packing, np.argsort(found.parts)
        placed = found.parts[as_given]
        return Fit(
            packing.container,
            packing.centers[as_given],
            packing.radii[as_given],
            spacing=packing.spacing,
            margin=packing.margin,
            names=self.names_of(placed),
            placed=placed,
            left_out=left_out,
            left_out_names=self.names_of(left_out),
            left_out_radii=self.radii[left_out],
            impossible=found.impossible,
            value=self.value_of(placed, packing.container.dim),
            shaved=shaved_share(packing, self.radii[found.parts]),
            stop=budget.stop(settled=not len(left_out) and fields.get("compact") is None),
            elapsed=budget.elapsed,
            **fields,
        )


def fit(
    container: Container,
    radii: ArrayLike,
    *,
    values: ArrayLike | None = None,
    names: Sequence[str] | None = None,
    compact: int | str | None = None,
    spacing: float = 0.0,
    margin: float = 0.0,
    tolerance: float = TOLERANCE,
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: bool = False,
    checkpoint: FilePath | None = None,
) -> Fit:
    """Place balls of these radii: all, or else the subset of largest volume or `values`.

    `names` follow the parts into pictures and files. `compact`, an axis such as "x", pushes the
    parts to its low end, to leave the longest remnant. The other options are those of `count`.
    """
    space = FitSpace.checked(container, spacing, margin, tolerance)
    listed, dim = PartsList.checked(radii, names, values), container.dim
    axis = None if compact is None else checks.axis("compact", compact, dim)
    if axis is not None:
        refuse_periodic(container, "compact")
    file = checkpoint_file(checkpoint, container)
    with spending("fit", seed, iterations, time_limit, workers, progress, file) as budget:

        def gained(found: Placement) -> None:
            budget.improved(
                listed.value_of(found.parts, dim),
                lambda: replace(found.packing, names=listed.names_of(found.parts)),
            )

        whole = budget.seconds
        budget.seconds *= 1 if axis is None else 1 - _COMPACTING_SHARE
        found, remnant = place(space, listed.radii, listed.worth(dim), budget, gained), None
        if axis is not None:
            budget.seconds = whole
            packing, remnant = compaction.compact(space, found.packing, axis, budget)
            found = found._replace(packing=packing)
        left_out = np.delete(np.arange(len(listed.radii)), found.parts)
        answer = listed.answer(
            found, budget, left_out, history=budget.history, compact=axis, remnant=remnant
        )
        return finished(answer, file, checkpoint)


def _checked_values(given: ArrayLike, k: int) -> Floats:
    values = np.atleast_1d(checks.floats("values", given))
    if values.shape != (k,) or np.any(values < 0):
        raise checks.refuse("values", values, f"{k} non-negative numbers, one for each radius")
    if math.isinf(sum(values.tolist())):
        raise checks.refuse("values", values, "small enough for their sum to be a float")
    return values
