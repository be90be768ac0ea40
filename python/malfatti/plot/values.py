"""Colours that stand for a value of each ball, and the bar that explains them."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize, is_color_like
from matplotlib.ticker import MaxNLocator

from malfatti.errors import InputError
from malfatti.plot.style import GREY
from malfatti.support import checks
from malfatti.support.checks import Floats

_MAX_STEPS = 20  # whole numbers that get a colour each
_WIDE = 0.45  # height over width, below which the bar goes underneath


def ball_values(color: object, k: int, has_scale: bool) -> Floats | None:
    """None if `color` is meant as one colour. Three or four numbers may be, unless `has_scale`."""
    if color is None or isinstance(color, str) or (is_color_like(color) and not has_scale):
        return None
    rule = f"a Matplotlib colour, or {k:,} numbers, one a ball"
    try:
        values = checks.floats("color", color, finite=False)
    except InputError:
        raise checks.refuse("color", color, rule) from None
    if values.shape != (k,):
        raise checks.refuse("color", color, rule)
    return np.where(np.isfinite(values), values, np.nan)


class ColorScale:
    def __init__(self, values: Floats, cmap: str | Colormap | None, limits: object) -> None:
        try:
            colors = colormaps.get_cmap("viridis" if cmap is None else cmap)
        except (TypeError, ValueError):
            raise checks.refuse("cmap", cmap, "a Matplotlib colour map or its name") from None
        known = values[~np.isnan(values)]
        low, high = (known.min(), known.max()) if len(known) else (0.0, 1.0)
        self._whole = limits is None and high - low < _MAX_STEPS and not np.any(known % 1)
        if limits is not None:
            ends = checks.floats("color_range", limits)
            if ends.shape != (2,) or ends[0] >= ends[1]:
                raise checks.refuse("color_range", limits, "two rising numbers")
            low, high = ends
        elif self._whole:
            colors, low, high = colors.resampled(int(high - low) + 1), low - 0.5, high + 0.5
        elif high - low <= 1e-9 * abs(high):  # Rounding noise must not look like a pattern.
            low, high = low - 0.05 * abs(low), high + 0.05 * abs(high)
        self._scale = ScalarMappable(Normalize(low, high), colors.with_extremes(bad=GREY))
        self.colors: Floats = self._scale.to_rgba(values)

    def draw_bar(self, ax: Axes, label: str | None, height_over_width: float) -> None:
        if ax.name == "3d":  # The labels of the third axis stand outside the axes.
            place = ax.inset_axes((1.1, 0.2, 0.035, 0.6))
        elif height_over_width < _WIDE:
            place = None
        else:
            place = ax.inset_axes((1.03, 0.1, 0.035 * max(1.0, height_over_width), 0.8))
        ax.figure.colorbar(
            self._scale,
            cax=place,
            ax=ax,
            orientation="horizontal" if place is None else "vertical",
            label=label or "",
            ticks=MaxNLocator(integer=True, min_n_ticks=1) if self._whole else None,
        )
