"""Which layout reads a file. Where two do, and their results differ, the user must choose."""

import dataclasses
from dataclasses import dataclass

from clevergreedy.core.errors import InputError
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.instances.formats.named_columns import AmbiguousColumn

from .base import DataFile, Layout, Options
from .foreign import require_not_foreign
from .lists import LISTS
from .registry import LAYOUTS

_FOR_ALL = ("layout", "sheet", "decimal")


@dataclass(frozen=True)
class Result:
    layout: Layout
    coverage: Coverage
    details: tuple[str, ...]
    notices: tuple[str, ...]

    @property
    def size(self) -> str:
        counts = (len(self.coverage.sets), "set"), (len(self.coverage.weights), "item")
        return " and ".join(f"1 {what}" if count == 1 else f"{count:,} {what}s" for count, what in counts)


def read_coverage(file: DataFile) -> Result:
    results, faults = [], []
    for layout in (candidates := _candidates(file)):
        try:
            results.append(_read(layout, file))
        except AmbiguousColumn:
            raise
        except InputError as error:
            faults.append((layout, error))
    if not results and len({str(error) for _, error in faults}) == 1 and not _guessed(file, candidates):
        raise faults[0][1]
    if not results:
        causes = "; ".join(f"as {layout.name}, {error}" for layout, error in faults)
        others = ", ".join(
            layout.name for layout in LAYOUTS if not layout.marked and layout not in candidates
        )
        raise InputError(f"{causes}. If it is none of these, choose with --layout among {others}")
    if rival := next((each for each in results[1:] if each.coverage != results[0].coverage), None):
        both = results[0], rival
        readings = ", or ".join(f"as {each.layout.name}, with {each.size}" for each in both)
        flags = " or ".join(f"--layout {each.layout.name}" for each in both)
        raise InputError(f"this can be read {readings}; choose with {flags}")
    # Any rows can be read as lists, and so can a matrix with one faulty row.
    doubts = [
        f"it is read as lists, since as {layout.name} it has a fault: {error}"
        for layout, error in faults
        if results[0].layout is LISTS
    ]
    return dataclasses.replace(results[0], notices=(*results[0].notices, *doubts))


def _guessed(file: DataFile, candidates: list[Layout]) -> bool:
    return file.options.layout is None and len(candidates) > 1 and candidates[0].marked


def _candidates(file: DataFile) -> list[Layout]:
    if file.options.layout is not None:
        chosen = LAYOUTS[file.options.layout]
        return [each for each in LAYOUTS if each.form_of == chosen.name and each.fits(file)] or [chosen]
    if evident := [each for each in LAYOUTS if each.evident and each.fits(file)]:
        return evident
    require_not_foreign(file.text)
    for marked in (True, False):
        if fitting := [each for each in LAYOUTS if each.marked == marked and each.fits(file)]:
            return fitting
    return [LAYOUTS.default]


def flags_beyond(options: Options, taken: tuple[str, ...]) -> list[str]:
    """The options that were given and would have no effect."""
    given = [name for name, unset in dataclasses.asdict(Options()).items() if getattr(options, name) != unset]
    return ["--" + name.replace("_", "-") for name in given if name not in taken]


def _read(layout: Layout, file: DataFile) -> Result:
    if idle := flags_beyond(file.options, layout.takes + _FOR_ALL):
        raise InputError(f"{idle[0]} does not go with the layout {layout.name}")
    file.details.clear()
    file.notices.clear()
    coverage = layout.read(file)
    if not layout.marked:
        file.tell_of_table()
    if (
        file.options.layout
        and not layout.evident
        and (meant := next((x for x in LAYOUTS if x.evident and x.fits(file)), None))
    ):
        file.notices.append(f"the file has the layout {meant.name}, but is read as {layout.name}, as asked")
    return Result(layout, coverage, tuple(file.details), tuple(file.notices))
