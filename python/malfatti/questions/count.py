"""How many balls of one size fit?"""

from malfatti.containers.container import Container
from malfatti.errors import InputError
from malfatti.packing import Packing
from malfatti.questions.answers.count import Count
from malfatti.questions.budget import spending
from malfatti.questions.counting import Counting
from malfatti.questions.pitch import on_a_pitch
from malfatti.questions.sizes import TOLERANCE, FitSpace, shaved_share
from malfatti.support import checks
from malfatti.support.paths import FilePath
from malfatti.writers.output_file import checkpoint_file, finished


def count(
    container: Container,
    radius: float,
    *,
    pitch: str | None = None,
    spacing: float = 0.0,
    margin: float = 0.0,
    tolerance: float = TOLERANCE,
    seed: int = 0,
    iterations: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: bool = False,
    checkpoint: FilePath | None = None,
) -> Count:
    """The most balls of this radius that were found to fit, and how many at most can.

    With a `pitch`, "triangular" or "square", the circles keep to that regular pattern.

    The radius may be shaved by the relative `tolerance`, since three balls of 0.1 overfill 0.6 in
    floats. `iterations` is for each search and `time_limit` for the whole call; the other options
    are those of `Problem` and `pack`. Ctrl-C returns the best so far.
    """
    space = FitSpace.checked(container, spacing, margin, tolerance)
    radius = checks.number("radius", radius, positive=True)
    file = checkpoint_file(checkpoint, container)
    with spending("count", seed, iterations, time_limit, workers, progress, file) as budget:

        def gained(packing: Packing) -> None:
            budget.improved(len(packing.radii), lambda: packing)

        counting = Counting(space, radius, budget, space.most_balls, gained)
        if pitch is None:
            counting.construct()
        else:
            counting.best = on_a_pitch(space, radius, pitch, budget)
            gained(counting.best)
        if counting.found == space.most_balls < counting.upper:
            raise InputError(
                f"at least {space.most_balls:,} balls of radius {radius:g} fit, which is the limit "
                f"of a packing (no more than {counting.upper:.3g} can); check the units, or count "
                "in a part of the container"
            )
        if pitch is None:
            counting.climb()
        best = counting.best
        answer = Count(
            container,
            best.centers,
            best.radii,
            spacing=spacing,
            margin=margin,
            upper=counting.upper,
            pitch=pitch,
            shaved=shaved_share(best, radius),
            stop=budget.stop(settled=counting.found == counting.upper),
            elapsed=budget.elapsed,
            history=budget.history,
        )
        return finished(answer, file, checkpoint)
