"""Which column is the size, the quantity and the name, and what unit the size is in."""

import pytest

import malfatti as mf


def table(header):
    """Two parts of 12 and three of 6, with other numbers in the third column."""
    return f"{header}\nA,12,72,2\nB,6,25,3\n"


@pytest.mark.parametrize(
    "header",
    [
        "Cable,Outer diameter (mm),Min bend radius (mm),Qty",
        "Cable,Cable diameter,Bending radius,Qty",
        "Pipe,Outer diameter,Inner diameter,Qty",
        "Pipe,O.D.,Diameter,Qty (pcs)",
        "Pipe,OD (mm),ID (mm),No. of lengths",
        "Pipe,OuterDiameter,Conductor diameter,Qty required",
        "Rohr,Außendurchmesser,Biegeradius,Stückzahl",
        "Part,Diameter (nominal),Corner radius,Number of parts",
        "Part,Diameter,Max diameter,Qty",
        "Part,Diameter,Total qty,Qty",
        "Part,Diameter,No. of cores,Qty",
        "Part,Diameter (mm ±0.1),Scrap %,Qty",
    ],
)
def test_the_outer_size_and_the_quantity_are_found(read, header):
    assert read(table(header)).diameters == {12: 2, 6: 3}


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("Pipe,Outside (mm),Inside diameter (mm),Qty", r"which to read of 'Outside \(mm\)', 'Ins"),
        ("Pipe,Diameter,Hole diameter,Qty", "which to read of 'Diameter', 'Hole diameter'"),
        ("Pipe,Inner diameter,Length,Qty", "'Inner diameter' is not the outer size"),
        ("Pipe,Diameter I.D.,Length,Qty", "'Diameter I.D.' is not the outer size"),
        ("Cable,Size,Bend radius,Qty", "'Bend radius' is not the outer size"),
        ("Cable,Diameter,Length,No. of cores", "whether the column 'No. of cores' holds quant"),
        ("Cable,Diameter,Price,Count of cut lengths", "'Count of cut lengths' holds quantities"),
        ("Cable,Diameter,Price,Cut lengths", "'Cut lengths' holds quantities"),
        ("Cable,Diameter,Price,Qty (kg)", r"'Qty \(kg\)' is an amount"),
        ("Wire,Diameter (AWG),Price,Qty", "in 'AWG', which is not one known unit"),
        ("Wire,Diameter (mm²),Price,Qty", "in 'mm²'"),
        ("Wire,Diameter [Fr],Price,Qty", "in 'Fr'"),
        ("Wire,Diameter (1/16 in),Price,Qty", "in '1/16 in'"),
        ("Wire,Diameter mm (in),Price,Qty", "in 'mm and in'"),
    ],
)
def test_a_doubtful_heading_is_refused_until_the_columns_are_named(read, header, cause):
    with pytest.raises(mf.InputError, match=f"line 1: .*{cause}.*--columns"):
        read(table(header))
    if "kg" not in header:
        assert read(table(header), columns="name,d,skip,qty").diameters == {12: 2, 6: 3}


def test_a_radius_and_a_diameter_must_agree(read):
    assert read("Radius,Diameter\n3,6\n").diameters == {6: 1}
    assert read("Radius (cm),Diameter (mm)\n3,60\n", unit="mm").diameters == {60: 1}
    with pytest.raises(mf.InputError, match="line 3: the radius 4 is not half the diameter 9"):
        read("Radius,Diameter\n3,6\n4,9\n")


@pytest.mark.parametrize("share", ["mass fraction", "% passing", "Retained (g)", "wt %", "%"])
def test_a_sieve_table_is_no_parts_list(read, share):
    with pytest.raises(mf.InputError, match="line 1: this is a sieve table"):
        read(f"diameter,{share}\n1,0.25\n2,0.75\n")


@pytest.mark.parametrize("heading", ["P/N", "Article", "Drawing no.", "Part #", "Art.-Nr."])
def test_part_numbers_are_names(read, heading):
    assert read(f"{heading},Diameter,Qty\n1001,12,2\n1002,20,1\n").names == ("1001", "1001", "1002")


@pytest.mark.parametrize(
    "text",
    [
        "Cable,OD (in) max,Qty\nA,0.5,2\nB,0.25,3\n",
        "Cable,[in] OD,Qty\nA,0.5,2\nB,0.25,3\n",
        "Cable,od_in_max,Qty\nA,0.5,2\nB,0.25,3\n",
        "Cable,OD in cm,Qty\nA,1.27,2\nB,0.635,3\n",
        'name,diameter (mm),qty\nA,"1/2""",2\nB,6.35,3\n',
        "name,diameter,unit,qty\nA,0.5,in,2\nB,6.35,mm,3\n",
        "name,diameter,qty,diameter unit\nA,0.5,2,in\nB,0.25,3,in\n",
        "name,diameter,qty,unit\nA,12.7,2,pcs\nB,6.35,3,pcs\n",
        "name,diameter (in),qty,length,unit\nA,0.5,2,30,m\nB,0.25,3,20,m\n",
    ],
)
def test_a_unit_counts_where_it_is_attached_to_the_size(read, text):
    assert read(text, unit="mm").diameters == {12.7: 2, 6.35: 3}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('name,diameter,qty\nA,12,2\nB,"1/2""",3\n', "line 2: 12 has no unit, beside .* inches"),
        ("name,diameter,unit\nA,12,\nB,1,in\n", "line 2: 12 has no unit"),
        ("Cable,Diameter,Qty,Unit\nA,12,2,m\n", "line 1: .*'Unit' .* belongs to 'Qty' or to"),
        ("Wire,Diameter,Unit\nA,12,AWG\n", "line 2: 'AWG' is not a unit of length"),
        ("Wire,Diameter,Qty\n,AWG,pcs\nA,12,2\n", "line 1: .*in 'AWG'"),
        ("Wire,Diameter (mm),Unit\nA,12,in\n", "line 2: the unit in contradicts"),
    ],
)
def test_a_unit_is_not_guessed(read, text, cause):
    with pytest.raises(mf.InputError, match=cause):
        read(text, unit="mm")


def test_columns_settle_a_unit_after_the_quantity(read):
    parts = read("Cable,Diameter,Qty,Unit\nA,12,2,m\n", "mm", columns="name,diameter_cm,qty,skip")
    assert parts.diameters == {120: 2}
