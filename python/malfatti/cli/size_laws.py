"""The options that give the balls of `bed` and `jam` by a law of sizes."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

import malfatti as mf
from malfatti.cli.options import PROBLEM, option
from malfatti.cli.parsing import length
from malfatti.support import checks

_FORMS = {
    "lognormal": "lognormal:MEDIAN,SIGMA",
    "normal": "normal:MEAN,DEVIATION",
    "uniform": "uniform:LOW,HIGH",
    "bidisperse": "bidisperse:ONE,OTHER",
}
_DEVIATIONS = 3  # at which a normal law is cut off


@dataclass(frozen=True)
class LawOptions:
    """Each field is an option; see `option_groups`."""

    law: Annotated[
        str | None,
        option(
            PROBLEM,
            "NAME",
            f"A law of diameters, by number: {', '.join(f'`{form}`' for form in _FORMS.values())}.",
        ),
    ] = None
    sieve: Annotated[
        str | None,
        option(PROBLEM, "FILE", "Or a sieve table: sizes with % passing, retained, or shares."),
    ] = None

    @property
    def given(self) -> bool:
        if self.law is not None and self.sieve is not None:
            raise mf.InputError("give the sizes in one way: --law or --sieve")
        return self.law is not None or self.sieve is not None

    def read(self, named: dict[str | None, str], sheet: str | None, encoding: str | None) -> Any:
        """A `Sieve`, or a SciPy distribution of radii."""
        if self.sieve is not None:
            columns = named.get(self.sieve)
            return mf.read_sieve(self.sieve, columns=columns, sheet=sheet, encoding=encoding)
        return _named_law(self.law or "")


def _named_law(text: str) -> Any:
    from scipy import stats

    name, _, rest = text.strip().lower().partition(":")
    if name not in _FORMS or rest.count(",") != 1:
        raise checks.refuse("--law", text, _FORMS.get(name, f"one of {', '.join(_FORMS.values())}"))
    first, second = rest.split(",")
    one = length("--law", first) / 2
    if name == "lognormal":
        try:
            other = float(second)
        except ValueError:
            raise checks.refuse("--law", text, f"{_FORMS[name]}, with a plain SIGMA") from None
    else:
        other = length("--law", second) / 2
    if not (0 < one < np.inf and 0 < other < np.inf):
        raise checks.refuse("--law", text, f"{_FORMS[name]}, with two positive numbers")
    if name == "lognormal":
        return stats.lognorm(other, scale=one)
    if name == "normal":
        if one <= _DEVIATIONS * other:
            raise checks.refuse("--law", text, f"a MEAN above {_DEVIATIONS} deviations")
        return stats.truncnorm(-_DEVIATIONS, _DEVIATIONS, one, other)
    if one == other:
        raise checks.refuse("--law", text, f"{_FORMS[name]}, with two different diameters")
    low, high = sorted((one, other))
    if name == "uniform":
        return stats.uniform(low, high - low)
    return mf.Sieve([2 * low, 2 * high], [0.5, 1], by="number", discrete=True)
