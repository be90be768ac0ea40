"""A container from the text that stands for one on a command line."""

import os
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from malfatti.containers.container import Container, geometry_of
from malfatti.containers.periodic import PeriodicBox
from malfatti.containers.polytope import Polytope
from malfatti.containers.rounds import Ball, Cylinder
from malfatti.containers.stored import from_stored
from malfatti.errors import InputError
from malfatti.readers import polygons, source, units
from malfatti.readers.containers import maps, wkt
from malfatti.readers.containers.degrees import checked_coordinates
from malfatti.readers.containers.files import read_container, with_its_unit
from malfatti.readers.containers.names import NAMES
from malfatti.readers.lengths import Length, in_shared_unit
from malfatti.readers.numerals import NUMBER, to_float
from malfatti.readers.tables.columns import Columns
from malfatti.support import checks
from malfatti.writers.export import DRAWINGS

_PLAIN = {"square": "cube:2", "triangle": "polygon:3", "cube": "cube:3"}
_COUNTED: dict[str, Callable[[int], Container]] = {
    "cube": Polytope.cube,
    "simplex": Polytope.simplex,
    "polygon": Polytope.regular_polygon,
    "ball": Ball,
}


def _sector(radius: float, normals: list[list[float]]) -> Container:
    """A disc about the origin, cut by lines through it."""
    disc = geometry_of(Ball(2, radius)).walls.stored()
    return from_stored({"A": normals, "b": [0.0] * len(normals), **disc})


def _annulus(outer: float, inner: float) -> Container:
    if not 0 < inner < outer:
        raise InputError("the outer radius comes first, and then a smaller one, as in annulus:2x1")
    return Ball(2, outer).without((0, 0), inner)


# These take a radius, which is 1 if it is left out.
_ROUND: dict[str, Callable[[float], Container]] = {
    **dict.fromkeys(("disc", "disk", "circle"), lambda radius: Ball(2, radius)),
    "sphere": lambda radius: Ball(3, radius),
    "semicircle": lambda radius: _sector(radius, [[0, -1]]),
    "quadrant": lambda radius: _sector(radius, [[-1, 0], [0, -1]]),
}
_TWO_SIZES: dict[str, tuple[Callable[[float, float], Container], str]] = {
    "cylinder": (Cylinder, "the radius and the height"),
    "periodic-cylinder": (partial(Cylinder, periodic=True), "the radius and the height"),
    "annulus": (_annulus, "the outer and the inner radius"),
}


def parse_container(
    text: str, hull: bool = False, columns: Columns = None, *, outline: bool = False, **choices: Any
) -> Container:
    """A name such as "square", vertices such as "0,0 1,0 0,1", a WKT polygon, or a file.

    `choices` are the other options of `read_container`.
    """
    spelled, concave = text.strip().lower(), polygons.concave_rule(hull=hull, outline=outline)
    if _is_file(text):
        if not spelled.endswith((*DRAWINGS, ".svgz")):
            refuse_file_options(tolerance=choices.get("tolerance"))
        return read_container(text, hull=hull, outline=outline, columns=columns, **choices)
    coordinates = choices.pop("coordinates", None) if wkt.is_wkt(text) else None
    refuse_file_options(**choices)
    with units.shared_by_files():
        if is_name(text):
            family, colon, argument = _PLAIN.get(spelled, spelled).partition(":")
            with source.naming(text):
                return with_its_unit(_named(family, argument.strip() if colon else None))
        if wkt.is_wkt(text):
            options = maps.MapOptions(coordinates=checked_coordinates(coordinates))
            found = maps.from_map(wkt.parse_wkt(text), concave, "WKT", options)
            return with_its_unit(found.container)
        if re.match(r"[-+−.\d(\[]", spelled) and re.search(r"[,\s]", spelled):
            vertices = np.array(_inline_vertices(spelled))
            return with_its_unit(polygons.from_points(vertices, concave).container)
    raise InputError(
        f"the container {text!r} is not a file that exists, nor vertices such as "
        f'"0,0 1,0 0,1", nor one of the names {", ".join(NAMES)}'
    )


def is_name(text: str) -> bool:
    """A file called "disc" is meant as a file; a folder of that name may hold results."""
    spelled = text.strip().lower()
    family, colon, _ = _PLAIN.get(spelled, spelled).partition(":")
    is_known = family in (*_COUNTED, *_ROUND, *_TWO_SIZES, "box", "periodic")
    return is_known and bool(colon or not os.path.isfile(os.path.expanduser(text)))  # noqa: PTH111, PTH113


def _is_file(text: str) -> bool:
    path = os.path.expanduser(text)  # noqa: PTH111 (a long text makes pathlib raise)
    return not is_name(text) and os.path.lexists(path)


def refuse_file_options(tolerance: object = None, **choices: object) -> None:
    for name, given in choices.items():
        if given is not None:
            kind = "a map" if name == "coordinates" else "a .dxf or .svg drawing"
            raise InputError(f"--{name.replace('_', '-')} is for a container from {kind}")
    if tolerance is not None:
        raise InputError(
            "--tolerance is for the curves of a .dxf or .svg container; a packing is always "
            "checked with none"
        )


def _named(family: str, argument: str | None) -> Container:
    axes = None
    if family == "periodic" and argument and ":" in argument:
        argument, _, letters = map(str.strip, argument.partition(":"))
        axes = [int(w) if w.isdecimal() else w for w in re.findall(r"[0-9]{1,9}|[^\s,]", letters)]
    words = re.split(r"\s*(?:(?<!p)x|[×,])\s*", argument or "")
    lengths = list(filter(None, map(Length.parse, words)))
    sizes = in_shared_unit(lengths, is_container=True) if len(lengths) == len(words) else []
    if family in ("box", "periodic"):
        if not sizes:
            rule = f"numbers joined by x, as in {family}:2x1"
            raise checks.refuse("the sides", argument or "", rule)
        return Polytope.box(sizes) if family == "box" else PeriodicBox(sizes, axes)
    if family in _ROUND:
        if argument is not None and len(sizes) != 1:
            raise checks.refuse("the radius", argument, f"one number, as in {family}:2.5")
        return _ROUND[family](sizes[0] if sizes else 1.0)
    if family in _TWO_SIZES:
        make, meaning = _TWO_SIZES[family]
        if len(sizes) != 2:
            raise InputError(f"give {meaning}, joined by x, as in {family}:2x1")
        return make(*sizes)
    if argument is None or not re.fullmatch(r"[0-9]{1,18}", argument):
        name = "the number of edges" if family == "polygon" else "the dimension"
        raise checks.refuse(name, argument or "", f"a whole number, as in {family}:4")
    return _COUNTED[family](int(argument))


def _inline_vertices(text: str) -> list[list[float]]:
    text = re.sub(r"\s*,\s*", ",", text.replace("−", "-"))
    # With brackets or semicolons between vertices, spaces are free to part coordinates.
    between = r"[()\[\];]" if re.search(r"[(\[;]", text) else r"\s"
    words = [word.strip(", ") for word in re.split(between, text)]
    vertices = [re.split(r",|\s+", word) for word in words if word]
    for vertex in vertices:
        if not all(map(NUMBER.fullmatch, vertex)) or len(vertex) != len(vertices[0]):
            raise InputError(
                f"the vertex {','.join(vertex)!r} must be as many numbers as the others, joined by "
                'commas, with spaces between vertices: "0,0 1,0 0,1"'
            )
    return [[to_float(word, 1) for word in vertex] for vertex in vertices]
