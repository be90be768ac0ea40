"""`malfatti paper`"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.report import Exit, bound_text
from malfatti.experiments.paper.cases import TRIANGLES, Comparison, compare
from malfatti.support.wording import count, table_lines

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEADING = "Enkhbat and Battur (2021): three circles in a triangle, with the weighted area F"
_COLUMNS = (
    "case",
    "weights",
    "printed area",
    "F there",
    "best F found",
    "its area",
    "printed point",
)


def paper(
    divisions: Annotated[
        int,
        opt.option(opt.SEARCH, "N", "Also sweep all weights in steps of 1/N."),
    ] = 10,
    seed: opt.Seed = 0,
    workers: opt.Workers = None,
    plot: opt.Plot = None,
    as_json: opt.Json = False,
) -> Exit:
    """Print our results beside the paper's five cases.

    The paper is Enkhbat and Battur, "Multi-objective Optimization Approach to Malfatti's Problem"
    (2021). --plot draws the counterparts of its two figures.

    Example: `malfatti paper --plot figures.pdf`
    """
    grid = mf.weight_grid(3, divisions)
    check_outputs(pictures=(plot,))
    comparisons = compare(seed=seed, workers=workers)
    sweeps: dict[int, mf.Sweep] = {}
    for example, vertices in TRIANGLES.items():
        triangle = mf.Polytope.from_vertices(vertices)
        sweeps[example] = mf.sweep(triangle, 3, grid, seed=seed, workers=workers, progress=True)
        if sweeps[example].interrupted:
            raise KeyboardInterrupt
    deliver(
        as_json,
        lambda: _text(sweeps, comparisons),
        lambda: _fields(sweeps, comparisons),
        pictures=((plot, lambda: _draw(comparisons)),),
    )
    return Exit.of(yes=not any(done.failures for done in sweeps.values()))


def _text(sweeps: dict[int, mf.Sweep], comparisons: Sequence[Comparison]) -> str:
    lines = [_HEADING]
    for example, done in sweeps.items():
        own = [each for each in comparisons if each.case.example == example]
        area = max(row.volume for row in (*done.rows, *(each.best for each in own)))
        vectors = count(len(done.rows) + len(done.failures), "weight vector")
        accepted = sum(row.accepted for row in done.rows)
        bound = mf.upper_bound(mf.Problem(done.container, done.k))
        lines += [
            f"\nExample {example}: the triangle {', '.join(map(str, TRIANGLES[example]))}",
            *table_lines([_COLUMNS, *map(_cells, own)]),
            f"  Sweep               {vectors}, of which the dual gap accepts {accepted:,}",
            f"  Largest area found  {area:.7f}",
            f"  Upper bound         {bound_text(bound, area)}",
        ]
    lines.append(
        "\nA stationary point is printed to four decimals, so its circles may overlap a little.\n"
        '"F there" is at the exact KKT point beside it, which need not be the optimum.'
    )
    return "\n".join(lines)


def _cells(comparison: Comparison) -> list[str]:
    case, best, printed = comparison.case, comparison.best, comparison.printed_gap
    stationary = comparison.stationary
    return [
        case.name,
        " ".join(map(str, case.weights)),
        str(case.area),
        f"{comparison.solved.value if stationary else printed.value:.6f}",
        f"{best.value:.6f}",
        f"{best.volume:.7f}",
        "stationary" if stationary else f"not stationary: gap {printed.gap:.6f}",
    ]


def _fields(sweeps: dict[int, mf.Sweep], comparisons: Sequence[Comparison]) -> dict[str, Any]:
    return {
        "cases": [each.to_dict() for each in comparisons],
        "sweeps": [
            {"example": example, "vertices": TRIANGLES[example], **done.to_dict()}
            for example, done in sweeps.items()
        ],
    }


def _draw(comparisons: Sequence[Comparison]) -> "Figure":
    from malfatti.experiments.paper.figures import plot_paper

    return plot_paper(comparisons)
