"""Rounding splits each face of a turned solid into walls that are almost parallel."""

import itertools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import malfatti as mf

BOX = np.array(list(itertools.product((0, 3), (0, 1), (0, 1))), dtype=float)
TURNS = np.arange(6) * np.pi / 3
PRISM = np.array([(np.cos(turn), np.sin(turn), z) for turn in TURNS for z in (0, 10)])


def test_a_turned_box_is_not_too_thin():
    corners = Rotation.from_euler("xyz", (40, 48, 47), degrees=True).apply(BOX).round(11)
    assert mf.Polytope.from_vertices(corners).inradius == pytest.approx(0.5, abs=1e-10)


@pytest.mark.parametrize(("corners", "inradius"), [(BOX, 0.5), (PRISM, 3**0.5 / 2)])
@pytest.mark.parametrize("decimals", [11, 12])
def test_turned_and_rounded_solids_keep_their_inradius(corners, inradius, decimals):
    for angles in np.random.default_rng(decimals).uniform(0, 90, (40, 3)):
        turned = Rotation.from_euler("xyz", angles, degrees=True).apply(corners).round(decimals)
        assert mf.Polytope.from_vertices(turned).inradius == pytest.approx(inradius, abs=1e-10)
