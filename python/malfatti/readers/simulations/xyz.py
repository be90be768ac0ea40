"""Extended XYZ: a count, a line of keys and values, and the atoms, for each frame."""

import re

from malfatti.readers.simulations.atoms import Atoms, Block, atom_count
from malfatti.readers.simulations.snapshot import TRICLINIC, Box, Snapshot, bound, own_notes
from malfatti.readers.source import at_line
from malfatti.readers.tables.columns import Layout
from malfatti.writers.xyz import EXACT

_START = re.compile(r"(?i)\s*+\d++[ \t]*+\n.*\b(?:Lattice|Properties) ?=")
_COUNT = re.compile(r"\n[ \t]*+(\d++)[ \t]*+\n(.*+)\n?")
_PAIR = re.compile(r"""(?<!\S)(\w++) ?= ?("(?:[^"\\]|\\.)*+"|'[^']*+'|\{[^}]*+}|\[[^=]*]|\S++)""")
_PROPERTIES = re.compile(r"(?:[^:]+:[SRIL]:[1-9]\d{0,2}(?::|$))+", re.IGNORECASE)


def is_xyz(text: str) -> bool:
    return _START.match(text) is not None


def parse_xyz(text: str, layout: Layout | None) -> Snapshot:
    """The last frame."""
    text, starts, end = f"\n{text}", [], 0
    while found := _COUNT.search(text, end):
        starts.append(found)
        end = found.end(2)
    last = starts[-1]
    line = text.count("\n", 0, last.start(2))
    fields = {key.lower(): value for key, value in _PAIR.findall(last[2])}
    names = _names(fields.get("properties", "species:S:1:pos:R:3").strip("\"'"), line)
    block = Block(text[last.end() :], line + 1)
    atoms = Atoms.of(block, atom_count(last[1], line - 1), len(names))
    box = _box(fields, line) if "lattice" in fields else None
    flags = [word.lower() for word in _words(fields.get("pbc", "T T T"))]  # the format's default
    if len(flags) != 3 or not set(flags) <= {"t", "f", "true", "false", "1", "0"}:
        raise at_line(line, f"pbc must be three of T and F, got {fields['pbc']}")
    boundary = "".join("p" if flag[0] in "t1" else "f" for flag in flags)
    what = f"the last of {len(starts):,} frames of " * (len(starts) > 1) + "extended XYZ"
    notes = own_notes(last[2]) if fields.get("generator") == "malfatti" else {}
    return Snapshot(atoms.balls(names, layout, box, what), box, boundary, notes)


def _words(value: str) -> list[str]:
    return re.findall(r"""[^\s,"'\[\]{}]+""", value)


def _names(properties: str, line: int) -> list[str]:
    """One for each column."""
    if not _PROPERTIES.fullmatch(properties):
        raise at_line(line, f"Properties must be like species:S:1:pos:R:3, got {properties}")
    names: list[str] = []
    parts = properties.split(":")
    for name, width in zip(parts[::3], map(int, parts[2::3]), strict=False):
        if name.lower() in ("pos", "positions") and width in (2, 3):
            names += "xyz"[:width]
        else:
            # Z is the atomic number.
            is_plain = width == 1 and name.lower() not in ("x", "y", "z")
            names += [name] if is_plain else [f"{name}[{i}]" for i in range(width)]
    return names


def _box(fields: dict[str, str], line: int) -> Box:
    lattice, origin = (
        [bound(word, line) for word in _words(fields.get(key, "0 0 0"))]
        for key in ("lattice", "origin")
    )
    if (len(lattice), len(origin)) != (9, 3):
        raise at_line(line, "Lattice must have nine numbers, and Origin three")
    if any(number for i, number in enumerate(lattice) if i % 4):
        raise at_line(line, TRICLINIC)
    return Box(line, origin, list(map(EXACT.add, origin, lattice[::4])))
