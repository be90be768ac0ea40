"""A number is read by what its column holds."""

import pytest

import malfatti as mf


@pytest.mark.parametrize(
    ("text", "diameters"),
    [
        ("name,diameter,qty\nA,Ø12mm,2\nB,⌀ 6 mm,3\n", {12: 2, 6: 3}),
        ("name,diameter,qty\nA,Ø12,2\nB,Ø6,3\n", {12: 2, 6: 3}),
        ("Ø12\nØ6\n", {12: 1, 6: 1}),
        ("1 1/4 in\n3/4 in\n1/2 in\n1 in\n", {2.5: 1, 1.5: 1, 1: 1, 2: 1}),
        ("diameter\n1 1/2\n2 1/2\n", {1.5: 1, 2.5: 1}),
        ('name,diameter\nA,2 1/2"\nB,1-1/4"\nC,1½"\nD,¾ in.\n', {2.5: 1, 1.25: 1, 1.5: 1, 0.75: 1}),
        ("name,diameter\nA,3/4\n", {0.75: 1}),
        ('name,diameter\nA,"1,200.5"\nB,"1,300"\n', {1200.5: 1, 1300: 1}),
        ("name;diameter\nA;1.200\nB;12,5\n", {1200: 1, 12.5: 1}),
        ("name;diameter;qty\nA;1\xa0200;1'000\n", {1200: 1000}),
        ("name;diameter;qty\nA;12,5;1.000\n", {12.5: 1000}),
        ('name,diameter,qty\nA,12,"1,000"\n', {12: 1000}),
        ("name,diameter,qty\nA,12.5,2.000\n", {12.5: 2}),
        ("name,diameter,qty\nA,12,2 pcs\nB,6,3x\nC,5,7.000000000000001\n", {12: 2, 6: 3, 5: 7}),
    ],
)
def test_numbers_as_people_write_them(read, text, diameters):
    assert read(text).diameters == diameters


def test_thousands_in_a_size_are_reported(read):
    assert "1.200 in line 2 is read as 1200" in read("name;diameter\nA;1.200\nB;12,5\n").reading


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Duct,OD/ID (mm),qty\nA,14/10,2\nB,7/4,3\n", "line 2: .*14/10 is two sizes or a fraction"),
        ("Duct,Size\nA,Ø14/10\n", "line 2: .*14/10 is two sizes"),
        ("Duct,Diameter (in)\nA,14/10\n", "line 2: .*14/10 is two sizes"),
        ("name;diameter\nA;1.250\nB;2.500\n", "line 2: '1.250' is ambiguous"),
        ("Duct,ID/OD,qty\nA,4/7,2\n", "line 2: .*4/7 is two sizes"),
        ("Duct,Diameter,qty\nA,10/14,2\n", "line 2: .*10/14 is two sizes"),
        ("name;Diameter (mm);Qty\nA;12;1.000\nB;6;2.000\n", "line 2: '1.000' is ambiguous"),
        ("name,diameter,qty\nA,12,1.000\n", "line 2: '1.000' is ambiguous"),
        ("name,diameter,qty\nA,12,4/2\n", "line 2: a quantity must be a whole number"),
        ("name,radius\nA,Ø12\n", "line 2: 'Ø12' is a diameter, under the heading 'radius'"),
        ("Ø12\n6\n", "radii or diameters"),
        ("radius\n4\n5 100\n3\n", "line 3: '5 100' is not a number"),
        ("name\tdiameter\nA\t12,5\nB\t1.250\n", "line 2: '12,5' has a comma, and '1.250' a point"),
    ],
)
def test_a_number_with_two_readings_is_refused(read, text, cause):
    with pytest.raises(mf.InputError, match=cause):
        read(text)
