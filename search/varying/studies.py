"""A study for each value of an option, which then trade their hard instances.

A search can miss, and the value that it missed on would then look best. So each value's study goes on from
the hard instances of the others, and in the end each value is run on every other's hardest one.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

from clevergreedy.core.algorithms.options import option_value, with_options
from clevergreedy.core.algorithms.registry import AlgorithmLike
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import Number, brief, to_list
from clevergreedy.core.running.deadlines import OVERTIME_SECONDS, Deadline
from clevergreedy.instances.formats.files import PathLike
from clevergreedy.instances.loading.algorithms import load_algorithm, with_option
from clevergreedy.instances.reports.ratio_tables import prepare_table, write_table
from clevergreedy.search.errors import StudyError, StudyInterrupted
from clevergreedy.search.runner.starts import digest_of
from clevergreedy.search.status import Status

from .contender import Contender
from .table import ALIKE, Variation, variation_outputs

MAX_VALUES = 32

# The parts of a timeout after which the first searches end, and then the trading.
_SEARCH_SHARE, _TRADE_SHARE = 0.65, 0.95

# A study is offered about so many instances at first, and the trading has at most so many rounds.
_OFFERED, _ROUNDS = 9, 4

Progress = Callable[[str, Status], None]


def vary_option(
    algorithm: AlgorithmLike,
    option: str,
    values: Iterable[Number],
    *,
    study: str | None = None,
    timeout: float | None = None,
    out: PathLike | None = None,
    progress: Progress | None = None,
    **settings: Any,
) -> Variation:
    """Search against the algorithm with each of the `values` as its keyword argument `option`.

    The `settings` are those of `run_study`, and hold for each study. `timeout` is for all together. The names
    of the studies begin with `study`, and the same call again goes on with them. `out` gets the table: .csv,
    .tex, .png, .svg, .pdf or .json. `progress` is given `option=value` and the status of that study.
    """
    deadline = Deadline.of(timeout)
    searching, trading = deadline.part(_SEARCH_SHARE), deadline.part(_TRADE_SHARE)
    texts = _texts(option, values)
    if out is not None:
        prepare_table(out)
    contenders = []
    for text in texts:
        if deadline.shifted(OVERTIME_SECONDS).passed:
            raise StudyError(
                "the time ran out while the algorithm was tried with each value; raise the timeout"
            )
        loaded = load_algorithm(with_option(algorithm, option, text), deadline)
        name = None if study is None else _study_name(study, option, text)
        contenders.append(Contender(f"{option}={text}", loaded, name, settings, progress))
        contenders[-1].rehearse(deadline)
    try:
        _search(contenders, searching, trading)
        _trade(contenders, trading)
    except StudyInterrupted as interrupted:
        raise StudyInterrupted(interrupted.study, "the same command or script") from None
    complete = _meet_all(contenders, deadline.overtime()) and all(each.hardest for each in contenders)
    result = Variation(
        option, tuple(each.row(text) for each, text in zip(contenders, texts, strict=True)), complete
    )
    if out is not None:
        write_table(variation_outputs(result), out)
    return result


def _texts(option: str, values: Iterable[Number]) -> list[str]:
    """Each value once, as an option's text has it: 2.50 and 5/2 are both 2.5."""
    if not isinstance(option, str) or not option.isidentifier():
        raise InputError(f"the option to vary must be the name of a keyword argument, but is {brief(option)}")
    texts = []
    for value in to_list(values, "the values"):
        if not isinstance(value, str | Real | Decimal) or isinstance(value, bool) or "," in str(value):
            raise InputError(
                f"a value must be a number, or a text without a comma, but one is {brief(value)}"
            )
        texts.append(with_options("", {option: option_value(option, str(value))}).partition("=")[2])
    if not 1 <= len(texts := list(dict.fromkeys(texts))) <= MAX_VALUES:
        raise InputError(f"an option is varied over 1 to {MAX_VALUES} values, but there are {len(texts):,}")
    return texts


def _study_name(start: str, option: str, text: str) -> str:
    """A name holds few kinds of letter, and some disks ignore their case. A digest tells the rest apart."""
    plain = re.sub(r"[^a-z0-9.+-]+", "_", text.lower())[:20]
    return f"{start}-{option}={plain}" + ("" if plain == text else f"-{digest_of(text)[:4]}")


def _search(contenders: Sequence[Contender], deadline: Deadline, latest: Deadline) -> None:
    """The values share the time. A share may be too short for a trial, so each gets one result first."""
    for each in contenders if deadline.is_set else ():
        if not latest.passed:
            each.search(latest, target=1)
    for place, each in enumerate(contenders):
        if not deadline.passed:
            each.search(deadline.part(1 / (len(contenders) - place)))


def _trade(contenders: Sequence[Contender], deadline: Deadline) -> None:
    """Each study goes on from the others' hard instances, until none gets harder."""
    searched = [each for each in contenders if each.status is not None]
    shapes = max(1, min(3, _OFFERED // max(1, len(searched) - 1)))
    offers = {each: each.hard_instances(shapes) for each in searched}
    for _ in range(_ROUNDS):
        before = {each: each.ratio for each in searched}
        for place, each in enumerate(searched):
            offered = [instance for other in offers if other is not each for instance in offers[other]]
            if offered and not deadline.passed:
                each.go_on_from(offered, deadline.part(1 / (len(searched) - place)))
        offers = {each: each.hardest for each in searched if each.ratio > before[each] * ALIKE}


def _meet_all(contenders: Sequence[Contender], deadline: Deadline) -> bool:
    """Run each value on every other's hardest instance as it is. False if the time runs out."""
    instances = list(dict.fromkeys(instance for each in contenders for instance in each.hardest))
    try:
        for each in contenders:
            each.meet(instances, deadline)
    except TimeoutError:
        return False
    return bool(instances)
