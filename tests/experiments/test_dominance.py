import numpy as np
import pytest

from malfatti.experiments.dominance import descending, nondominated, supported


@pytest.mark.parametrize("k", [1, 2, 3, 7, 40])
def test_agrees_with_the_definition(k):
    rows = descending(np.random.default_rng(k).integers(1, 6, (60, k)) / 8)
    expected = [not any(np.all(q >= p) and np.any(q > p) for q in rows) for p in rows]
    assert nondominated(rows, keep_repeats=True).tolist() == expected
    once = rows[nondominated(rows, keep_repeats=False)]
    assert sorted(once.tolist()) == np.unique(rows[expected], axis=0).tolist()


def test_a_last_digit_saves_no_row():
    rows = np.array([[0.5 + 1e-14, 0.1], [0.5, 0.3]])
    assert nondominated(rows, keep_repeats=True).tolist() == [False, True]


def test_supported_rows_are_the_convex_hull():
    # (8.9, 3.9) is beaten by no single row, only by a mixture of its neighbours.
    rows = np.array([[10, 1], [9.5, 3], [8.9, 3.9], [8, 6], [6.5, 6.5]], dtype=float)
    assert supported(rows).tolist() == [True, True, False, True, False]


def test_ties_are_supported():
    assert supported(np.array([[5.0, 1.0], [4.0, 2.0], [3.0, 3.0]])).all()
