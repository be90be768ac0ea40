"""The measures of COCO (Hansen and others, 2021), with intervals by bootstrap.

The instances are taken as fixed and the seeds as random. So an interval says what other seeds would
give on the same instances, and the bootstrap draws the runs of each instance apart from the rest.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from malfatti.support.checks import Floats

_TARGETS = 10.0 ** (-np.arange(8, 37) / 4)  # shortfalls from 1e-2 to 1e-9, four to a decade
_RESAMPLES = 2000


class Estimate(NamedTuple):
    """A value with its 95% interval, whose ends are NaN if some instance has only one run."""

    value: float
    low: float
    high: float


def targets_down_to(tolerance: float) -> Floats:
    """A run ends at its tolerance, so no finer target is fair."""
    return (
        _TARGETS[tolerance * (1 - 1e-9) <= _TARGETS]
        if tolerance < _TARGETS[0]
        else np.array([tolerance])
    )


def seconds_to(history: Floats, values: Floats) -> Floats:
    """When a run first reached each value; infinite if it never did."""
    return np.append(history[:, 0], math.inf)[np.searchsorted(history[:, 1], values)]


def value_at_times(history: Floats, times: Floats) -> Floats:
    """The best value so far; 0 before the first packing."""
    return np.append(0.0, history[:, 1])[np.searchsorted(history[:, 0], times, side="right")]


def expected_running_time(seconds_to_target: Floats, time_limit: float) -> float:
    """The time that restarts with new seeds would take to reach the target.

    A run that missed counts with the whole time limit, so that giving up early gains nothing.
    """
    reached = np.isfinite(seconds_to_target)
    spent = np.where(reached, seconds_to_target, time_limit).sum()
    return float(spent / reached.sum()) if reached.any() else math.inf


def mean_and_draws(groups: Sequence[Floats], seed: int = 0) -> tuple[Floats, Floats]:
    """The mean over the groups of each one's mean over its rows, and its bootstrap distribution.

    With few seeds a plain bootstrap is too narrow. So it draws n - 1 of n rows, which gives the
    unbiased variance, and is widened by the ratio of Student's quantile to the normal one.
    """
    from scipy.special import ndtri, stdtrit

    random = np.random.default_rng(seed)
    mean = np.mean([group.mean(axis=0) for group in groups], axis=0)
    draws = np.zeros((_RESAMPLES, *mean.shape))
    for group in groups:
        if (n := len(group)) < 2:
            return mean, draws + math.nan
        draws += random.multinomial(n - 1, np.full(n, 1 / n), _RESAMPLES) @ group / (n - 1)
    freedom = sum(len(group) - 1 for group in groups)
    return mean, mean + (draws / len(groups) - mean) * stdtrit(freedom, 0.975) / ndtri(0.975)


def interval(draws: Floats, least: float = 0.0) -> Floats:
    """For a share, or with `least` = -1 for a difference of shares."""
    return np.clip(np.quantile(draws, [0.025, 0.975], axis=0), least, 1)


def estimate(groups: Sequence[Floats]) -> Estimate:
    mean, draws = mean_and_draws(groups)
    return Estimate(float(mean), *interval(draws).tolist())


def difference(first: Sequence[Floats], second: Sequence[Floats]) -> Estimate:
    """One seed means nothing alike to two solvers, so their runs are drawn independently."""
    (one, draws), (other, other_draws) = mean_and_draws(first, 0), mean_and_draws(second, 1)
    return Estimate(float(one - other), *interval(draws - other_draws, -1).tolist())
