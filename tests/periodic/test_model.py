"""`Model` has a row for each image of each pair."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import malfatti as mf
import malfatti.reference
from cases import PERIODIC


def differences(function, x, step=1e-6):
    return np.array(
        [(function(x + e) - function(x - e)) / (2 * step) for e in step * np.eye(len(x))]
    ).T


@pytest.mark.parametrize("name", ["ring", "torus", "strip", "slab", "tube", "4-torus"])
@pytest.mark.parametrize("objective", ["volume", "scale"])
def test_agrees_with_the_reference_and_with_differences(name, objective):
    ratios = [1, 2, 0.5] if objective == "scale" else None
    problem = mf.Problem(PERIODIC[name], 3, objective, ratios=ratios, spacing=0.01)
    model, plain = mf.Model(problem), malfatti.reference.Model(problem)
    rng = np.random.default_rng(0)
    y, m = rng.uniform(0.2, 1, model.variable_count), rng.normal(size=model.constraint_count)
    assert_allclose(model.constraints(y), plain.constraints(y), atol=1e-12)
    assert_allclose(model.kkt_residual(y, m), plain.kkt_residual(y, m), atol=1e-10)
    for each in (model, plain):
        assert_allclose(each.jacobian(y).toarray(), differences(model.constraints, y), atol=1e-7)
        slopes = differences(lambda x: model.gradient(x) - m @ model.jacobian(x), y)
        assert_allclose(each.hessian(y, m).toarray(), slopes, atol=1e-6)
    assert_allclose(
        model.kkt_jacobian(y, m).toarray(), plain.kkt_jacobian(y, m).toarray(), atol=1e-10
    )


def test_rows_of_a_ring():
    model = mf.Model(mf.Problem(mf.PeriodicBox([10]), 2, "radii"))
    pairs = [3**2 - (9 - 10 - 1) ** 2, 3**2 - 8**2, 3**2 - 18**2]
    assert model.constraints([1, 1, 9, 2]).tolist() == [*pairs, 4 - 100, 16 - 100, -1, -2]


@pytest.mark.parametrize(
    ("name", "k"), [("torus", 1), ("torus", 7), ("thin torus", 3), ("3-torus", 5)]
)
def test_the_contacts_of_a_result_are_its_multipliers(name, k):
    result = mf.pack(mf.Problem(PERIODIC[name], k, "radii"), iterations=20)
    contacts = result.contacts
    model = mf.Model(
        result.problem, np.column_stack([contacts.ball, contacts.other, contacts.image])
    )
    y = np.column_stack([result.centers, result.radii]).ravel()
    assert np.abs(model.kkt_residual(y, np.append(contacts.multiplier, np.zeros(k)))).max() < 1e-8


def test_a_pair_may_be_given_either_way_round():
    problem = mf.Problem(PERIODIC["strip"], 2, "equal")
    values = mf.Model(problem, [[0, 1, 1, 0], [1, 0, -1, 0]], walls=[]).constraints(
        [2.5, 0, 0, 0, 1]
    )
    assert values[:2].tolist() == [4 - 0.25] * 2


@pytest.mark.parametrize("row", [[0, 1], [0, 0, 0, 0], [0, 1, 0, 1], [0, 2, 0, 0], [0, 1, 0.5, 0]])
def test_refuses_a_pair_that_does_not_exist(row):
    with pytest.raises(mf.InputError, match="pairs"):
        mf.Model(mf.Problem(PERIODIC["strip"], 2), [row])
