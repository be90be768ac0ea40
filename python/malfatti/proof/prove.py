"""Proofs of optimality, by branch and prune. The method is described in docs/bounds.md."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from malfatti.containers.container import Container, geometry_of, refuse_periodic
from malfatti.errors import InputError, PackingNotFound
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.proof.bound_lowering import BoundLowering, ProofBudget, hard_limits, relative_gap
from malfatti.search.checkpoints import Checkpoints
from malfatti.support import checks, interrupts
from malfatti.support.paths import FilePath
from malfatti.support.progress import progress_bar
from malfatti.writers.output_file import checkpoint_file
from malfatti.writers.packing_json import to_dict

ProofStop: TypeAlias = Literal["proved", "time_limit", "interrupted", "stalled", "too_large"]

_MIN_GAP = 1e-9
_REASONS = {
    "time_limit": "the time ran out",
    "stalled": "floating point cannot tell whether the balls fit",
    "too_large": "there are too many balls to try",
}


@dataclass(frozen=True, eq=False, repr=False)
class Proof:
    """`packing` is worth `lower`, and no packing is worth more than `upper`, rounding included.

    `stop` is "proved" if they are within the gap that was asked for. Otherwise it is "time_limit",
    "interrupted", "stalled" (floating point cannot resolve the rest) or "too_large" (no tree was
    tried). `nodes` counts the boxes examined.
    """

    packing: Result
    upper: float
    stop: ProofStop
    nodes: int
    elapsed: float

    @property
    def lower(self) -> float:
        return self.packing.value

    @property
    def proved(self) -> bool:
        return self.stop == "proved"

    @property
    def gap(self) -> float:
        """The relative gap reached: upper / lower - 1."""
        return relative_gap(self.lower, self.upper)

    def __repr__(self) -> str:
        verdict = "proved" if self.proved else f"not proved ({self.stop})"
        return (
            f"<Proof: {verdict}, lower={self.lower!r}, upper={self.upper!r}, "
            f"gap={self.gap:.3g}, nodes={self.nodes}>"
        )

    def to_dict(self) -> dict[str, Any]:
        names = "lower", "upper", "gap", "proved", "stop", "nodes", "elapsed"
        return {name: getattr(self, name) for name in names} | {"packing": to_dict(self.packing)}


def can_prove_in(container: Container) -> bool:
    return geometry_of(container).walls.are_only("planes", "rounds", "obstacles")


def prove(
    problem: Problem,
    *,
    gap: float = 1e-4,
    time_limit: float | None = None,
    workers: int | None = None,
    start: Packing | None = None,
    progress: bool = False,
    checkpoint: FilePath | None = None,
) -> Proof:
    """Find a packing and prove that none is worth more than 1 + `gap` times as much.

    With free radii the work grows about tenfold with each ball; equal balls go much further. On a
    time limit or Ctrl-C the result holds the valid bound reached so far. `start` replaces the
    initial search; it is refined, and improved on if the tree finds better. `checkpoint` is as in
    `pack`.

    Raises `PackingNotFound` if no packing keeps `min_radius` and `spacing`, and says whether that
    is proven. The container may be anything but an outline or a periodic one.
    """
    checks.instance("problem", problem, Problem)
    refuse_periodic(problem.container, "prove", "upper_bound gives a bound that holds in one")
    if not can_prove_in(problem.container):
        raise InputError(
            "prove cannot take an outline: its walls must be planes, round walls or round "
            "obstacles. Give a convex shape as a Polytope; upper_bound takes any container"
        )
    if not _MIN_GAP <= checks.number("gap", gap) <= 1:
        raise checks.refuse("gap", gap, f"a relative gap between {_MIN_GAP:g} and 1")
    if start is not None:
        k, dim = checks.instance("start", start, Packing).centers.shape
        if (k, dim) != (problem.k, problem.container.dim):
            raise InputError(
                f"start must hold k = {problem.k} balls in {problem.container.dim} dimensions, "
                f"got {k} in {dim}"
            )
    budget = ProofBudget(checks.time_limit(time_limit), checks.workers(workers))
    file = checkpoint_file(checkpoint, problem.container)
    lowering = BoundLowering(problem, float(gap), budget)
    checkpoints = None if file is None else Checkpoints(file, problem)

    with interrupts.held() as ctrl_c, progress_bar(progress, "prove") as show:

        def tick() -> None:
            if ctrl_c.is_set():  # one that a search held, and had no packing to report it with
                raise KeyboardInterrupt
            show(*lowering.progress())
            if checkpoints is not None and (best := lowering.best) is not None:
                checkpoints.offer(best.value, lambda: best, budget.remaining)

        budget.tick = tick
        stop: ProofStop = "too_large" if lowering.too_large else "stalled"
        try:
            with interrupts.allowed():
                lowering.begin(start, file)
                lowering.finish()
        except KeyboardInterrupt:
            stop = "interrupted"
        except TimeoutError:
            stop = "time_limit"

        if lowering.best is None:
            if ctrl_c.is_set() or stop == "interrupted":
                raise KeyboardInterrupt
            raise PackingNotFound(
                f"found no packing that keeps {hard_limits(problem)}; "
                f"that is not proven impossible, as {_REASONS[stop]}"
            )
        if file is not None and file is not checkpoint:
            file.save_or_warn(lowering.best)
        if lowering.proved or ctrl_c.is_set():
            stop = "proved" if lowering.proved else "interrupted"
        return Proof(lowering.best, lowering.upper, stop, budget.nodes, budget.elapsed)
