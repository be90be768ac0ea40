"""What writers, plots and printing need of a packing.

`Packing` has methods that call those layers, so they take these protocols and never import it.
"""

from collections.abc import Sequence
from typing import Literal, Protocol, TypeAlias, TypeGuard

from malfatti.contacts import Contacts
from malfatti.containers.container import Container
from malfatti.problem import Problem
from malfatti.support.checks import Floats

StopReason: TypeAlias = Literal[
    "converged",
    "stalled",
    "iterations",
    "time_limit",
    "target",
    "bound",
    "interrupted",
    "patience",
    "callback",
]
PointKind: TypeAlias = Literal["stationary", "degenerate", "feasible"]


class PackingLike(Protocol):
    @property
    def container(self) -> Container: ...
    @property
    def centers(self) -> Floats: ...
    @property
    def radii(self) -> Floats: ...
    @property
    def spacing(self) -> float: ...
    @property
    def margin(self) -> float: ...
    @property
    def names(self) -> Sequence[str] | None: ...
    @property
    def volume(self) -> float: ...


class ResultLike(PackingLike, Protocol):
    @property
    def problem(self) -> Problem: ...
    @property
    def value(self) -> float: ...
    @property
    def stop(self) -> StopReason: ...
    @property
    def point(self) -> PointKind: ...
    @property
    def kkt_residual(self) -> float: ...
    @property
    def contacts(self) -> Contacts: ...
    @property
    def seed(self) -> int | None: ...
    @property
    def elapsed(self) -> float: ...
    @property
    def iterations(self) -> int: ...
    @property
    def history(self) -> Floats: ...
    @property
    def polish_skipped(self) -> bool: ...


def is_result(packing: PackingLike) -> TypeGuard[ResultLike]:
    return hasattr(packing, "problem")
