"""The factorisations of the interior-point method, against a dense solve."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

from malfatti.compiled import _core


def scattered(k, n, neighbours):
    """Equal balls that overlap about so many others each."""
    centers = np.random.default_rng(k).random((k, n))
    reach = np.quantile(cdist(centers, centers), (neighbours + 1) / k)
    return centers, np.full(k, 0.5001 * reach)


def two_heaps():
    centers, radii = scattered(150, 3, 12)
    return np.vstack([centers, centers + 5]), np.tile(radii, 2)


def one_giant():
    centers, radii = scattered(300, 3, 8)
    radii[7] = 2
    return centers, radii


SCENES = {
    "dense": (lambda: scattered(8, 2, 4), 3),
    "by columns": (lambda: scattered(60, 2, 3), 2),
    "plane": (lambda: scattered(500, 2, 10), 2),
    "space": (lambda: scattered(300, 3, 14), 4),
    "ten dimensions": (lambda: scattered(70, 10, 15), 11),
    "all at one point": (lambda: (np.zeros((90, 3)), np.ones(90)), 4),
    "two heaps": (two_heaps, 3),
    "one giant": (one_giant, 3),
}


def system(scene, bordered):
    make, block = SCENES[scene]
    centers, radii = make()
    near = cdist(centers, centers) <= radii[:, None] + radii
    pattern = np.pad(np.kron(near, np.ones((block, block))), (0, int(bordered)), constant_values=1)
    random = np.random.default_rng(0)
    matrix = pattern * random.uniform(-1, 1, pattern.shape)
    matrix += matrix.T
    np.fill_diagonal(matrix, np.abs(matrix).sum(axis=1))
    return (centers, radii, matrix, random.normal(size=len(matrix))), block


@pytest.mark.parametrize("bordered", [False, True])
@pytest.mark.parametrize("scene", SCENES)
def test_agrees_with_a_dense_solve(scene, bordered):
    arguments, block = system(scene, bordered)
    expected = np.linalg.solve(*arguments[2:])
    for kernels in range(_core.probe_kernel_count()):
        found, _ = _core.probe_newton_system(*arguments, block=block, kernels=kernels)
        assert_allclose(found, expected, rtol=0, atol=1e-11)


@pytest.mark.parametrize("scene", SCENES)
def test_threads_change_no_bit(scene):
    arguments, block = system(scene, bordered=True)
    alone, shared = (
        _core.probe_newton_system(*arguments, block=block, workers=workers)[0] for workers in (1, 3)
    )
    assert alone.tobytes() == shared.tobytes()


@pytest.mark.parametrize("row", [5, -1])
@pytest.mark.parametrize("pivot", [-1, np.nan])
def test_panels_refuse_what_is_not_positive_definite(row, pivot):
    arguments, block = system("two heaps", bordered=True)
    arguments[2][row, row] = pivot
    for workers in (1, 3):
        assert _core.probe_newton_system(*arguments, block=block, workers=workers)[0] is None


def test_panels_heed_the_stop():
    arguments, block = system("ten dimensions", bordered=False)
    assert _core.probe_newton_system(*arguments, block=block, seconds=0)[0] is None
