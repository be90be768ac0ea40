"""Types of the compiled core, in the order of the files in cpp/bindings."""

from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from malfatti.stationarity.formulation import Formulation
from malfatti.support.checks import Floats, Ints

class Periods:
    def __init__(self, lower: Floats, sides: Floats, /) -> None: ...

def near_pairs(centers: Floats, reach: Floats, periods: Periods = ...) -> Ints: ...
def radii_apart(
    centers: Floats, radii: Floats, floors: Floats, spacing: float, periods: Periods = ...
) -> Floats: ...
def radii_within_walls(a: Floats, b: Floats, centers: Floats, radii: Floats, /) -> Floats: ...

class WallSet:
    def __init__(
        self,
        dim: int,
        *,
        normals: Floats = ...,
        offsets: Floats = ...,
        rounds: Floats = ...,
        axes: list[int] = ...,
        obstacles: Floats = ...,
        corners: Floats = ...,
        ring_sizes: list[int] = ...,
        inset: float = 0.0,
    ) -> None: ...

class Walls:
    def __init__(
        self, walls: WallSet, lower: Floats, upper: Floats, periods: Periods = ...
    ) -> None: ...
    def inscribed_ball(self) -> tuple[Floats, float, float]: ...
    @property
    def count(self) -> int: ...
    def near(self, centers: Floats, reach: Floats) -> Ints: ...
    def touch(self, walls: Ints, points: Floats) -> tuple[Floats, Floats]: ...
    def clearance(self, points: Floats) -> Floats: ...
    def move_inside(self, points: Floats, margin: float) -> Floats: ...
    def sample(self, count: int, seed: int) -> Floats: ...

_CsrParts: TypeAlias = tuple[Floats, NDArray[np.int32], NDArray[np.int32]]

class Model:
    def __init__(self, formulation: Formulation, /) -> None: ...
    def objective(self, y: Floats, /) -> float: ...
    def gradient(self, y: Floats, /) -> Floats: ...
    def constraints(self, y: Floats, /) -> Floats: ...
    def jacobian(self, y: Floats, /) -> _CsrParts: ...
    def hessian(self, y: Floats, multipliers: Floats, /) -> _CsrParts: ...
    def kkt_residual(self, y: Floats, multipliers: Floats, /) -> Floats: ...
    def kkt_jacobian(self, y: Floats, multipliers: Floats, /) -> _CsrParts: ...

class Problem:
    def __init__(
        self,
        walls: Walls,
        *,
        power: int,
        weights: Floats,
        ratios: Floats,
        lower: Floats,
        upper: Floats,
        leeway: float,
        pad: float = 0.0,
    ) -> None: ...

class Solution:
    @property
    def centers(self) -> Floats: ...
    @property
    def radii(self) -> Floats: ...
    def contacts(self, periods: Periods, /) -> tuple[Ints, Floats]: ...
    @property
    def feasible(self) -> bool: ...
    @property
    def value(self) -> float: ...
    @property
    def converged(self) -> bool: ...

class SearchSummary:
    @property
    def best(self) -> Solution: ...
    @property
    def value(self) -> float: ...
    @property
    def iterations(self) -> int: ...
    @property
    def history(self) -> list[list[float]]: ...
    @property
    def statistics(self) -> list[tuple[str, int, float, int, int]]: ...
    @property
    def stop(
        self,
    ) -> Literal[
        "iterations", "patience", "time_limit", "target", "bound", "callback", "interrupted"
    ]: ...
    @property
    def polish_skipped(self) -> bool: ...

OPERATORS: list[str]

def refine(
    problem: Problem, centers: Floats, radii: Floats, seconds: float, workers: int, /
) -> tuple[Solution, bool]: ...
def greedy(problem: Problem, /) -> tuple[Solution, bool]: ...
def search(
    problem: Problem,
    *,
    seed: int,
    iterations: int | None,
    patience: int | None = None,
    seconds: float,
    target: float = ...,
    workers: int = 1,
    start: tuple[Floats, Floats] | None = None,
    without: Sequence[str] = (),
    watch: Callable[[SearchSummary], str | None] | None = None,
) -> SearchSummary: ...

_RunStop: TypeAlias = Literal["converged", "time_limit", "interrupted"]

def jam(
    problem: Problem,
    seed: int,
    slowness: float,
    seconds: float,
    workers: int,
    watch: Callable[[float], bool],
    /,
) -> tuple[Solution, _RunStop]: ...
def bed(
    problem: Problem,
    size: float,
    spare: float,
    seed: int,
    slowness: float,
    seconds: float,
    workers: int,
    watch: Callable[[float], bool],
    /,
) -> tuple[Floats, Floats, float, _RunStop]: ...

_Spent: TypeAlias = Callable[[], bool]

def best_layout(
    walls: Walls, radius: float, most: int, seconds: float, spent: _Spent, /
) -> Floats: ...
def deposit(walls: Walls, radius: float, most: int, seconds: float, spent: _Spent, /) -> Floats: ...
def fill_holes(
    walls: Walls, centers: Floats, radii: Floats, spare: Floats, seconds: float, spent: _Spent, /
) -> tuple[Ints, Floats]: ...
def exchange_parts(
    walls: Walls,
    radii: Floats,
    values: Floats,
    parts: list[int],
    centers: Floats,
    moves: int,
    seed: int,
    chains: int,
    workers: int,
    seconds: float,
    spent: _Spent,
    /,
) -> tuple[Ints, Floats]: ...

class ProofProblem:
    dim: int
    power: int
    normals: list[float]
    offsets: list[float]
    ratios: list[float]
    weights: list[float]
    prefix_caps: list[float]
    lower: list[float]
    upper: list[float]
    order: list[tuple[int, int]]
    spacing: float
    target: float
    def add_round(self, center: list[float], radius: float, *, inside: bool) -> None: ...

class ProofTiling:
    def __init__(
        self,
        tiles: Sequence[Sequence[tuple[float, float]]],
        choices: list[tuple[int, int]],
        images: list[list[int]],
    ) -> None: ...

def may_hold_center(problem: ProofProblem, box: Sequence[tuple[float, float]]) -> bool: ...
def decide(
    problem: ProofProblem,
    tiling: ProofTiling | None,
    *,
    tolerance: float,
    max_nodes: int,
    workers: int,
    seconds: float,
    tick: Callable[[], None],
) -> tuple[str, list[float], int]: ...

# Only for tests/core.
def probe_springs(
    problem: Problem,
    centers: Floats,
    radii: Floats,
    shifts: Floats,
    *,
    softness: float,
    pinned: int = 0,
) -> tuple[float, Floats, float]: ...
def probe_hole(
    walls: Walls, centers: Floats, radii: Floats, start: Floats, *, guess: float, cap: float = ...
) -> tuple[Floats, float, Floats]: ...
def probe_newton_system(
    centers: Floats,
    radii: Floats,
    matrix: Floats,
    right: Floats,
    *,
    block: int,
    kernels: int = 0,
    workers: int = 1,
    seconds: float = ...,
) -> tuple[Floats | None, float]: ...
def probe_operator(
    problem: Problem, name: str, centers: Floats, radii: Floats, seed: int, /
) -> tuple[Floats, Floats] | None: ...
def probe_kernel_count() -> int: ...
def probe_fusion(
    walls: Walls, host: Floats, donor: Floats, radii: Floats, *, give: float
) -> tuple[Floats, int]: ...
def probe_chord(
    walls: Walls, point: Floats, direction: Floats, *, margin: float = 0.0
) -> tuple[float, float]: ...
