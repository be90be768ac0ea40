"""Random balls at their true size."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from malfatti.beds.runs import Run, warn_of_crystals
from malfatti.beds.sieve import Sieve
from malfatti.beds.size_laws import Distribution, is_law, radii_filling
from malfatti.bounds.upper_bound import upper_bound
from malfatti.compiled import _core
from malfatti.containers.container import Container, geometry_of, periods_of, remembering
from malfatti.display.text import cheap_density, packing_text, stop_text
from malfatti.errors import InputError, PackingNotFound
from malfatti.packing import Packing
from malfatti.problem import Problem, most_balls
from malfatti.protocols import StopReason
from malfatti.search.core_problem import CoreProblem
from malfatti.space import Space
from malfatti.support import checks
from malfatti.support.ball_volume import ball_volumes
from malfatti.support.checks import Floats
from malfatti.support.wording import ball_name, count, rounded_down
from malfatti.writers import packing_json

_ALLOWANCES = 2  # one for the way back to the user's units, and one for a check in floats
_WITHIN_REACH = 0.985  # of the density at which they jam, which varies with the seed


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Bed(Packing):
    """A strictly feasible random packing. Its balls have their true sizes, in the order given.

    `stop` is "target" if all are placed. After Ctrl-C it is "interrupted", and `left_out` balls
    that still overlapped are missing.
    """

    stop: StopReason
    left_out: int
    seed: int
    elapsed: float

    @property
    def porosity(self) -> float:
        return 1 - self.density

    def to_dict(self) -> dict[str, Any]:
        """With the saved format, so that `load` reads it as a packing."""
        fields = {name: getattr(self, name) for name in ("stop", "left_out", "seed", "elapsed")}
        return fields | {"density": cheap_density(self)} | packing_json.to_dict(self)

    def __repr__(self) -> str:
        density = cheap_density(self)
        ended = (
            f"{stop_text(self.stop)}, {self.left_out:,} left out" if self.left_out else "all placed"
        )
        facts = [] if density is None else [("porosity", f"{1 - density:.5g}")]
        stop = "stop", f"{ended} ({self.elapsed:.2f} s, seed {self.seed})"
        return packing_text(self, after=[*facts, stop])


def bed(
    container: Container,
    radii: ArrayLike | Distribution | Sieve,
    *,
    density: float | None = None,
    slowness: float = 0.0,
    spacing: float = 0.0,
    margin: float = 0.0,
    seed: int = 0,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> Bed:
    """A random packing of balls at their true size.

    Either `radii` is a list, all of which are placed. Or, with `density`, it is one radius, a SciPy
    distribution of radii or a `Sieve`, of which so many are taken as fill that share.

    Raises `PackingNotFound`, which says what can be reached, if the balls jam first; `slowness`, as
    in `jam`, gets a little further. It does so too after `time_limit` seconds, and its `.packing`
    then holds the balls that were placed. Ctrl-C returns those. `workers` change no bit.
    """
    run = Run.checked(seed, slowness, time_limit, workers)
    checks.instance("container", container, Container)
    sizes = _sizes(container, radii, density, run.seed)
    if isinstance(radii, Sieve) and container.unit is None:
        container = remembering(container, unit=radii.unit)
    problem = Space(container, spacing, margin).problem(len(sizes), "scale", ratios=sizes)
    _check_largest(problem)
    core = CoreProblem(problem)
    size = float(sizes.max()) / core.frame.scale
    with run.watched("bed", progress) as watch:
        centers, kept, jamming_size, stop = _core.bed(
            core.compiled,
            size,
            _ALLOWANCES * core.allowance,
            run.seed,
            run.slowness,
            run.seconds - run.elapsed,
            run.workers,
            watch,
        )
        placed = kept > 0
        left_out = len(sizes) - int(placed.sum())
        laid = Bed(
            container,
            periods_of(container).wrapped(core.frame.to_user(centers, kept)[0][placed]),
            sizes[placed],
            spacing=spacing,
            margin=margin,
            stop=stop if left_out or stop == "interrupted" else "target",
            left_out=left_out,
            seed=run.seed,
            elapsed=run.elapsed,
        )
    if not left_out or stop == "interrupted":
        warn_of_crystals(laid)
        return laid
    if stop == "converged":
        raise _jammed(problem, max(jamming_size / size, 0.0))
    reached = "" if (share := cheap_density(laid)) is None else f", a density of {share:.4g}"
    raise PackingNotFound(
        f"the time limit came with {len(laid.radii):,} of {len(sizes):,} balls placed{reached}",
        packing=laid,
    )


def _sizes(container: Container, radii: object, density: float | None, seed: int) -> Floats:
    if density is not None:
        if not 0 < checks.number("density", density) < 1:
            raise checks.refuse("density", density, "a share between 0 and 1, as in 0.6")
        return radii_filling(radii, container, float(density), seed)
    if is_law(radii) or np.ndim(checks.floats("radii", radii)) == 0:
        raise InputError("give a density, as in density=0.6, or a list with a radius for each ball")
    return checks.radii("radii", radii, most_balls(container.dim))


def _check_largest(problem: Problem) -> None:
    geometry, largest = geometry_of(problem.container), float(problem.ratios.max())
    periods = geometry.walls.periods
    between_walls = geometry.widest_margin if periods.count else geometry.cover.frame.scale
    room = min(between_walls - problem.margin, (periods.shortest - problem.spacing) / 2)
    if largest > room * (1 + 1e-9):
        raise PackingNotFound(
            f"impossible: the largest ball has the radius {largest:.10g}, and there is room for "
            f"no more than {max(room, 0):.10g}",
            impossible=True,
        )


def _jammed(problem: Problem, scale: float) -> PackingNotFound:
    """The balls jam at about `scale` times their size."""
    dim, whole = problem.container.dim, geometry_of(problem.container).cheap_volume
    impossible = upper_bound(problem).value < 1
    balls = count(problem.k, ball_name(dim))
    if whole:
        asked = float(ball_volumes(problem.ratios, dim).sum()) / whole
        # Fewer balls of the true size keep the same spacing, so the padded ones set the density.
        pad = problem.spacing / 2
        padded = [ball_volumes(problem.ratios * each + pad, dim).sum() for each in (scale, 1)]
        reached = asked * float(padded[0] / padded[1])
        within = rounded_down(_WITHIN_REACH * min(reached, asked), 2)
        what = (
            f"a density of {asked:.3g} (porosity {1 - asked:.3g}): at random they jam at about "
            f"{reached:.3g}, so ask for {within} or less"
        )
    else:
        what = f"their true size: at random they jam at about {scale:.3g} of it"
    if impossible:
        return PackingNotFound(f"impossible: {balls} cannot reach {what}", impossible=True)
    return PackingNotFound(
        f"found no bed of {balls} with {what}. A slowness of 10 gains about 1%, and `count` and "
        "`fit` make denser, ordered packings"
    )
