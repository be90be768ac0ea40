"""A ball that gains slowly along a slide is not moved part of the way and certified there."""

import pytest

import malfatti as mf


def in_a_wedge(slope):
    wedge = mf.Polytope([[0, -1], [-slope, 1], [-1, 0], [1, 0]], [0, 2, 10, 1000])
    return mf.Packing(wedge, [(0, 1)], [1]), mf.Problem(wedge, 1, "radii")


@pytest.mark.parametrize("digits", [3, 7, 30])
@pytest.mark.parametrize("slope", [1e-6, 1e-7, 1e-8])
def test_nothing_is_certified_part_way_up_a_slope(slope, digits):
    packing, problem = in_a_wedge(slope)
    found = mf.certify(packing, digits=digits, problem=problem)
    if found.certified and found.moved > 0.1:  # only at the wide end, and saying so
        assert found.packing.centers[0, 0] > 998
        assert found.reason.startswith("This is not the packing as given")
    else:
        assert not found.strict


def test_a_slope_names_the_better_packing():
    packing, problem = in_a_wedge(1e-7)
    found = mf.certify(packing, digits=7, problem=problem)
    assert not found.certified
    assert 1.000001 < found.improved.value < 1.00005


def test_a_level_slide_is():
    packing, problem = in_a_wedge(0)
    assert mf.certify(packing, digits=7, problem=problem).certified
