"""A benchmark's charts: targets reached and shortfall against time, and solvers compared."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from malfatti.plot.style import BLUE, GREY, INK, RED, given_or_new, label_chart, new_figure
from malfatti.support.checks import Floats

# The dashes keep the solvers apart in grey print.
_STYLES = [
    (BLUE, "-"),
    (RED, "--"),
    ("#2f8f5b", "-."),
    ("#d98a1f", ":"),
    ("#7a4fa3", (0, (5, 1, 1, 1, 1, 1))),
    (INK, (0, (1, 3))),
    (GREY, (0, (8, 2))),
]


class Compared(Protocol):
    @property
    def first(self) -> str: ...
    @property
    def second(self) -> str: ...
    @property
    def family(self) -> str | None: ...
    @property
    def difference(self) -> float: ...
    @property
    def low(self) -> float: ...
    @property
    def high(self) -> float: ...


def plot_all(
    times: Floats,
    targets: Mapping[str, Floats],
    shortfalls: Mapping[str, Floats],
    comparisons: Sequence[Compared],
) -> Figure:
    panels = 3 if comparisons else 2
    figure = new_figure(4.4 * panels, 3.8)
    plot_targets(times, targets, figure.add_subplot(1, panels, 1))
    plot_convergence(times, shortfalls, figure.add_subplot(1, panels, 2))
    if comparisons:
        plot_comparison(comparisons, figure.add_subplot(1, panels, 3))
    return figure


def plot_targets(times: Floats, curves: Mapping[str, Floats], ax: Axes | None) -> Axes:
    """Each curve has three rows: the line, and the edges of its band."""
    ax = _against_time(times, curves, ax, "targets reached, with 95% interval")
    ax.set_ylim(0, 1.02)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return ax


def plot_convergence(times: Floats, curves: Mapping[str, Floats], ax: Axes | None) -> Axes:
    ax = _against_time(times, curves, ax, "shortfall: median and quartiles")
    ax.set_yscale("log")
    return ax


def plot_comparison(rows: Sequence[Compared], ax: Axes | None) -> Axes:
    """A line for each family, with a point and its interval for each rival of the first solver."""
    ax = given_or_new(ax)
    families = sorted(dict.fromkeys(row.family for row in rows), key=lambda name: name is None)
    rivals = list(dict.fromkeys(row.second for row in rows))
    styles = itertools.islice(itertools.cycle(_STYLES), 1, None)
    for at, (rival, (color, _)) in enumerate(zip(rivals, styles, strict=False)):
        own = [row for row in rows if row.second == rival]
        offset = 0.6 * (at - (len(rivals) - 1) / 2) / len(rivals)
        places = np.array([families.index(row.family) for row in own]) + offset
        ax.hlines(places, [row.low for row in own], [row.high for row in own], color, lw=1.2)
        ax.plot([row.difference for row in own], places, "o", color=color, ms=4)
    ax.axvline(0, color=INK, linewidth=0.8)
    ax.set_yticks(range(len(families)), [_text(name or "all") for name in families])
    ax.set_ylim(len(families) - 0.5, -0.5)
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    others = rivals[0] if len(rivals) == 1 else "each other solver"
    label_chart(ax, _text(f"targets reached by {rows[0].first},\nless those by {others}"), "")
    if len(rivals) > 1:
        ax.legend(ax.lines[: len(rivals)], map(_text, rivals), frameon=False, fontsize="small")
    return ax


def _against_time(times: Floats, curves: Mapping[str, Floats], ax: Axes | None, label: str) -> Axes:
    ax, lines = given_or_new(ax), []
    for (middle, low, high), (color, dashes) in zip(curves.values(), itertools.cycle(_STYLES)):
        ax.fill_between(times, low, high, step="post", color=color, alpha=0.15, linewidth=0)
        lines += ax.step(times, middle, where="post", color=color, ls=dashes, linewidth=1.4)
    ax.set(xscale="log", xlim=(times[0], times[-1]))
    label_chart(ax, "time (s)", label)
    ax.legend(lines, [_text(name) for name in curves], frameon=False, fontsize="small")
    return ax


def _text(name: str) -> str:
    """So that Matplotlib neither reads it as mathematics nor hides it from a legend."""
    return name.replace("$", r"\$").replace("_", "\N{ZERO WIDTH SPACE}_", name.startswith("_"))
