"""What a workbook's XML says beyond the bare values that calamine gives."""

import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias
from xml.etree import ElementTree

from malfatti.readers.tables import grid

Place: TypeAlias = tuple[int, int]  # a row and a column, from 0

_CELL = re.compile(
    rb'<(?:\w+:)?c ([^>]*?\br="([A-Z]{1,3}\d{1,7})"[^>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.S
)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b([^>]*)>([^<]*)")
_STYLE = re.compile(rb'\bs="(\d+)"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}):([A-Z]{1,3}\d{1,7})"')
# A formula over a stretch of one column, or over a column of a named table.
_TOTAL = re.compile(
    rb"(?:SUM|SUBTOTAL|SUMPRODUCT|AVERAGE|COUNTA?)\((?:\d+,)?"
    rb"(?:\$?([A-Z]+)\$?\d+:\$?\1\$?\d+|\w*\[[^@#\[\]]+\])[,)*]"
)


class Sheet(NamedTuple):
    name: str
    member: str  # of the archive
    is_visible: bool


@dataclass
class Survey:
    faults: dict[Place, str] = field(default_factory=dict)  # errors, and formulas without a value
    literals: dict[Place, str] = field(default_factory=dict)  # the text in a number's format
    totals: set[int] = field(default_factory=set)  # rows whose every number sums its column
    hidden_rows: list[int] = field(default_factory=list)
    merges: list[tuple[Place, Place]] = field(default_factory=list)


class WorkbookXml:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        book = self._tree("xl/workbook.xml")
        targets = {
            each.get("Id"): posixpath.normpath(posixpath.join("/xl", each.get("Target", "")))[1:]
            for each in self._tree("xl/_rels/workbook.xml.rels")
        }
        sheets = (
            Sheet(
                each.get("name", ""),
                next(targets[link] for key, link in each.items() if key.endswith("}id")),
                each.get("state", "visible") == "visible",
            )
            for each in book.iterfind("{*}sheets/{*}sheet")
        )
        self.sheets = [sheet for sheet in sheets if "chartsheets/" not in sheet.member]
        # Programs that do not calculate store 0 for a formula, and ask the next one to do it.
        self._is_uncalculated = any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr")
        )
        self._literals = self._literals_by_style()

    def _tree(self, member: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(member))

    def _literals_by_style(self) -> dict[int, str]:
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = self._tree("xl/styles.xml")
        codes = {
            each.get("numFmtId"): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        return {
            style: literal
            for style, each in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
            if (literal := _literal(codes.get(each.get("numFmtId"), "")))
        }

    def survey(self, sheet: Sheet, max_cells: int) -> Survey:
        """It also checks the sheet's size, since calamine allocates the whole range at once."""
        xml, found = self._archive.read(sheet.member), Survey()
        height = width = 0
        typed_rows: set[int] = set()
        shared_totals: set[bytes] = set()
        for cell in _CELL.finditer(xml):
            attributes, reference, content = cell.groups()
            row, column = place = _place(reference)
            height, width = max(height, row + 1), max(width, column + 1)
            value, formula = _VALUE.search(content), _FORMULA.match(content)
            is_text = b't="s' in attributes or b't="inlineStr"' in attributes
            is_stale = value is None or (self._is_uncalculated and value[1] == b"0")
            if b't="e"' in attributes and value:
                found.faults[place] = value[1].decode()
            elif formula and is_stale and not is_text:
                found.faults[place] = f"=({reference.decode()})"
            if is_text or not (value or formula):
                continue
            if (style := _STYLE.search(attributes)) and int(style[1]) in self._literals:
                found.literals[place] = self._literals[int(style[1])]
            shared = re.findall(rb'si="\d+"', formula[1]) if formula else []  # a copied formula
            total = formula and _TOTAL.match(formula[2])
            sums_own_column = total and total[1] in (None, reference.rstrip(b"0123456789"))
            if sums_own_column or shared_totals.intersection(shared):
                found.totals.add(row)
                shared_totals.update(shared)
            else:
                typed_rows.add(row)
        grid.check_size(height, width, max_cells)
        found.totals -= typed_rows
        found.hidden_rows = [int(row) - 1 for row in _HIDDEN_ROW.findall(xml)]
        found.merges = [(_place(first), _place(last)) for first, last in _MERGE.findall(xml)]
        return found


def _place(reference: bytes) -> Place:
    letters = reference.rstrip(b"0123456789")
    column = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))
    return int(reference[len(letters) :]) - 1, column - 1


def _literal(code: str) -> str:
    """The text that a number format such as 0.0 "mm" shows beside a positive number."""
    text = ""
    for quoted, escaped, bare in re.findall(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|(.)', code):
        if bare == ";":
            break
        text += quoted + escaped + ("" if bare.isascii() and bare != "'" else bare)
    return text.strip()
