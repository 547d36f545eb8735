"""Reading a workbook's sheet as its CSV text, where some cells have no one text.

A formula may have no stored value, and a merged cell may mean its first cell or all of them. The sheet is
then read in two ways. If the results agree, as for a merged title or a row of totals, those cells do not
matter. Otherwise the error names one.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice, product

from clevergreedy.core.errors import InputError
from clevergreedy.instances.formats.sheet_xml import Area, Spot
from clevergreedy.instances.formats.workbooks import Worksheet

from .base import DataFile, Options
from .choosing import Result, read_coverage
from .tables.entries import truth

MAX_UNSURE_CELLS = 2_000_000

# Two stand-ins for a value that is not known: a number, and what only a row of totals would take for one.
_STAND_INS = "1", "2?"


def read_worksheet(sheet: Worksheet, options: Options) -> Result:
    def read(changes: Mapping[Spot, str]) -> Result:
        if not (text := sheet.csv_text(changes)).strip():
            raise InputError("the sheet is empty")
        return read_coverage(DataFile(".csv", text, options, sheet))

    def agrees(changes: Mapping[Spot, str], result: Result) -> bool:
        try:
            return read(changes).coverage == result.coverage
        except InputError:
            return False

    unknown, other = (_filled((area, text) for area in sheet.unknown) for text in _STAND_INS)
    merged = _merged_texts(sheet, unknown)
    try:
        result = read(unknown)
    except InputError as error:
        if unknown:
            raise _no_value(sheet) from None
        if touched := [area for area, _ in merged if _on_line_of(area, error)]:
            raise InputError(f"{error}; {_unmerge(touched[0])}") from None
        raise
    if unknown and not agrees(other, result):
        raise _no_value(sheet)
    if merged and not agrees(unknown | _filled(merged), result):
        # Halving finds a merged cell that changes the result.
        counts = range(1, len(merged))
        first = bisect_left(counts, True, key=lambda n: not agrees(unknown | _filled(merged[:n]), result))
        raise InputError(_unmerge(merged[first][0]))
    remarks = [
        f"formulas without a stored value, as in {area.name}, are not needed" for area in sheet.unknown[:1]
    ]
    return replace(result, details=(*result.details, *remarks, f"the sheet is {sheet.values.name!r}"))


def _filled(texts: Iterable[tuple[Area, str]]) -> dict[Spot, str]:
    cells: dict[Spot, str] = {}
    count = 0
    for area, text in texts:
        if (count := count + len(area.rows) * len(area.columns)) > MAX_UNSURE_CELLS:
            raise InputError(
                f"more than {MAX_UNSURE_CELLS:,} cells are merged or have formulas without a stored value, "
                f"such as {area.name}; save the sheet as CSV"
            )
        cells |= dict.fromkeys(product(area.rows, area.columns), text)
    return cells


def _merged_texts(sheet: Worksheet, unknown: Mapping[Spot, str]) -> list[tuple[Area, str]]:
    """Each merged area with its text. Words that stand alone across a row are a title or a remark."""
    tops = {area.rows[0] for area in sheet.merged}
    leading = islice(sheet.rows(unknown), max(tops, default=-1) + 1)
    rows = {line: row for line, row in enumerate(leading) if line in tops}
    texts = []
    for area in sorted(sheet.merged, key=lambda area: (area.rows[0], area.columns[0])):
        row = rows.get(area.rows[0], [])
        text = "".join(row[area.columns[0] : area.columns[0] + 1]).strip()
        if text and not (len(area.columns) > 1 and row.count("") == len(row) - 1 and truth(text) is None):
            # One column past the last filled one shows whether the rest would matter.
            inside = area._replace(
                rows=area.rows[: sheet.height - area.rows[0]],
                columns=area.columns[: sheet.width + 1 - area.columns[0]],
            )
            texts.append((inside, text))
    return texts


def _on_line_of(area: Area, error: InputError) -> bool:
    line = re.match(r"line (\d+)", str(error))
    return line is not None and int(line[1]) - 1 in area.rows


def _unmerge(area: Area) -> str:
    return (
        f"the cells {area.name} are merged, and only the first holds their text; "
        "unmerge them, and fill in each one that is meant"
    )


def _no_value(sheet: Worksheet) -> InputError:
    others = f", like {len(sheet.unknown) - 1:,} more" if len(sheet.unknown) > 1 else ""
    return InputError(
        f"the cell {sheet.unknown[0].name} of the sheet {sheet.values.name!r} has a formula with no stored "
        f"value{others}; open the file in a spreadsheet program, recalculate and save it, or write values "
        "in place of formulas"
    )
