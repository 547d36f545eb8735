"""Independent views of the mathematics, and small tools that several test files use."""

import json
import math
import socket
import time
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product
from pathlib import Path

import optuna
import psutil
from hypothesis import strategies as st
from typer.testing import CliRunner

from clevergreedy.cli.app import app
from clevergreedy.core import Box
from clevergreedy.search import StudyError, study_status

TESTS = Path(__file__).parent
ROOT = TESTS.parent
DATA = ROOT.parent / "shared" / "data"


@st.composite
def boxes(draw, groups=3, size=4, elements=8):
    """Small whole volumes make ties and broken conditions common."""
    sizes = draw(
        st.lists(st.integers(1, size), min_size=1, max_size=groups).filter(lambda s: sum(s) <= elements)
    )
    volumes = draw(st.lists(st.integers(1, 12), min_size=len(sizes), max_size=len(sizes)))
    return Box(sorted(sizes), sorted(volumes))


def elements_of(box):
    return [(group, copy) for group, size in enumerate(box.sizes) for copy in range(size)]


def by_counts(box):
    return lambda chosen: box.value([sum(g == group for g, _ in chosen) for group in range(len(box.sizes))])


def union_volume(box, chosen):
    """The volume of the paper's actual rectangles, cut along every one of their faces."""
    rectangles = []
    for group, copy in chosen:
        sides = [(Fraction(0), Fraction(1))] * len(box.sizes)
        sides[group] = Fraction(copy, box.sizes[group]), Fraction(copy + 1, box.sizes[group])
        rectangles.append([(0, box.volumes[group]), *sides])
    cuts = [sorted({end for side in sides for end in side}) for sides in zip(*rectangles, strict=True)]
    return sum(
        math.prod(high - low for low, high in cell)
        for cell in product(*map(pairwise, cuts))
        if any(
            all(a <= low and high <= b for (a, b), (low, high) in zip(r, cell, strict=True))
            for r in rectangles
        )
    )


def all_optima(function, ground):
    return [max(function(frozenset(c)) for c in combinations(ground, k)) for k in range(1, len(ground) + 1)]


def ratio_of(function, order, optima):
    return max(Fraction(best) / function(frozenset(order[:k])) for k, best in enumerate(optima, 1))


def best_of_all_orders(function, ground, last=None):
    optima = all_optima(function, ground)[:last]
    starts = (order for order in permutations(ground) if function(frozenset(order[:1])))
    return min(ratio_of(function, order, optima) for order in starts)


def cli(*words):
    return CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)


def command_script(words):
    """Code for `launch` that runs the command as a process of its own."""
    return f"import sys\nsys.argv[1:] = {words}\nfrom clevergreedy.cli.__main__ import main\nmain()"


def cli_json(*words, status=0):
    result = cli(*words, "--json")
    assert result.exit_code == status, result.output
    return json.loads(result.stdout)


def stock_study(name, storage="outputs"):
    """The study as unmodified Optuna reads it."""
    if "://" not in str(storage):
        backend = optuna.storages.journal.JournalFileBackend(f"{storage}/{name}.journal")
        storage = optuna.storages.JournalStorage(backend)
    return optuna.load_study(study_name=name, storage=storage)


def trials_of(name, storage="outputs"):
    return [(t.number, t.state.name, t.params, t.user_attrs) for t in stock_study(name, storage).trials]


def free_port():
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        return free.getsockname()[1]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return result


def wait_for_trials(name, count, storage=None):
    def reached():
        try:
            return study_status(name, storage=storage).completed >= count
        except StudyError:
            return False

    wait_for(reached)


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
