"""LAMMPS's data files of `atom_style sphere`, and its dumps."""

import re

from malfatti.errors import InputError
from malfatti.readers.numerals import to_float
from malfatti.readers.simulations.atoms import Atoms, Block, atom_count
from malfatti.readers.simulations.snapshot import TRICLINIC, Box, Snapshot, bound, own_notes
from malfatti.readers.source import at_line
from malfatti.readers.tables.columns import Layout, refuse_layout

_SPHERE = ["id", "type", "diameter", "density", "x", "y", "z"]
_STYLES = ("sphere", "granular")  # the second is its name in LIGGGHTS
_UNITS = {"si": "m", "cgs": "cm", "micro": "µm", "nano": "nm"}
_SECTION = re.compile(r"\n[ \t]*+([A-Z][A-Za-z]++)[^\n#]*+(?:#[ \t]*+(\S*+).*+)?")


def is_data(text: str) -> bool:
    start = text[:10_000]
    return bool(
        re.search(r"(?m)^[ \t]*\d+[ \t]+atoms\b", start) and re.search(r"xlo\s|avec", start)
    )


def is_dump(text: str) -> bool:
    return re.match(r"\s*ITEM: [A-Z]", text) is not None


def parse_data(text: str, layout: Layout | None) -> Snapshot:
    refuse_layout(layout, "a LAMMPS data file")
    sections = list(_SECTION.finditer(text))
    head = text[: sections[0].start() if sections else None]
    header = {}
    for line, content in enumerate(head.split("\n")[1:1000], start=2):  # the first is a title
        words = content.partition("#")[0].split()
        numbers = [word for word in words if not word[0].isalpha()]
        header[" ".join(words[len(numbers) :])] = line, numbers
    line, tilts = header.get("xy xz yz", header.get("avec", (0, [])))
    if "avec" in header or any(to_float(tilt, line) for tilt in tilts):
        raise at_line(line, TRICLINIC)
    header.setdefault("zlo zhi", (1, ["-0.5", "0.5"]))  # LAMMPS's default
    for key, width in ("atoms", 1), ("xlo xhi", 2), ("ylo yhi", 2), ("zlo zhi", 2):
        if len(header.get(key, (0, []))[1]) != width:
            raise InputError(f"its header needs a line of {width} numbers and then {key!r}")
    box = _box([header[f"{x}lo {x}hi"] for x in "xyz"])
    count = atom_count(header["atoms"][1][0], header["atoms"][0])
    ours = re.search(r"(?m)^# malfatti .*", head)
    notes = own_notes(ours[0]) if ours else _unit(re.search(r"\A.*units = (\w+)", head))
    boundary = notes["boundary"] if re.fullmatch("[pf]{3}", notes.get("boundary", "")) else None
    atoms = _atoms(text, sections, count)
    names = [*_SPHERE, "ix", "iy", "iz"][: atoms.cells.shape[1]]
    return Snapshot(atoms.balls(names, None, box, "a LAMMPS data file"), box, boundary, notes)


def _atoms(text: str, sections: list[re.Match[str]], count: int) -> Atoms:
    titles = [section[1] for section in sections]
    if titles.count("Atoms") != 1:
        raise InputError("expected one section Atoms")
    i = titles.index("Atoms")
    style, line = sections[i][2], text.count("\n", 0, sections[i].end()) + 1
    if style and style not in _STYLES:
        raise at_line(line, f"its atom_style is {style}, and only sphere is read, which has sizes")
    body = text[sections[i].end() : sections[i + 1].start() if titles[i + 1 :] else None]
    body = re.sub("#.*", "", body) if "#" in body else body
    rows = body.lstrip()
    block = Block(rows, line + body.count("\n", 0, len(body) - len(rows)))
    has_images = len(rows[:1000].partition("\n")[0].split()) == len(_SPHERE) + 3
    atoms = Atoms.of(block, count, len(_SPHERE) + 3 * has_images)
    # The style "full" has as many columns, with a type for the diameter, and masses for its types.
    if not style and ("Masses" in titles or not atoms.numbers([3]).values.min() > 0):
        raise at_line(
            line,
            "it is ambiguous what its atom_style is; if the third column holds diameters, write "
            "'Atoms # sphere' here",
        )
    return atoms


def parse_dump(text: str, layout: Layout | None) -> Snapshot:
    """The last frame, which is where a run ended."""
    frames, start = text.count("ITEM: TIMESTEP"), max(text.rfind("ITEM: TIMESTEP"), 0)
    line, items = text.count("\n", 0, start) + 1, {}
    for item in text[start:].split("ITEM: ")[1:]:
        title, _, body = item.partition("\n")
        name = re.match(r"NUMBER OF ATOMS|BOX BOUNDS|ATOMS|TIMESTEP|", title)
        assert name is not None
        items[name[0]] = title[name.end() :].split(), Block(body, line + 1)
        line += item.count("\n")
    for needed in "NUMBER OF ATOMS", "BOX BOUNDS", "ATOMS":
        if needed not in items:
            raise at_line(line, f"the last frame ends without ITEM: {needed}")
    flags, bounds = items["BOX BOUNDS"]
    rows = list(enumerate(map(str.split, bounds.text.rstrip().split("\n")), start=bounds.line))
    if "abc" in flags or any(to_float(tilt, line) for line, row in rows for tilt in row[2:]):
        raise at_line(bounds.line - 1, TRICLINIC)
    if len(rows) != 3 or any(len(row) < 2 for _, row in rows):
        raise at_line(bounds.line, "expected three lines with a lower and an upper bound")
    box = _box(rows)
    ends = [flag for flag in flags if re.fullmatch("pp|[fsm]{2}", flag)]
    boundary = "".join({"pp": "p", "ff": "f"}.get(end, "s") for end in ends)
    names, block = items["ATOMS"]
    atoms = Atoms.of(block, atom_count(*items["NUMBER OF ATOMS"][1]), len(names))
    what = "a LAMMPS dump"
    if frames > 1:
        step = "".join(items["TIMESTEP"][1].text.split()[:1])
        what = f"the last of {frames:,} frames of {what}, at timestep {step}"
    notes = _unit(re.search(r"ITEM: UNITS\s+(\w+)", text[:1000]))
    return Snapshot(
        atoms.balls(names, layout, box, what), box, boundary if len(ends) == 3 else None, notes
    )


def _box(rows: list[tuple[int, list[str]]]) -> Box:
    lower, upper = ([bound(words[end], line) for line, words in rows] for end in (0, 1))
    return Box(rows[0][0], lower, upper)


def _unit(style: re.Match[str] | None) -> dict[str, str]:
    return {"unit": _UNITS[style[1]]} if style and style[1] in _UNITS else {}
