import numpy as np
import pytest

import malfatti as mf
from cases import ELL, assert_strictly_feasible

box = mf.Polytope.box
QUICK = {"iterations": 20, "workers": 1}


def assert_accounts_for_all(answer, radii):
    placed = [part for sheet in answer.sheets for part in sheet.placed]
    assert sorted([*placed, *answer.left_out]) == list(range(len(radii)))
    for sheet in answer.sheets:
        assert sheet.radii == pytest.approx(np.asarray(radii)[sheet.placed], rel=1e-10)
        assert_strictly_feasible(sheet)


def test_equal_parts_repeat_one_layout():
    answer = mf.nest(box([4, 4]), [1] * 18, names=[f"p{i}" for i in range(18)], **QUICK)
    assert [len(sheet.radii) for sheet in answer.sheets] == [4, 4, 4, 4, 2]
    assert (answer.lower, answer.stop) == (5, "bound")
    assert answer.sheets[-1].remnant == pytest.approx(2)
    assert all(sheet.names == tuple(f"p{i}" for i in sheet.placed) for sheet in answer.sheets)
    assert_accounts_for_all(answer, [1] * 18)


@pytest.mark.parametrize("seed", range(3))
def test_takes_at_most_one_more_than_the_sheets_that_the_parts_came_from(seed):
    sheet, rng, radii = box([10, 6]), np.random.default_rng(seed), []
    for _ in range(4):
        problem = mf.Problem(sheet, 12, "scale", ratios=rng.uniform(1, 2.5, 12))
        radii += (mf.pack(problem, iterations=20).radii * 0.999).tolist()
    answer = mf.nest(sheet, radii, **QUICK)
    assert answer.lower <= 4 <= len(answer.sheets) <= 5
    assert_accounts_for_all(answer, radii)


def test_needs_no_more_sheets_than_repeated_fit():
    sheet, radii = box([5, 3]), np.random.default_rng(0).uniform(0.5, 1.4, 14)
    left, sheets = radii, 0
    while len(left):
        left, sheets = left[mf.fit(sheet, left, **QUICK).left_out], sheets + 1
    assert len(mf.nest(sheet, radii, **QUICK).sheets) <= sheets


def test_groups_never_share_a_sheet():
    groups = [6, 10, 6.0, 10, 6]
    answer = mf.nest(box([9, 9]), [1] * 5, groups=groups, spacing=0.2, margin=0.3, **QUICK)
    assert (answer.groups, answer.lower) == (("6", "10"), 2)
    assert [sheet.placed.tolist() for sheet in answer.sheets] == [[0, 2, 4], [1, 3]]
    assert_accounts_for_all(answer, [1] * 5)


def test_a_list_of_stock_is_used_once_and_the_last_parts_go_on_an_offcut():
    stock = [mf.Outline(ELL), box([6, 6]), box([6, 6]), box([1, 1])]
    radii = [3, 0.7, 0.7, 0.7, 3.5]
    answer = mf.nest(stock, radii, **QUICK)
    assert answer.stock in ((1, 0), (2, 0))
    assert answer.left_out.tolist() == [4]
    assert_accounts_for_all(answer, radii)


def test_the_stock_may_run_out():
    answer = mf.nest([box([2, 2])] * 3, [1] * 5, groups=["a", "b", "a", "b", "a"], **QUICK)
    assert (sorted(answer.stock), len(answer.left_out)) == ([0, 1, 2], 2)


def test_nothing_fits():
    answer = mf.nest(box([1, 1]), [1, 2])
    assert (answer.sheets, answer.lower, answer.left_out.tolist()) == ((), 0, [0, 1])


def test_workers_change_no_bit():
    radii = np.random.default_rng(1).uniform(0.4, 1.4, 45)
    one, two = (mf.nest(box([8, 5]), radii, iterations=20, workers=n) for n in (1, 2))
    assert [s.centers.tolist() for s in one.sheets] == [s.centers.tolist() for s in two.sheets]


@pytest.mark.parametrize(
    ("stock", "options", "cause"),
    [
        ([], {}, "list of 1 to"),
        ([box([2, 2]), "a"], {}, "stock must be a Container"),
        ([box([2, 2]), box([2, 2, 2])], {}, "differ in dimension"),
        (mf.PeriodicBox([2, 2]), {}, "nest does not support a periodic"),
        (box([2, 2]), {"groups": "ab"}, "groups must be 2 labels"),
    ],
)
def test_refusals(stock, options, cause):
    with pytest.raises(mf.InputError, match=cause):
        mf.nest(stock, [1, 1], **options)
