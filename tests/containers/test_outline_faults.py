"""Faults of an outline that GEOS hides, or that rounding makes."""

import numpy as np
import pytest
import shapely

import malfatti as mf


def box(*bounds):
    return shapely.box(*bounds).exterior.coords[:]


SHEET = box(0, 0, 10, 10)
WEDGE = [(9, 0), (10, 1), (9, 1)]  # it cuts a corner off


@pytest.mark.parametrize(
    "holes",
    [
        [box(1, 2, 8, 9), box(2, 2, 8, 8)],
        [box(1, 2, 8, 9), box(3, 3, 4, 4)],
        [box(1, 2, 5, 9), box(4, 3, 8, 8)],
        [box(-1, 4, 2, 6)],
        [box(20, 4, 22, 6)],
    ],
)
def test_a_hole_that_cuts_the_inside_in_two_hides_no_fault(holes):
    assert mf.Outline(SHEET, [WEDGE]).volume == pytest.approx(99.5)
    with pytest.raises(mf.InputError, match="has a hole"):
        mf.Outline(SHEET, [WEDGE, *holes])


def test_nor_does_it_hide_parts_that_overlap():
    parts = [[SHEET, WEDGE], [box(2, 2, 4, 4)]]
    with pytest.raises(mf.InputError, match="two parts"):
        mf.Outline.from_shape({"type": "MultiPolygon", "coordinates": parts})


def test_a_spike_of_no_width_may_be_turned():
    ring = np.array([(0, 0), (10, 0), (12, 5), (17, 5), (13, 5), (10, 8), (0, 8)])
    area = mf.Outline(ring).volume
    for angle in np.linspace(0, 6, 60):
        turn = [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
        assert mf.Outline(ring @ turn).volume == pytest.approx(area)
