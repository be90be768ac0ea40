"""What all the problems of one experiment share."""

from typing import Any, NamedTuple, Self

from malfatti.containers.container import Container
from malfatti.problem import Objective, Problem


class Space(NamedTuple):
    """A container and the gaps to keep in it. Problems are made here, so that none loses a gap."""

    container: Container
    spacing: float
    margin: float

    @classmethod
    def of(cls, problem: Problem) -> Self:
        return cls(problem.container, problem.spacing, problem.margin)

    def problem(self, k: int, objective: Objective = "volume", **options: Any) -> Problem:
        return Problem(
            self.container, k, objective, spacing=self.spacing, margin=self.margin, **options
        )
