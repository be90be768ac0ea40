"""The best value of a search against time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.typing import ColorType

from malfatti.objective import value_name
from malfatti.plot.style import checked_color, given_or_new, label_chart
from malfatti.protocols import ResultLike
from malfatti.support import checks

_SHORTEST_TIME = 1e-5  # seconds; a logarithmic axis has no zero
_LEAP = 5  # a first step this many times all later ones together is left out of view


def plot_history(
    result: ResultLike, ax: Axes | None = None, color: ColorType | None = None
) -> Axes:
    """Draw a step for each improvement. Several results on the same axes get different colours."""
    rgba = None if color is None else checked_color(color)
    ax = given_or_new(ax)
    improvements = result.history if len(result.history) else [(result.elapsed, result.value)]
    seconds, values = checks.floats("history", improvements).T
    seconds = np.maximum(np.append(seconds, max(result.elapsed, seconds[-1])), _SHORTEST_TIME)
    values = np.append(values, values[-1])
    before = ax.dataLim.frozen()
    ax.step(
        seconds,
        values,
        where="post",
        color=rgba,
        marker="o",
        markersize=3,
        markevery=slice(len(values) - 1),
        linewidth=1.2,
        label=f"seed {result.seed}",
    )
    # A search often begins with a stopgap, beside which all real progress would look flat.
    if 0 < _LEAP * (values[-1] - values[1]) < values[1] - values[0]:
        ax.dataLim.set(before)
        ax.update_datalim(np.column_stack([seconds, values])[1:])
    ax.set_xscale("log")
    ax.ticklabel_format(axis="y", useOffset=False)
    label_chart(ax, "time (s)", f"best {value_name(result.problem)}")
    return ax
