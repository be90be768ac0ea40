"""SVG drawings as editors write them, and our own drawings in both formats."""

import numpy as np
import pytest

import malfatti as mf
from cases import ELL, KINDS
from malfatti.containers.container import geometry_of

TRIANGLE = '<polygon points="0,0 4,0 0,2"/>'
DISC = '<circle r="40"/>'


def obstacles(container):
    return geometry_of(container).walls.obstacles.table()


@pytest.mark.parametrize(
    ("page", "corners", "size"),
    [
        ("", [(0, 0), (4, 0), (0, -2)], "4 x 2"),
        ('viewBox="0 0 10 10" width="800"', [(0, 10), (4, 10), (0, 8)], "4 x 2 px"),
        ('viewBox="0 0 10 10" width="5cm" height="50mm"', [(0, 5), (2, 5), (0, 4)], "2 x 1 cm"),
        ('viewBox="0 0 8 8" width="4in" height="9in"', [(0, 4), (2, 4), (0, 3)], "2 x 1 in"),
        ('width="1in" height="1in"', [(0, 1), (1 / 24, 1), (0, 47 / 48)], " in"),
        (
            'viewBox="0 0 8 8" width="8mm" height="16mm" preserveAspectRatio="none"',
            [(0, 16), (4, 16), (0, 12)],
            "4 x 4 mm",
        ),
    ],
)
def test_the_picture_stays_upright_and_true_to_size(read_svg, told, page, corners, size):
    expected = mf.Polytope.from_vertices(corners).vertices
    assert read_svg(TRIANGLE, page).vertices == pytest.approx(expected, abs=1e-14)
    assert told().endswith(size)


@pytest.mark.parametrize(
    ("body", "circle"),
    [
        ('<circle cx="10%" cy="3" r="1mm"/>', (96 / 25.4, 10, -3)),
        ('<ellipse cx="1" rx="2" ry="2"/>', (2, 1, 0)),
        ('<rect x="1" width="4" height="4" rx="9"/>', (2, 3, -2)),
        ('<path d="M1 0a2 2 0 104 0a2. 2 0 1 0-4 0z"/>', (2, 3, 0)),
        (
            '<g transform="translate(5) rotate(90)">'
            '<circle cx="1" r="1" transform="scale(2)"/></g>',
            (2, 5, -2),
        ),
        (
            '<defs><circle id="c" cx="1" r="1"/></defs>'
            '<use xlink:href="#c" y="4" transform="scale(-2 2)"/>',
            (2, -2, -8),
        ),
        (
            '<symbol id="s" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1"/></symbol>'
            '<use href="#s" x="1" width="8" height="4"/>',
            (2, 5, -2),
        ),
        ('<svg x="3" y="4" overflow="visible"><circle r="1"/></svg>', (1, 3, -4)),
    ],
)
def test_circles_however_drawn_are_exact_obstacles(read_svg, body, circle):
    container = read_svg(DISC + body)
    assert geometry_of(container).walls.rounds.table().tolist() == [[40, 0, 0]]
    assert obstacles(container) == pytest.approx(np.array([circle]), abs=1e-13)


@pytest.mark.parametrize(
    ("body", "area"),
    [
        ('<rect width="10" height="6" rx="2" ry="1"/>', 60 - 2 * (4 - np.pi)),
        ('<rect width="10" height="6" rx="3"/>', 24 + 9 * np.pi),
        ('<circle r="2" transform="skewX(30)"/>', 4 * np.pi),
        ('<path d="M0 0H9V9H0zm1 1h2v2h-2z"/>', 77),
        ('<path d="M0 0h2v2z h-2v-2zz"/>', 4),
        ('<polyline points="0 0 4 0 4 3"/><line x2="4" y2="3"/>', 6),
    ],
)
def test_shapes(read_svg, body, area):
    assert 0 <= area - read_svg(body).volume < 1e-3 * area


def test_what_is_not_shown_or_no_curve_is_skipped_and_said(read_svg, told):
    body = (
        "<style>.off{display:none}</style>"
        '<rect width="100%" height="100%" fill="white"/><circle r="1" class="off"/>'
        '<g visibility="hidden"><circle r="2"/></g><marker><circle r="3"/></marker>'
        '<clipPath><circle r="4"/></clipPath><text>A</text><image href="a.png"/>'
    )
    assert read_svg(body + DISC) == mf.Ball(2, 40)
    assert told().endswith("skipped 2 hidden <circle>, 1 <text>, 1 <image>, 1 background <rect>")


def test_layers_and_ids_choose(read_svg):
    body = (
        f'<g inkscape:groupmode="layer" inkscape:label="Part" id="g1">{DISC}'
        '<circle id="bore" r="1"/></g><rect id="frame" x="-45" y="-45" width="90" height="90"/>'
    )
    with pytest.raises(mf.InputError, match=r"2 on 'Part', 1 on 'frame'.*--layer"):
        read_svg(body)
    assert read_svg(body, layer="part") == mf.Ball(2, 40).without((0, 0), 1)
    assert read_svg(body, layer="bore") == mf.Ball(2)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('<path d="M0 0H9V9" fill="none"/>', r"open.*\(0, 0\).*<path> in line 2.*\(9, -9\)"),
        ('<path d="M0 0H9V9z # M1 1h1v1z"/>', "path is not understood near"),
        ('<path d="M0 0H9V9L3"/>', "path is not understood"),
        ('<polygon points="0,0 4,0 0,2 1"/>', "odd number"),
        ('<circle r="2,5"/>', "its r must be a length"),
        ('<circle r="1e999"/>', "limit"),
        ('<circle r="1" transform="translate(1 2 3)"/>', "transform"),
        ('<circle r="1" transform="translate(1mm)"/>', "transform"),
        ('<circle r="1" style="transform:scale(2)"/>', "CSS"),
        ('<use href="other.svg#a"/>', "no other is opened"),
        ('<g id="a"><use href="#a"/></g>', "uses itself"),
        ("<text>A</text>", "no lines or curves, only 1 <text>"),
        ("<g>", "line 2: not valid XML"),
        ("<g>" * 5000 + "</g>" * 5000, "nested too deeply"),
        (
            "".join(f'<g id="u{i}">' + f'<use href="#u{i + 1}"/>' * 2 + "</g>" for i in range(40))
            + '<g id="u40"/>',
            "limit of 200,000",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(read_svg, body, cause):
    with pytest.raises(mf.InputError, match=cause):
        read_svg(body)


def test_entities_are_neither_nested_nor_fetched(write):
    outside = write("radius.dtd", '<!ENTITY r "5">')
    for doctype in [
        '[<!ENTITY a "5"><!ENTITY r "&a;&a;">]',
        f'[<!ENTITY r SYSTEM "{outside}">]',
        f'SYSTEM "{outside}"',
    ]:
        with pytest.raises(mf.InputError, match=r"never expanded|its r must be a length"):
            mf.read_container(
                write("a.svg", f'<!DOCTYPE svg {doctype}><svg><circle r="&r;"/></svg>')
            )
    usual = '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd">'
    assert mf.read_container(write("a.xml", f"{usual}<svg>{DISC}</svg>")) == mf.Ball(2, 40)


def test_damaged_files(check_damaged):
    content = (
        '<svg viewBox="0 0 9 9" width="9mm"><g transform="rotate(5,1,1)">'
        '<circle cx="2" cy="2" r="1"/>'
        '<path d="M0 0H8a3 4 0 0 1 0 6C5 9 3 4 0 7z"/>'
        '<rect x="4" y="1" width="2" height="2" rx=".5"/></g></svg>'
    )
    check_damaged(mf.read_container, "a.svg", content.encode())


def test_an_export_of_the_first_release_is_its_polygon(read_svg):
    body = f'<g transform="scale(1,-1)">{TRIANGLE}<circle cx=".5" cy=".5" r=".4"/></g>'
    container = read_svg(body, 'viewBox="0 -2 4 2" data-offset="100.0 0.0" data-scale="1e0"')
    assert container == mf.Polytope.from_vertices([(100, 0), (104, 0), (100, 2)])


PLANAR = {name: each for name, each in KINDS.items() if each.dim == 2} | {
    "far": mf.Outline(np.add(ELL, (500_000, 4_000_000))).without((500_001, 4_000_001), 0.25),
    "tiny": mf.Outline(np.multiply(ELL, 1e-5)).without((1e-5, 1e-5), 2e-6),
}


@pytest.mark.parametrize("suffix", [".svg", ".dxf"])
@pytest.mark.parametrize("name", PLANAR)
def test_our_drawings_read_back(name, suffix, tmp_path, told):
    container, path = PLANAR[name], tmp_path / f"a{suffix}"
    mf.greedy(mf.Problem(container, 3, max_radius=container.inradius / 2)).save(path, unit="m")
    back = mf.read_container(path)
    assert " m; " in told()
    assert "skipped 3 on layer 'CIRCLES'" in told()
    if name == "semicircle":
        assert 0 < np.pi / 2 - back.volume < 3e-4
    elif (name, suffix) == ("tiny", ".svg"):  # scaling it back rounds
        assert geometry_of(back).walls.segments.starts == pytest.approx(
            np.multiply(ELL, 1e-5), rel=1e-15
        )
        assert obstacles(back) == pytest.approx(obstacles(container), rel=1e-15)
    else:
        assert back == container
