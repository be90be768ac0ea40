import numpy as np
import pytest

import malfatti as mf

SQUARE = mf.Polytope.cube(2)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"k": 0}, "k must be an integer of at least 1, got 0"),
        ({"k": -1}, "got -1"),
        ({"k": 2.5}, "got 2.5"),
        ({"k": True}, "got True"),
        ({"k": 10**9}, "limit of 1,000,000"),
        ({"objective": "area"}, "objective must be 'volume'.*got 'area'"),
        ({"weights": [1, 2]}, r"weights must be of length k = 3.*got \[1.0, 2.0\]"),
        ({"weights": [1, -2, 1]}, r"weights\[1\] must be non-negative, got -2"),
        ({"weights": [0, 0, 0]}, "weights.*not all zero"),
        ({"weights": [1, np.nan, 1]}, r"weights\[1\] must be finite, got nan"),
        ({"weights": "heavy"}, "weights must be real numbers"),
        ({"weights": [1, 1, 1], "objective": "equal"}, "to take weights"),
        ({"ratios": [1, 1, 1]}, "'scale' to take ratios"),
        ({"objective": "scale"}, "ratios must be 3 relative radii"),
        ({"objective": "scale", "ratios": [1, 1]}, "ratios must be of length k = 3"),
        ({"objective": "scale", "ratios": [0, 0, 0]}, "ratios.*not all zero"),
        ({"min_radius": -0.1}, "min_radius must be non-negative"),
        ({"min_radius": [0.1, 0.1]}, "min_radius must be one number, or of length k = 3"),
        ({"max_radius": [1, np.inf, 1]}, r"max_radius\[1\] must be finite"),
        ({"max_radius": 0}, "max_radius must be positive"),
        ({"min_radius": [0, 0.3, 0], "max_radius": 0.2}, "0.3 and 0.2 for ball 1"),
        ({"container": [(0, 0), (1, 0), (0, 1)]}, "container must be a Container, got a list"),
    ],
)
def test_bad_arguments_are_named(arguments, words):
    with pytest.raises(mf.InputError, match=words):
        mf.Problem(**{"container": SQUARE, "k": 3} | arguments)


def test_options_are_copied_into_arrays_of_length_k():
    weights = np.array([3, 2, 1], dtype=np.float32)
    problem = mf.Problem(SQUARE, np.int32(3), weights=weights, min_radius=0.1)
    weights[0] = 7
    assert problem.weights.tolist() == [3, 2, 1]
    assert problem.weights.dtype == np.float64
    assert problem.min_radius.tolist() == [0.1] * 3
    assert problem.max_radius.tolist() == [np.inf] * 3


def test_a_problems_own_options_make_the_same_problem():
    problem = mf.Problem(SQUARE, 3, min_radius=[0.1, 0, 0.2])
    again = mf.Problem(SQUARE, 3, min_radius=problem.min_radius, max_radius=problem.max_radius)
    assert (again.min_radius.tolist(), again.max_radius.tolist()) == ([0.1, 0, 0.2], [np.inf] * 3)
