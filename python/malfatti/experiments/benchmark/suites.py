"""The instances that ship with the package. No solver imports this module."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np

from malfatti.containers.container import Container
from malfatti.containers.outline import Outline
from malfatti.containers.polytope import Polytope
from malfatti.containers.rounds import Ball, Cylinder
from malfatti.experiments.benchmark.instance import Instance
from malfatti.problem import Objective, Problem
from malfatti.support import checks

SUITES = ("quick", "standard", "large")

_CSQV = "E. Specht's Packomania, table csqv of 2026-10-01, or J. Liang's value of 2026-10-02"
_CSQ = "E. Specht's Packomania, table csq of 2023, or Lai, Hao, Xiao and Glover (2023)"
_CCI = "E. Specht's Packomania, table cci of 2024-07-31, or a later row of 2026"
_SCU = "E. Specht's Packomania, table scu, as of 2026"
_CCIN = "E. Specht's Packomania, table ccin of 2013"
_LAI_CUBE = "Lai and others' packings of spheres, recomputed in 2026"
_CUBE_2026 = "V. Patankar, Lu Peng, or Moki & Julio (2026)"
_PATANKAR = "V. Patankar, October 2026"
_MOKI = "Moki & Julio, September 2026 (CC BY 4.0)"
_MUELLER = "André Müller's packings (2015), recomputed; strong, but not records"
_LAI_OUTLINES = "Lai, Lin, Hao and Wu (2024), doi:10.1287/ijoc.2023.0089"
_CODES = "the corners that a binary code picks: M. Best's of 1980, or a Hadamard code"
_CANTRELL = "D. Cantrell's conjectured formula, as of 2026; no packing is known to reach it"
_OURS = "the best that malfatti 0.1.0 had found by 2026-12-24; not a published value"

_QUICK = (
    *("radii-square/26", "radii-square/66", "radii-square/187", "equal-square/53"),
    *("equal-square/173", "equal-disc/64", "equal-disc/257", "equal-space/cube-42"),
    *("sizes-plane/disc-12", "sizes-plane/disc-43", "sizes-space/sphere-25", "outline/jigsaw-50"),
    *("high-dimension/10-cube-40", "volume/pentagon-4", "other/cylinder-60"),
)


def suite(name: str) -> list[Instance]:
    """The instances of "quick", "standard" or "large"; docs/benchmarking.md describes them."""
    if name not in SUITES:
        raise checks.refuse("name", name, "'quick', 'standard' or 'large'")
    if name == "large":
        return list(_large())
    instances = [*_equal_and_free(), *_given_sizes(), *_outlines(), *_others()]
    return [each for each in instances if name == "standard" or each.name in _QUICK]


def _rows(
    prefix: str, problem: Callable[[int], Problem], source: str, best: Mapping[int, float]
) -> Iterator[Instance]:
    return (Instance(f"{prefix}{k}", problem(k), value, source) for k, value in best.items())


def _posed(container: Container, objective: Objective = "equal") -> Callable[[int], Problem]:
    return partial(Problem, container, objective=objective)


def _sizes(
    prefix: str, container: Container, source: str, smallest: Mapping[int, float], power: float = 1
) -> Iterator[Instance]:
    """Radii i^power for i = 1 to k. The tables give the smallest container that holds them."""

    def problem(k: int) -> Problem:
        return Problem(container, k, "scale", ratios=np.arange(1.0, k + 1) ** power)

    return _rows(prefix, problem, source, {k: 1 / size for k, size in smallest.items()})


def _equal_and_free() -> Iterator[Instance]:
    free, square = _posed(Polytope.cube(2), "radii"), _posed(Polytope.cube(2))
    disc, cube = _posed(Ball(2)), _posed(Polytope.cube(3))
    best = {
        26: 2.635983084919,
        45: 3.503095055216,
        66: 4.256749492869,
        81: 4.726033735177,
        121: 5.803819757799,
        187: 7.23825338681,
        263: 8.605274287106,
        419: 10.891934999813,
        900: 16.01064098637,
    }
    yield from _rows("radii-square/", free, _CSQV, best)
    best = {
        53: 0.069947252562027,
        79: 0.057508497795177,
        97: 0.052114795502245,
        131: 0.04488723236773,
        173: 0.039251533454019,
        229: 0.034314247442,
        311: 0.029617500097,
    }
    yield from _rows("equal-square/", square, _CSQ, best)
    yield from _rows(
        "equal-square/", square, _PATANKAR, {629: 0.020975232012216, 1054: 0.0162546307441}
    )
    best = {
        64: 0.11158259582573,
        88: 0.095855792771801,
        119: 0.083040377649438,
        181: 0.067655200908091,
        257: 0.057084261907483,
        379: 0.047369803288626,
    }
    yield from _rows("equal-disc/", disc, _CCI, best)
    yield from _rows(
        "equal-disc/", disc, _PATANKAR, {652: 0.036391337182108, 1014: 0.029294229731498}
    )
    best = {50: 0.0593949604598, 98: 0.0437534226408, 162: 0.0340092038087, 264: 0.026904205913}
    yield from _rows("equal-rectangle/", _posed(Polytope.box([1, 0.7])), _MOKI, best)
    yield from _rows("equal-space/cube-", cube, _SCU, {23: 0.17181678336786, 42: 0.14304542513861})
    yield from _rows(
        "equal-space/cube-", cube, _LAI_CUBE, {77: 0.11905512003161, 131: 0.10123777610045}
    )
    yield from _rows(
        "equal-space/cube-", cube, _CUBE_2026, {225: 0.085354363636, 413: 0.070957693193}
    )
    yield from _rows("equal-space/sphere-", _posed(Ball(3)), _PATANKAR, {917: 0.087523752771939})


def _given_sizes() -> Iterator[Instance]:
    disc = Ball(2)
    yield from _sizes(
        "sizes-plane/disc-",
        disc,
        _CCIN,
        {12: 28.37138943, 18: 50.11976262, 27: 89.75096268, 43: 176.79824042},
    )
    yield from _sizes(
        "sizes-plane/disc-",
        disc,
        _MUELLER,
        {75: 402.35619185102, 160: 1238.9652449015, 400: 4869.7798739822},
    )
    yield from _sizes(
        "sizes-plane/square-",
        Polytope.cube(2),
        _MUELLER,
        {25: 142.53746466523, 70: 644.78142084642},
    )
    yield from _sizes(
        "sizes-power/half-", disc, _MUELLER, {30: 2.1455516432487, 80: 2.356598687295}, -1 / 2
    )
    yield from _sizes(
        "sizes-power/two-thirds-",
        disc,
        _MUELLER,
        {40: 1.7438294205749, 90: 1.7837669755504},
        -2 / 3,
    )
    yield from _sizes(
        "sizes-space/cube-", Polytope.cube(3), _MUELLER, {20: 70.979088469292, 60: 285.66821257262}
    )
    yield from _sizes(
        "sizes-space/sphere-", Ball(3), _MUELLER, {25: 58.468034590526, 70: 216.50579887302}
    )


def _outlines() -> Iterator[Instance]:
    """Their authors call them E4H0b, E6H0, E12H0a, E12H0b and E20H2."""

    def ring(xs: list[float], ys: list[float]) -> list[tuple[float, float]]:
        return list(zip(xs, ys, strict=True))

    dart = Outline(ring([0, 4, 8, 4], [0, 4, 0, 8]))
    ell = Outline(ring([0, 2, 2, 1, 1, 0], [0, 0, 1, 1, 2, 2]))
    hook = Outline(
        ring(
            [0, 10, 11.2, 7, 5, 7.2, 7, 3, 3.8, 11.4, 12, 2], [0, 0, 6, 6, 4, 4, 3, 3, 7, 7, 10, 10]
        )
    )
    aitch = Outline(
        2.5
        * np.array(ring([0, 1, 1, 2, 2, 3, 3, 2, 2, 1, 1, 0], [0, 0, 1, 1, 0, 0, 3, 3, 2, 2, 3, 3]))
    )
    jigsaw = Outline(
        ring(
            [0, 4, 3, 7, 6, 10, 10, 12, 12, 10, 10, 6, 7, 3, 4, 0, 0, 2, 2, 0],
            [0, 0, 2, 2, 0, 0, 4, 3, 7, 6, 10, 10, 12, 12, 10, 10, 6, 7, 3, 4],
        ),
        [ring([4, 8, 8], [4, 4, 5.5]), ring([4, 8, 4], [6.5, 8, 8])],
    )
    for name, container, best in (
        ("dart", dart, {100: 0.197802193659}),
        ("ell", ell, {150: 0.072587302518}),
        ("hook", hook, {50: 0.622579847402, 100: 0.451724109686}),
        ("aitch", aitch, {100: 0.336130813475}),
        ("jigsaw", jigsaw, {50: 0.640222498411, 100: 0.473383017479, 150: 0.392938079513}),
    ):
        yield from _rows(f"outline/{name}-", _posed(container), _LAI_OUTLINES, best)


def _others() -> Iterator[Instance]:
    for n, k, distance in ((10, 40, 4), (12, 24, 6), (16, 32, 8)):
        radius = distance**0.5 / (2 + 2 * distance**0.5)
        yield from _rows(f"high-dimension/{n}-cube-", _posed(Polytope.cube(n)), _CODES, {k: radius})

    square = Polytope.cube(2)
    pentagon = Polytope.from_vertices([(0, 0), (4, 0), (4, 1), (2, 1.1), (0, 1)])
    tetrahedron = Polytope.from_vertices([(0, 0, 0), (3, 0, 0), (1, 2, 0), (1, 1, 2)])
    semicircle = Ball(2) & Polytope.from_vertices([(-2, 0), (2, 0), (0, 9)])
    pierced = square.without([(0.3, 0.35), (0.7, 0.6)], [0.15, 0.1])
    for name, problem, best in (
        ("volume/pentagon-4", Problem(pentagon, 4), 3.182673690752),
        ("volume/pentagon-100", Problem(pentagon, 100), 4.010702080052),
        ("volume/tetrahedron-6", Problem(tetrahedron, 6), 0.9140117497201),
        ("volume/tetrahedron-40", Problem(tetrahedron, 40), 1.233083071922),
        ("volume/capped-square-30", Problem(square, 30, max_radius=0.14), 0.8857337131652),
        ("other/cylinder-60", Problem(Cylinder(1, 2.5), 60, "equal"), 0.2560160882009),
        ("other/annulus-80", Problem(Ball(2).without((0, 0), 0.35), 80, "equal"), 0.09188318456258),
        (
            "other/semicircle-90",
            Problem(semicircle, 90, "equal", spacing=0.01, margin=0.02),
            0.06088087155293,
        ),
        ("other/obstacles-70", Problem(pierced, 70, "radii"), 4.122413891392),
        (
            "other/weighted-60",
            Problem(square, 60, "radii", weights=np.linspace(1, 1.3, 60)),
            4.710905259082,
        ),
    ):
        yield Instance(name, problem, best, _OURS)


def _large() -> Iterator[Instance]:
    free, square = _posed(Polytope.cube(2), "radii"), _posed(Polytope.cube(2))
    yield from _rows("radii-square/", free, _CSQV, {2025: 24.063543547972, 10000: 53.519132008453})
    yield from _rows(
        "equal-square/",
        square,
        _PATANKAR,
        {2025: 0.0117962479039, 5000: 0.00753675157462, 9984: 0.0053480329393072},
    )
    yield from _rows(
        "equal-square/", square, _CANTRELL, {k: _cantrell(k) for k in (30_000, 100_000)}
    )
    yield from _rows(
        "equal-disc/",
        _posed(Ball(2)),
        _PATANKAR,
        {2110: 0.020413414099136, 3943: 0.014967395084233},
    )
    yield from _rows(
        "equal-space/cube-", _posed(Polytope.cube(3)), _CUBE_2026, {1596: 0.04588382130547}
    )
    best = {5000: 0.050603586031858, 20000: 0.032360307170542, 100000: 0.019150716640119}
    yield from _rows("equal-space/sphere-", _posed(Ball(3)), _PATANKAR, best)
    yield from _sizes(
        "sizes-plane/disc-", Ball(2), _MUELLER, {1000: 19193.34562596, 2000: 54281.077893369}
    )


def _cantrell(k: int) -> float:
    """The radius of k circles in the unit square."""
    two, three = 2**0.5, 3**0.5
    first, second = 5 + 3 * two - 2 * three, 55 + 30 * two - 52 * three - 20 * two * three
    return float((4 + two) / (first + np.sqrt(4 * three * k * (9 + 4 * two) + second)))
