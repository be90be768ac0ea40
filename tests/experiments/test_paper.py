import json

import pytest

from malfatti.experiments.paper import cases as paper


@pytest.fixture(scope="module")
def comparisons():
    return paper.compare(workers=1)


@pytest.mark.parametrize("case", paper.CASES)
def test_printed_areas_are_those_of_the_printed_circles(case):
    assert case.packing.volume == pytest.approx(case.area, rel=2e-4)


def test_the_sweep_finds_the_best_packings(comparisons):
    values = [50.821774, 50.821774, 61.758810, 1.174456, 1.170860]
    assert [each.best.value for each in comparisons] == pytest.approx(values, abs=5e-7)
    areas = [134.5504197] * 3 + [3.1944912] * 2
    assert [each.best.volume for each in comparisons] == pytest.approx(areas, abs=5e-8)


def test_only_the_last_case_is_not_stationary(comparisons):
    assert [each.stationary for each in comparisons] == [True] * 4 + [False]
    assert [each.printed_gap.feasible for each in comparisons] == [False] * 4 + [True]


def test_as_json(comparisons):
    last = json.loads(json.dumps(comparisons[-1].to_dict(), allow_nan=False))
    assert last["case"] == "2.2"
    assert last["printed"]["volume"] == 2.3214
    assert last["printed"]["gap"] == pytest.approx(0.233059, abs=5e-7)
