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
from clevergreedy.core.exact import decimal_down
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance, instance_of
from clevergreedy.core.functions.lattice import MAX_BRUTE_FORCE_ELEMENTS
from clevergreedy.core.functions.table import Table
from clevergreedy.core.notebook import html_table
from clevergreedy.core.ranking.order import rank_all
from clevergreedy.core.running.deadlines import Deadline
from clevergreedy.instances.loading.algorithms import load_algorithms
from clevergreedy.instances.loading.data import load
from clevergreedy.instances.records.catalogue import catalogue_names

from .judged_runs import is_comparable, judged_run
from .subjects import subject_of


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
    """The last of the `algorithms` is the best possible order."""

    algorithms: tuple[str, ...]
    rows: tuple[Row, ...]

    @property
    def worst(self) -> dict[str, Fraction | None]:
        return {
            name: max(filter(None, (row.ratios[name] for row in self.rows)), default=None)
            for name in self.algorithms
        }

    def cells(self) -> list[list[str]]:
        """The table as text: a header, a line for each instance, and each algorithm's worst."""
        lines = [(row.instance, row.ratios) for row in self.rows] + [("worst", self.worst)] * (
            len(self.rows) > 1
        )
        body = [[label, *(_cell(ratios[name]) for name in self.algorithms)] for label, ratios in lines]
        return [["instance", *self.algorithms], *body]

    def _repr_html_(self) -> str:
        return html_table("Ratios, the largest OPT(k) / value. Lower is better.", self.cells(), header=True)


def _cell(ratio: Fraction | None) -> str:
    if ratio is None:
        return "-"
    whole, _, places = decimal_down(ratio, 6).partition(".")
    return f"{whole}.{places:0<6}" + f" = {ratio}" * (1 < ratio.denominator < 100)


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
        if _is_large(instance := named[place][1]):
            others = sum(_is_large(each) for i, (_, each) in enumerate(named) if i not in rows)
            rows[place] = _large_row(named[place][0], instance, chosen, deadline.part(1 / others))
        else:
            rows[place] = _row(*named[place], chosen, deadline)
    return Comparison(tuple(each.name for each in chosen), tuple(rows[place] for place in sorted(rows)))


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
    return [(str(name), instance_of(subject_of(each).content)) for name, each in pairs]


def _elements(instance: Instance) -> int:
    return len(instance.ground) if isinstance(instance, Coverage) else instance.elements


def _row(name: str, instance: Instance, algorithms: Sequence[Algorithm], deadline: Deadline) -> Row:
    ratios: dict[str, Fraction | None] = dict.fromkeys(each.name for each in algorithms)
    skipped = {}
    for algorithm in algorithms:
        try:
            if algorithm.exhaustive and not is_comparable(instance):
                raise InputError("the lattice is too large to find the best order")
            limit = deadline if deadline.passed else deadline.overtime()
            ratios[algorithm.name] = judged_run(instance, algorithm, limit).run.ratio
        except TimeoutError as late:
            skipped[algorithm.name] = str(late) or "the time ran out"
        except OutcomeLimit:
            skipped[algorithm.name] = (
                f"the draws of {algorithm.name} have more than {MAX_OUTCOMES:,} outcomes"
            )
        except AlgorithmError as error:
            raise AlgorithmError(f"on {name}: {error}") from error.__cause__
        except InputError as error:
            skipped[algorithm.name] = str(error)
    return Row(name, _elements(instance), ratios, skipped)


def _is_large(instance: Instance) -> bool:
    return isinstance(instance, Coverage) and len(instance.ground) > MAX_BRUTE_FORCE_ELEMENTS


def _large_row(name: str, instance: Instance, algorithms: Sequence[Algorithm], deadline: Deadline) -> Row:
    wanted = [each for each in algorithms if not each.exhaustive and not each.randomized]
    rankings = rank_all(instance, wanted, timeout=deadline) if wanted else []
    found = {a.name: r.ratio_interval for a, r in zip(wanted, rankings, strict=True) if r.title == a.title}
    skipped = {a.name: "the time ran out" for a in wanted if a.name not in found}
    for each in (each for each in algorithms if each not in wanted):
        what = "the best order" if each.exhaustive else "a randomized algorithm"
        skipped[each.name] = f"{what} is limited to {MAX_BRUTE_FORCE_ELEMENTS} sets"
    ratios = {a.name: found[a.name][0] if a.name in found else None for a in algorithms}
    is_open = any(lower != upper for lower, upper in found.values())
    return Row(
        name,
        _elements(instance),
        ratios,
        skipped,
        False,
        {a: upper for a, (_, upper) in found.items()} if is_open else None,
    )
