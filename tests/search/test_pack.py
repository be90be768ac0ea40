import math
import signal

import numpy as np
import pytest

import malfatti as mf
from cases import PENTAGON, TETRAHEDRON, TRIANGLE_1, assert_strictly_feasible, random_problem

SQUARE = mf.Polytope.cube(2)
TRIANGLE = mf.Polytope.from_vertices(TRIANGLE_1)
BEST_AREA = 134.5504196557
RADII_26 = 2.635983084919  # this and the other records are from E. Specht's Packomania


def packed(container, k, objective="volume", **options):
    result = mf.pack(mf.Problem(container, k, objective, **options))
    assert_strictly_feasible(result)
    return result


def reaches(problem, value, seed=0):
    """Whether a generous budget reaches the value, and does not pass it."""
    result = mf.pack(problem, seed=seed, iterations=200_000, target=value * (1 - 1e-9))
    assert_strictly_feasible(result)
    return result.stop == "target" and result.value == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize(
    ("dim", "k", "objective", "value"),
    [
        (2, 26, "radii", RADII_26),
        (2, 32, "radii", 2.939572771205),
        (2, 5, "equal", (2**0.5 - 1) / 2),
        (2, 25, "equal", 0.1),
        (3, 14, "equal", (2**0.5 - 1) / 2),
    ],
)
def test_records(dim, k, objective, value):
    assert reaches(mf.Problem(mf.Polytope.cube(dim), k, objective), value)


def test_a_turned_and_shifted_square_does_as_well():
    turn = np.array([[0.8, 0.6], [-0.6, 0.8]])
    square = mf.Polytope.from_vertices(7 * SQUARE.vertices @ turn + (100, -40))
    assert reaches(mf.Problem(square, 26, "radii"), 7 * RADII_26)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("vertices", "k", "value"), [(PENTAGON, 4, 3.182673691), (TETRAHEDRON, 6, 0.914011750)]
)
def test_the_default_budget_beats_greedy_where_greedy_fails(vertices, k, value, seed):
    problem = mf.Problem(mf.Polytope.from_vertices(vertices), k)
    assert mf.pack(problem, seed=seed).value == pytest.approx(value, abs=1e-9)
    assert mf.greedy(problem).value < 0.999 * value


@pytest.mark.parametrize("k", [3, 30, 1000])
def test_volume_is_never_below_greedy(k):
    problem = mf.Problem(TRIANGLE, k)
    assert mf.pack(problem, iterations=20).value >= mf.greedy(problem).value


def test_many_balls_come_close_to_the_hexagonal_limit():
    result = mf.pack(mf.Problem(SQUARE, 400, "radii"), iterations=60)
    assert 0.985 < result.value / (400 / 12**0.5) ** 0.5 < 1  # random starts reach 0.975
    assert result.point == "stationary"


@pytest.mark.parametrize(
    ("container", "k", "objective", "options", "value"),
    [
        (mf.Polytope.box([810, 810]), 4, "scale", {"ratios": [200] * 4}, 1.0125),
        (SQUARE, 3, "scale", {"ratios": [1000, 1, 1]}, 0.0005),
        (SQUARE, 3, "scale", {"ratios": [1, 0, 0]}, 0.5),
        (mf.Polytope.box([6]), 3, "equal", {}, 1),
        (mf.Polytope.box([6]), 3, "radii", {}, 3),
        (mf.Polytope.box([6]), 3, "volume", {"weights": [1, 3, 2]}, 18),
        (TRIANGLE, 1, "radii", {}, TRIANGLE.inradius),
        (mf.Polytope.cube(50), 2, "equal", {}, 50**0.5 / (2 + 2 * 50**0.5)),
        (SQUARE, 4, "radii", {"max_radius": 0.1}, 0.4),
        (SQUARE, 4, "radii", {"min_radius": 0.25}, 1),
        (SQUARE, 2, "radii", {"weights": [1, 2], "min_radius": 0.2}, 2 * (2 - 2**0.5) - 0.2),
    ],
)
def test_closed_forms(container, k, objective, options, value):
    assert packed(container, k, objective, **options).value == pytest.approx(
        value, rel=1e-10, abs=0
    )


@pytest.mark.parametrize("objective", ["volume", "radii", "equal"])
def test_a_very_thin_rectangle(objective):
    result = packed(mf.Polytope.box([12, 1e-7]), 3, objective)
    assert result.radii == pytest.approx([5e-8] * 3, rel=1e-7, abs=0)
    assert result.stop == "bound"


def test_seven_circles_in_a_polygon_of_5000_sides():
    polygon = mf.Polytope.regular_polygon(5000)
    result = mf.pack(mf.Problem(polygon, 7, "equal"))
    assert result.value == pytest.approx(polygon.inradius / 3, rel=1e-5)


@pytest.mark.parametrize(
    ("scale", "shift", "tolerance"),
    [(1, 0, 1e-11), (1e-7, 0, 1e-11), (1e9, 0, 1e-11), (1, (500_000, 5_400_000), 1e-7)],
)
def test_units_do_not_matter(scale, shift, tolerance):
    container = mf.Polytope.from_vertices(scale * np.array(TRIANGLE_1) + shift)
    assert packed(container, 3).value / scale**2 == pytest.approx(BEST_AREA, rel=tolerance)


@pytest.mark.parametrize("seed", range(30))
def test_random_problems_keep_the_promises(seed):
    problem = random_problem(seed, k=(2, 14), dim=(2, 4))
    result = mf.pack(problem, seed=seed, iterations=60)
    assert_strictly_feasible(result)
    assert np.all((problem.min_radius <= result.radii) & (result.radii <= problem.max_radius))
    assert result.kkt_residual <= 1e-8
    assert result.value <= mf.upper_bound(problem).value
    assert np.all(np.diff(result.history, axis=0) >= 0)
    assert result.history[-1, 1] == result.value


@pytest.mark.parametrize(
    ("k", "objective", "budget"),
    [
        (30, "radii", {"iterations": 600}),
        (30, "equal", {"iterations": 600}),
        (12, "volume", {"iterations": 400}),
        (220, "radii", {"iterations": 150}),
        (26, "radii", {"iterations": 10**5, "target": 2.63}),
    ],
)
def test_any_number_of_workers_gives_the_same_bits(k, objective, budget):
    problem = mf.Problem(SQUARE, k, objective)
    runs = [mf.pack(problem, seed=5, workers=workers, **budget) for workers in (1, 2, 5)]
    assert len({(r.centers.tobytes(), r.radii.tobytes(), r.iterations) for r in runs}) == 1


def test_each_budget_names_itself():
    problem = mf.Problem(SQUARE, 30, "radii")
    counted = mf.pack(problem, iterations=37, seed=4)
    assert (counted.stop, counted.iterations, counted.seed) == ("iterations", 37, 4)
    assert mf.pack(problem, time_limit=0.05).stop == "time_limit"
    assert mf.pack(problem, target=2.5).stop == "target"
    assert mf.pack(mf.Problem(SQUARE, 1)).stop == "bound"


@pytest.mark.parametrize("objective", ["volume", "radii", "equal"])
def test_no_time_at_all_still_gives_a_packing(objective):
    result = mf.pack(mf.Problem(SQUARE, 3000, objective), time_limit=1e-6)
    assert result.value > 0
    assert mf.verify(SQUARE, result.centers, result.radii).ok


def test_ctrl_c_keeps_the_best_packing():
    def press_once_it_is_good(best):
        if best.value > 3.2 and not pressed:
            pressed.append(best)
            signal.raise_signal(signal.SIGINT)

    pressed, problem = [], mf.Problem(SQUARE, 40, "radii")
    result = mf.pack(problem, iterations=10**12, callback=press_once_it_is_good)
    assert result.stop == "interrupted"
    assert result.value >= pressed[0].value
    assert_strictly_feasible(result)


def test_a_start_is_never_lost_and_may_have_another_k():
    best = mf.pack(mf.Problem(SQUARE, 26, "radii"), iterations=10**5, target=RADII_26 - 1e-9)
    assert mf.pack(best.problem, start=best, iterations=1).value >= best.value * (1 - 1e-12)
    for k in (20, 27):
        other = mf.pack(mf.Problem(SQUARE, k, "radii"), start=best, iterations=1)
        assert_strictly_feasible(other)
        assert other.value > 0.97 * RADII_26 * (k / 26) ** 0.5


@pytest.mark.parametrize(("k", "min_radius"), [(1, 0.51), (40, 0.1)])
def test_what_cannot_fit_is_called_impossible(k, min_radius):
    with pytest.raises(mf.PackingNotFound, match="impossible") as caught:
        packed(SQUARE, k, min_radius=min_radius)
    assert caught.value.impossible


def test_what_was_only_not_found_is_not():
    with pytest.raises(mf.PackingNotFound, match="not proven") as caught:
        packed(SQUARE, 7, "radii", min_radius=0.176)  # seven equal circles reach 0.17446
    assert not caught.value.impossible


def test_a_min_radius_that_barely_fits_is_met():
    assert packed(SQUARE, 7, min_radius=0.174).radii.min() >= 0.174


@pytest.mark.parametrize(
    "option",
    [
        {"seed": -1},
        {"iterations": 0},
        {"time_limit": -1},
        {"target": np.nan},
        {"workers": 0},
        {"start": "best.json"},
        {"start": mf.Packing(mf.Polytope.cube(3), [(0.5, 0.5, 0.5)], [0.5])},
    ],
)
def test_bad_options_are_named(option):
    with pytest.raises(mf.InputError, match=f"^{next(iter(option))} must"):
        mf.pack(mf.Problem(SQUARE, 3), **option)


def best_staggered_rows(k):
    """In the unit square, by trying all numbers of rows and of half steps along them."""
    best = 0
    for rows in range(2, 3 * math.isqrt(k)):
        steps = -(-(2 * k - 1) // rows) - 1
        apart = min(math.hypot(1 / (rows - 1), 1 / steps), 2 / (rows - 1), 2 / steps)
        best = max(best, apart / (2 + 2 * apart))
    return best


@pytest.mark.parametrize("k", [68, 500, 1234, 20_000])
def test_the_first_packing_is_the_best_plain_rows(k):
    turned = mf.Polytope.from_vertices([(0, 0), (0.8, 0.6), (0.2, 1.4), (-0.6, 0.8)])
    goal = best_staggered_rows(k) * (1 - 1e-9)
    result = mf.pack(mf.Problem(turned, k, "equal"), target=goal)
    assert (result.stop, result.iterations) == ("target", 0)


@pytest.mark.parametrize("seed", range(3))
def test_radii_1_to_10_reach_the_best_known_disc(seed):
    best = 1 / 22.00019301  # from E. Specht's Packomania table ccin
    problem = mf.Problem(mf.Ball(2), 10, "scale", ratios=range(1, 11))
    assert mf.pack(problem, seed=seed, target=best * (1 - 1e-9)).value == pytest.approx(
        best, rel=1e-9
    )


def test_swaps_bring_many_unlike_circles_close_to_the_best_known():
    best = 1 / 220.56540026  # from the same table; hops alone end 2% short
    problem = mf.Problem(mf.Ball(2), 50, "scale", ratios=range(1, 51))
    assert mf.pack(problem, iterations=199).value > 0.99 * best


@pytest.mark.parametrize("ratios", [[1] * 8 + [0.3] * 20, [1] + [0.01] * 30, [1, 0.5, 0, 0, 0.2]])
def test_cooling_takes_any_sizes(kind, ratios):
    problem = mf.Problem(kind, len(ratios), "scale", ratios=ratios, spacing=0.01 * kind.inradius)
    result = mf.pack(problem, iterations=24, workers=1)
    assert mf.verify(kind, result.centers, result.radii, spacing=problem.spacing).ok
    assert result.value > 0.9 * mf.greedy(problem).value


def test_a_value_beyond_the_floats_is_refused():
    with pytest.raises(mf.InputError, match="total volume may be beyond the range of floats"):
        mf.pack(mf.Problem(mf.Polytope.box([1e110] * 3), 10, max_radius=3e109))
    with pytest.raises(mf.InputError, match="values must be small enough"):
        mf.fit(SQUARE, [0.1] * 3, values=[1e308] * 3)
