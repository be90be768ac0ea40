"""What an SVG shows. resvg draws black plates with white holes, and we must read what it draws."""

import gzip
import io

import numpy as np
import pytest
import resvg_py
from matplotlib.image import imread

import malfatti as mf
from malfatti.containers.container import geometry_of

PAGE = 'width="120" height="80" viewBox="0 0 120 80"'
PLATE = '<rect x="10" y="10" width="100" height="60"/>'
PEN = 'fill="none" stroke="red"'
WHOLE, PIERCED = 6000, 6000 - 100 * np.pi
ZOOM = 4


def hole(attributes=""):
    return f'<circle cx="60" cy="40" r="10" fill="white" {attributes}/>'


def styled(sheet, attributes=""):
    return f'<style>{sheet}</style>{PLATE}<g class="g">{hole(attributes)}</g>'


def clipped(body, window):
    return f'<clipPath id="c">{window}</clipPath><g clip-path="url(#c)">{body}</g>'


RENDERED = {
    "white background": ('<rect width="120" height="80" fill="rgb(255,255,255)"/>' + PLATE, WHOLE),
    "background path": ('<path d="M-1-1H121V81H-1z" fill="hsl(0,0%,100%)"/>' + PLATE, WHOLE),
    "black page": ('<rect width="100%" height="100%"/>' + hole(), PIERCED + 3600),
    "unpainted page": ('<path d="M0 0H120V80H0z" fill="none"/>' + PLATE, WHOLE),
    "later rule": (styled(".off{display:none} .on{display:inline}", 'class="on off"'), PIERCED),
    "specificity": (styled("#h{display:none} .on{display:inline}", 'id="h" class="on"'), WHOLE),
    "descendant": (styled("svg .g > circle{display:none}"), WHOLE),
    "attribute selector": (styled('[r="10"]{visibility:hidden}'), WHOLE),
    "important": (styled("circle{display:none !important}", 'style="display:inline"'), WHOLE),
    "rule over attribute": (styled("circle{display:inline}", 'display="none"'), PIERCED),
    "comment": (PLATE + hole('style="/* a;b */ display:none"'), WHOLE),
    "commented out": (PLATE + hole('style="/* ;display:none; */"'), PIERCED),
    "opacity": (f'{PLATE}<g opacity="0">{hole()}</g>', WHOLE),
    "fill opacity": (f'{PLATE}<g fill-opacity="0">{hole()}</g>', WHOLE),
    "transparent": (PLATE + hole('style="fill:transparent"'), WHOLE),
    "visible again": (
        PLATE + '<g visibility="hidden">' + hole('visibility="visible"') + "</g>",
        PIERCED,
    ),
    "print only": (styled("@media print{circle{display:none}}"), PIERCED),
    "dark only": (styled("@media (prefers-color-scheme: dark){circle{fill:none}}"), PIERCED),
    "moved text": (styled("text{transform:scale(2)}"), PIERCED),
    "switch title": (f"{PLATE}<switch><title>a</title>{hole()}</switch>", PIERCED),
    "switch language": (PLATE + "<switch>" + hole('systemLanguage="xx"') + "<g/></switch>", WHOLE),
    "paint through use": (
        f'{PLATE}<defs><circle id="h" cx="60" cy="40" r="10"/></defs><use href="#h" fill="none"/>',
        WHOLE,
    ),
    "broken use": (f'{PLATE}<defs><use href="a.svg#x"/></defs><use href="#lost"/>', WHOLE),
    "zero width": (
        PLATE + '<rect x="20" y="20" width="0" height="9"/><ellipse rx="0" ry="5"/>',
        WHOLE,
    ),
    "filled open path": ('<path d="M10 10H110V70H10"/>', WHOLE),
    "S after Q": ('<path d="M10 40 Q35 0 60 40 S110 40 110 40 V75 H10z"/>', 4166.67),
    "T after C": ('<path d="M10 40 C10 0 60 0 60 40 T110 40 V75 H10z"/>', 4700),
    "S after C": ('<path d="M10 40 C10 10 60 10 60 40 S110 70 110 40 V75 H10z"/>', 3500),
    "clip that cuts": (clipped(PLATE, '<rect width="120" height="40"/>'), 3000),
    "clip of a disc": (
        clipped('<circle cx="60" cy="40" r="30"/>', '<rect width="60" height="80"/>'),
        450 * np.pi,
    ),
    "clip that holds": (clipped(PLATE + hole(), '<circle cx="60" cy="40" r="70"/>'), PIERCED),
    "clip that hides": (PLATE + clipped(hole(), '<rect width="9" height="9"/>'), WHOLE),
    "inner percentages": (
        '<svg x="10" y="10" width="50" height="40"><rect width="100%" height="50%"/></svg>',
        1000,
    ),
    "inner svg clips": (f'<svg width="60" height="40">{PLATE}</svg>', 1500),
    "overflow": (f'<svg width="60" height="40" overflow="visible">{PLATE}</svg>', WHOLE),
}


@pytest.mark.parametrize("name", RENDERED)
def test_the_container_is_what_a_renderer_paints(read_svg, name):
    body, area = RENDERED[name]
    container = read_svg(body, PAGE)
    assert container.volume == pytest.approx(area, rel=3e-4)

    text = f'<svg xmlns="http://www.w3.org/2000/svg" {PAGE}>{body}</svg>'
    png = resvg_py.svg_to_bytes(text, background="white", zoom=ZOOM, skip_system_fonts=True)
    ink = 1 - imread(io.BytesIO(bytes(png)))[::-1, :, 0]
    assert ink.sum() / ZOOM**2 == pytest.approx(area, rel=2e-3)
    rows, columns = np.nonzero(ink > 0.5)
    painted = np.array([[columns.min(), rows.min()], [columns.max() + 1, rows.max() + 1]]) / ZOOM
    assert np.array(geometry_of(container).extent()) == pytest.approx(painted, abs=0.3)


def test_a_stroke_from_a_style_sheet_makes_a_page_sized_plate(read_svg):
    body = '<style>svg rect{stroke:black}</style><rect width="120" height="80" fill="none"/>'
    assert read_svg(body + hole(), PAGE).volume == pytest.approx(9600 - 100 * np.pi)


def test_a_stroked_fill_is_closed_unless_another_shape_continues_it(read_svg):
    start = '<path d="M0 0H9V9" stroke="red"/>'
    assert read_svg(start).volume == 40.5
    assert read_svg(start + '<path d="M9 9H0V0" stroke="red"/>').volume == 81


def test_unpainted_shapes_are_read_if_there_are_no_others(read_svg):
    assert read_svg('<circle r="4" fill="none"/>') == mf.Ball(2, 4)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (styled("circle:unknown{display:none}"), "line 2: it sets display under 'circle:unknown'"),
        (styled("@media (min-width:9px){circle{display:none}}"), "min-width"),
        (styled("circle{r:5px}"), "<circle> in line 2: CSS sets its r"),
        (styled(".g{transform:scale(2)}"), "CSS sets its transform"),
        (clipped(PLATE, '<rect width="1e999" height="9"/>'), "clip-path.*beyond the limit"),
        (PLATE + hole('mask="url(#m)"'), "mask"),
        (
            clipped(PLATE, '<circle cx="60" cy="40" r="40"/>'),
            "clip-path.*hides a part of the <rect>",
        ),
        (clipped(f"<g {PEN}>{PLATE}</g>", '<rect width="60" height="80"/>'), "clip-path"),
        (PLATE + hole('clip-path="circle(5px)"'), "clip-path.*not followed"),
        (PLATE + hole('stroke="black" stroke-dasharray="2 1"'), "dashed.*--line-type continuous"),
    ],
)
def test_what_cannot_be_followed_is_refused(read_svg, body, cause):
    with pytest.raises(mf.InputError, match=cause):
        read_svg(body, PAGE)


def test_colours_that_differ_bring_a_warning_and_can_be_chosen(read_svg, told):
    body = f'<g {PEN}>{PLATE}</g><path d="M50 30H90L70 60Z"/>'
    with pytest.warns(UserWarning, match=r"colour \(1 in red, 1 in black\).*--line-color"):
        assert read_svg(body, PAGE).volume == 5400
    for name in ("red", "#FF0000", ["ff0000"]):
        assert read_svg(body, PAGE, line_color=name).volume == WHOLE
    assert told().endswith("skipped 1 in black")
    with pytest.raises(mf.InputError, match="'blue'; it has 1 in red, 1 in black"):
        read_svg(body, PAGE, line_color="blue")


def test_parts_off_the_page_are_left_out_with_their_holes(read_svg, told):
    body = f'{PLATE}<g transform="translate(-200)">{PLATE}{hole()}</g>'
    with pytest.warns(UserWarning, match="1 part off the page.*--layer all"):
        assert read_svg(body, PAGE).volume == WHOLE
    assert told().endswith("skipped 2 off the page")
    assert read_svg(body, PAGE, layer="all").volume == pytest.approx(WHOLE + PIERCED)


@pytest.mark.parametrize(("version", "dpi"), [("0.48.4 r9939", 90), ("0.92.1", 96), ("1.3", 96)])
def test_old_inkscape_has_larger_pixels(read_svg, version, dpi):
    page = f'width="8in" height="11in" inkscape:version="{version}"'
    disc = read_svg(f'<circle cx="{dpi}" cy="{dpi}" r="{dpi}"/>', page)
    assert geometry_of(disc).walls.rounds.table() == pytest.approx(np.array([[1, 1, 10]]))


def test_short_entities_and_compressed_files(write):
    text = '<!DOCTYPE svg [<!ENTITY ns "urn:b">]><svg xmlns:x="&ns;"><circle r="30"/></svg>'
    assert mf.read_container(write("a.svg", text)) == mf.Ball(2, 30)
    assert mf.read_container(write("a.svgz", gzip.compress(text.encode()))) == mf.Ball(2, 30)
