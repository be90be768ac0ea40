import pytest

import malfatti as mf

SQUARE = mf.Polytope.cube(2)


@pytest.mark.parametrize("name", ["standard", "large"])
def test_every_best_value_is_credited_and_below_its_bound_but_near(name):
    instances = mf.suite(name)
    assert len({each.name for each in instances}) == len(instances)
    for each in instances:
        assert any(f"{century}" in each.source for century in (19, 20)), each.name
        share = each.best / mf.upper_bound(each.problem).value
        loosely_bounded = each.problem.container.dim > 3 or each.family == "volume"
        assert (0.4 if loosely_bounded else 0.65) < share <= 1, each.name


def test_the_suites_have_the_range_that_the_manual_states():
    quick, standard = ({each.name for each in mf.suite(name)} for name in ("quick", "standard"))
    assert (len(quick), len(standard)) == (15, 75)
    assert quick < standard
    assert max(each.problem.k for each in mf.suite("large")) == 100_000


def test_instances_from_a_table_of_records(write):
    table = write("sides.csv", "k,value\n1,2\n4,4\n9,6\n")

    def problem(k):
        return mf.Problem(SQUARE, k, "equal")

    instances = mf.Instance.from_records(table, problem, k=[4, 9], reciprocal=True)
    assert [(each.name, each.family, each.problem.k, each.best) for each in instances] == [
        ("sides/4", "sides", 4, 1 / 4),
        ("sides/9", "sides", 9, 1 / 6),
    ]
    assert instances[0].source == "sides.csv"
    with pytest.raises(mf.InputError, match=r"sides\.csv has no row for k = 5"):
        mf.Instance.from_records(table, problem, k=[5])
    with pytest.raises(mf.InputError, match=r"problem\(4\) must have k = 4"):
        mf.Instance.from_records({4: 0.25}, lambda k: problem(3))


@pytest.mark.parametrize("wrong", [{"name": "a\nb"}, {"problem": SQUARE}, {"best": 0}])
def test_refusals_name_the_argument(wrong):
    with pytest.raises(mf.InputError, match=f"^{next(iter(wrong))} must"):
        mf.Instance(**{"name": "a", "problem": mf.Problem(SQUARE, 2)} | wrong)
