"""A law of sizes, as a sieve analysis gives it."""

from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from malfatti.errors import InputError
from malfatti.support import checks
from malfatti.support.checks import Floats

Basis: TypeAlias = Literal["mass", "number"]


class Sieve:
    """A grading: `cumulative[i]` is the share of the grains that pass `diameters[i]`.

    The shares are `by` "mass" or "number". They start at 0 and end at 1, or at 100. Between two
    diameters the share is linear in the logarithm of the diameter, as on a grading chart. With
    `discrete`, the grains have just these diameters, and the first share need not be 0.
    """

    def __init__(
        self,
        diameters: ArrayLike,
        cumulative: ArrayLike,
        *,
        by: Basis = "mass",
        discrete: bool = False,
        unit: str | None = None,
    ) -> None:
        sizes, shares = _rising(diameters, cumulative)
        if by not in ("mass", "number"):
            raise checks.refuse("by", by, "'mass' or 'number'")
        if not checks.instance("discrete", discrete, bool) and shares[0] > 0:
            raise InputError(
                f"{shares[0]:.3%} passes the smallest diameter, {sizes[0]:g}, and so has no size; "
                "add a diameter that nothing passes, or give discrete=True for just these sizes"
            )
        self._diameters, self._cumulative, self._by, self._discrete = sizes, shares, by, discrete
        self._unit = None if unit is None else checks.instance("unit", unit, str)

    @property
    def diameters(self) -> Floats:
        """In rising order."""
        return checks.read_only(self._diameters)

    @property
    def cumulative(self) -> Floats:
        """The share at or below each diameter, from 0 to 1."""
        return checks.read_only(self._cumulative)

    @property
    def by(self) -> Basis:
        return self._by

    @property
    def discrete(self) -> bool:
        return self._discrete

    @property
    def unit(self) -> str | None:
        return self._unit

    def radii_at(self, quantiles: ArrayLike, dim: int = 3) -> Floats:
        """The radii at these quantiles by number, where mass goes as radius**dim.

        In a class from a to b, the number of grains for each step of t = log(d / a) goes as
        exp(p t), with p = -dim for shares by mass. Its integral has the inverse below.
        """
        wanted = checks.floats("quantiles", quantiles)
        if np.any((wanted < 0) | (wanted > 1)):
            raise checks.refuse("quantiles", quantiles, "from 0 to 1")
        power = -checks.integer("dim", dim) * (self._by == "mass")
        low, high, ends = self._classes(power)
        i = np.searchsorted(ends[1:], wanted)
        within = (wanted - ends[i]) / np.maximum(ends[i + 1] - ends[i], np.finfo(float).tiny)
        width = np.log(high / low)[i]
        with np.errstate(divide="ignore"):
            t = np.log1p(within * np.expm1(power * width)) / power if power else within * width
        return np.asarray(np.clip(low[i] * np.exp(t), low[i], high[i]) / 2)

    def passing(self, diameters: ArrayLike, dim: int = 3) -> Floats:
        """The share by mass at or below each of these diameters, from 0 to 1."""
        sizes = checks.floats("diameters", diameters)
        power = checks.integer("dim", dim) * (self._by == "number")
        from scipy.special import exprel

        low, high, ends = self._classes(power)
        if self._discrete:
            return np.asarray(ends[np.searchsorted(high, sizes, side="right")])
        i = np.minimum(np.searchsorted(high, sizes), len(high) - 1)
        t, width = np.log(np.clip(sizes, low[i], high[i]) / low[i]), np.log(high / low)[i]
        within = t / width * np.exp(power * (t - width))
        within *= exprel(-power * t) / exprel(-power * width)
        return np.asarray(ends[i] * (1 - within) + ends[i + 1] * within)

    def _classes(self, power: int) -> tuple[Floats, Floats, Floats]:
        """The limits of the classes that hold grains, and their cumulative shares from 0, with
        each grain weighted by its diameter to this power."""
        from scipy.special import exprel

        shares = np.diff(self._cumulative, prepend=0.0)
        held = np.flatnonzero(shares)
        low, high = self._diameters[held - (not self._discrete)], self._diameters[held]
        # Powers are taken of ratios to the heaviest end, so that none overflows.
        ratios = high / high[-1] if power > 0 else low / low[0]
        weights = shares[held] * ratios**power * exprel(-abs(power) * np.log(high / low))
        ends = np.concatenate([[0.0], np.cumsum(weights)])
        return low, high, ends / ends[-1]

    def __repr__(self) -> str:
        low, high, _ = self._classes(0)
        kind = ("size", "sizes") if self._discrete else ("class", "classes")
        unit = f" {self._unit}" if self._unit else ""
        return (
            f"<Sieve: {len(low)} {kind[len(low) > 1]} by {self._by}, "
            f"diameters {low[0]:g} to {high[-1]:g}{unit}>"
        )


def _rising(diameters: ArrayLike, cumulative: ArrayLike) -> tuple[Floats, Floats]:
    sizes, shares = checks.floats("diameters", diameters), checks.floats("cumulative", cumulative)
    if sizes.ndim != 1 or not sizes.size or np.any((sizes < 1e-150) | (sizes > 1e150)):
        raise checks.refuse("diameters", diameters, "a list of lengths from 1e-150 to 1e150")
    if shares.shape != sizes.shape:
        raise checks.refuse("cumulative", cumulative, f"{sizes.size} shares, one for each diameter")
    order = np.argsort(sizes)
    sizes, shares = sizes[order], shares[order]
    if np.any(np.diff(sizes) == 0):
        raise checks.refuse("diameters", diameters, "all different")
    if np.any(np.diff(shares, prepend=0.0) < 0):
        raise checks.refuse(
            "cumulative", cumulative, "shares that pass, which never fall as the diameter rises"
        )
    if not np.isclose(shares[-1], [1, 100], rtol=1e-6, atol=0).any():
        raise checks.refuse("cumulative", cumulative, "1, or 100, at the largest diameter")
    return sizes, shares / shares[-1]
