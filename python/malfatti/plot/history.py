"""The best value of a search against time."""

import numpy as np
from matplotlib.axes import Axes

from malfatti.display import value_name
from malfatti.packing import Result
from malfatti.plot.style import given_or_new, label_chart

_SHORTEST_TIME = 1e-5  # seconds; a logarithmic axis has no zero


def plot_history(result: Result, ax: Axes | None = None) -> Axes:
    """Draw a step for each improvement. Several results on the same axes get different colours."""
    ax = given_or_new(ax)
    improvements = result.history if len(result.history) else [(result.elapsed, result.value)]
    seconds, values = np.transpose(improvements)
    ax.step(
        np.maximum(np.append(seconds, max(result.elapsed, seconds[-1])), _SHORTEST_TIME),
        np.append(values, values[-1]),
        where="post",
        marker="o",
        markersize=3,
        markevery=slice(len(values)),
        linewidth=1.2,
        label=f"seed {result.seed}",
    )
    ax.set_xscale("log")
    ax.ticklabel_format(axis="y", useOffset=False)
    label_chart(ax, "time (s)", f"best {value_name(result.problem)}")
    return ax
