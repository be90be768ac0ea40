"""`malfatti paper`"""

from typing import TYPE_CHECKING, Annotated, Any

import malfatti as mf
from malfatti.cli import options as opt
from malfatti.cli.files import check_outputs, deliver
from malfatti.cli.report import Exit, bound_text
from malfatti.display import count, table_lines
from malfatti.paper import CASES, TRIANGLES, Case, Comparison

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
        opt.option(opt.SEARCH, "N", "Sweep the paper's weights and all those in steps of 1/N."),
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
    grid = mf.weight_grid(3, divisions).tolist()
    check_outputs(pictures=(plot,))
    sweeps: dict[int, mf.Sweep] = {}
    comparisons: list[Comparison] = []
    for example in TRIANGLES:
        cases = [case for case in CASES if case.example == example]
        weights = [case.weights for case in cases] + grid
        done = sweeps[example] = mf.sweep(
            cases[0].problem.container, 3, weights, seed=seed, workers=workers, progress=True
        )
        if done.interrupted:
            raise KeyboardInterrupt
        if done.failures:
            raise mf.PackingNotFound(f"a search of the sweep failed: {done.failures[0].error}")
        comparisons += map(_compare, cases, done.rows)
    deliver(
        as_json,
        lambda: _text(sweeps, comparisons),
        lambda: _fields(sweeps, comparisons),
        pictures=((plot, lambda: _draw(comparisons)),),
    )
    return Exit.DONE


def _compare(case: Case, best: mf.Result) -> Comparison:
    problem, printed = case.problem, case.packing
    solved = mf.solve_kkt(problem, printed.centers, printed.radii)
    return Comparison(
        case,
        printed_gap=mf.dual_gap(problem, printed.centers, printed.radii),
        solved=solved,
        solved_gap=mf.dual_gap(problem, solved.centers, solved.radii),
        best=best,
    )


def _text(sweeps: dict[int, mf.Sweep], comparisons: list[Comparison]) -> str:
    lines = [_HEADING]
    for example, done in sweeps.items():
        rows = [_cells(each) for each in comparisons if each.case.example == example]
        accepted = sum(row.accepted for row in done.rows)
        bound = mf.upper_bound(mf.Problem(done.container, done.k))
        lines += [
            f"\nExample {example}: the triangle {', '.join(map(str, TRIANGLES[example]))}",
            *table_lines([_COLUMNS, *rows]),
            f"  Swept {count(len(done.rows), 'weight vector')}; the dual gap accepts {accepted:,}.",
            f"  Largest area found  {done.best.volume:.7f}",
            f"  Upper bound         {bound_text(bound, done.best.volume)}",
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


def _fields(sweeps: dict[int, mf.Sweep], comparisons: list[Comparison]) -> dict[str, Any]:
    return {
        "cases": [each.to_dict() for each in comparisons],
        "sweeps": [
            {"example": example, "vertices": TRIANGLES[example], **done.to_dict()}
            for example, done in sweeps.items()
        ],
    }


def _draw(comparisons: list[Comparison]) -> "Figure":
    from malfatti.plot.paper import plot_paper

    return plot_paper(comparisons)
