"""A packing that can say its answer in a sentence."""

import html
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from malfatti.containers.container import geometry_of
from malfatti.display.text import packing_text, stop_text
from malfatti.packing import Packing
from malfatti.protocols import StopReason
from malfatti.support.checks import Floats
from malfatti.support.wording import ball_name, count, rounded_up, size_text
from malfatti.writers import packing_json


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Answer(Packing, ABC):
    """A strictly feasible packing. `shaved` is the largest share that was taken off a radius.

    `stop` is "bound" if nothing better exists, or else "iterations", "time_limit" or "interrupted".
    `history` has a row (seconds, count or value or scale) for each improvement.
    """

    shaved: float
    stop: StopReason
    elapsed: float
    history: Floats = field(default_factory=lambda: np.empty((0, 2)))

    _FIELDS: ClassVar[tuple[str, ...]]

    @property
    @abstractmethod
    def answer(self) -> str:
        """In plain words."""

    def to_dict(self) -> dict[str, Any]:
        """The answer, and then the saved format, so that `load` reads it as a packing."""
        names = "answer", *self._FIELDS, "shaved", "stop", "elapsed", "history"
        fields = {name: np.asarray(getattr(self, name)).tolist() for name in names}
        return fields | packing_json.to_dict(self)

    def __repr__(self) -> str:
        lines = [self.answer, *self._remarks, *shaving(self.shaved)]
        if len(self.radii):
            lines += ["", packing_text(self, after=[("stop", self._ending)])]
        advice = search_on(self.stop) if self._may_improve else []
        return "\n".join([*lines, *[""] * len(advice), *advice])

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(self.answer)}</p>{super()._repr_html_()}"

    @property
    def _ending(self) -> str:
        return ending(self.stop, self.elapsed)

    @property
    def _may_improve(self) -> bool:
        """Whether more time could give a better answer, unless `stop` says that none exists."""
        return True

    @property
    def _remarks(self) -> list[str]:
        """On what the answer is about."""
        geometry, remarks = geometry_of(self.container), []
        if self.container.unit is not None:
            size = size_text(np.ptp(geometry.extent(), axis=0), self.container.unit)
            remarks.append(f"The container measures {size}.")
        if geometry.walls.cover.count and self.stop != "bound":
            remarks.append(
                "Its curves were flattened inward, so a very tight fit may need a lower "
                "--tolerance; any limit above holds for the true curves."
            )
        return remarks

    def _balls(self, number: int) -> str:
        return count(number, ball_name(self.container.dim))


def shaving(share: float) -> list[str]:
    return [f"Radii were shaved by a relative {rounded_up(share, 2)} to make them fit."] * (
        share > 0
    )


def ending(stop: StopReason, elapsed: float, settled: str = "nothing better exists") -> str:
    return f"{settled if stop == 'bound' else stop_text(stop)} ({elapsed:.2f} s)"


def search_on(stop: StopReason) -> list[str]:
    """Advice for a search that ended by itself, and not by a proof, the clock or Ctrl-C."""
    advice = "To search on, give just --time-limit 60 (time_limit=60 in Python)."
    return [] if stop in ("bound", "time_limit", "interrupted") else [advice]
