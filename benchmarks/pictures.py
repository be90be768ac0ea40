"""Seconds and megabytes to draw and write a picture of many balls.

With --readme or --recipes it draws the pictures of those pages instead.
"""

import argparse
import io
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import harness  # isort: split

import matplotlib
from matplotlib.figure import Figure
from PIL import Image

import malfatti as mf
from malfatti.plot.saving import save_picture

CASES = {
    "2-D": (2, {}),
    "2-D, labels and contacts": (2, {"labels": True, "contacts": True}),
    "3-D": (3, {}),
}
FORMATS = ("png", "svg", "pdf")
README_PICTURE = Path(__file__).parents[1] / "docs" / "packings.png"
RECIPES = README_PICTURE.with_name("recipes")


def rows(sizes: list[int], folder: str):
    for k in sizes:
        packings = {n: mf.greedy(mf.Problem(mf.Polytope.simplex(n), k)) for n in (2, 3)}
        for name, (n, options) in CASES.items():
            cells = [measure(packings[n], options, Path(folder, f"p.{each}")) for each in FORMATS]
            yield name, f"{k:,}", *cells


def measure(packing: mf.Packing, options: dict[str, bool], path: Path) -> str:
    seconds = harness.best_seconds(lambda: save_picture(packing.plot(**options), path))
    return f"{seconds:.2g} s, {path.stat().st_size / 1e6:.2g} MB"


def draw_readme(path: Path) -> None:
    triangle = mf.Polytope.from_vertices([(2, 2), (4, 19), (24, 8)])
    figure = Figure(figsize=(10, 3.45))
    left = figure.add_axes((0, 0.09, 0.39, 0.9))
    middle = figure.add_axes((0.385, 0.09, 0.31, 0.9))
    right = figure.add_axes((0.69, 0.09, 0.31, 0.9), projection="3d")
    mf.pack(mf.Problem(triangle, 300)).plot(left)
    mf.pack(mf.Problem(mf.Polytope.cube(2), 26, "radii")).plot(middle, contacts=True)
    mf.pack(mf.Problem(mf.Polytope.cube(3), 32, "equal")).plot(right)
    right.view_init(elev=18, azim=-62)
    right.set_box_aspect((1, 1, 1), zoom=1.1)
    captions = ("total area, k = 300", "sum of radii, k = 26", "common radius, k = 32")
    for ax, caption in zip(figure.axes, captions, strict=True):
        ax.set_axis_off()
        figure.text(ax.get_position().intervalx.mean(), 0.03, caption, ha="center", size=11)
    png = io.BytesIO()
    figure.savefig(png, dpi=160)
    save_small(Image.open(png), path)


def draw_recipes(folder: str) -> None:
    """By the page's own commands."""
    shutil.copytree(RECIPES, folder, dirs_exist_ok=True)
    page = RECIPES.with_suffix(".md").read_text(encoding="utf-8").replace("\\\n", " ")
    for command in re.findall(r"^malfatti .*", page, re.MULTILINE):
        subprocess.run([sys.executable, "-m", *shlex.split(command)], cwd=folder, check=True)
        name = command.partition("--plot ")[2].partition(" ")[0]
        if not name:
            continue
        image = Image.open(Path(folder, name))
        image.thumbnail(
            (860, 640) if " structure " in command else (720, 400), Image.Resampling.LANCZOS
        )
        save_small(image, RECIPES / name)


def save_small(image: Image.Image, path: Path) -> None:
    """A palette makes the file small."""
    image = image.convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=200).save(path, optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-k", type=int, nargs="+", default=[1_000, 100_000])
    parser.add_argument("--readme", action="store_true", help=f"write docs/{README_PICTURE.name}")
    parser.add_argument("--recipes", action="store_true", help="write docs/recipes/*.png")
    arguments = parser.parse_args()
    if arguments.readme:
        draw_readme(README_PICTURE)
        return
    matplotlib.use("agg")
    with tempfile.TemporaryDirectory() as folder:
        if arguments.recipes:
            draw_recipes(folder)
            return
        harness.print_table(["greedy in a simplex", "k", *FORMATS], rows(arguments.k, folder))


if __name__ == "__main__":
    main()
