"""The search of `nest`, for parts that may share sheets.

Sheets are filled one after another: greedily for a first answer, and then as `fit` would. Then each
sheet trades parts with the emptiest one, until that is empty or the trading gains too little.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from malfatti.bounds.upper_bound import upper_bound
from malfatti.packing import Packing
from malfatti.questions.budget import Budget
from malfatti.questions.placement import Placement, place
from malfatti.questions.sizes import FitSpace
from malfatti.questions.subsets import Selection
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats, Ints

# A part is worth its volume to this power. Above 1, large parts go first, and leave for the last
# sheets the small ones, which fit anywhere.
_LARGE_FIRST = 1.1
# For all sheets together, in that of one `fit`; likewise for a round of trading.
_QUICK_EFFORT = 4.0
_MOST_QUICK_EFFORT = 0.4  # for one sheet
_MOST_TRADERS = 40  # sheets in one round
_MOST_ROUNDS = 8
_PATIENCE = 8  # rounds, in which the last one's gain would have to empty the sheet
_MOST_SHEETS_FITTED = 8  # with the whole effort of `fit`
_DENSER = 1.04  # than the fullest sheet, which that effort might reach
_FEW_PARTS = 40
_BOUNDED_SIZES = 40


class Sheet(NamedTuple):
    stock: int
    parts: Ints
    packing: Packing


class Nesting:
    """`sheets` are the fewest found for these `parts`, which index `radii`.

    `stock` has the sheets that may be used, the largest first: each once, or else the only one
    again and again. `on_gain` is called whenever `sheets` is better.
    """

    def __init__(
        self,
        stock: dict[int, FitSpace],
        is_endless: bool,
        radii: Floats,
        parts: Ints,
        on_gain: Callable[[], None],
    ) -> None:
        self.stock, self._is_endless, self._on_gain = stock, is_endless, on_gain
        self._radii, self._parts = radii, parts
        self._whole_stock = list(stock.values())  # Other groups may take some of `stock`.
        self._volumes = (radii / radii.max()) ** self._whole_stock[0].container.dim
        self.sheets: list[Sheet] = []
        self._lower = (0, 0)  # for so many placed parts

    @property
    def lower(self) -> int:
        """No fewer sheets of the stock can hold the parts that are placed."""
        placed = self._placed(self.sheets)
        if self._lower[0] != len(placed):
            fewest = fewest_sheets(self._whole_stock, self._is_endless, self._radii[placed])
            self._lower = len(placed), fewest
        return self._lower[1]

    def begin(self, budget: Budget) -> None:
        self._offer(self._in_turn(budget.part(effort=0), _LARGE_FIRST))

    def improve(self, budget: Budget) -> None:
        effort = min(_QUICK_EFFORT / max(len(self.sheets), 1), _MOST_QUICK_EFFORT)
        if self._is_open(budget):
            self._offer(self._in_turn(budget.part(share=0.6, effort=effort), _LARGE_FIRST))
        self._trade(budget, effort)
        if self._is_open(budget) and self._may_gain_by_fit():
            self._offer(self._in_turn(budget.part(), 1.0))
            self._trade(budget, effort)

    def improve_further(self, budget: Budget, round_: int) -> None:
        """With an effort that doubles from round to round."""
        effort = 2**round_ * min(_QUICK_EFFORT / max(len(self.sheets), 1), _MOST_QUICK_EFFORT)
        if round_ % 2 == 0 and self._is_open(budget):
            self._offer(self._in_turn(budget.part(share=0.6, effort=effort), _LARGE_FIRST))
        self._trade(budget, effort)

    def use_smallest_last(self, budget: Budget) -> None:
        """The last sheet's parts may fit on an offcut, which saves a larger sheet."""
        if self._is_endless or not self.sheets:
            return
        last, used = self.sheets[-1], {sheet.stock for sheet in self.sheets}
        smaller = list(self.stock)[list(self.stock).index(last.stock) + 1 :]
        for stock in reversed(smaller):
            radii, space = self._radii[last.parts], self.stock[stock]
            if (
                budget.spent
                or stock in used
                or space == self.stock[last.stock]
                or space.rules_out(radii)
            ):
                continue
            found = place(space, radii, self._volumes[last.parts], budget.part(effort=0.25))
            if len(found.parts) == len(radii):
                self.sheets[-1] = Sheet(stock, last.parts[found.parts], found.packing)
                return

    @property
    def settled(self) -> bool:
        return len(self.sheets) <= self.lower and not len(self._spare_parts())

    def _is_open(self, budget: Budget) -> bool:
        return not budget.spent and not self.settled

    def _spare_parts(self) -> Ints:
        """Those left out that some sheet could hold."""
        largest = max((space.largest_radius for space in self.stock.values()), default=0.0)
        left = np.setdiff1d(self._parts, self._placed(self.sheets))
        return left[self._radii[left] <= largest]

    def _may_gain_by_fit(self) -> bool:
        loads = [self._volumes[sheet.parts].sum() for sheet in self.sheets]
        is_near = sum(loads) <= (len(loads) - 1) * max(loads, default=0) * _DENSER
        is_short = len(self._parts) <= _FEW_PARTS
        return is_short or (
            len(loads) <= _MOST_SHEETS_FITTED and (is_near or len(self._spare_parts()) > 0)
        )

    def _in_turn(self, budget: Budget, power: float) -> list[Sheet]:
        sheets: list[Sheet] = []
        left = self._parts
        for stock in itertools.cycle(self.stock) if self._is_endless else self.stock:
            if not len(left) or (budget.spent and (sheets or budget.effort)):
                break
            share = 1 / max(len(self.sheets) - len(sheets), 1) if budget.effort else 1
            values = self._volumes[left] ** power
            found = place(self.stock[stock], self._radii[left], values, budget.part(share=share))
            if not len(found.parts) and self._is_endless:
                break
            for parts in self._copies(left, found):
                sheets.append(Sheet(stock, parts, found.packing))
            left = np.setdiff1d(self._parts, self._placed(sheets), assume_unique=True)
        return sheets

    def _copies(self, left: Ints, found: Placement) -> Iterator[Ints]:
        """The parts of this sheet, and of as many more with the same layout as the list allows."""
        if not len(found.parts):
            return
        by_size = left[np.argsort(self._radii[left], kind="stable")]
        sizes, wanted = self._radii[by_size], self._radii[left[found.parts]]
        first, ends = (np.searchsorted(sizes, wanted, side) for side in ("left", "right"))
        order = np.argsort(first, kind="stable")
        rank = np.empty_like(first)
        rank[order] = np.arange(len(first)) - np.searchsorted(first[order], first[order])
        each = np.bincount(first)[first]
        for copy in range(int(((ends - first) // each).min()) if self._is_endless else 1):
            yield by_size[first + copy * each + rank]

    def _trade(self, budget: Budget, effort: float) -> None:
        random = np.random.default_rng(budget.next_seed())
        for round_ in range(_MOST_ROUNDS):
            if not self._is_open(budget):
                return
            sheets, pool = list(self.sheets), self._spare_parts()
            emptied = sheets.pop() if not len(pool) else None
            pool = pool if emptied is None else emptied.parts
            before = self._volumes[pool].sum()
            traders = random.permutation(len(sheets))[:_MOST_TRADERS]
            for at in traders:
                if len(pool) and not budget.spent:
                    part = budget.part(effort=effort * len(sheets) / len(traders))
                    part.seed = budget.next_seed()
                    sheets[at], pool = self._traded(
                        sheets[at], pool, part, (_LARGE_FIRST, 1.0)[round_ % 2]
                    )
            if emptied is not None and len(pool):
                space, radii = self.stock[emptied.stock], self._radii[pool]
                found = place(
                    space, radii, self._volumes[pool], budget.part(effort=_MOST_QUICK_EFFORT)
                )
                sheets.append(Sheet(emptied.stock, pool[found.parts], found.packing))
            self._offer(sheets)
            left = self._volumes[pool].sum()
            if left > _PATIENCE * (before - left) and round_ % 2:
                return

    def _traded(self, sheet: Sheet, pool: Ints, budget: Budget, power: float) -> tuple[Sheet, Ints]:
        """The sheet with the best of its own parts and the pool's, and the pool with the others."""
        space, both = self.stock[sheet.stock], np.append(sheet.parts, pool)
        order = np.argsort(-self._radii[both], kind="stable")
        parts = both[order]
        selection = Selection(space, self._radii[parts], self._volumes[parts] ** power, budget)
        selection.keep(np.argsort(order)[: len(sheet.parts)], sheet.packing)
        selection.top_up()
        selection.anneal()
        return Sheet(sheet.stock, parts[selection.chosen], selection.packing), np.delete(
            parts, selection.chosen
        )

    def _offer(self, sheets: list[Sheet]) -> None:
        """More volume placed is better, then fewer sheets, and then less on the emptiest."""

        def rank(some: list[Sheet]) -> tuple[float, int, float]:
            last = self._volumes[some[-1].parts].sum() if some else 0.0
            return -math.fsum(self._volumes[self._placed(some)].tolist()), len(some), last

        sheets = sorted(sheets, key=lambda sheet: -self._volumes[sheet.parts].sum())
        if rank(sheets) < rank(self.sheets):
            self.sheets = sheets
            self._on_gain()

    @staticmethod
    def _placed(sheets: list[Sheet]) -> Ints:
        return np.concatenate([np.empty(0, np.int64), *(sheet.parts for sheet in sheets)])


def fewest_sheets(stock: Sequence[FitSpace], is_endless: bool, radii: Floats) -> int:
    """A lower bound, by the parts' volume, and by the number of those above each size."""
    stock = [space for space in stock if space.has_room]
    if not len(radii) or not stock:
        return 0

    def needed(amount: float, capacities: Callable[[FitSpace], float]) -> int:
        known = {space: capacities(space) for space in set(stock)}
        held = np.cumsum(sorted((known[space] for space in stock), reverse=True))
        if is_endless:
            return math.ceil(amount / held[0] * (1 - 1e-12)) if held[0] else 1
        return 1 + int(np.count_nonzero(held * (1 + 1e-12) < amount))

    # Balls that are padded by half the spacing are disjoint, and may take that from the margin.
    pad = min(stock[0].spacing / 2, stock[0].margin)
    padded = radii * stock[0].least_scale + pad

    def volume_held(space: FitSpace) -> float:
        bare = replace(space, spacing=0.0, margin=(space.margin - pad) * (1 - 1e-12))
        return upper_bound(bare.problem(len(radii), max_radius=padded.max())).value

    bounds = [needed(float(ball_volumes(padded, stock[0].container.dim).sum()), volume_held)]
    sizes = np.unique(radii)
    for size in sizes[:: math.ceil(len(sizes) / _BOUNDED_SIZES)].tolist():
        count = int(np.count_nonzero(radii >= size))
        bounds.append(needed(count, partial(_most_held, radius=size)))
    return max(bounds)


def _most_held(space: FitSpace, radius: float) -> int:
    return math.floor(min(space.capacity(radius), 1e18))
