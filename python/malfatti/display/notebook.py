"""A packing as HTML, for notebooks."""

import base64
import html
from collections.abc import Iterable, Sequence

from malfatti.display.text import ball_table, facts_of, heading_of
from malfatti.plot.packing import thumbnail
from malfatti.protocols import PackingLike


def packing_html(packing: PackingLike) -> str:
    """The summary beside a picture, which is a bitmap so that its size does not grow with k."""
    heading = html.escape(heading_of(packing))
    return (
        '<div style="display:flex;flex-wrap:wrap;gap:1.5em;align-items:center">'
        f"{html_picture(thumbnail(packing), heading_of(packing), 360)}"
        f"<div><b>{heading}</b>{html_table(facts_of(packing))}"
        f"{html_table(ball_table(packing))}</div></div>"
    )


def html_picture(png: bytes, description: str, width: int) -> str:
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return f'<img src="{source}" alt="{html.escape(description)}" width="{width}">'


def html_table(rows: Iterable[Sequence[str]]) -> str:
    cell = '<td style="text-align:left">{}</td>'
    body = "".join(
        f"<tr>{''.join(cell.format(html.escape(text)) for text in row)}</tr>" for row in rows
    )
    return f"<table>{body}</table>" if body else ""
