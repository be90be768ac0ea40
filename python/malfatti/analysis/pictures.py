"""A picture for each part of a `Structure`, and a sheet of them all."""

import math
from typing import Any, Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from malfatti.analysis.correlation import PairCorrelation
from malfatti.analysis.porosity import PorosityProfile
from malfatti.analysis.symmetry import PointGroup
from malfatti.containers.container import frame_of, geometry_of
from malfatti.display.text import cheap_density, heading_of
from malfatti.errors import InputError
from malfatti.packing import Packing
from malfatti.plot import style
from malfatti.plot.packing import height_over_width
from malfatti.support import checks
from malfatti.support.checks import Floats, Ints
from malfatti.support.wording import ball_name, count

_PICTURES = (
    "contacts",
    "order",
    "defects",
    "symmetry",
    "coordination",
    "pair_correlation",
    "porosity_profile",
)
_CHARTS = _PICTURES[4:]
_MAX_SOLID = 300  # more spheres hide each other, and are shown in a slice
_PANEL = 4.4  # inches


class StructureLike(Protocol):
    packing: Packing
    gap: float

    @property
    def rattlers(self) -> tuple[int, ...]: ...
    @property
    def defects(self) -> tuple[int, ...]: ...
    @property
    def contact_counts(self) -> Ints: ...
    @property
    def neighbour_counts(self) -> Ints: ...
    @property
    def coordination(self) -> float: ...
    @property
    def order(self) -> Floats: ...
    @property
    def q6(self) -> float: ...
    @property
    def _group(self) -> PointGroup | None: ...
    def pair_correlation(self) -> PairCorrelation: ...
    def porosity_profile(self) -> PorosityProfile: ...


def plot_structure(found: StructureLike, what: str | None, ax: Axes | None) -> Axes | Figure:
    if what is None:
        if ax is not None:
            raise InputError("ax holds one picture: say which, as in plot('order', ax)")
        return _sheet(found)
    if not isinstance(what, str) or what not in _PICTURES:
        raise checks.refuse("what", what, f"one of {', '.join(map(repr, _PICTURES))}")
    return _draw(found, what, ax)


def _sheet(found: StructureLike) -> Figure:
    """Pictures of the balls above, and charts below."""
    packing, group = found.packing, found._group
    k, dim = packing.centers.shape
    skipped = {
        "order": dim not in (2, 3) or k == 0,
        "defects": dim not in (2, 3) or k == 0,
        "symmetry": group is None or group.name == "C1",
        "coordination": len(found.rattlers) == k,
        "pair_correlation": k < 2 or geometry_of(packing.container).cheap_volume is None,
        "porosity_profile": not frame_of(packing.container).walls.count,
    }
    names = [name for name in _PICTURES if not skipped.get(name)]
    rows = [[name for name in names if (name in _CHARTS) == charts] for charts in (False, True)]
    heights = [
        _PANEL * height_over_width(packing.container) + 0.7,
        0.75 * _PANEL * bool(rows[1]),
    ]
    rows = [row for row in rows if row]
    figure = style.new_figure(_PANEL * max(map(len, rows)), sum(heights))
    figure.suptitle(f"Structure of {heading_of(packing)}")
    parts: Any = figure.subfigures(len(rows), squeeze=False, height_ratios=heights[: len(rows)])
    for row, part in zip(rows, parts.flat, strict=True):
        for place, name in enumerate(row, 1):
            is_solid = dim == 3 and name not in _CHARTS and (k <= _MAX_SOLID or name == "symmetry")
            _draw(
                found,
                name,
                part.add_subplot(1, len(row), place, projection="3d" if is_solid else None),
            )
    return figure


def _draw(found: StructureLike, what: str, ax: Axes | None) -> Axes:
    return {
        "contacts": _contacts,
        "order": _order,
        "defects": _defects,
        "symmetry": _symmetry,
        "coordination": _coordination,
        "pair_correlation": _pair_correlation,
        "porosity_profile": _porosity_profile,
    }[what](found, ax)


def _is_sliced(packing: Packing, ax: Axes | None) -> bool:
    if packing.container.dim == 3 and ax is not None:
        return checks.instance("ax", ax, Axes).name != "3d"
    return packing.container.dim >= 3 and len(packing.radii) > _MAX_SOLID


def _balls(packing: Packing, ax: Axes | None, title: str, **options: Any) -> Axes:
    if _is_sliced(packing, ax):
        plane = (0, packing.container.dim - 1)
        options |= {"view": "slice", "plane": plane, "through": frame_of(packing.container).origin}
        title, options["contacts"] = f"{title}, in a slice", False
    elif packing.container.dim > 3:
        title += ", projected"
    ax = packing.plot(ax, labels=False, **options)
    ax.set_title(title, size="medium")
    return ax


def _contacts(found: StructureLike, ax: Axes | None) -> Axes:
    title, rattlers = "Contacts and rattlers", found.rattlers
    if len(rattlers) == len(found.packing.radii):
        title, rattlers = "All are loose", ()
    elif _is_sliced(found.packing, ax):
        title = "Rattlers"
    return _balls(found.packing, ax, title, contacts=True, gap=found.gap, rattlers=rattlers)


def _order(found: StructureLike, ax: Axes | None) -> Axes:
    is_flat = found.packing.container.dim == 2
    local, whole = (r"$|\psi_6|$", r"$|\psi_6|$") if is_flat else ("$q_6$", "$Q_6$")
    title = f"Bond order (global {whole} = {found.q6:.3f})"
    scale = {"color_label": local, "color_range": (0, 1) if is_flat else (0.1, 0.7)}
    return _balls(found.packing, ax, title, color=found.order, **scale)


def _defects(found: StructureLike, ax: Axes | None) -> Axes:
    kinds, defects = np.zeros(len(found.packing.radii)), list(found.defects)
    colors, labels = ["#eef1f4", style.BLUE, style.RED], ["under 6 neighbours", "over 6"]
    kinds[defects] = 1
    if found.packing.container.dim == 2:
        kinds[defects] += found.neighbour_counts[defects] > 6
    else:
        labels = ["not in a crystal"]
    title = count(len(defects), "defect")
    ax = _balls(
        found.packing,
        ax,
        title,
        color=kinds,
        color_range=(0, 2),
        cmap=ListedColormap(colors),
        colorbar=False,
    )
    if defects:
        style.legend_below(
            ax, [Patch(color=c, label=t) for c, t in zip(colors[1:], labels, strict=False)]
        )
    return ax


def _symmetry(found: StructureLike, ax: Axes | None) -> Axes:
    """Mirror lines in the plane, and the axes of the turns in space."""
    packing, group = found.packing, found._group
    if group is None:
        raise InputError(
            "a point group is found only for balls between walls, in up to three dimensions"
        )
    dim = packing.container.dim
    if dim == 3 and ax is not None and checks.instance("ax", ax, Axes).name != "3d":
        raise InputError("ax must have projection='3d' to show the symmetry of spheres")
    ax = packing.plot(ax, labels=False, rattlers=found.rattlers)
    kind = {2: ", with its mirrors" * group.name.startswith("D"), 3: ""}.get(dim, "")
    length = np.linalg.norm(np.ptp(geometry_of(packing.container).extent(), axis=0))
    ax.autoscale(False)
    lines: list[Floats] = []
    for matrix in group.matrices:
        # The operations that fix just one line are the mirrors in the plane and the turns in space.
        _, sizes, directions = np.linalg.svd(matrix - np.eye(dim))
        is_new = all(abs(line @ directions[-1]) < 1 - 1e-6 for line in lines)
        if dim > 1 and np.sum(sizes < 1e-3) == 1 and is_new:
            lines.append(directions[-1])
            ends = group.center + np.outer([-1, 1], directions[-1]) * length / (dim - 1)
            ax.plot(*ends.T, color=style.RED, linewidth=0.9, linestyle="-.", zorder=3)
    if dim == 3 and lines:
        kind = ", with its axes"
    ax.set_title(f"Symmetry {group.name}{kind}", size="medium")
    return ax


def _chart(ax: Axes | None, title: str, xlabel: str, ylabel: str) -> Axes:
    ax = style.given_or_new(ax)
    style.label_chart(ax, xlabel, ylabel)
    ax.set_title(title, size="medium")
    return ax


def _coordination(found: StructureLike, ax: Axes | None) -> Axes:
    title = f"Coordination {found.coordination:.3f} without rattlers"
    if len(found.rattlers) == len(found.packing.radii):
        title = f"Not jammed within a gap of {found.gap:g}"
    ax = _chart(
        ax, title, "contacts (0 for a rattler)", f"{ball_name(found.packing.container.dim)}s"
    )
    counts, balls = np.unique(found.contact_counts, return_counts=True)
    ax.bar(counts, balls, color=np.where(counts, style.BLUE, style.RATTLER_COLOR).tolist())
    ax.set_xlim(-1, max(counts.max(initial=0), 2 * found.packing.container.dim) + 1)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    return ax


def _pair_correlation(found: StructureLike, ax: Axes | None) -> Axes:
    distance, g = found.pair_correlation()
    ax = _chart(ax, "Pair correlation", _length("distance between centres", found), "$g$")
    # The peak at contact grows without bound as the bins narrow, and would flatten all else.
    peak = int(np.argmax(np.nan_to_num(g)))
    rest = float(np.nanmax(g[peak + 3 :], initial=0.0))
    if rest < 1 or g[peak] < 3 * rest:
        return _curve(ax, distance, g, 1.0, None)
    ax.text(distance[peak], 1.9 * rest, f"  up to {g[peak]:.3g}", va="top", size="small")
    return _curve(ax, distance, g, 1.0, 2 * rest)


def _porosity_profile(found: StructureLike, ax: Axes | None) -> Axes:
    distance, porosity = found.porosity_profile()
    ax = _chart(ax, "Porosity profile", _length("distance from the wall", found), "porosity")
    density = cheap_density(found.packing)
    _curve(ax, distance, porosity, math.nan if density is None else 1 - density, 1.02)
    if density is not None:
        ax.legend(ax.lines[-2:-1], [f"whole container: {1 - density:.3f}"], frameon=False)
    return ax


def _curve(ax: Axes, x: Floats, y: Floats, level: float, top: float | None) -> Axes:
    ax.axhline(level, color=style.GREY, linewidth=0.9, linestyle="--")
    ax.plot(x, y, color=style.BLUE, linewidth=1.3)
    ax.set(xlim=(0, x[np.isfinite(y)].max(initial=x[0]) + x[0]), ylim=(0, top))
    return ax


def _length(label: str, found: StructureLike) -> str:
    unit = found.packing.container.unit
    return f"{label} ({unit})" if unit else label
