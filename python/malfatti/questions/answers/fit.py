"""The answer of `fit`."""

from dataclasses import dataclass, field

import numpy as np

from malfatti.display.containers import axis_name
from malfatti.display.parts import parts_text
from malfatti.questions.answers.answer import Answer, ending
from malfatti.support.checks import Floats, Ints
from malfatti.support.wording import ball_name, count, rounded_down

_NOISE = 1e-9  # without it, a remnant of 675 would be printed as 674.999


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Answer):
    """Ball i is the part `placed[i]`. `impossible` is true if it is proven that not all fit.

    `value` is the sum of the placed parts' values, or else of their volumes. If the parts were
    pushed to one end of the axis `compact`, `remnant` is the length that is free at the other.
    """

    placed: Ints
    left_out: Ints
    left_out_names: tuple[str, ...] | None
    impossible: bool
    value: float
    left_out_radii: Floats = field(default_factory=lambda: np.empty(0))
    compact: int | None = None
    remnant: float | None = None

    _FIELDS = (
        "fits",
        "impossible",
        "placed",
        "left_out",
        "left_out_radii",
        "value",
        "compact",
        "remnant",
    )

    @property
    def fits(self) -> bool:
        return not len(self.left_out)

    @property
    def remnant_text(self) -> str:
        """Rounded down, with its unit. Empty if the parts were not compacted."""
        if self.remnant is None:
            return ""
        return f"{rounded_down(self.remnant * (1 + _NOISE), 6)} {self.container.unit or ''}".strip()

    @property
    def answer(self) -> str:
        if self.compact is None or self.remnant is None:
            return self._verdict
        axis = axis_name(self.compact, self.container.dim)
        remnant = f"the parts leave a remnant of length {self.remnant_text}"
        return f"{self._verdict}\nPushed to one end along {axis}, {remnant}."

    @property
    def _ending(self) -> str:
        if self.fits and self.compact is None:
            return ending(self.stop, self.elapsed, "all are placed")
        return super()._ending

    @property
    def _may_improve(self) -> bool:
        return not self.fits or self.compact is not None

    @property
    def _verdict(self) -> str:
        total = len(self.placed) + len(self.left_out)
        balls = f"all {self._balls(total)}" if total > 1 else f"the {ball_name(self.container.dim)}"
        if self.fits:
            return f"Yes: {balls} fit{'s' * (total == 1)}."
        verdict = (
            f"No: it is proven impossible to fit {balls}."
            if self.impossible
            else f"Found no way to fit {balls}; that is not proven impossible."
        )
        if len(self.left_out_radii):
            left_out = parts_text(self.left_out_radii, self.left_out_names, self.container.unit)
        else:
            left_out = count(len(self.left_out), "part")
        return f"{verdict}\nPlaced {len(self.placed):,} of {total:,}. Left out: {left_out}."
