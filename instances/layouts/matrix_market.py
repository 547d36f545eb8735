"""Matrix Market files, with a row for each set. Sets and items are named by their numbers, from 1."""

import io
import re

import numpy as np
import scipy

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import to_fraction
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.coverage_pairs import Pairs

from .base import DataFile, Layout, numbered
from .tables.numbers import VALUE, limit_on_values, nearest_float

_BANNER = re.compile(r"\s*%%?MatrixMarket[^\S\n]+([^\n]*)", re.IGNORECASE)


def _read(file: DataFile) -> Coverage:
    if not (banner := _BANNER.match(file.text)):
        raise InputError("a Matrix Market file begins with %%MatrixMarket")
    lines = "\n" * file.text.count("\n", 0, banner.end())
    entries = re.sub(r"\n[ \t]*%[^\n]*", "\n", file.text[banner.end() :]).replace("\u00a0", " ")
    data = f"%%MatrixMarket {' '.join(banner[1].lower().split())}{lines}{entries}\n".encode()
    try:
        height, width, count, _, field, symmetry = scipy.io.mminfo(io.BytesIO(data))
        sets, items = numbered(height), numbered(width)
        if count > len(data):
            raise InputError(f"the file is too short for the {count:,} entries that it announces")
        _require_numbers(lines + entries, field)
        matrix = scipy.io.mmread(io.BytesIO(data))
    except InputError:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        raise InputError(f"not valid Matrix Market: {error}") from None
    if isinstance(matrix, np.ndarray):
        (rows, columns), values = np.indices(matrix.shape).reshape(2, -1), matrix.ravel()
    else:
        rows, columns, values = matrix.row, matrix.col, matrix.data
    file.details.append(f"the {'columns' if file.options.transpose else 'rows'} are the sets")
    if symmetry != "general":
        file.details.append("entries count both ways, and only one on the diagonal lets a node cover itself")
    kept = _covering(file, values)
    order = np.lexsort((columns[kept], rows[kept]))
    return file.coverage(Pairs(sets, items, rows[kept][order], columns[kept][order]))


def _require_numbers(entries: str, field: str) -> None:
    """SciPy reads the `1` of `1,5` and passes over the rest of a line."""
    if stray := re.search(r"[^\s\d.eE+-]\S*", entries):
        line = entries.count("\n", 0, stray.start()) + 1
        raise InputError(f"line {line}: expected numbers between blanks, but found {stray[0][:20]!r}")
    if field == "pattern" and re.match(r"\s*+[^\n]*\n\s*\S+[ \t]+\S+[ \t]+\S", entries):
        raise InputError("the banner says pattern, but the entries have values")


def _covering(file: DataFile, values: np.ndarray) -> np.ndarray:
    if limit := limit_on_values(file):
        return np.asarray(values.real <= nearest_float(to_fraction(limit, "the limit")))
    if not np.isin(values, (0, 1)).all():
        if file.options.layout is None:
            raise InputError(
                "the matrix has entries other than 0 and 1: with --layout matrix each one that is not 0 "
                f"covers, and with --within {VALUE}=LIMIT each one up to the limit"
            )
        file.details.append("each entry that is not 0 covers")
    return np.asarray(values != 0)


MATRIX_MARKET = Layout(
    "matrix-market",
    "an .mtx file",
    lambda file: bool(_BANNER.match(file.text)),
    _read,
    ("transpose", "within"),
    form_of="matrix",
    evident=True,
)
