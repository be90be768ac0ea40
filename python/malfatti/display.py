"""How a packing prints: as text in a terminal, and as HTML with a picture in a notebook.

Nothing here asks for a container's volume or vertices where they are costly.
"""

import base64
import html
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np

from malfatti.checks import Floats
from malfatti.packing import Packing, Result
from malfatti.problem import Problem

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
}


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def ball_name(dim: int) -> str:
    return {1: "interval", 2: "circle", 3: "sphere"}.get(dim, "ball")


def volume_name(dim: int) -> str:
    return {1: "length", 2: "area"}.get(dim, "volume")


def value_name(problem: Problem) -> str:
    """What the value of a problem measures."""
    weighted = np.any(problem.weights != 1)
    return {
        "volume": f"{'weighted' if weighted else 'total'} {volume_name(problem.container.dim)}",
        "radii": f"{'weighted ' if weighted else ''}sum of radii",
        "equal": "common radius",
        "scale": "scale",
    }[problem.objective]


def cheap_density(packing: Packing) -> float | None:
    """None where the container's volume is costly."""
    whole = packing.container._cheap_volume
    return packing.volume / whole if whole else None


def table_lines(rows: Sequence[Sequence[str]]) -> list[str]:
    """Aligned columns, indented to go under a heading."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def facts_text(heading: str, facts: Facts) -> str:
    return "\n".join([heading, *table_lines(facts)])


def packing_text(
    packing: Packing, beside_value: Sequence[tuple[str, str]] = (), *, with_stop: bool = True
) -> str:
    """A summary and, if they are few, the balls. `beside_value` are more facts about a Result."""
    facts = [fact for fact in _facts(packing) if with_stop or fact[0] != "stop"]
    facts[1:1] = beside_value
    rows = table_lines(_ball_table(packing))
    return "\n".join([facts_text(_heading(packing), facts), *([""] if rows else []), *rows])


def packing_html(packing: Packing) -> str:
    """The same beside a picture, which is a bitmap so that its size does not grow with k."""
    from malfatti.plot.packing import thumbnail

    heading = html.escape(_heading(packing))
    picture = base64.b64encode(thumbnail(packing)).decode()
    return (
        '<div style="display:flex;flex-wrap:wrap;gap:1.5em;align-items:center">'
        f'<img src="data:image/png;base64,{picture}" alt="{heading}" width="360">'
        f"<div><b>{heading}</b>{_html_table(_facts(packing))}"
        f"{_html_table(_ball_table(packing))}</div></div>"
    )


def _heading(packing: Packing) -> str:
    container = packing.container
    balls = count(len(packing.radii), ball_name(container.dim))
    return f"{balls} in a {container.dim}-D container with {count(len(container.b), 'wall')}"


def _facts(packing: Packing) -> Facts:
    if not isinstance(packing, Result):
        return _sizes(packing)
    effort = [f"{packing.elapsed:.2f} s"]
    if packing.iterations:
        effort.insert(0, count(packing.iterations, "iteration"))
    if packing.seed is not None:
        effort.append(f"seed {packing.seed}")
    contacts = count(len(packing.contacts), "contact")
    return [
        ("value", f"{packing.value:.13g} ({value_name(packing.problem)})"),
        *_sizes(packing),
        ("point", f"{packing.point} (KKT residual {packing.kkt_residual:.1e}, {contacts})"),
        ("stop", f"{_STOPS[packing.stop]} ({', '.join(effort)})"),
    ]


def _sizes(packing: Packing) -> Facts:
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


def _ball_table(packing: Packing) -> list[tuple[str, str, str]]:
    if not 0 < len(packing.radii) <= LISTED_BALLS:
        return []
    rows = [
        (str(i), f"{radius:.10g}", _point(center, radius))
        for i, (center, radius) in enumerate(zip(packing.centers, packing.radii, strict=True))
    ]
    return [("ball", "radius", "centre"), *rows]


def _point(point: Floats, radius: float) -> str:
    """Rounding noise about zero, such as -2.25e-17, is shown as 0."""
    shown = ["0" if abs(x) < 1e-12 * radius else f"{x:.10g}" for x in point[:_LISTED_COORDINATES]]
    return f"({', '.join(shown)}{', ...' if len(point) > len(shown) else ''})"


def _html_table(rows: Iterable[Sequence[str]]) -> str:
    cell = '<td style="text-align:left">{}</td>'
    body = "".join(
        f"<tr>{''.join(cell.format(html.escape(text)) for text in row)}</tr>" for row in rows
    )
    return f"<table>{body}</table>" if body else ""
