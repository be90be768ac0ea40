"""The counterparts of the two figures of Enkhbat and Battur (2021)."""

from collections.abc import Iterable

from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch

from malfatti.experiments.paper.cases import Comparison
from malfatti.plot.packing import plot_packing
from malfatti.plot.style import INK, ONE_SIZE_COLOR, RED, new_figure


def plot_paper(comparisons: Iterable[Comparison]) -> Figure:
    """Our best packing for the weights of each figure, under the circles that the paper prints."""
    drawn = [each for each in comparisons if each.case.drawn]
    figure = new_figure(4.8 * len(drawn), 4.5)
    printed = {"fill": False, "edgecolor": RED, "linestyle": (0, (4, 3)), "linewidth": 1.2}
    for place, comparison in enumerate(drawn, start=1):
        case, best = comparison.case, comparison.best
        ax = plot_packing(best, figure.add_subplot(1, len(drawn), place), color=ONE_SIZE_COLOR)
        for x, y, r in case.circles:
            ax.add_patch(Circle((x, y), r, zorder=3)).update(printed)
        # A printed area above the optimum would puzzle without its reason.
        excess = case.area > best.volume and not comparison.printed_gap.feasible
        ax.set_anchor("N")
        ax.set_title(
            f"Figure {case.example}: $\\alpha$ = {case.weights}\n"
            f"area {best.volume:.7f} found, {case.area} printed{' (overlapping)' * excess}",
            size="medium",
        )
    keys = [Patch(facecolor=ONE_SIZE_COLOR, edgecolor=INK, linewidth=0.6), Patch()]
    keys[1].update(printed)
    labels = ["best found", "printed by Enkhbat and Battur (2021)"]
    figure.legend(keys, labels, loc="outside lower center", ncols=2, frameon=False)
    return figure
