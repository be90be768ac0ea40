"""The soft balls' energy and gradient. They are in single precision, hence the tolerances."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from malfatti.compiled import _core

K, SOFTNESS = 14, 0.3

pytestmark = [
    pytest.mark.parametrize("pinned", [0, 4]),
    pytest.mark.parametrize("kind", ["free", "tied", "volume", "bounded"]),
    pytest.mark.parametrize(
        "shape", ["interval", "triangle", "40-gon", "turned brick", "5-cube"], indirect=True
    ),
]


class Scene:
    """Balls that overlap each other and the walls, shifted from where the springs were set up."""

    def __init__(self, shape, kind, pinned, random):
        n, size = shape.dim, 1.3 * K ** (-1 / shape.dim)
        self.shape, self.pinned, self.free = shape, pinned, K - pinned
        self.power = n if kind == "volume" else 1
        self.weights, ratios = np.linspace(1, 0.5, K), random.permutation(np.linspace(1, 0.5, K))
        self.lower = np.full(K, 0.7 * size if kind == "bounded" else 0)
        self.upper = np.full(K, 0.8 * size if kind == "bounded" else np.inf)
        self.centers, self.radii = shape.uniform(K, random), size * ratios
        self.problem = _core.Problem(
            shape.walls,
            power=self.power,
            weights=self.weights,
            ratios=ratios if kind == "tied" else [],
            lower=self.lower,
            upper=self.upper,
            leeway=0,
        )

        # Orthonormal, each with a row (radius, centre) for each ball.
        moves = np.eye(K * (n + 1)).reshape(K, n + 1, K, n + 1)[: self.free, int(kind == "tied") :]
        self.moves = list(moves.reshape(-1, K, n + 1))
        if kind == "tied" and not pinned:
            self.moves.append(np.outer(ratios / np.linalg.norm(ratios), np.eye(n + 1)[0]))
        self.shifts = self.along(random.uniform(-0.8, 0.8, len(self.moves)))
        self.energy, self.gradient, self.unit = self.probe(self.shifts)

    def along(self, amounts):
        return np.tensordot(amounts, self.moves, 1)

    def probe(self, shifts):
        options = {"softness": SOFTNESS, "pinned": self.pinned}
        return _core.probe_springs(self.problem, self.centers, self.radii, shifts, **options)

    def differences(self, energy, step):
        rises = [
            energy(self.shifts + step * m) - energy(self.shifts - step * m) for m in self.moves
        ]
        return self.along(rises) / (2 * step)

    def defined_energy(self, shifts):
        radii = self.radii + self.unit * shifts[:, 0]
        centers = self.centers + self.unit * shifts[:, 1:]
        i, j = np.triu_indices(self.free, 1, K)
        overlaps = [
            radii[i] + radii[j] - np.linalg.norm(centers[i] - centers[j], axis=1),
            (radii[:, None] - self.shape.distances(centers))[: self.free],
            (self.lower - radii)[: self.free],
            (radii - self.upper)[: self.free],
        ]
        price = sum((np.maximum(each, 0) ** 2).sum() for each in overlaps) / (2 * self.unit**2)
        force = self.power * (self.unit / SOFTNESS) ** (self.power - 1)
        gain = self.weights @ (self.worth(radii) - self.worth(self.radii))
        return price - gain / (force * self.unit)

    def worth(self, radii):
        """The power of a radius, continued along its tangents outside 0 to 1."""
        within = np.clip(radii, 0, 1)
        return within**self.power + self.power * within ** (self.power - 1) * (radii - within)


@pytest.fixture
def scene(shape, kind, pinned, random):
    return Scene(shape, kind, pinned, random)


def test_the_gradient_matches_differences_of_the_energy(scene):
    expected = scene.differences(lambda shifts: scene.probe(shifts)[0], 2**-7)
    assert np.abs(expected[:, 1:]).max() > 0.5
    assert_allclose(scene.gradient, expected, atol=2e-3 * np.abs(expected).max())


def test_energy_and_gradient_match_their_definition_in_double_precision(scene):
    assert scene.energy == pytest.approx(scene.defined_energy(scene.shifts), rel=1e-5)
    expected = scene.differences(scene.defined_energy, 1e-6)
    assert_allclose(scene.gradient, expected, atol=1e-5 * np.abs(expected).max())
