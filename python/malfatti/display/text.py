"""A packing as text.

Nothing here asks for a container's volume or vertices where they are costly.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from malfatti.containers.container import geometry_of
from malfatti.display.containers import container_name
from malfatti.objective import value_name
from malfatti.protocols import PackingLike, StopReason, is_result
from malfatti.support.checks import Floats
from malfatti.support.wording import ball_label, ball_name, count, table_lines, volume_name

Facts: TypeAlias = list[tuple[str, str]]

LISTED_BALLS = 8
_LISTED_COORDINATES = 4

_STOPS = {
    "converged": "converged",
    "stalled": "stalled",
    "iterations": "iteration budget spent",
    "time_limit": "time limit reached",
    "target": "target reached",
    "bound": "upper bound reached",
    "interrupted": "interrupted",
    "patience": "patience spent without a gain",
    "callback": "ended by the callback",
}


def cheap_density(packing: PackingLike) -> float | None:
    """None where the container's volume is costly."""
    whole = geometry_of(packing.container).cheap_volume
    return packing.volume / whole if whole else None


def stop_text(stop: StopReason) -> str:
    return _STOPS[stop]


def facts_text(heading: str, facts: Facts) -> str:
    return "\n".join([heading, *table_lines(facts)])


def packing_text(
    packing: PackingLike,
    beside_value: Sequence[tuple[str, str]] = (),
    *,
    with_stop: bool = True,
    after: Sequence[tuple[str, str]] = (),
) -> str:
    """A summary and, if they are few, the balls. `beside_value` are more facts about a Result."""
    facts = [fact for fact in facts_of(packing) if with_stop or fact[0] != "stop"]
    facts[1:1] = beside_value
    facts += after
    rows = table_lines(ball_table(packing))
    return "\n".join([facts_text(heading_of(packing), facts), *([""] if rows else []), *rows])


def heading_of(packing: PackingLike) -> str:
    container = packing.container
    balls = count(len(packing.radii), ball_name(container.dim))
    return f"{balls} in {container_name(container)}"


def facts_of(packing: PackingLike) -> Facts:
    if not is_result(packing):
        return [*_sizes(packing), *_gaps(packing)]
    effort = [f"{packing.elapsed:.2f} s"]
    if packing.iterations:
        effort.insert(0, count(packing.iterations, "iteration"))
    if packing.seed is not None:
        effort.append(f"seed {packing.seed}")
    contacts = count(len(packing.contacts), "contact")
    forces = f"KKT residual {packing.kkt_residual:.1e}, {contacts}"
    if packing.polish_skipped:
        forces = "not polished to a KKT point; `refine` can do that"
    return [
        ("value", f"{packing.value:.13g} ({value_name(packing.problem)})"),
        *_sizes(packing),
        *_gaps(packing),
        ("point", f"{packing.point} ({forces})"),
        ("stop", f"{_STOPS[packing.stop]} ({', '.join(effort)})"),
    ]


def _sizes(packing: PackingLike) -> Facts:
    radii, container = packing.radii, packing.container
    if not len(radii):
        return []
    if not np.isfinite(radii).all():
        return [("radii", f"{np.count_nonzero(~np.isfinite(radii)):,} not finite")]
    volume = f"{packing.volume:.10g}"
    if (density := cheap_density(packing)) is not None:
        share = f"{100 * density:.4g}%" if density >= 1e-5 else f"{density:.3g}"
        volume += f" ({share} of the container)"
    smallest, largest = f"{radii.min():.6g}", f"{radii.max():.6g}"
    spread = smallest if smallest == largest else f"{smallest} to {largest}"
    return [(volume_name(container.dim), volume), ("radii", f"{spread} (sum {radii.sum():.10g})")]


def _gaps(packing: PackingLike) -> Facts:
    gaps = {"spacing": packing.spacing, "margin": packing.margin}
    unit = [("unit", packing.container.unit)] if packing.container.unit else []
    return [(name, f"{gap:.10g}") for name, gap in gaps.items() if gap] + unit


def ball_table(packing: PackingLike) -> list[tuple[str, str, str]]:
    if not 0 < len(packing.radii) <= LISTED_BALLS:
        return []
    rows = [
        (ball_label(packing.names, i), f"{radius:.10g}", _point(center, radius))
        for i, (center, radius) in enumerate(zip(packing.centers, packing.radii, strict=True))
    ]
    return [("ball", "radius", "centre"), *rows]


def _point(point: Floats, radius: float) -> str:
    """Rounding noise about zero, such as -2.25e-17, is shown as 0."""
    shown = ["0" if abs(x) < 1e-12 * radius else f"{x:.10g}" for x in point[:_LISTED_COORDINATES]]
    return f"({', '.join(shown)}{', ...' if len(point) > len(shown) else ''})"
