"""On how few sheets do these parts fit?"""

import itertools
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from malfatti.containers.container import Container, geometry_of, refuse_periodic
from malfatti.errors import InputError
from malfatti.questions.answers.nest import Nest
from malfatti.questions.budget import Budget, spending
from malfatti.questions.compact import compact
from malfatti.questions.fit import PartsList
from malfatti.questions.placement import Placement
from malfatti.questions.sheets import Nesting
from malfatti.questions.sizes import TOLERANCE, FitSpace
from malfatti.support import checks
from malfatti.support.paths import FilePath
from malfatti.writers.output_file import checkpoint_file

_MOST_STOCK = 10_000
_FINISHING_SHARE = 0.1  # of a time limit, for the last sheets
_CHECKPOINT_SECONDS = 20


def nest(
    stock: Container | Sequence[Container],
    radii: ArrayLike,
    *,
    names: Sequence[str] | None = None,
    groups: Iterable[object] | None = None,
    spacing: float = 0.0,
    margin: float = 0.0,
    tolerance: float = TOLERANCE,
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: bool = False,
    checkpoint: FilePath | None = None,
) -> Nest:
    """Place all the parts on the fewest sheets found, with a number below which none can.

    `stock` is one container, of which there are as many as needed, or a list of sheets and offcuts,
    each of which is used at most once. Parts of different `groups`, such as thicknesses, never
    share a sheet. The last sheet of each group is compacted along its longest side. `checkpoint` is
    a name for `Nest.save`. The other options are those of `fit`.
    """
    spaces = _checked_stock(stock, spacing, margin, tolerance)
    listed = PartsList.checked(radii, names)
    labels = _checked_groups(groups, len(listed.radii))
    checkpoint_file(checkpoint, spaces[0].container)  # refuses it before the search
    with spending("nest", seed, iterations, time_limit, workers, progress) as budget:
        job = _Job(spaces, isinstance(stock, Container), listed, labels, budget, checkpoint)
        whole = budget.seconds
        budget.seconds *= 1 - _FINISHING_SHARE
        job.search()
        stop = budget.stop(settled=job.settled)
        budget.seconds = whole
        answer = replace(
            job.answer(finished=True), stop="interrupted" if budget.ctrl_c.is_set() else stop
        )
        job.save(answer)
        return answer


class _Job:
    def __init__(
        self,
        spaces: list[FitSpace],
        is_endless: bool,
        listed: PartsList,
        labels: tuple[str, ...] | None,
        budget: Budget,
        checkpoint: FilePath | None,
    ) -> None:
        self._listed, self._labels, self._budget = listed, labels, budget
        self._checkpoint, self._saved_at = checkpoint, 0.0
        self._is_endless = is_endless
        self._history: list[tuple[float, int]] = []
        largest_first = sorted(range(len(spaces)), key=lambda i: -_size(spaces[i].container))
        self._stock = {i: spaces[i] for i in largest_first}
        members: dict[str, list[int]] = {}
        for part, label in enumerate(labels or [""] * len(listed.radii)):
            members.setdefault(label, []).append(part)
        self._groups = {
            label: Nesting(self._stock, is_endless, listed.radii, np.array(parts), self._gained)
            for label, parts in members.items()
        }

    @property
    def settled(self) -> bool:
        return all(group.settled for group in self._groups.values())

    def search(self) -> None:
        budget = self._budget
        for group in self._with_their_stock():
            group.begin(budget)
        for left, group in zip(itertools.count(len(self._groups), -1), self._with_their_stock()):
            group.improve(budget.part(share=1 / left))
        round_ = 0
        while budget.by_the_clock and not budget.spent and not self.settled:
            round_ += 1
            for left, group in zip(
                itertools.count(len(self._groups), -1), self._with_their_stock()
            ):
                part = budget.part(share=1 / left)
                part.seed = budget.next_seed()
                group.improve_further(part, min(round_, 40))

    def answer(self, *, finished: bool) -> Nest:
        listed, budget = self._listed, self._budget
        sheets, stock, labels = [], [], []
        nothing = np.empty(0, np.int64)
        for label, group in zip(self._groups, self._with_their_stock(), strict=True):
            if finished:
                group.use_smallest_last(budget.part(share=0.5 / len(self._groups)))
            for sheet in group.sheets:
                packing, axis, remnant = sheet.packing, None, None
                if finished and sheet is group.sheets[-1]:
                    space = self._stock[sheet.stock]
                    axis = int(np.ptp(geometry_of(space.container).extent(), axis=0).argmax())
                    packing, remnant = compact(
                        space, packing, axis, budget.part(share=1 / len(self._groups))
                    )
                found = Placement(sheet.parts, packing)
                sheets.append(listed.answer(found, budget, nothing, compact=axis, remnant=remnant))
                stock.append(sheet.stock)
                labels.append(label)
        placed = np.concatenate([nothing, *(sheet.placed for sheet in sheets)])
        left_out = np.delete(np.arange(len(listed.radii)), placed)
        return Nest(
            sheets=tuple(sheets),
            stock=tuple(stock),
            groups=None if self._labels is None else tuple(labels),
            left_out=left_out,
            left_out_names=listed.names_of(left_out),
            left_out_radii=listed.radii[left_out],
            lower=sum(group.lower for group in self._groups.values()),
            stop="interrupted",
            elapsed=budget.elapsed,
            history=np.reshape(self._history, (-1, 2)).astype(np.float64),
        )

    def save(self, answer: Nest) -> None:
        if self._checkpoint is not None:
            try:
                answer.save(self._checkpoint)
            except InputError as error:
                warnings.warn(str(error), stacklevel=3)
        self._saved_at = self._budget.elapsed

    def _with_their_stock(self) -> Iterable[Nesting]:
        """Each group in turn, with the sheets that the others do not use."""
        for group in self._groups.values():
            others = (each for each in self._groups.values() if each is not group)
            taken = set() if self._is_endless else {s.stock for each in others for s in each.sheets}
            group.stock = {i: space for i, space in self._stock.items() if i not in taken}
            yield group

    def _gained(self) -> None:
        sheets, budget = sum(len(group.sheets) for group in self._groups.values()), self._budget
        is_whole = all(group.sheets for group in self._groups.values())
        if is_whole and (not self._history or sheets != self._history[-1][1]):
            self._history.append((budget.elapsed, sheets))
        budget.show(f"{sheets:,} sheets")
        is_due = budget.elapsed > (self._saved_at + _CHECKPOINT_SECONDS if self._saved_at else 0)
        if self._checkpoint is not None and is_due:
            self.save(self.answer(finished=False))


def _size(container: Container) -> float:
    geometry = geometry_of(container)
    return geometry.cheap_volume or float(np.prod(np.ptp(geometry.extent(), axis=0)))


def _checked_stock(
    stock: object, spacing: float, margin: float, tolerance: float
) -> list[FitSpace]:
    listed = list(stock) if isinstance(stock, Iterable) else [stock]
    if not 0 < len(listed) <= _MOST_STOCK:
        raise InputError(f"stock must be a container, or a list of 1 to {_MOST_STOCK:,} of them")
    containers = [checks.instance("stock", each, Container) for each in listed]
    for container in containers:
        refuse_periodic(container, "nest")
    if len({each.dim for each in containers}) > 1:
        raise InputError("the containers of the stock differ in dimension")
    if len(units := {each.unit for each in containers} - {None}) > 1:
        raise InputError(
            f"the stock is in several units, {' and '.join(sorted(map(str, units)))}; "
            "read_container(..., unit=) converts them"
        )
    return [FitSpace.checked(each, spacing, margin, tolerance) for each in containers]


def _checked_groups(groups: Iterable[object] | None, k: int) -> tuple[str, ...] | None:
    if groups is None:
        return None
    given = list(groups) if isinstance(groups, Iterable) and not isinstance(groups, str) else []
    if len(given) != k:
        raise checks.refuse("groups", groups, f"{k} labels, one for each radius")
    # 6 and 6.0 are one thickness.
    return checks.names([f"{x:.15g}" if isinstance(x, float) else str(x) for x in given], k)
