"""Loops as they are really drawn: with overshoots, curls and repeats."""

import numpy as np
import pytest

import malfatti as mf
from malfatti.containers.container import geometry_of

PLATE = '<rect width="100" height="60"/>'


@pytest.fixture
def read(read_svg):
    return lambda body, **options: read_svg(
        f'<g fill="none" stroke="red">{body}</g>', "", **options
    )


@pytest.mark.parametrize(
    ("body", "area"),
    [
        ('<path d="M0 0H50.0001"/><path d="M50 0H100V60H0V0"/>', 6000),
        ('<path d="M-.001 0H100V60H0V-.001"/>', 6000),
        (PLATE + '<line y1="60" x2="100" y2="60"/>', 6000),
        ('<path d="M0 0H100M100 0V60M100 60H0M0 60V0M0 0H30M30 0H100"/>', 6000),
        (
            PLATE + '<path d="M35 30H40C40.1 30 40 29.9 40 30V50C40 50.1 40.1 50 40 50H30V30Z"/>',
            5800,
        ),
        (PLATE + '<path d="M70 40h.4h-.4z"/>', 6000),
        ('<path d="M0 0H100H120H100V60H0z"/>', 6000),
        (PLATE + '<path d="M9 9h10v10h-10z"/><path d="M9.001 9h10v10h-10z"/>', 5900),
    ],
)
def test_small_faults_change_nothing(read, body, area):
    assert 0 <= area - read(body).volume < 0.02


def test_a_slit_stays_a_wall(read):
    container = read('<path d="M0 0H50V40V0H100V60H0z"/>')
    assert container.volume == pytest.approx(6000, abs=0.2)
    assert not mf.verify(container, [(50, -20)], [5]).ok


def test_the_advice_closes_all_gaps(read):
    body = '<path d="M.01 0H100M100 .02V60M99.96 60H0M0 59.92V0"/>'
    with pytest.raises(mf.InputError, match=r"gap of 0.08 .*widest of 4.* to 0.081$"):
        read(body)
    assert read(body, tolerance=0.081).volume == pytest.approx(6000)


def test_a_hole_drawn_nearly_twice_covers_both(read):
    centers = np.array([(40.123456, 30.654321), (40.1235, 30.6543)])
    container = read(PLATE + "".join(f'<circle cx="{x}" cy="{y}" r="4"/>' for x, y in centers))
    ((radius, x, y),) = geometry_of(container).walls.obstacles.table()
    assert radius == pytest.approx(4 + np.hypot(*(centers - (x, -y)).T).max(), abs=1e-12)


def test_both_sides_of_a_pen(read):
    body = '<rect x="-.15" y="-.15" width="100.3" height="60.3"/>' + PLATE
    with pytest.warns(UserWarning, match=r"double outline.*0.15 .*--tolerance 0.4"):
        assert read(body).volume == pytest.approx(48.09)
    assert read(body, tolerance=0.4).volume == pytest.approx(6000)


@pytest.mark.parametrize("angle", np.linspace(0, 1.5, 7))
def test_a_small_hole_near_a_large_rim_is_kept(space, read_dxf, angle):
    direction = np.array([np.cos(angle), np.sin(angle)])
    space.add_circle((0, 0), 1000)
    space.add_circle((0, 0), 500)
    for distance in (999.75, 500.15):
        space.add_circle(distance * direction, 0.1)
    holes = [(0, 0), 999.75 * direction, 500.15 * direction]
    assert read_dxf() == mf.Ball(2, 1000).without(holes, [500, 0.1, 0.1])
