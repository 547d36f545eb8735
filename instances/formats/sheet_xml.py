"""What an .xlsx file says of its cells beyond their values, which python-calamine does not pass on.

Such a file is a zip archive with an XML text for each sheet. Patterns pick the few cells of interest from
that text, since an XML parser would take longer than all the rest of the reading.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree import ElementTree

# A cell's row and column, both from 0.
Spot = tuple[int, int]

_CONTENT = rb"\s*(?P<formula><f\b[^<>]*?(?:/>|>[^<]*</f>))?\s*(?:<v\b[^<>]*?(?:/>|>(?P<value>[^<]*)))?"
_TRUE = ("1", "true")

# The formats that the standard numbers and a file need not spell out, as far as they round.
_BUILT_IN = {"9": "0%", "10": "0.00%"}
_BUILT_IN |= dict.fromkeys(("1", "3", "5", "6", "37", "38", "41", "42"), "0")
_BUILT_IN |= dict.fromkeys(("2", "4", "7", "8", "39", "40", "43", "44"), "0.00")


class Area(NamedTuple):
    """A rectangle of cells, with the `name` that a spreadsheet gives it, such as B2:D2 or C7."""

    name: str
    rows: range
    columns: range


@dataclass(frozen=True)
class Contents:
    """A workbook's `parts` of the archive by sheet name, and the number format of each style.

    A workbook is `uncomputed` if it asks to be computed on opening, as one that a program wrote does.
    """

    parts: dict[str, str]
    hidden: list[str]
    formats: list[str]
    uncomputed: bool


def contents_of(archive: zipfile.ZipFile) -> Contents:
    names = {name.lower(): name for name in archive.namelist()}

    def elements(part: str, path: str) -> list[ElementTree.Element]:
        return ElementTree.fromstring(archive.read(names[part])).findall(path) if part in names else []

    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
        for link in elements("xl/_rels/workbook.xml.rels", "*")
    }
    parts, hidden = {}, []
    for sheet in elements("xl/workbook.xml", "{*}sheets/*"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if part := names.get(targets.get(link, "").lower()):
            parts[sheet.get("name", "")] = part
        if sheet.get("state", "visible") != "visible":
            hidden.append(sheet.get("name", ""))
    codes = _BUILT_IN | {
        each.get("numFmtId", ""): each.get("formatCode", "")
        for each in elements("xl/styles.xml", "{*}numFmts/*")
    }
    formats = [codes.get(each.get("numFmtId", ""), "") for each in elements("xl/styles.xml", "{*}cellXfs/*")]
    settings = elements("xl/workbook.xml", "{*}calcPr")
    return Contents(parts, hidden, formats, any(each.get("fullCalcOnLoad") in _TRUE for each in settings))


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters[:8].upper())))


def column_letters(number: int) -> str:
    return column_letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number > 0 else ""


def _attribute(tag: bytes, name: bytes) -> str:
    found = re.search(rb"""\s%b\s*=\s*["']([^"']*)""" % name, tag)
    return found[1].decode() if found else ""


def _area(name: str) -> Area:
    if not (corners := re.findall(rb"([A-Za-z]{1,3})\$?([1-9]\d{0,8})", name.encode())):
        raise ValueError(f"{name[:20]!r} is no cell")
    rows, columns = [int(row) for _, row in corners], [column_number(column) for column, _ in corners]
    return Area(name, range(min(rows) - 1, max(rows)), range(min(columns) - 1, max(columns)))


def _addressed(xml: bytes) -> bytes:
    """A row or a cell that follows the one before it need not state its address. Here each gets one."""
    row = column = 0

    def address(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        stated = _attribute(tag[0], b"r")
        if tag[1] == b"row":
            row, column = int(stated or row + 1), 0
        else:
            column = _area(stated).columns.stop if stated else column + 1
        name = str(row) if tag[1] == b"row" else f"{column_letters(column)}{row}"
        return tag[0] if stated else b'<%b r="%b"%b' % (tag[1], name.encode(), tag[2])

    lacking = re.search(rb"<(?:c|row)(?! r=)\b(?![^<>]*\sr\s*=)", xml)
    return re.sub(rb"<(c|row)\b([^<>]*>)", address, xml) if lacking else xml


class SheetXml:
    def __init__(self, xml: bytes, contents: Contents) -> None:
        if prefix := re.search(rb"<(\w+:)worksheet\b", xml[:2000]):
            xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
        self._xml, self._contents = _addressed(xml), contents

    def _cells(self, name: bytes, values: Iterable[object]) -> Iterator[re.Match[bytes]]:
        """The cells whose attribute `name` has one of the values."""
        wanted = rb"""%b=["'](?:%b)["']""" % (name, "|".join(map(str, values)).encode())
        if re.search(wanted, self._xml):
            yield from re.finditer(
                rb"(?P<tag><c\b[^<>]*?\s%b[^<>]*(?<!/)>)%b" % (wanted, _CONTENT), self._xml
            )

    def _numbers(self, styles: dict[int, int]) -> Iterator[tuple[bytes, float, int]]:
        """For each number in one of the styles: its tag, its value and that style's entry."""
        for cell in self._cells(b"s", styles) if styles else ():
            if cell["value"] and _attribute(cell["tag"], b"t") in ("", "n"):
                yield cell["tag"], float(cell["value"]), styles[int(_attribute(cell["tag"], b"s"))]

    def shown_texts(self) -> dict[Spot, str]:
        """Errors such as #N/A, and whole numbers whose format gives them leading zeros."""
        texts = [(cell["tag"], (cell["value"] or b"#N/A").decode()) for cell in self._cells(b"t", "e")]
        formats = enumerate(self._contents.formats)
        digits = {style: len(code) for style, code in formats if re.fullmatch("00+", code)}
        for tag, value, count in self._numbers(digits):
            if value.is_integer() and value >= 0:
                texts.append((tag, str(int(value)).zfill(count)))
        areas = ((_area(_attribute(tag, b"r")), text) for tag, text in texts)
        return {(area.rows[0], area.columns[0]): text for area, text in areas}

    def first_rounded(self) -> tuple[str, float] | None:
        """The name and the value of a cell whose format hides some of its digits."""
        formats = enumerate(map(_decimals, self._contents.formats))
        decimals = {style: count for style, count in formats if count is not None}
        if not re.search(rb"<v>-?\d*[.eE]", self._xml):
            return None
        for tag, value, count in self._numbers(decimals):
            if f"{round(value, count):.15g}" != f"{value:.15g}":
                return _attribute(tag, b"r"), value
        return None

    def without_values(self) -> list[Area]:
        """The formulas that nothing has computed. XlsxWriter stores a 0 for each, and openpyxl nothing."""
        areas = []
        if not re.search(rb"<f\b", self._xml):
            return []
        placeholder = rb"0?<" if self._contents.uncomputed else rb"<"
        formula = rb"(<c\b[^<>]*>)\s*(<f\b[^<>]*?)(?:/>|>[^<]*</f>)(?!\s*<v\b[^<>/]*>(?!%b))(\s*<v\b)?"
        for tag, opening, stored in re.findall(formula % placeholder, self._xml):
            if not (
                _attribute(tag, b"t") == "inlineStr" or (stored and _attribute(tag, b"t") in ("str", "b"))
            ):
                filled = _attribute(opening, b"ref") if _attribute(opening, b"t") == "array" else ""
                areas.append(_area(filled or _attribute(tag, b"r")))
        return areas

    def merged(self) -> list[Area]:
        return [_area(_attribute(tag, b"ref")) for tag in re.findall(rb"<mergeCell\s[^<>]*", self._xml)]

    def hidden_rows(self) -> list[int]:
        """Their numbers from 1. A filter hides rows in the same way."""
        return [int(_attribute(tag, b"r")) for tag in self._hidden(b"row")]

    def hidden_columns(self, width: int) -> list[int]:
        spans = [(_attribute(tag, b"min"), _attribute(tag, b"max")) for tag in self._hidden(b"col")]
        return [column for first, last in spans for column in range(int(first), min(int(last), width) + 1)]

    def _hidden(self, element: bytes) -> list[bytes]:
        tags = re.findall(rb"<%b\s[^<>]*hidden[^<>]*" % element, self._xml) if b"hidden" in self._xml else []
        return [tag for tag in tags if _attribute(tag, b"hidden") in _TRUE]


def _decimals(code: str) -> int | None:
    """How many decimals of the value a number format shows. None for dates, fractions and the like."""
    code = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", code).partition(";")[0]
    if re.search("[A-Za-z/]", code) or not (digits := re.search(r"[0#?][0#?,]*(?:\.([0#?]*))?", code)):
        return None
    return len(digits[1] or "") + (2 if "%" in code else 0)
