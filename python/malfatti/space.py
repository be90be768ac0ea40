"""What all the problems of one experiment or question share."""

from dataclasses import dataclass
from typing import Any

from malfatti.containers.container import Container
from malfatti.problem import Objective, Problem


@dataclass(frozen=True)
class Space:
    """A container and the gaps to keep in it. Problems are made here, so that none loses a gap."""

    container: Container
    spacing: float
    margin: float

    @staticmethod
    def of(problem: Problem) -> "Space":
        return Space(problem.container, problem.spacing, problem.margin)

    def problem(self, k: int, objective: Objective = "volume", **options: Any) -> Problem:
        return Problem(
            self.container, k, objective, spacing=self.spacing, margin=self.margin, **options
        )
