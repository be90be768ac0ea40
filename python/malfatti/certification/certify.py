"""`certify`: try the packing as it is, and if it is not stationary, as `refine` polishes it."""

import time
from dataclasses import replace
from fractions import Fraction

import numpy as np

from malfatti.certification import deadline
from malfatti.certification.ascent import GAIN, Ascent, off_the_saddle, refined
from malfatti.certification.attempt import Proven, Unproven, attempt
from malfatti.certification.certificate import Certificate
from malfatti.certification.decimals import exactly, floats, power_of_ten, rounded
from malfatti.certification.newton import Balance
from malfatti.certification.statement import statement
from malfatti.containers.container import Container, geometry_of, refuse_periodic
from malfatti.errors import InputError
from malfatti.feasibility.shrinking import pull_inside, shrink_for
from malfatti.objective import is_tied, value_at
from malfatti.packing import Packing, Result
from malfatti.problem import Problem
from malfatti.support import checks
from malfatti.support.checks import Floats
from malfatti.verification import verify

_MAX_DIGITS = 1_000
_MAX_NUMBERS = 50_000  # of centres and radii; a sparse factorisation cannot be interrupted
_BOUND_DIGITS = 5  # more than those of the value
_ROUNDING = 0.01  # of the typical radius: a gap or overlap that a file's few digits may explain
_FAR = 0.1  # likewise: a move that no rounding explains
_LEVEL = power_of_ten(-15)  # a relative gain along a slide that rounding may explain
_SADDLE = (
    "It is a saddle, not a local maximum: the forces balance, but the contacts can buckle. "
    "Pushed that way, refine climbs"
)
_LEAP = "Undecided: its contacts can buckle, but only after a long push that way does refine climb"
_UNBALANCED = "It is not stationary: no forces on its contacts balance the objective."


def certify(
    result: Packing,
    *,
    digits: int = 30,
    problem: Problem | None = None,
    time_limit: float | None = None,
) -> Certificate:
    """Solve a packing's contact equations to `digits` digits, and prove it a local maximum.

    `problem` says what is to be maximised; a `Result` brings its own. The coordinates may be
    rounded. After `time_limit` seconds the packing is left undecided. docs/certificates.md says
    exactly what is proven.
    """
    started = time.perf_counter()
    digits = checks.integer("digits", digits, limit=_MAX_DIGITS)
    seconds = checks.time_limit(time_limit)
    problem = _problem_of(checks.instance("result", result, Packing), problem)
    centers, radii = checks.balls(result.centers, result.radii, problem.container.dim, problem.k)
    given = Packing(
        problem.container,
        centers,
        radii,
        spacing=problem.spacing,
        margin=problem.margin,
        names=result.names,
    )
    blank = Certificate(problem=problem, digits=digits, packing=given, reason="")
    try:
        with deadline.after(seconds):
            found = _decided(blank)
    except deadline.OutOfTime:
        found = replace(blank, reason=f"Undecided: the time limit of {seconds:g} s was reached.")
    return replace(found, elapsed=time.perf_counter() - started)


def refuse_to_certify_periodic(container: Container) -> None:
    refuse_periodic(container, "certify", "refine gives a KKT point, and verify an exact verdict")


def _problem_of(packing: Packing, problem: Problem | None) -> Problem:
    refuse_to_certify_periodic(packing.container)
    if problem is None:
        if not isinstance(packing, Result):
            raise InputError(
                "this packing does not say what is to be maximised; add "
                "problem=Problem(container, k, objective)"
            )
        problem = packing.problem
    walls = geometry_of(checks.instance("problem", problem, Problem).container).walls
    if walls != geometry_of(packing.container).walls:
        raise InputError("the problem has another container than the packing")
    if not walls.are_only("planes", "rounds", "obstacles"):
        raise InputError(
            "certify does not take an outline; it takes polytopes, balls, cylinders and their "
            "intersections, with or without obstacles"
        )
    if (numbers := problem.k * (walls.dim + 1)) > _MAX_NUMBERS:
        raise InputError(
            f"certify takes at most {_MAX_NUMBERS:,} coordinates and radii, and this packing has "
            f"{numbers:,}"
        )
    return problem


def _decided(blank: Certificate) -> Certificate:
    problem, centers, radii = blank.problem, blank.packing.centers, blank.packing.radii
    report = verify(
        problem.container, centers, radii, spacing=problem.spacing, margin=problem.margin
    )
    if not report.ok and report.violations[0].size > _ROUNDING * radii.max():
        cause = report.hint or report.violations[0]
        return replace(blank, reason=f"It is not feasible, by more than rounding: {cause}.")

    outcome = _attempt(blank, centers, np.maximum(radii, 0.0))
    if outcome is not None and (decided := _conclusive(blank, outcome)) is not None:
        return decided
    if (polished := refined(problem, centers, radii)) is None:
        return replace(blank, reason="No packing within the radius bounds was found near it.")
    second = _attempt(blank, polished.centers, polished.radii)
    slid = isinstance(second, Proven) and _slid_up_a_slope(blank.packing, second)
    balance = None if second is None else second.balance
    if not slid and _is_the_same(blank.packing, polished, balance):
        if second is not None and (decided := _conclusive(blank, second)) is not None:
            return decided
        outcome = outcome or second
    elif polished.value > value_at(problem, radii) * (1 + GAIN):
        step = np.column_stack([polished.centers - centers, polished.radii - radii])
        cause = _UNBALANCED if outcome is None or slid else _why_undecided(outcome, polished)
        return _improvable(blank, f"{cause} From there, refine climbs", Ascent(step, polished))
    elif outcome is None:
        cause = "It breaks the problem's constraints by more than rounding: refine falls from it"
        return replace(blank, reason=f"{cause} to {polished.value:.13g}.")
    return replace(blank, reason=_why_undecided(outcome, polished))


def _attempt(blank: Certificate, centers: Floats, radii: Floats) -> Proven | Unproven | None:
    problem = blank.problem
    worthless = not (
        value_at(problem, radii) if is_tied(problem) else radii[problem.weights > 0].any()
    )
    return None if worthless else attempt(problem, centers, radii, blank.digits)


def _conclusive(blank: Certificate, outcome: Proven | Unproven) -> Certificate | None:
    if isinstance(outcome, Proven):
        # The gap has one digit, so this leaves room to round the bounds outward.
        if outcome.gap >= power_of_ten(-blank.digits) or _slid_up_a_slope(blank.packing, outcome):
            return None
        return _certified(blank, outcome)
    if outcome.rising is None:
        return None
    if (ascent := off_the_saddle(outcome.balance, outcome.rising, blank.packing)) is None:
        return None
    return _improvable(blank, _LEAP if ascent.leapt else _SADDLE, ascent)


def _slid_up_a_slope(given: Packing, proven: Proven) -> bool:
    """A solver then stopped at an arbitrary place, far from the packing and from the top."""
    return proven.slides and proven.gap > _LEVEL and _is_far(given, proven)


def _is_far(given: Packing, proven: Proven) -> bool:
    return _largest_move(given, proven) > _FAR * float(given.radii.max())


def _largest_move(given: Packing, proven: Proven) -> float:
    moves = np.abs(floats(proven.table) - np.column_stack([given.centers, given.radii]))
    moves[proven.balance.rattlers, :-1] = 0.0
    return float(moves.max())


@exactly
def _is_the_same(given: Packing, polished: Result, balance: Balance | None) -> bool:
    """Whether the polished packing's contacts were there already. It may have turned or slid."""
    if balance is None:
        return bool(np.abs(polished.radii - given.radii).max() <= _ROUNDING * given.radii.max())
    gaps = balance.contacts.functions.values(balance.unknowns.vector(given.centers, given.radii))
    return bool(np.abs(floats(gaps)).max() <= _ROUNDING)


def _improvable(blank: Certificate, cause: str, ascent: Ascent) -> Certificate:
    start = value_at(blank.problem, blank.packing.radii)
    return replace(
        blank,
        reason=f"{cause} to {ascent.improved.value:.13g}, up from {start:.13g}.",
        direction=ascent.direction,
        improved=replace(ascent.improved, names=blank.packing.names),
    )


def _why_undecided(outcome: Proven | Unproven | None, polished: Result) -> str:
    if isinstance(outcome, Proven) and (digits := -outcome.gap.adjusted() - 1) > 0:
        return (
            f"It can be certified only if {digits} digits or fewer are asked for. Beyond them its "
            "contacts contradict each other, as they do in a regular polygon that is rounded to "
            "floats."
        )
    if polished.point == "degenerate":
        cause = f"ball {np.argmin(polished.radii)} has shrunk to a point"
    elif isinstance(outcome, Unproven):
        cause = outcome.reason
    else:
        cause = "no forces were found that balance on its contacts"
    return f"Undecided: {cause}."


@exactly
def _certified(blank: Certificate, proven: Proven) -> Certificate:
    given, digits = blank.packing, blank.digits
    table, rattlers = floats(proven.table), proven.balance.rattlers
    moved = _largest_move(given, proven)
    remark = f"This is not the packing as given: a ball moved by {moved:.3g}. "
    value = rounded((proven.lower + proven.upper) / Fraction(2), digits, "ROUND_HALF_EVEN")
    return replace(
        blank,
        certified=True,
        strict=proven.distance is not None,
        reason=remark * _is_far(given, proven) + statement(proven),
        value=value.quantize(power_of_ten(value.adjusted() - digits + 1)),
        lower=rounded(proven.lower, digits + _BOUND_DIGITS, "ROUND_FLOOR"),
        upper=rounded(proven.upper, digits + _BOUND_DIGITS, "ROUND_CEILING"),
        neighbourhood=proven.radius,
        centers=tuple(map(tuple, proven.table[:, :-1])),
        radii=tuple(proven.table[:, -1]),
        rattlers=tuple(rattlers.tolist()),
        contacts=len(proven.balance.forces),
        moved=moved,
        packing=_in_floats(blank.problem, given, table),
    )


def _in_floats(problem: Problem, given: Packing, table: Floats) -> Packing:
    """Strictly feasible again, as every packing that is returned."""
    centers = pull_inside(given.container, table[:, :-1], given.margin)
    radii = shrink_for(problem, centers, table[:, -1])
    if radii.min() < 0:
        # Balls of radius 0 that keep a spacing have nothing to give, and must move.
        moved = refined(problem, centers, table[:, -1]) or given
        centers, radii = moved.centers, moved.radii
    return replace(given, centers=centers, radii=radii)
