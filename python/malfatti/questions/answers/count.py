"""The answer of `count`."""

from dataclasses import dataclass

from malfatti.questions.answers.answer import Answer
from malfatti.support.wording import ball_name


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Count(Answer):
    """`count` balls fit, and it is proven that no more than `upper` can.

    `pitch` is the regular pattern that they keep to, if any. `upper` holds for every arrangement.
    """

    upper: int
    pitch: str | None = None

    _FIELDS = "count", "upper", "proved", "pitch"

    @property
    def count(self) -> int:
        return len(self.radii)

    @property
    def proved(self) -> bool:
        """Whether no more can fit."""
        return self.count == self.upper

    @property
    def answer(self) -> str:
        ball = ball_name(self.container.dim)
        if self.upper == 0:
            return f"No {ball} of that size fits; that is proven."
        limit = (
            "it is proven that no more can" if self.proved else f"no more than {self.upper:,} can"
        )
        pattern = f" on a {self.pitch} pitch" if self.pitch else ""
        limit += ", in any arrangement" * bool(pattern)
        if self.count == 0:
            return f"No {ball} of that size was found to fit{pattern}; {limit}."
        return f"{self._balls(self.count)} fit{'s' * (self.count == 1)}{pattern}; {limit}."

    @property
    def _may_improve(self) -> bool:
        return not self.proved and self.pitch is None
