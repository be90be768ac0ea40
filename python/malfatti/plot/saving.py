"""Writing a picture as PNG, SVG or PDF. Checking a path does not load Matplotlib."""

import io
from typing import TYPE_CHECKING

from malfatti.errors import InputError
from malfatti.support.paths import FilePath, as_path
from malfatti.writers.atomic import atomic_write, check_writable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Without a date, the same picture is the same file.
_METADATA: dict[str, dict[str, None]] = {
    ".png": {},
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
}


def check_picture(path: FilePath) -> None:
    check_writable(path)
    if as_path(path).suffix.lower() not in _METADATA:
        raise InputError(f"cannot write {path}: a picture's name must end in .png, .svg or .pdf")


def png_bytes(figure: "Figure", dpi: int) -> bytes:
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=dpi, bbox_inches="tight")
    return png.getvalue()


def save_picture(drawn: "Axes | Figure", path: FilePath) -> None:
    """Write the figure, cropped to what it shows, and close it."""
    from matplotlib import pyplot
    from matplotlib.figure import Figure

    suffix, figure = as_path(path).suffix.lower(), drawn.figure
    assert isinstance(figure, Figure)
    # Publishers refuse Matplotlib's default Type 3 fonts.
    with (
        pyplot.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "malfatti"}),
        atomic_write(path) as file,
    ):
        figure.savefig(
            file, format=suffix[1:], dpi=300, bbox_inches="tight", metadata=_METADATA[suffix]
        )
    pyplot.close(figure)
