"""What a violation says of the new kinds of wall, and of gaps."""

import pytest

import malfatti as mf
from malfatti.readers.packings.files import check_file

FRAME = mf.Outline([(0, 0), (9, 0), (9, 9), (0, 9)], [[(3, 3), (3, 6), (6, 6), (6, 3)]])
PLATE = mf.Ball(2, 9).without([(0, 5), (5, 0)], 1)
PAIR = [(0, 0), (2.25, 0)]


@pytest.mark.parametrize(
    ("container", "centers", "gaps", "words"),
    [
        (PLATE, [(-8.5, 0)], {}, "ball 0 crosses the round wall by 0.5"),
        (PLATE, [(3.5, 0)], {}, "ball 0 overlaps obstacle 1 by 0.5"),
        (PLATE, [(3.5, 0)], {"margin": 1}, "obstacle 1 by 0.5, which is 1.5 with the margin"),
        (
            PLATE,
            [(3, 0)],
            {"margin": 0.1},
            "0.1 closer to obstacle 1 than the margin of 0.1 allows",
        ),
        (PLATE, PAIR, {"spacing": 1}, "0 and 1 are 0.75 closer than the spacing of 1 allows"),
        (PLATE, [(0, 0), (1, 0)], {"spacing": 1}, "overlap by 1, which is 2 with the spacing"),
        (FRAME, [(4, 0.5)], {}, "ball 0 crosses the edge from (0, 0) to (9, 0) by 0.5"),
        (FRAME, [(4, -2)], {}, "centre outside the outline, 2 from the edge from (0, 0) to (9, 0)"),
        (
            FRAME,
            [(3.25, 4)],
            {},
            "in a hole of the outline, 0.25 from the edge from (3, 3) to (3, 6)",
        ),
    ],
)
def test_a_violation_names_what_is_wrong(container, centers, gaps, words):
    (violation,) = mf.verify(container, centers, 1, **gaps).violations
    assert str(violation).endswith(words)


def test_the_words_are_no_part_of_a_violations_value():
    assert mf.verify(PLATE, [(3.5, 0)], 1).violations == [mf.Violation("wall", (0,), 2, 0.5)]


def test_a_text_file_gets_the_same_words(write):
    checked = check_file(write("p.csv", "x,y,r\n3.5,0,1\n"), PLATE)
    assert str(checked.report.violations[0]) == "ball 0 overlaps obstacle 1 by 0.5"
