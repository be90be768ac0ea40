"""The five cases of the paper, beside what this package makes of them.

The triangles, weights, points and areas are those printed in section 5 of R. Enkhbat and G. Battur,
"Multi-objective Optimization Approach to Malfatti's Problem" (2021),
doi:10.21638/11701/spbu31.2021.07. They are only compared with: no search starts from them.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from malfatti.containers.polytope import Polytope
from malfatti.experiments.sweep.weighted_sums import sweep
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.stationarity.dual_gap import DualGap, dual_gap
from malfatti.stationarity.solve_kkt import solve_kkt

TRIANGLES = {1: ((2, 2), (4, 19), (24, 8)), 2: ((0, 0), (3, 4), (8, 6))}


@dataclass(frozen=True)
class Case:
    """One printed result. `drawn` marks the best of each example, which has a figure."""

    example: int
    number: int
    weights: tuple[float, float, float]
    circles: tuple[tuple[float, float, float], ...]  # x, y, r
    area: float
    drawn: bool = False

    @property
    def name(self) -> str:
        return f"{self.example}.{self.number}"

    @property
    def problem(self) -> Problem:
        return Problem(Polytope.from_vertices(TRIANGLES[self.example]), 3, weights=self.weights)

    @property
    def packing(self) -> Packing:
        """The printed circles. Rounded to four decimals, they may overlap."""
        circles = np.array(self.circles)
        return Packing(self.problem.container, circles[:, :2], circles[:, 2])


CASES = (
    Case(1, 1, (0.3, 0.3, 0.4),
         ((13.1056, 9.2948, 4.1157), (6.8259, 13.5107, 3.4479), (6.0172, 6.6659, 3.4445)),
         area=127.8364),
    Case(1, 2, (0.4, 0.3, 0.3),
         ((8.7285, 9.8150, 5.7693), (3.9008, 4.2078, 1.6299), (17.0607, 8.8247, 2.6215)),
         area=134.5031, drawn=True),
    Case(1, 3, (0.5, 0.1, 0.4),
         ((5.3397, 16.3977, 1.6345), (4.1585, 14.3885, 0.6962), (8.7285, 9.8150, 5.7693)),
         area=114.4831),
    Case(2, 1, (0.5, 0.1, 0.4),
         ((3.4339, 3.4339, 0.6868), (2.5830, 2.5830, 0.5166), (4.4925, 4.0288, 0.5276)),
         area=3.1948, drawn=True),
    Case(2, 2, (0.5, 0.3, 0.2),
         ((4.7580, 4.1776, 0.4595), (2.4100, 2.4096, 0.4298), (3.3006, 3.2845, 0.5857)),
         area=2.3214),
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Comparison:
    """A printed case and our results for it. `.value` is the weighted F, `.volume` the area."""

    case: Case
    printed_gap: DualGap  # of the point as printed
    solved: Result  # by `solve_kkt` from the printed point
    solved_gap: DualGap
    best: Result  # our sweep's row for the same weights

    @property
    def stationary(self) -> bool:
        """Whether the printed point is an accepted KKT point, to within its four decimals."""
        printed = self.case.packing
        moves = np.append(self.solved.centers - printed.centers, self.solved.radii - printed.radii)
        return self.solved_gap.accepted and bool(np.abs(moves).max() < 1e-3)

    def to_dict(self) -> dict[str, Any]:
        return {
            "case": self.case.name,
            "weights": list(self.case.weights),
            "stationary": self.stationary,
            "printed": _circles(self.case.packing)
            | _verdict(self.printed_gap)
            | {"volume": self.case.area},
            "solved": _circles(self.solved) | _verdict(self.solved_gap),
            "best": _circles(self.best) | {"value": self.best.value},
        }


def compare(*, seed: int = 0, workers: int | None = None) -> tuple[Comparison, ...]:
    """Sweep each triangle over the paper's weights, and solve and test each printed point."""
    comparisons = []
    for example in TRIANGLES:
        cases = [case for case in CASES if case.example == example]
        weights = [case.weights for case in cases]
        swept = sweep(cases[0].problem.container, 3, weights, seed=seed, workers=workers)
        if swept.interrupted:
            raise KeyboardInterrupt
        if swept.failures:
            raise RuntimeError(f"the sweep of example {example} failed: {swept.failures[0].error}")
        comparisons += [_compare(case, row) for case, row in zip(cases, swept.rows, strict=True)]
    return tuple(comparisons)


def _compare(case: Case, best: Result) -> Comparison:
    problem, printed = case.problem, case.packing
    solved = solve_kkt(problem, printed.centers, printed.radii)
    return Comparison(
        case,
        printed_gap=dual_gap(problem, printed.centers, printed.radii),
        solved=solved,
        solved_gap=dual_gap(problem, solved.centers, solved.radii),
        best=best,
    )


def _circles(packing: Packing) -> dict[str, Any]:
    return {
        "centers": packing.centers.tolist(),
        "radii": packing.radii.tolist(),
        "volume": packing.volume,
    }


def _verdict(gap: DualGap) -> dict[str, Any]:
    return {"value": gap.value, "gap": gap.gap, "feasible": gap.feasible, "accepted": gap.accepted}
