"""In how small a container do these balls fit?

Without gaps, scaling the container is scaling the balls, and one search answers. Otherwise the
container closes in on them.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from malfatti.bounds.upper_bound import upper_bound
from malfatti.containers.container import Container
from malfatti.packing import Packing, Result
from malfatti.questions.answers.smallest import Smallest
from malfatti.questions.budget import Budget, spending
from malfatti.questions.closing import PROVEN, Closing
from malfatti.questions.families import Scaled, Sized, Stretched
from malfatti.questions.rectangle import LeastRectangle
from malfatti.questions.sizes import TOLERANCE, FitSpace, checked_radii, shaved_share
from malfatti.support import checks
from malfatti.support.paths import FilePath
from malfatti.writers.output_file import checkpoint_file, finished

_ROUNDING = 1e-12
# Of the default. The whole of `pack`'s effort gains about 0.2% more, on long lists.
_EFFORT, _PATIENCE = 0.3, 0.2


def smallest(
    container: Container,
    radii: ArrayLike,
    *,
    along: int | str | None = None,
    names: Sequence[str] | None = None,
    spacing: float = 0.0,
    margin: float = 0.0,
    tolerance: float = TOLERANCE,
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: bool = False,
    checkpoint: FilePath | None = None,
) -> Smallest:
    """The smallest copy of the container that was found to hold balls of these radii.

    It is scaled about the origin, with its obstacles; the gaps stay as given. With `along`, an axis
    such as 0 or "x", it is instead cut off at the least length. A box, or a cylinder along its
    axis, can also grow; if no length will do, `PackingNotFound` is raised. `along="xy"` frees both
    sides of a rectangle, for the least area. Only with `along` can radii be shaved. The other
    options are those of `fit`.
    """
    space, sizes = FitSpace.checked(container, spacing, margin, tolerance), checked_radii(radii)
    labels = checks.names(names, len(sizes))
    is_free = isinstance(along, str) and along == "xy"
    axis = None if along is None or is_free else checks.axis("along", along, container.dim)
    file = checkpoint_file(checkpoint, container)
    with spending("smallest", seed, iterations, time_limit, workers, progress, file) as budget:

        def improved(scale: float, packing: Callable[[], Packing]) -> None:
            budget.improved(scale, lambda: replace(packing(), names=labels))

        def report(sized: Sized) -> None:
            improved(sized.scale, lambda: sized.packing)

        if is_free:
            rectangle = LeastRectangle(space, sizes, report)
            best, lower = rectangle.run(budget), rectangle.lower
        elif axis is None and not spacing and not margin:
            best, lower = _by_one_search(Scaled(space, sizes), budget, improved)
        else:
            family = Scaled(space, sizes) if axis is None else Stretched(space, sizes, axis)
            closing = Closing(family, budget, family.ample(budget), report)
            closing.run()
            best, lower = closing.best, closing.lower
        history = budget.history
        history[-1, 1] = best.scale  # as rounding left it
        answer = Smallest(
            best.packing.container,
            best.packing.centers,
            best.packing.radii,
            spacing=spacing,
            margin=margin,
            names=labels,
            scale=best.scale,
            lower=min(lower, best.scale),
            along="xy" if is_free else axis,
            shaved=shaved_share(best.packing, sizes),
            stop=budget.stop(settled=best.scale <= lower * (1 + 2 * PROVEN)),
            elapsed=budget.elapsed,
            history=history,
        )
        return finished(answer, file, checkpoint)


def _by_one_search(
    family: Scaled, budget: Budget, improved: Callable[[float, Callable[[], Packing]], None]
) -> tuple[Sized, float]:
    problem = family.given.problem_for(family.radii)
    bound = upper_bound(problem).value
    lower = (1 - _ROUNDING) / bound
    scale = math.inf
    make: Callable[[], Sized] = partial(family.ample, budget)

    def offer(found: float, sized: Callable[[], Sized]) -> None:
        nonlocal scale, make
        if found < scale * (1 - _ROUNDING):
            scale, make = found, sized
            improved(scale, lambda: sized().packing)

    def on_best(result: Result) -> None:
        if result.value > 0:
            offer(1 / result.value, lambda: family.to_true_size(result.centers, 1 / result.value))

    nothing = Sized(math.inf, family.given.empty())
    laid = next(family.constructed(nothing, lower, budget.part(share=0.2)), None)
    start = None
    if laid is not None:
        offer(laid.scale, lambda: laid)
        if not np.ptp(family.radii):
            start = family.carried(laid, family.given, 1.0)
            start = replace(start, radii=start.radii / laid.scale)
    if laid is None or not (budget.keeps_to_rows(problem) or budget.spent):
        budget.show("searching")
        is_default = budget.iterations is None and not budget.by_the_clock
        result = budget.search(
            problem,
            bound * (1 - 1e-9),
            start,
            effort=math.inf if budget.by_the_clock else _EFFORT if is_default else 1.0,
            patience=_PATIENCE if is_default else None,
            share=0.95,
            on_best=on_best,
        )
        if result is not None:
            on_best(result)
    best = make()
    offer(best.scale, lambda: best)
    return best, lower
