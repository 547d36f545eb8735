"""What every layout is made of: the user's `Options`, the `DataFile` to be read, and the `Layout` itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from clevergreedy.core.errors import InputError
from clevergreedy.core.functions.coverage import Coverage, coverage_of
from clevergreedy.core.functions.coverage_pairs import Pairs
from clevergreedy.instances.formats.delimited import text_grid
from clevergreedy.instances.formats.grid import Grid
from clevergreedy.instances.formats.headers import names_columns, sheet_of
from clevergreedy.instances.formats.named_columns import Sheet, header_word, listed
from clevergreedy.instances.formats.workbooks import Worksheet, with_line_breaks

# For formats that state their size before their content.
MAX_NAMES = 5_000_000


@dataclass(frozen=True)
class Options:
    """What the user says about a file: the keywords of `load`."""

    layout: str | None = None
    transpose: bool = False
    set_column: str | None = None
    item_column: str | None = None
    weight_column: str | None = None
    within: Mapping[str, str] = field(default_factory=dict)
    header: bool | None = None
    sheet: str | None = None
    decimal: str | None = None
    ignore_column: tuple[str, ...] = ()


@dataclass(frozen=True)
class DataFile:
    """A file's suffix in lower case, and its text, which may be that of a workbook's `worksheet`.

    A layout adds to `details` what belongs in the line that tells what was read, and to `notices` its doubts.
    """

    suffix: str
    text: str
    options: Options = field(default_factory=Options)
    worksheet: Worksheet | None = None
    details: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    @property
    def has_cells(self) -> bool:
        """Whether a workbook has split the rows. In a single column they may have a delimiter still."""
        return self.worksheet is not None and self.worksheet.width > 1

    @cached_property
    def _cells(self) -> Grid:
        grid = text_grid(self.text, self.is_header, "," if self.has_cells else None)
        return grid if self.worksheet is None else with_line_breaks(grid)

    @property
    def grid(self) -> Grid:
        if not len(grid := self._cells):
            raise InputError("the file has no rows of data")
        return grid

    @cached_property
    def _whole_sheet(self) -> Sheet:
        header = self.options.header
        if header is None and any(map(header_word, self.options.ignore_column)):
            header = True
        return sheet_of(self.grid, self.is_header, header)

    @cached_property
    def sheet(self) -> Sheet:
        """The grid as a table, below any title, and without the columns that the user leaves out."""
        whole, ignored = self._whole_sheet, self.options.ignore_column
        return whole.without(map(whole.place, ignored)) if ignored else whole

    def tell_of_table(self) -> None:
        """What belongs in the line that tells what was read, for any layout of rows and cells."""
        if ignored := self.options.ignore_column:
            whole = self._whole_sheet
            self.details.append(f"left out: {listed([whole.name(whole.place(each)) for each in ignored])}")
        self.details.extend(filter(None, [self.grid.remark]))

    def is_header(self, cells: list[str]) -> bool:
        options = self.options
        chosen = options.set_column, options.item_column, options.weight_column, *options.within
        return options.header is not False and names_columns(cells, *chosen)

    def coverage(self, pairs: Pairs) -> Coverage:
        """For layouts without weights, which can be transposed as they stand."""
        pairs = pairs.transposed() if self.options.transpose else pairs
        if not len(pairs.sets):
            raise InputError("the file has no sets")
        return coverage_of(pairs)


@dataclass(frozen=True)
class Layout:
    """`fits` says whether the content suggests the layout, and `takes` names the `Options` that it obeys.

    A `marked` layout is told from the text's first words, and then no layout of rows and cells is asked.
    It is `evident` if those words leave no doubt. One that is a `form_of` another answers to that name too.
    """

    name: str
    summary: str
    fits: Callable[[DataFile], bool]
    read: Callable[[DataFile], Coverage]
    takes: tuple[str, ...] = ()
    marked: bool = True
    form_of: str | None = None
    evident: bool = False


def numbered(count: int) -> list[str]:
    """Names for sets or items that have none."""
    if count > MAX_NAMES:
        raise InputError(f"{count:,} sets or items without names are past the limit of {MAX_NAMES:,}")
    return [str(number) for number in range(1, count + 1)]
