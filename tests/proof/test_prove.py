import json
import math
import signal

import numpy as np
import pytest

import malfatti as mf
from cases import PENTAGON, TRIANGLE_1, TRIANGLE_2, assert_strictly_feasible, random_problem
from malfatti.compiled import _core
from malfatti.containers.container import frame_of
from malfatti.objective import value_at
from proof_checks import assert_proves, verdict_on

SQUARE = mf.Polytope.cube(2)
TRIANGLE = mf.Polytope.from_vertices(TRIANGLE_1)
THIN_TRIANGLE = mf.Polytope.from_vertices(TRIANGLE_2)
BEST_OF_THREE = 134.5504196557


# The triangles by Descartes' theorem; the square's sums of radii from E. Specht's Packomania.
@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (mf.Problem(TRIANGLE, 3), BEST_OF_THREE),
        (mf.Problem(TRIANGLE, 4), 142.8958562104),
        (mf.Problem(TRIANGLE, 5), 147.3538182483),
        (mf.Problem(THIN_TRIANGLE, 4), 3.7104160503),
        (mf.Problem(THIN_TRIANGLE, 6), 4.4892148206),
        (mf.Problem(mf.Polytope.from_vertices(PENTAGON), 4), 3.182673691),
        (mf.Problem(SQUARE, 2), math.pi / 4 * (1 + (3 - 8**0.5) ** 2)),
        (mf.Problem(SQUARE, 2, "radii"), 2 - 2**0.5),
        (mf.Problem(SQUARE, 3, "radii"), 0.796287456147),
        (mf.Problem(SQUARE, 3, "equal"), 1 / (2 + 2 / (6**0.5 - 2**0.5))),
        (mf.Problem(SQUARE, 5, "equal"), (2**0.5 - 1) / 2),
        (mf.Problem(SQUARE, 6, "equal"), 1 / (2 + 12 / 13**0.5)),
        (mf.Problem(SQUARE, 2, "scale", ratios=[1, 2]), (2 - 2**0.5) / 3),
        (mf.Problem(mf.Polytope.box([810, 810]), 4, "scale", ratios=[200] * 4), 1.0125),
        (mf.Problem(mf.Polytope.cube(3), 3, "equal"), 1 - 2**-0.5),
        (mf.Problem(mf.Polytope.cube(5), 2, "radii"), 5**0.5 / (1 + 5**0.5)),
        (mf.Problem(mf.Polytope.cube(50), 2, "equal"), 50**0.5 / (2 + 2 * 50**0.5)),
        (mf.Problem(mf.Polytope.box([6]), 3, weights=[1, 3, 2], max_radius=2), 16),
        (mf.Problem(mf.Polytope.box([12, 1e-7]), 3, "radii"), 1.5e-7),
        # The lighter circle is forced to be the larger, and a weightless one takes room.
        (mf.Problem(SQUARE, 2, "radii", weights=[2, 1], min_radius=[0, 0.4]), 3.6 - 8**0.5),
        (mf.Problem(SQUARE, 2, "radii", weights=[2, 1], max_radius=[0.1, 1]), 2.1 - 2**0.5),
        (mf.Problem(SQUARE, 2, "radii", weights=[0, 1], min_radius=[0.2, 0]), 1.8 - 2**0.5),
    ],
)
def test_proves_known_optima(problem, optimum):
    assert_proves(mf.prove(problem, workers=1), optimum)


def test_closes_the_smallest_gap():
    proof = mf.prove(mf.Problem(TRIANGLE, 3), gap=1e-9, workers=1)
    assert_proves(proof, BEST_OF_THREE, gap=1e-9, digits=1e-12)


@pytest.mark.parametrize(("scale", "shift"), [(1e-7, 0), (1e9, 0), (1, (500000, 5400000))])
def test_does_not_depend_on_units(scale, shift):
    moved = mf.Polytope.from_vertices(np.array(TRIANGLE_1) * scale + shift)
    assert_proves(mf.prove(mf.Problem(moved, 3), workers=1), BEST_OF_THREE * scale**2, digits=1e-7)


@pytest.mark.parametrize("workers", [2, 7])
def test_workers_share_one_tree(workers):
    assert_proves(mf.prove(mf.Problem(TRIANGLE, 4), workers=workers), 142.8958562104)


@pytest.mark.parametrize("seed", range(80))
def test_bound_lies_above_what_the_search_finds(seed):
    """From a random start, so that it is the tree that has to find the best packing."""
    problem = random_problem(seed, k=(2, 3), dim=(1, 3))
    found = mf.pack(problem, iterations=60, workers=1)
    centers = np.random.default_rng(seed).permutation(found.centers)
    proof = mf.prove(problem, workers=1, start=mf.Packing(problem.container, centers, 0))
    assert proof.proved
    assert found.value <= proof.upper <= mf.upper_bound(problem).value
    assert_strictly_feasible(proof.packing)


@pytest.mark.parametrize("seed", range(100, 160))
def test_tree_never_refutes_a_value_that_a_packing_has(seed):
    """At the very edge, where a rule that cuts a hair too much would show."""
    problem = random_problem(seed, k=(2, 4), dim=(1, 5))
    assert verdict_on(problem, mf.pack(problem, iterations=30, workers=1).value) != "refuted"


@pytest.mark.parametrize("seed", range(200, 240))
def test_tree_never_refutes_radii_that_fit(seed):
    """The radii of a local optimum leave the centres no room but rounding errors."""
    free = random_problem(seed, k=(2, 4), dim=(1, 4))
    radii = mf.pack(free, iterations=2, workers=1).radii
    problem = mf.Problem(free.container, free.k, min_radius=radii, max_radius=radii)
    assert verdict_on(problem, value_at(problem, radii)) != "refuted"


@pytest.mark.parametrize("container", [TRIANGLE, THIN_TRIANGLE])
@pytest.mark.parametrize("weights", [[1, 1, 1, 1], [1, 3, 2, 2]])
def test_bounds_for_fewer_balls_do_not_refute_greedy(container, weights):
    """Its first balls are optimal by themselves, so those bounds are tight."""
    problem = mf.Problem(container, 4, weights=weights)
    assert verdict_on(problem, mf.greedy(problem).value, ladder=True) != "refuted"


def test_never_certifies_a_poor_local_optimum():
    problem = mf.Problem(TRIANGLE, 3)
    corners = 0.45 * np.array(TRIANGLE_1) + 0.55 * np.mean(TRIANGLE_1, axis=0)
    malfatti_circles = mf.refine(problem, corners, 3.7)
    assert malfatti_circles.point == "stationary"
    assert 0.95 * BEST_OF_THREE < malfatti_circles.value < 0.99 * BEST_OF_THREE

    assert_proves(mf.prove(problem, start=malfatti_circles, workers=1), BEST_OF_THREE)
    hurried = mf.prove(problem, start=malfatti_circles, time_limit=1e-9)
    assert (hurried.proved, hurried.stop) == (False, "time_limit")
    assert hurried.upper > BEST_OF_THREE


def test_improves_on_greedy_where_it_is_not_optimal():
    problem = mf.Problem(mf.Polytope.from_vertices(PENTAGON), 4)
    greedy = mf.greedy(problem)
    assert greedy.value < 3.18
    assert_proves(mf.prove(problem, start=greedy, workers=1), 3.182673691)


def test_stalls_rather_than_certify_when_no_better_packing_can_be_built(monkeypatch):
    problem = mf.Problem(mf.Polytope.from_vertices(PENTAGON), 4)
    greedy = mf.greedy(problem)
    monkeypatch.setattr("malfatti.proof.bound_lowering.refine", lambda *_, **__: greedy)
    monkeypatch.setattr(
        "malfatti.proof.bound_lowering.BoundLowering._climb_ladder", lambda *_: iter(())
    )
    proof = mf.prove(problem, start=greedy, workers=1)
    assert (proof.proved, proof.stop, proof.lower) == (False, "stalled", greedy.value)
    assert 3.182673691 < proof.upper < 3.182673691 * 1.0002


def test_bound_falls_with_the_work_allowed(monkeypatch):
    problem = mf.Problem(TRIANGLE, 6)
    uppers = []
    monkeypatch.setattr("malfatti.proof.target_schedule._CHEAP_NODES", 10)  # for more steps
    for nodes in (1, 4500, 7500):
        clock = property(lambda budget, nodes=nodes: 1e6 * (nodes - budget.nodes))
        monkeypatch.setattr("malfatti.proof.bound_lowering.ProofBudget.remaining", clock)
        proof = mf.prove(problem, workers=1)
        assert (proof.proved, proof.stop) == (False, "time_limit")
        uppers.append(proof.upper)
    assert uppers[0] > uppers[1] > uppers[2] > 150.1026556989


def test_ctrl_c_returns_the_bound_so_far(monkeypatch):
    def pressed_in_a_long_tree(*arguments, tick, **options):
        def press():
            if not pressed:
                pressed.append(True)
                signal.raise_signal(signal.SIGINT)
            tick()

        return decide(*arguments, tick=press, **options)

    pressed, decide, problem = [], _core.decide, mf.Problem(TRIANGLE, 10)
    monkeypatch.setattr(_core, "decide", pressed_in_a_long_tree)
    proof = mf.prove(problem, workers=2)
    assert (proof.proved, proof.stop) == (False, "interrupted")
    assert mf.greedy(problem).value < proof.upper <= mf.upper_bound(problem).value
    assert_strictly_feasible(proof.packing)


def test_too_many_balls_get_the_immediate_bound():
    problem = mf.Problem(SQUARE, 200, "equal")
    proof = mf.prove(problem, time_limit=0.2, workers=1)
    assert (proof.proved, proof.stop) == (False, "too_large")
    assert proof.lower < proof.upper == mf.upper_bound(problem).value


def test_proves_impossible_what_the_inequalities_allow():
    problem = mf.Problem(SQUARE, 5, min_radius=0.208)  # The most is (√2 - 1) / 2 = 0.2071.
    assert mf.upper_bound(problem).value > 0
    with pytest.raises(mf.PackingNotFound, match="exhaustive") as caught:
        mf.prove(problem, workers=1)
    assert caught.value.impossible


def test_tied_radii_share_the_largest_min_radius():
    problem = mf.Problem(SQUARE, 3, "equal", min_radius=[0.26, 0, 0])  # The most is 0.2543.
    with pytest.raises(mf.PackingNotFound, match="exhaustive") as caught:
        mf.prove(problem, workers=1)
    assert caught.value.impossible


def test_does_not_take_the_frame_of_an_equal_container():
    first = mf.Polytope.from_vertices([(0, 0), (3, 0), (3, 1), (0, 1)])
    second = mf.Polytope(first.A, first.b)
    assert first == second
    assert np.any(frame_of(first).origin != frame_of(second).origin)
    mf.upper_bound(mf.Problem(first, 5))
    start = mf.Packing(second, [(0.3 + 0.6 * i, 0.3 + 0.4 * (i % 2)) for i in range(5)], 0.29)
    assert_proves(mf.prove(mf.Problem(second, 5), start=start, workers=1), 2.454369, digits=1e-6)


def test_tree_finds_a_packing_that_the_search_missed(monkeypatch):
    def miss(*_, **__):
        raise mf.PackingNotFound("missed")

    monkeypatch.setattr("malfatti.proof.bound_lowering.pack", miss)
    problem = mf.Problem(SQUARE, 5, "equal", min_radius=0.2071)
    assert_proves(mf.prove(problem, workers=1), (2**0.5 - 1) / 2)


def test_does_not_call_impossible_what_fits_only_by_touching():
    assert_proves(mf.prove(mf.Problem(SQUARE, 4, "radii", min_radius=0.25), workers=1), 1)


def test_bound_holds_where_max_radius_is_subnormal():
    """The larger ball may have 4.5 times the smallest float for its radius, which rounds to 4."""
    limit, ratios = 3 * math.ulp(0.0), [3e-100, 2e-100]
    square = mf.Polytope.box([1e-100] * 2)
    proof = mf.prove(
        mf.Problem(square, 2, "scale", ratios=ratios, max_radius=[1, limit]), workers=1
    )
    assert proof.upper >= limit / ratios[1]
    assert proof.stop == "stalled"


def test_does_not_certify_a_value_that_underflow_has_rounded_up():
    """The first ball's volume is 0.57 times the smallest float, which rounds to 1."""
    problem = mf.Problem(mf.Polytope.box([1.75e-108] * 3), 2, weights=[1e300] * 2)
    assert mf.prove(problem, workers=1).stop == "stalled"


def test_prints_and_serialises():
    proof = mf.prove(mf.Problem(SQUARE, 2), workers=1, progress=True)
    assert repr(proof).startswith(f"<Proof: proved, lower={proof.lower!r}, upper={proof.upper!r}")
    stored = json.loads(json.dumps(proof.to_dict()))
    assert (stored["lower"], stored["upper"], stored["proved"]) == (proof.lower, proof.upper, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gap": 0}, "gap must be a relative gap between 1e-09 and 1"),
        ({"gap": math.nan}, "gap must be a finite number"),
        ({"time_limit": -1}, "time_limit must be positive"),
        ({"workers": 0}, "workers must be an integer"),
        ({"start": [1, 2]}, "start must be a Packing"),
        ({"start": mf.Packing(SQUARE, [[0.5, 0.5]], 0.1)}, "start must hold k = 2 balls"),
    ],
)
def test_refuses_bad_options(options, message):
    with pytest.raises(mf.InputError, match=message):
        mf.prove(mf.Problem(SQUARE, 2), **options)
