"""`certify` against closed forms, exact arithmetic, saddles, and perturbing and refining."""

import decimal
import itertools
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest

import malfatti as mf
from cases import KINDS, TRIANGLE_1, TRIANGLE_2, assert_strictly_feasible, faults

SQUARE, DISC, CUBE = mf.Polytope.cube(2), mf.Ball(2), mf.Polytope.cube(3)
TRIANGLE = mf.Polytope.from_vertices(TRIANGLE_1)
mp = mpmath.MPContext()
mp.dps = 450


def best(container, k, objective="equal", iterations=20, **options):
    return mf.pack(mf.Problem(container, k, objective, **options), iterations=iterations, workers=1)


def certify_balls(container, centers, radii, objective="equal", digits=30, **options):
    problem = mf.Problem(container, len(centers), objective, **options)
    return mf.certify(mf.Packing(container, centers, radii), problem=problem, digits=digits)


def assert_brackets(certificate, exact):
    assert certificate.certified, certificate.reason
    digits = certificate.digits
    lower, upper = mp.mpf(str(certificate.lower)), mp.mpf(str(certificate.upper))
    noise = exact * mp.mpf(10) ** -440
    assert lower - noise <= exact <= upper + noise
    assert upper - lower <= exact * mp.mpf(10) ** -digits
    assert certificate.value == decimal.Decimal(mp.nstr(exact, digits))
    assert len(certificate.value.as_tuple().digits) == digits


def assert_holds_exactly(certificate):
    """Statement 1 of the manual, in fractions."""
    assert certificate.certified, certificate.reason
    problem = certificate.problem
    exact = np.vectorize(Fraction, [object])
    centers, radii = exact(np.array(certificate.centers)), exact(np.array(certificate.radii))
    gaps = {"spacing": problem.spacing, "margin": problem.margin}
    assert not faults(
        SimpleNamespace(container=problem.container, centers=centers, radii=radii, **gaps)
    )
    assert np.all(radii >= problem.min_radius.astype(object))
    assert np.all(radii <= problem.max_radius.astype(object))
    if problem.objective in ("equal", "scale"):
        assert np.all(radii >= exact(problem.ratios) * Fraction(certificate.lower))
    elif problem.objective == "radii":
        assert radii @ exact(problem.weights) >= Fraction(certificate.lower)
    assert_strictly_feasible(certificate.packing)


@pytest.mark.parametrize(
    ("container", "k", "objective", "exact", "strict"),
    [
        (SQUARE, 2, "equal", 1 / (2 + mp.sqrt(2)), True),
        (SQUARE, 5, "equal", (mp.sqrt(2) - 1) / 2, False),
        (SQUARE, 9, "equal", 1 / mp.mpf(6), False),
        (DISC, 3, "equal", 2 * mp.sqrt(3) - 3, False),
        (DISC, 7, "equal", 1 / mp.mpf(3), False),
        (mf.Ball(3), 4, "equal", mp.sqrt(6) - 2, False),
        (mf.Ball(5), 6, "equal", 1 / (1 + mp.sqrt(mp.mpf(5) / 3)), False),
        (mf.Polytope.cube(6), 2, "equal", mp.sqrt(6) / (2 + 2 * mp.sqrt(6)), True),
        (mf.Polytope.cube(1), 3, "equal", 1 / mp.mpf(6), True),
        (SQUARE, 2, "radii", 2 - mp.sqrt(2), False),  # the two can trade radius
        (mf.Polytope.box([3, 1]), 1, "volume", mp.pi / 4, False),  # it can slide
        (mf.Ball(5, 2), 1, "volume", 256 * mp.pi**2 / 15, False),  # it touches all round
    ],
)
def test_closed_forms(container, k, objective, exact, strict):
    certificate = mf.certify(best(container, k, objective))
    assert_brackets(certificate, exact)
    assert_holds_exactly(certificate)
    assert certificate.strict == strict == ("A strict local maximum" in certificate.reason)
    assert f"within {certificate.neighbourhood:.0e} of them" in certificate.reason
    assert certificate.neighbourhood > 1e-6


def greedy_area(vertices):
    """The incircle, then twice the largest circle in a corner, or in a gap by Descartes."""
    a, b, c = (mp.norm(mp.matrix(p) - mp.matrix(q)) for p, q in itertools.combinations(vertices, 2))
    s = (a + b + c) / 2
    first = mp.sqrt((s - a) * (s - b) * (s - c) / s)
    sines = sorted(first / mp.hypot(first, s - side) for side in (a, b, c))
    sharpest, next_sharpest, _ = ((1 - sine) / (1 + sine) for sine in sines)
    second = first * sharpest
    between = 1 / (1 / first + 1 / second + 2 / mp.sqrt(first * second))
    third = max(second * sharpest, first * next_sharpest, between)
    return mp.pi * (first**2 + second**2 + third**2)


@pytest.mark.parametrize("vertices", [TRIANGLE_1, TRIANGLE_2])
def test_the_papers_triangles(vertices):
    certificate = mf.certify(best(mf.Polytope.from_vertices(vertices), 3, "volume"))
    assert_brackets(certificate, greedy_area(vertices))
    assert certificate.strict


def test_a_circle_in_a_gap_by_descartes():
    bend = 2 + 2 + 3 + 2 * mp.sqrt(2 * 2 + 2 * 3 + 3 * 2)  # of the circle between 1/2, 1/2 and 1/3
    fixed = mf.Ball(2, 6).without([(-3, 0), (3, 0), (0, 4)], [3, 3, 2])
    certificate = certify_balls(fixed, [(0, 1.6)], 0.4, "radii")
    assert_brackets(certificate, 6 / bend)


@pytest.mark.parametrize("digits", [1, 8, 100, 400])
def test_any_number_of_digits_has_the_same_neighbourhood(digits):
    result = best(SQUARE, 2)
    with decimal.localcontext(prec=5, rounding=decimal.ROUND_UP):  # the caller's must not matter
        certificate = mf.certify(result, digits=digits)
    assert_brackets(certificate, 1 / (2 + mp.sqrt(2)))
    assert certificate.neighbourhood == mf.certify(result).neighbourhood


@pytest.mark.parametrize(("side", "corner"), [(2.0**-70, 0), (2.0**70, 0), (16, 5_400_000)])
def test_units_and_position_do_not_matter(side, corner):
    square = mf.Polytope(np.vstack([np.eye(2), -np.eye(2)]), [corner + side] * 2 + [-corner] * 2)
    certificate = mf.certify(best(square, 3))
    distance = mp.sqrt(6) - mp.sqrt(2)
    assert_brackets(certificate, side * distance / (2 + 2 * distance))
    assert_holds_exactly(certificate)


PROBLEMS = {
    "weights": mf.Problem(
        TRIANGLE, 5, "radii", weights=[5, 4, 3.3, 3, 2.9], spacing=0.1, margin=0.3
    ),
    "bounds": mf.Problem(TRIANGLE, 5, "volume", min_radius=1.9, max_radius=4.1),
    "fixed radius": mf.Problem(SQUARE, 3, "radii", min_radius=[0.1, 0, 0], max_radius=[0.1, 1, 1]),
    "capped": mf.Problem(SQUARE, 3, "equal", max_radius=0.2),
    "ratios": mf.Problem(DISC, 7, "scale", ratios=np.arange(1, 8) ** -0.5, spacing=0.1),
    "huge ratios": mf.Problem(SQUARE, 4, "scale", ratios=[1e30, 7e29, 7e29, 1e26]),
    "a point": mf.Problem(SQUARE, 4, "scale", ratios=[1, 2, 0, 1], margin=0.07),
    "spheres": mf.Problem(CUBE, 10, "equal", margin=0.1),
    "lens": mf.Problem(mf.Ball(3) & mf.Ball(3, 1.2, (0.9, 0, 0)), 5, "radii"),
    "volume in 4-D": mf.Problem(mf.Polytope.simplex(4), 4, "volume", weights=[1, 2, 3, 4]),
    **{
        name: mf.Problem(KINDS[name], 5, "radii")
        for name in ("disc", "drum", "semicircle", "pierced disc", "pierced cube")
    },
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_no_perturbation_refines_to_a_better_neighbour(name):
    problem, random = PROBLEMS[name], np.random.default_rng(1)
    result = mf.pack(problem, iterations=5, workers=1)
    while (certificate := mf.certify(result)).improved:
        result = certificate.improved
    assert_holds_exactly(certificate)
    assert float(certificate.value) == pytest.approx(result.value, rel=1e-10)
    packing = certificate.packing
    for size in (1e-6, 1e-4):
        noise = size * packing.radii.max() * random.standard_normal(packing.centers.shape)
        again = mf.refine(problem, packing.centers + noise, packing.radii)
        assert again.value <= float(certificate.upper) * (1 + 1e-14)


@pytest.mark.parametrize("seed", range(12))
def test_random_starts_are_certified_or_improved(seed):
    random = np.random.default_rng(seed)
    container, objective = (SQUARE, DISC, CUBE)[seed % 3], ("equal", "radii")[seed % 2]
    problem = mf.Problem(container, 6 + seed, objective)
    result = mf.refine(problem, random.uniform(0.1, 0.6, (problem.k, container.dim)), 0.01)
    certificate = mf.certify(result)
    if certificate.certified:
        noise = 1e-6 * random.standard_normal(result.centers.shape)
        again = mf.refine(problem, result.centers + noise, result.radii)
        assert again.value <= float(certificate.upper) * (1 + 1e-14)
    else:
        assert certificate.improved.value > result.value, certificate.reason


@pytest.mark.parametrize("decimals", [4, 7, 12])
@pytest.mark.parametrize(
    ("container", "k", "objective"), [(SQUARE, 13, "radii"), (DISC, 11, "equal")]
)
def test_rounded_coordinates_give_the_same_digits(container, k, objective, decimals):
    result = best(container, k, objective)
    centers, radii = result.centers.round(decimals), result.radii.round(decimals)
    certificate = certify_balls(container, centers, radii, objective)
    assert certificate.value == mf.certify(result).value is not None
    assert 10.0 ** -(decimals + 1) < certificate.moved < 1e-3


def test_a_rattler_that_touches_is_set_free():
    tight = 1 / (2 + 2**0.5)
    centers = [(tight, tight), (1 - tight, 1 - tight), (0.1 * tight, 1 - 0.1 * tight)]
    radii = np.array([1, 1, 0.1]) * tight
    certificate = certify_balls(SQUARE, centers, radii, "scale", ratios=[10, 10, 1])
    assert_brackets(certificate, 1 / (20 + 10 * mp.sqrt(2)))
    assert_holds_exactly(certificate)
    assert (certificate.rattlers, certificate.contacts, certificate.strict) == ((2,), 5, True)
    assert "apart from 1 rattler" in certificate.reason


def test_a_gap_below_the_resolution_of_floats_is_no_contact():
    """The incircle of a square misses a cut across its corner, or is pushed by it."""
    rows = [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1)]
    for cut in (np.nextafter(2**0.5, 0), 2**0.5):
        clipped = mf.Polytope(rows, [2, 2, 1, 1, cut])
        certificate = certify_balls(clipped, [(0, 0)], 1, "radii", max_radius=1)
        assert_brackets(certificate, min(mp.mpf(1), (mp.mpf(cut) + 2) / (2 + mp.sqrt(2))))
        assert_holds_exactly(certificate)


def test_round_numbers_stay_round_where_there_is_no_room():
    grid = list(itertools.product((0.25, 0.75), repeat=2))
    certificate = certify_balls(SQUARE, grid, 0.25, min_radius=0.25)
    assert_holds_exactly(certificate)
    assert certificate.lower == decimal.Decimal("0.25")


HEXAGON = [(0.5 * np.cos(a), 0.5 * np.sin(a), 0) for a in np.arange(6) * np.pi / 3]
SADDLES = {
    "row": (mf.Polytope.box([6, 2.2]), [(1, 1.1), (3, 1.1), (5, 1.1)], 1, "equal"),
    "row in a tight box": (
        mf.Polytope.box([6, 2.001]),
        [(1, 1.0005), (3, 1.0005), (5, 1.0005)],
        1,
        "equal",
    ),
    "row along a wall": (mf.Polytope.box([6, 2.2]), [(1, 1), (3, 1), (5, 1)], 1, "equal"),
    "pair in a square": (SQUARE, [(0.25, 0.5), (0.75, 0.5)], 0.25, "equal"),
    "diameter": (mf.Ball(2, 3), [(-2, 0), (0, 0), (2, 0)], 1, "equal"),
    "square in a sphere": (
        mf.Ball(3, 1 + 2**0.5),
        [(1, 1, 0), (-1, 1, 0), (1, -1, 0), (-1, -1, 0)],
        1,
        "equal",
    ),
    "ring in a sphere": (mf.Ball(3, 0.75), HEXAGON, 0.25, "radii"),
    "layer in a cube": (
        CUBE,
        list(itertools.product((0.25, 0.75), (0.25, 0.75), [0.5])),
        0.25,
        "equal",
    ),
    "equal areas on a diagonal": (
        SQUARE,
        np.outer([1, 1 + 2**0.5], [1, 1]) / (2 + 2**0.5),
        1 / (2 + 2**0.5),
        "volume",
    ),
}


@pytest.mark.parametrize("name", SADDLES)
def test_a_saddle_comes_with_a_direction_that_refine_can_use(name):
    container, centers, radius, objective = SADDLES[name]
    certificate = certify_balls(container, centers, radius, objective)
    assert not certificate.certified
    assert certificate.value is None
    assert certificate.reason.startswith("It is a saddle")
    step, k = certificate.direction, len(centers)
    start = {"equal": radius, "radii": k * radius, "volume": k * np.pi * radius**2}[objective]
    better = mf.refine(certificate.problem, centers + step[:, :-1], radius + step[:, -1])
    assert better.value == certificate.improved.value > start * (1 + 1e-8)
    assert_strictly_feasible(better)


def test_a_gain_after_a_long_push_shows_no_saddle(monkeypatch):
    monkeypatch.setattr("malfatti.certification.ascent._LENGTHS", (0.1,))
    certificate = certify_balls(*SADDLES["row"])
    assert certificate.reason.startswith("Undecided")
    assert certificate.improved.value > 1.003


def test_a_rounded_saddle_is_not_certified():
    centers = [(1.000001, 1.1), (3, 1.100002), (4.999999, 1.099999)]
    certificate = certify_balls(mf.Polytope.box([6, 2.2]), centers, 1)
    assert not certificate.certified
    assert certificate.improved.value > 1.003


@pytest.mark.parametrize("room", [1e-2, 1e-4])
def test_the_neighbourhood_stops_short_of_a_better_maximum(room):
    """Two circles in a slightly sheared box can tilt either way, and one way is better."""
    shear = room / 10
    box = mf.Polytope([(0, 1), (0, -1), (1, shear), (-1, -shear)], [1 + room, 1 + room, 2, 2])
    worse, better = sorted(
        (certify_balls(box, [(-1, way * room), (1, -way * room)], 1) for way in (1, -1)),
        key=lambda certificate: certificate.value,
    )
    assert better.lower > worse.upper
    apart = np.linalg.norm(better.packing.centers - worse.packing.centers)
    assert 0 < worse.neighbourhood < apart < 5 * room


def test_a_slope_below_the_digits_is_bounded_and_not_denied():
    """The circle gains by rolling along the tilted floor, so it is at no maximum."""
    wedge = mf.Polytope([(0, 1), (1e-12, -1), (1, 0), (-1, 0)], [1, 1, 5, 5])
    assert not certify_balls(wedge, [(0, 0)], 1, digits=20).certified
    coarse = certify_balls(wedge, [(0, 0)], 1, digits=10)
    assert coarse.upper > 1 + coarse.neighbourhood * decimal.Decimal("0.5e-12")
    assert "A smaller gain is not ruled out" in coarse.reason


@pytest.mark.parametrize(
    ("options", "terms"),
    [
        ({"max_radius": 0.25}, "the radius bounds"),
        ({"spacing": 0.25, "margin": 0.125}, "spacing 0.25 and margin 0.125"),
    ],
)
def test_the_statement_names_what_a_better_neighbour_would_break(options, terms):
    assert f"that keeps {terms} is better" in mf.certify(best(SQUARE, 2, **options)).reason


def test_a_tiny_ball_that_carries_the_value_gets_the_digits_it_needs():
    small = 2.0**-10 / 1000
    centers, radii = [(0.5, 0.5), (0.05, 0.05)], [0.5, small]
    certificate = certify_balls(SQUARE, centers, radii, "radii", weights=[1, 1e9], max_radius=radii)
    assert_brackets(certificate, 0.5 + mp.mpf(small) * 10**9)


def test_a_loose_packing_is_not_stationary():
    certificate = certify_balls(SQUARE, [(0.3, 0.3), (0.7, 0.7)], 0.2)
    assert certificate.reason.startswith("It is not stationary")
    assert certificate.improved.value == pytest.approx(1 / (2 + 2**0.5))
    with pytest.raises(mf.InputError, match="only a certified packing"):
        certificate.save("never.csv")


def test_what_overlaps_or_breaks_a_bound_is_not_certified():
    assert "balls 0 and 1 overlap" in certify_balls(SQUARE, [(0.4, 0.4), (0.6, 0.6)], 0.3).reason
    result = best(SQUARE, 2)
    capped = certify_balls(SQUARE, result.centers, result.radii, max_radius=0.2)
    assert not capped.certified
    assert "breaks the problem's constraints" in capped.reason


def test_a_rounded_hexagon_says_how_many_digits_it_has():
    result = best(mf.Polytope.regular_polygon(6), 7)
    reason = mf.certify(result).reason
    assert reason.startswith("It can be certified only if")
    certificate = mf.certify(result, digits=int(reason.split()[6]))
    assert certificate.digits >= 13
    assert float(certificate.value) == pytest.approx(3**0.5 / (2 + 2 * 3**0.5), rel=1e-12)
    assert "taken as the floats that they are" in certificate.reason
    assert_holds_exactly(certificate)


def test_points_that_keep_a_spacing_are_feasible_as_floats_too():
    line = mf.Polytope.box([2e30])
    centers, radii = [0, 1e30, 2e30], [0, 0.95e30, 0]
    assert_holds_exactly(
        certify_balls(line, centers, radii, "radii", weights=[1, 3, 1], spacing=5e28)
    )


def test_a_kept_packing():
    packing = mf.read_packing(Path(__file__).parents[2] / "benchmarks/packings/radii_340.npz")
    certificate = mf.certify(packing, problem=mf.Problem(packing.container, 340, "radii"))
    assert certificate.strict
    assert float(certificate.value) == pytest.approx(packing.radii.sum(), rel=1e-12)


def test_rattlers_are_marked_in_the_picture():
    from matplotlib.figure import Figure

    certificate = mf.certify(best(SQUARE, 7))
    ax = certificate.plot(Figure().add_subplot())
    discs = ax.collections[0]
    orange = discs.get_facecolor()[:, 0] > discs.get_facecolor()[:, 2]
    assert np.array_equal(
        discs.get_offsets()[orange], certificate.packing.centers[[*certificate.rattlers]]
    )
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["1 rattler"]
    with pytest.raises(mf.InputError, match="rattlers must be numbers of balls, from 0 to 6"):
        certificate.plot(rattlers=[7])


def test_bad_input_is_named(tmp_path):
    result = best(SQUARE, 2)
    plain = mf.Packing(SQUARE, result.centers, result.radii)
    many = mf.Packing(SQUARE, np.zeros((20_000, 2)), 0)
    for call, message in [
        (lambda: mf.certify(result.centers), "result must be a Packing"),
        (lambda: mf.certify(result, digits=0), "digits must be an integer of at least 1"),
        (lambda: mf.certify(result, digits=1001), "digits must be at most"),
        (lambda: mf.certify(plain), "does not say what is to be maximised"),
        (lambda: mf.certify(plain, problem=mf.Problem(DISC, 2)), "another container"),
        (lambda: mf.certify(plain, problem=mf.Problem(SQUARE, 3)), r"shape \(3, 2\)"),
        (lambda: mf.certify(replace(result, radii=[np.nan, 0])), r"radii\[0\] must be finite"),
        (lambda: mf.certify(best(KINDS["ell"], 2, iterations=1)), "does not take an outline"),
        (lambda: mf.certify(many, problem=mf.Problem(SQUARE, 20_000)), "at most 50,000"),
        (lambda: mf.certify(result).save(tmp_path / "a.json"), "must end in .csv or .pck"),
    ]:
        with pytest.raises(mf.InputError, match=message):
            call()
