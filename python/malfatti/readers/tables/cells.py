"""The number in a cell, read by what its column holds and by the marks that the table uses."""

import math
import re
from collections.abc import Iterable

from malfatti.errors import InputError
from malfatti.readers import numerals
from malfatti.readers.source import at_line
from malfatti.support.exact import Digits

_OTHER_MARK = {",": ".", ".": ","}
_USUAL_MARK = {",": ".", ";": ","}  # the decimal mark that goes with each separator of cells
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1.200 may be 1.2 or 1200
_GROUPED = re.compile(numerals.GROUPED)
_ADVICE = "use commas between cells, decimal points, and no thousands separators"


def decimal_mark(numbers: Iterable[str], separator: str) -> str | None:
    """The decimal mark, if the numbers show it so clearly that the other must group thousands."""
    shown, proven = set(), set()
    for number in numbers:
        marks = [mark for mark in ",." if mark in number]
        if len(marks) == 2 or (marks and number.count(marks[0]) > 1):
            if grouped := _GROUPED.fullmatch(number):
                proven.add(_OTHER_MARK.get(grouped["group"], marks[0]))
        elif marks and not _EITHER.fullmatch(number):
            shown.add(marks[0])
    if len(shown | proven) != 1:
        return None
    (mark,) = shown | proven
    return mark if proven or mark == _USUAL_MARK.get(separator) else None


def _ungrouped(number: str, mark: str | None) -> str:
    grouped = _GROUPED.fullmatch(number)
    if grouped and (grouped["group"] not in ",." or _OTHER_MARK[grouped["group"]] == mark):
        return number.replace(grouped["group"], "")
    return number


def use_decimal_points(
    digits: Digits, lines: list[int], separator: str, mark: str | None, *, is_list: bool
) -> str:
    """Rewrite the numbers in place. Returns a note, if any had thousands separators."""
    note = ""
    for row, line in zip(digits, lines, strict=True):
        for j, number in enumerate(row.tolist()):
            if (plain := _ungrouped(number, mark)) != number:
                row[j], note = plain, note or f"{number} in line {line} is read as {plain}"
    commas, points = (
        [
            (line, cell)
            for line, cells in zip(lines, digits.tolist(), strict=True)
            for cell in cells
            if each in cell and cell[-1].isdigit()
        ]
        for each in ",."
    )
    if commas and points:
        raise at_line(
            commas[0][0], f"{commas[0][1]!r} has a comma, and {points[0][1]!r} a point; {_ADVICE}"
        )
    marked = commas or (points if separator == ";" else [])
    if mark is None and marked and all(_EITHER.fullmatch(cell) for _, cell in marked):
        # Semicolons go with decimal commas, and a fixed number of decimals leaves no integers.
        numbered = all(cell.isdigit() for cell in digits[:, 0])
        integers = any(str(cell).lstrip("+-").isdigit() for cell in digits[:, int(numbered) :].flat)
        if integers or separator != ";" or (is_list and not commas):
            raise _decimals_or_thousands(*marked[0])
    if commas:
        for row in digits:
            row[:] = [cell.replace(",", ".") for cell in row]
    return note


def _decimals_or_thousands(line: int, cell: str) -> InputError:
    return at_line(line, f"{cell!r} is ambiguous: it may have decimals or thousands; {_ADVICE}")


def to_quantity(cell: str, line: int, mark: str | None, separator: str) -> int:
    if len(cell) < 16 and cell.isascii() and cell.isdigit():
        return int(cell)
    if mark is None and _EITHER.fullmatch(cell) and not ("," in cell and separator == ","):
        if cell.endswith("0") or separator != "\t":  # a workbook's own 1.125 has decimals
            raise _decimals_or_thousands(line, cell)
    else:
        cell = _ungrouped(cell, mark or decimal_mark([cell], separator) or ".")
    if not numerals.is_number(cell):
        raise numerals.not_a_number(cell, line)
    if numerals.NUMBER.fullmatch(number := cell.replace(",", ".")) and "/" not in number:
        quantity = float(f"{numerals.to_float(number, line):.15g}")  # 100 * 0.07 is 7
        if quantity >= 0 and quantity.is_integer():
            return int(quantity)
    raise at_line(line, f"a quantity must be a whole number, got {cell}")


def check_is_one_size(cell: str, line: int, heading: str, *, in_inches: bool) -> None:
    """A duct of 14/10 has two diameters, and a pipe of 3/4 has one."""
    pair = re.fullmatch(r"(\d{1,9})/(0*[1-9]\d{0,8})", cell)
    if pair is None:
        return
    above, below = int(pair[1]), int(pair[2])
    is_proper = above < below and math.gcd(above, below) == 1
    is_usual = is_proper or (in_inches and below in (2, 4, 8, 16, 32, 64))
    if not is_usual or re.search(r"(?i)(?:\w\w|[.Ø]) ?/ ?(?:i\.?d|o\.?d|in[ns]|out|wall)", heading):
        raise at_line(
            line,
            f"it is ambiguous whether {cell} is two sizes or a fraction; write the outer size "
            f"alone, or the fraction as {above / below:.6g}",
        )
