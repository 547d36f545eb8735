"""Formats that no layout reads. Taken for rows of cells, their keywords would become sets and items."""

import re

from clevergreedy.core.errors import InputError

_COMMENTS = r"(?:[ \t]*+(?:(?:c\b|[#%]|//)[^\n]*+)?+\n)*+[ \t]*+"

_BEGINNINGS = {
    "a DIMACS or PACE file of another problem": r"p +(?!yes|no|true|false)[a-z]{2,}( +\d+){2,} *\n",
    "a DIMACS graph without its line `p edge NODES EDGES`": r"(e +\d+ +\d+ *\n){2,}+(?!\w+ +\d+ +\d)",
    "a Pajek network": r"\*(vertices +\d|network\b)",
    "a GML graph": r"(creator [^\n]*\s+)?(version [^\n]*\s+)?graph\s*\[",
    "a Graphviz graph": r'(strict +)?(di)?graph( +[\w"]+)?\s*\{',
    "an ARFF file": r"@relation\s",
    "a SteinLib file": r"33d32945 stp|section +graph\n",
    "XML or HTML": r"<\?xml\b|<!doctype\b|<(html|graphml|gexf|table)\b",
}


def require_not_foreign(text: str) -> None:
    for name, beginning in _BEGINNINGS.items():
        if re.match(rf"{_COMMENTS}(?:{beginning})", text[: 2**16] + "\n", re.IGNORECASE):
            raise InputError(f"this is {name}, which cannot be read; save a set and an item on each row")
