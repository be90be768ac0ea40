import logging

import ezdxf
import pytest

import malfatti as mf


@pytest.fixture
def told(caplog):
    """The line that says what the last file was taken to be."""
    caplog.set_level(logging.INFO, "malfatti")
    return lambda: [each.message for each in caplog.records if each.name == "malfatti"][-1]


@pytest.fixture
def space():
    """The model space of an empty DXF drawing without a unit."""
    return ezdxf.new(units=0).modelspace()


@pytest.fixture
def read_dxf(space, tmp_path):
    def read(fmt="asc", **options):
        space.doc.saveas(tmp_path / "a.dxf", fmt=fmt)
        return mf.read_container(tmp_path / "a.dxf", **options)

    return read


@pytest.fixture
def read_svg(write):
    def read(body, page='viewBox="-50 -50 100 100"', **options):
        namespaces = (
            'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
        )
        return mf.read_container(
            write("a.svg", f"<svg {namespaces} {page}>\n{body}</svg>"), **options
        )

    return read
