"""Tables for a notebook. Every cell is escaped, so a user's text stays text."""

from collections.abc import Sequence
from html import escape


def html_table(caption: str, rows: Sequence[Sequence[object]], *, header: bool = False) -> str:
    """With `header`, the first row names the columns."""

    def line(row: Sequence[object], tag: str) -> str:
        cells = (f'<{tag} style="text-align: left">{escape(str(cell))}</{tag}>' for cell in row)
        return f"<tr>{''.join(cells)}</tr>"

    lines = (line(row, "th" if header and not place else "td") for place, row in enumerate(rows))
    return f'<p>{escape(caption)}</p><table class="tex2jax_ignore mathjax_ignore">{"".join(lines)}</table>'
