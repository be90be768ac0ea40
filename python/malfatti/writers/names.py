"""The names of balls as each format must have them, so that they stay text."""

import re

# A spreadsheet that splits lines at semicolons or tabs begins a cell after each of them too.
_FORMULA = re.compile(r'(?:^|(?<=[;\t]))(?=[\s"]*[=+\-@])')
_DXF_LENGTH = 255  # of a TEXT entity


def csv_cell(name: str) -> str:
    """Quoted. An apostrophe keeps a spreadsheet from running it as a formula."""
    guarded = _FORMULA.sub("'", name)
    return '"' + guarded.replace('"', '""') + '"'


def dxf_text(name: str) -> str:
    r"""CAD programs act on %%d, %<field>%, ^J and \U+00B0."""
    text = name[:_DXF_LENGTH].replace("\\", r"\U+005C").replace("^", "^ ")
    return text.replace("%", "%%%") if re.search("%[%<]", text) else text


def font_size(name: str, radius: float) -> float:
    """Small enough for the name to lie within its circle."""
    return min(0.5, 2.6 / (len(name) + 1)) * radius
