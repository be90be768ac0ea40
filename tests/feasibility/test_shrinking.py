import numpy as np
import pytest

import malfatti as mf
from cases import TRIANGLE_1, assert_strictly_feasible
from malfatti.compiled import _core
from malfatti.feasibility.shrinking import pull_inside, shrink_to_fit


@pytest.mark.parametrize("dim", [1, 2, 3, 10])
@pytest.mark.parametrize("k", [1, 33, 400, 2100])
def test_near_pairs_are_those_of_a_full_scan(dim, k):
    rng = np.random.default_rng(k + dim)
    centers = 1e6 + rng.random((k, dim))
    reach = k ** (-1 / dim) * 10 ** rng.uniform(-3, 0, k)
    squared = sum((x[:, None] - x) ** 2 for x in centers.T)
    expected = np.argwhere(np.triu(squared <= (reach[:, None] + reach) ** 2, 1))
    assert np.array_equal(_core.near_pairs(centers, reach).reshape(-1, 2), expected)


@pytest.mark.parametrize("offset", [0, 5_400_000])
@pytest.mark.parametrize("seed", range(5))
def test_any_balls_are_made_strictly_feasible(seed, offset):
    rng = np.random.default_rng(seed)
    container = mf.Polytope.from_vertices(np.add(TRIANGLE_1, offset))
    centers = pull_inside(container, offset + rng.uniform(0, 25, (40, 2)))
    wanted = rng.uniform(0, 3, 40)
    radii = shrink_to_fit(container, centers, wanted)
    assert_strictly_feasible(mf.Packing(container, centers, radii))
    assert np.all(radii <= wanted)
    assert radii.max() > 0.5
