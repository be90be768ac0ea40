"""A study's best value against k, and its shortfall against a table of records."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from malfatti.errors import InputError
from malfatti.objective import value_name
from malfatti.plot.style import BLUE, GREY, RED, given_or_new, label_chart
from malfatti.protocols import ResultLike

_MATCH = 1e-9  # a smaller relative shortfall matches the record
_WIDE_RANGE = 200  # of the largest k to the smallest, from which k is drawn logarithmically


class Row(ResultLike, Protocol):
    @property
    def k(self) -> int: ...
    @property
    def record(self) -> float | None: ...
    @property
    def shortfall(self) -> float | None: ...


def plot_study(rows: Sequence[Row], ax: Axes | None = None) -> Axes:
    """Draw value against k. With records, the lower part of the axes' space shows the shortfall."""
    if not rows:
        raise InputError("there is nothing to draw: the study has no packing")
    compared = [row for row in rows if row.record is not None]
    ax = given_or_new(ax, (5.5, 5.2 if compared else 3.8))
    ks = [row.k for row in rows]
    dot = float(np.clip(30 / math.sqrt(len(ks)), 1.5, 4))
    ax.plot(ks, [row.value for row in rows], "o-", color=BLUE, lw=0.8, ms=dot, label="best found")
    if ks[-1] >= _WIDE_RANGE * ks[0]:
        ax.set_xscale("log")
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    label_chart(ax, "" if compared else "$k$", value_name(rows[0].problem))
    if compared:
        records = np.array([(row.k, row.record) for row in compared])
        ax.plot(*records.T, "_", color=RED, markersize=2.5 * dot, zorder=1.9, label="record")
        ax.legend(frameon=False, fontsize="small")
        _draw_shortfall(_panel_below(ax), compared, dot)
    return ax


def _panel_below(ax: Axes) -> Axes:
    """Split the place of `ax`, as a colour bar does, so that its neighbours are not disturbed."""
    ax.tick_params(labelbottom=False)
    place = ax.get_subplotspec()
    if place is None:
        left, bottom, width, height = ax.get_position().bounds
        ax.set_position((left, bottom + 0.43 * height, width, 0.57 * height))
        return ax.figure.add_axes((left, bottom, width, 0.38 * height), sharex=ax)
    halves = place.subgridspec(2, 1, height_ratios=[3, 2])
    ax.set_subplotspec(halves[0])
    return ax.figure.add_subplot(halves[1], sharex=ax)


def _draw_shortfall(ax: Axes, rows: list[Row], dot: float) -> None:
    shortfalls = np.array([row.shortfall for row in rows], dtype=float)
    ax.axhspan(-_MATCH, _MATCH, color=GREY, alpha=0.25, linewidth=0)
    ax.plot([row.k for row in rows], shortfalls, "o", color=BLUE, markersize=dot)
    ax.set_yscale("symlog", linthresh=_MATCH, linscale=0.5)
    ax.set_ylim(4 * min(shortfalls.min(), -_MATCH), 4 * max(shortfalls.max(), 100 * _MATCH))
    lowest, highest = ax.get_ylim()
    ticks = [0, *(sign * 10.0**power for sign in (-1, 1) for power in range(-8, 1, 2))]
    ax.set_yticks(sorted(tick for tick in ticks if lowest <= tick <= highest))
    label_chart(ax, "$k$", "relative shortfall")
