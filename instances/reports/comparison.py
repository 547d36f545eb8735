"""Several algorithms on several instances, beside the best possible order."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.best import BEST
from clevergreedy.core.algorithms.own.draws import MAX_OUTCOMES
from clevergreedy.core.algorithms.registry import ALGORITHMS, AlgorithmLike
from clevergreedy.core.errors import AlgorithmError, InputError, OutcomeLimit
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance, instance_of
from clevergreedy.core.functions.lattice import MAX_BRUTE_FORCE_ELEMENTS
from clevergreedy.core.functions.table import Table
from clevergreedy.core.notebook import html_table
from clevergreedy.core.ranking.order import rank_all
from clevergreedy.core.running.deadlines import Deadline
from clevergreedy.instances.formats.documents import Bound
from clevergreedy.instances.loading.algorithms import load_algorithms
from clevergreedy.instances.loading.data import load
from clevergreedy.instances.records.catalogue import catalogue_names

from .judged_runs import is_comparable, judged_run
from .ratio_tables import ratio_cell
from .subjects import subject_of

# The two ends of an algorithm's ratio on an instance, or why it has none.
_Entry = tuple[Fraction, Fraction] | str
_LATE = "the time ran out"


@dataclass(frozen=True)
class Row:
    """Exact ratios by algorithm. Where one is None, `skipped` says why.

    On more sets than the referee takes they rest on HiGHS. Where optima stay open, they are against the best
    sets found, and `at_most` has their upper ends.
    """

    instance: str
    elements: int
    ratios: Mapping[str, Fraction | None]
    skipped: Mapping[str, str]
    refereed: bool = True
    at_most: Mapping[str, Fraction] | None = None


@dataclass(frozen=True)
class Comparison:
    """The last of the `algorithms` is the best possible order. The `randomized` ones have expected values."""

    algorithms: tuple[str, ...]
    rows: tuple[Row, ...]
    randomized: tuple[str, ...] = ()

    @property
    def worst(self) -> dict[str, Fraction | None]:
        return {
            name: max(filter(None, (row.ratios[name] for row in self.rows)), default=None)
            for name in self.algorithms
        }

    def cells(self) -> list[list[str]]:
        """The table as text: a header, a line for each instance, and each algorithm's worst."""
        lines = [(row.instance, row.ratios) for row in self.rows]
        if len(lines) > 1:
            lines.append(("worst", self.worst))
        body = [[label, *(_cell(ratios[name]) for name in self.algorithms)] for label, ratios in lines]
        return [["instance", *self.algorithms], *body]

    def _repr_html_(self) -> str:
        return html_table("Ratios, the largest OPT(k) / value. Lower is better.", self.cells(), header=True)


def _cell(ratio: Fraction | None) -> str:
    is_short = ratio is not None and 1 < ratio.denominator < 100
    return f"{ratio_cell(ratio)} = {ratio}" if is_short else ratio_cell(ratio)


def compare(
    instances: Iterable[Any] | Any = None,
    algorithms: Iterable[AlgorithmLike] | AlgorithmLike | None = None,
    *,
    timeout: float | Deadline | None = None,
    progress: Callable[[str], None] = lambda name: None,
) -> Comparison:
    """Each algorithm's refereed ratio on each instance, file or catalogue name.

    The defaults are the whole catalogue, and the built-in algorithms that run on any instance. Coverage of
    many sets is ranked as by `order`, and all such instances share the `timeout`.
    """
    deadline = Deadline.of(timeout)
    chosen = load_algorithms(algorithms, deadline) or [each for each in ALGORITHMS if not each.coverage_only]
    chosen = [*(each for each in chosen if each is not BEST), BEST]
    named = _catalogue() if instances is None else _named(instances)
    rows = {}
    # A mistake in a user's code then shows on the smallest instance.
    for place in sorted(range(len(named)), key=lambda place: _elements(named[place][1])):
        progress(named[place][0])
        name, instance = named[place]
        if _is_large(instance):
            others = sum(_is_large(each) for i, (_, each) in enumerate(named) if i not in rows)
            rows[place] = _row(name, instance, chosen, _ranked(instance, chosen, deadline.part(1 / others)))
        else:
            rows[place] = _row(
                name, instance, chosen, [_judged(name, instance, each, deadline) for each in chosen]
            )
    randomized = tuple(each.name for each in chosen if each.randomized)
    return Comparison(
        tuple(each.name for each in chosen), tuple(map(rows.__getitem__, sorted(rows))), randomized
    )


def _catalogue() -> list[tuple[str, Instance]]:
    loaded = ((name, load(name)) for name in catalogue_names())
    return [(name, each) for name, each in loaded if isinstance(each, Box | Table | Coverage)]


def _named(given: Any) -> list[tuple[str, Instance]]:
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        several = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        pairs = [
            (
                each if isinstance(each, str | os.PathLike) else getattr(each, "name", f"instance {place}"),
                each,
            )
            for place, each in enumerate(several, 1)
        ]
    contents = [(str(name), subject_of(each).content) for name, each in pairs]
    if bounds := [name for name, content in contents if isinstance(content, Bound)]:
        raise InputError(f"{bounds[0]} is an upper bound and not an instance; `verify` takes it")
    return [(name, instance_of(content)) for name, content in contents]


def _elements(instance: Instance) -> int:
    return len(instance.ground) if isinstance(instance, Coverage) else instance.elements


def _row(name: str, instance: Instance, algorithms: Sequence[Algorithm], entries: Sequence[_Entry]) -> Row:
    named = {algorithm.name: entry for algorithm, entry in zip(algorithms, entries, strict=True)}
    found = {key: entry for key, entry in named.items() if not isinstance(entry, str)}
    is_open = any(lower != upper for lower, upper in found.values())
    return Row(
        name,
        _elements(instance),
        {key: found[key][0] if key in found else None for key in named},
        {key: entry for key, entry in named.items() if isinstance(entry, str)},
        not _is_large(instance),
        {key: upper for key, (_, upper) in found.items()} if is_open else None,
    )


def _judged(name: str, instance: Instance, algorithm: Algorithm, deadline: Deadline) -> _Entry:
    if algorithm.exhaustive and not is_comparable(instance):
        return "the lattice is too large to find the best order"
    try:
        ratio = judged_run(
            instance, algorithm, deadline if deadline.passed else deadline.overtime()
        ).run.ratio
    except TimeoutError as late:
        return str(late) or _LATE
    except OutcomeLimit:
        return f"the draws of {algorithm.name} have more than {MAX_OUTCOMES:,} outcomes"
    except AlgorithmError as error:
        raise AlgorithmError(f"on {name}: {error}") from error.__cause__
    except InputError as error:
        return str(error)
    return ratio, ratio


def _is_large(instance: Instance) -> bool:
    return isinstance(instance, Coverage) and len(instance.ground) > MAX_BRUTE_FORCE_ELEMENTS


def _ranked(instance: Instance, algorithms: Sequence[Algorithm], deadline: Deadline) -> list[_Entry]:
    """On many sets the optima are costly, so all algorithms share one search for them."""
    wanted = [each for each in algorithms if not each.exhaustive and not each.randomized]
    rankings = iter(rank_all(instance, wanted, timeout=deadline) if wanted else [])
    entries: list[_Entry] = []
    for each in algorithms:
        if each not in wanted:
            what = "the best order" if each.exhaustive else "a randomized algorithm"
            entries.append(f"{what} is limited to {MAX_BRUTE_FORCE_ELEMENTS} sets")
        else:  # A late algorithm's ranking is that of a stand-in.
            entries.append(
                ranking.ratio_interval if (ranking := next(rankings)).title == each.title else _LATE
            )
    return entries
