"""A table below its header, and how a user names one of its columns: by its name, or by its number from 1."""

import re
import shlex
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import brief

from .grid import Grid

# In place of the column of weights, it says that there is none.
NO_COLUMN = "none"

# Where a header cell is a number, as `2`, `name:2` and `number:2` say which column is meant.
_BY_NAME, _BY_NUMBER = "name:", "number:"


class AmbiguousColumn(InputError):
    """A flag may mean either of two columns. No other layout may then read the file in silence."""


@dataclass(frozen=True)
class Sheet:
    """`rows` has all below the `title`, and `body` what is below the `header` too.

    Where there is no header, the sheet is `unsure` if there may be one.
    """

    rows: Grid
    body: Grid
    header: list[str] | None = None
    title: str | None = None
    unsure: bool = False

    @property
    def first_line(self) -> int:
        return int(self.rows.lines[0])

    def place(self, column: str) -> int:
        """Where in a row the column stands that the user names. Letter case does not count."""
        named = self._named(column)
        if not named and column.startswith(_BY_NAME):
            named = self._named(column.removeprefix(_BY_NAME))
        if len(named) > 1:
            raise InputError(f"line {self.first_line}: the header has two columns named {column}")
        digits = re.fullmatch(rf"(?:{_BY_NUMBER})?([0-9]{{1,9}})", column)
        counted = self.rows.place_of(int(digits[1])) if digits else None
        if named and counted is not None and counted != named[0]:
            other = "".join((self.header or [])[counted : counted + 1])
            raise AmbiguousColumn(
                f"line {self.first_line}: {column} may be the column named {column!r}, which is number "
                f"{self.rows.number(named[0])}, or the column number {column}, which is named "
                f"{brief(other)}; write {_BY_NAME}{column} or {_BY_NUMBER}{column}"
            )
        if named:
            return named[0]
        if counted is not None:
            return counted
        if digits and int(digits[1]) - 1 in self.rows.dropped:
            raise InputError(
                f"the column {digits[1]} is empty or left out; columns count from the file's edge"
            )
        known = "without a header, columns go by number from 1"
        known = f"the columns are {listed(self.header)}" if self.header else known
        raise InputError(f"there is no column {brief(column)}; {known}")

    def _named(self, column: str) -> list[int]:
        names = list(enumerate(self.header or []))
        exact = [place for place, name in names if name == column]
        return exact or [place for place, name in names if spelling(name) == spelling(column)]

    def name(self, place: int) -> str:
        named = self.header is not None and place < len(self.header) and self.header[place]
        return named or str(self.rows.number(place))

    def flag(self, flag: str, place: int, ending: str = "") -> str:
        """A flag for an error to suggest, typed so that it means this column and no other."""
        number = self.rows.number(place)
        for column in (self.name(place), str(number)):
            with suppress(InputError):
                if column != NO_COLUMN and not re.search("[=\n]", column) and self.place(column) == place:
                    return f"{flag} {shlex.quote(column + ending)}"
        return f"{flag} {_BY_NUMBER}{number}{ending}"

    def without(self, places: Iterable[int]) -> "Sheet":
        if self.header and self.body.widths.min() > len(self.header):
            raise InputError(
                f"line {self.first_line}: the header has fewer cells than the rows, so no column can be left "
                f"out safely; if the first column has no name, begin the line with {self.rows.delimiter!r}"
            )
        places = set(places)
        rows, body = self.rows.without_columns(places), self.body.without_columns(places)
        header = self.header and [name for place, name in enumerate(self.header) if place not in places]
        if not len(body) or (header is not None and not any(header)):
            raise InputError("no column is left")
        return replace(self, rows=rows, body=body, header=header)

    def require_sure(self) -> None:
        if self.unsure:
            raise InputError(
                f"{self.body.at(0)}: {shown(self.body, 0)} may be a header that names the columns, or the "
                "first row of data; choose with --header or --no-header"
            )


def header_word(column: str | None) -> str | None:
    """What the header must hold, if the user names a column so."""
    if not column or column == NO_COLUMN or column.removeprefix(_BY_NUMBER).isdigit():
        return None
    return spelling(column.removeprefix(_BY_NAME))


def spelling(name: str) -> str:
    return name.lstrip("#").strip().casefold()


def listed(names: list[str]) -> str:
    return ", ".join(map(brief, names[:12])) + (f" and {len(names) - 12:,} more" if len(names) > 12 else "")


def shown(grid: Grid, row: int) -> str:
    return brief(grid.delimiter.join(grid.row(row)))
