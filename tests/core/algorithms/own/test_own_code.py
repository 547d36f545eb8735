import functools
import pickle
from fractions import Fraction
from pathlib import Path

import psutil
import pytest

from clevergreedy.core import Box, InputError, certify, order, phase_rule
from clevergreedy.core.algorithms.execution import execute
from clevergreedy.core.algorithms.registry import as_algorithm
from clevergreedy.core.running import guard
from clevergreedy.core.running.pickling import dumps
from clevergreedy.instances import Notice
from clevergreedy.instances.loading.algorithms import load_algorithm

BOX = Box([1, 2], [1, 2])
HEAD = "import itertools, math, random, sys, time, numpy as np\nfrom clevergreedy.core import phase_rule\n"


def written(body, rule=False):
    """The body starts on line 5."""
    start = "@phase_rule\ndef mine(optima):" if rule else "\ndef mine(f, ground, optimum):"
    Path("mine.py").write_text(HEAD + start + "".join(f"\n    {line}" for line in body.split("\n")))
    return load_algorithm("mine.py:mine")


@pytest.mark.parametrize(
    ("body", "rule", "line", "cause"),
    [
        ("x = 1\nreturn 1 / 0", False, 6, "raised ZeroDivisionError: division by zero"),
        ("sys.exit(3)", False, 5, "raised SystemExit: 3"),
        ("return mine(f, ground, optimum)", False, 5, "raised RecursionError"),
        ("if ground:\n    return None\nreturn ground", False, 6, "returned None, and not a list"),
        ("return set(ground)", False, 5, "has no order"),
        ("return ground[:2]", False, 5, "returned 2 of 3 elements: it lacks [2]"),
        ("return [0, 1, 1]", False, 5, "repeats the element 1"),
        ("while True:\n    yield 0", False, 6, "repeats the element 0"),
        ("return [[0], 1, 2]", False, 5, "[0], which is not in the ground set"),
        ("f({7})\nreturn ground", False, 5, "called f on 7"),
        ("optimum(4)\nreturn ground", False, 5, "called optimum(4) on a ground set of 3"),
        ("return [1, 4]", True, 5, "size 4, longer than the ground set of 3"),
        ("return (2**i for i in itertools.count())", True, 5, "longer than the ground set"),
        ("return [1.5]", True, 5, "whole numbers"),
        ("return [(1, 2)]", True, 5, "at least its steps"),
        ("return 3", True, 5, "not a list of phases"),
    ],
)
def test_each_mistake_gets_its_line_and_the_instance(body, rule, line, cause):
    with pytest.raises(InputError) as error:
        execute(written(body, rule), BOX)
    assert str(error.value).startswith(f"mine.py, line {line} (`")
    assert cause in str(error.value)
    assert str(error.value).endswith("a box with sizes 1,2 and volumes 1,2")


@pytest.mark.slow
@pytest.mark.parametrize(
    "body",
    [
        "while True: pass",
        "while True:\n    try: sum(range(9))\n    except BaseException: pass",
        "time.sleep(600)",
        "sum(itertools.count())",
    ],
)
def test_code_that_never_returns_is_ended(body, monkeypatch):
    monkeypatch.setattr(guard, "CALL_SECONDS", 0.2)
    others = psutil.Process().children()
    algorithm = written(body)
    [worker] = set(psutil.Process().children()) - set(others)
    with pytest.raises(InputError, match=r"mine.py, line [56] .* still running after 0.2 s.* The instance"):
        execute(algorithm, BOX)
    assert not worker.is_running()


@pytest.mark.parametrize(
    ("body", "cause"),
    [("import os; os._exit(7)", "exit status 7"), ("import ctypes; ctypes.string_at(0)", "line 5")],
)
def test_code_that_ends_its_process_is_named(body, cause):
    with pytest.raises(InputError, match="ended its process") as error:
        execute(written(body), BOX)
    assert cause in str(error.value)


def test_printing_gets_one_notice_and_reaches_no_stream(capsys):
    with pytest.warns(Notice, match="line 5 .* prints 'hello'") as notices:
        execute(written("print('hello')\nprint('more', file=sys.stderr)\nreturn ground"), BOX)
    assert (len(notices), *capsys.readouterr()) == (1, "", "")


@pytest.mark.parametrize("body", ["random.shuffle(ground)", "np.random.default_rng().shuffle(ground)"])
def test_randomness_is_reported_unless_it_is_seeded(body):
    box = Box([4, 12], [1, 2])
    with pytest.raises(InputError, match="not deterministic, so no bound is claimed"):
        execute(written(f"{body}\nreturn ground"), box)
    assert execute(written("random.Random(1).shuffle(ground)\nreturn ground"), box).ratio >= 1


def test_numpy_and_square_roots_are_welcome():
    by_value = written("return np.argsort([-math.sqrt(f({e})) for e in ground], kind='stable')")
    assert execute(by_value, BOX).ratio == Fraction(4, 3)
    assert execute(written("return np.array([[2, 2]])", rule=True), BOX).ratio == 1


def test_code_is_handed_fractions_and_best_sets_of_exactly_k_elements():
    def mine(f, ground, optimum):
        assert type(f(frozenset(ground))) is Fraction
        assert [len(optimum(k)) for k in range(4)] == [0, 1, 2, 3]
        return ground[::-1]

    @phase_rule
    def rule(optima):
        assert (optima, {type(value) for value in optima}) == ([0, 2, 2, 2], {Fraction})
        return [(3, 1)]

    sets = {"a": [1, 2], "b": [1], "c": [2]}
    assert (order(sets, algorithm=mine).ratio, order(sets, algorithm=rule).ratio) == (2, 1)
    assert certify(BOX, algorithm=mine).claim.order == ((1, 2), (0, 1))


@pytest.mark.parametrize(
    ("text", "given", "cause"),
    [
        ("def mine(:", "mine.py:mine", "line 1 is not valid Python"),
        ("import nothing_there", "mine.py:mine", "line 1 .* raised ModuleNotFoundError"),
        ("def mien(f, ground, optimum): ...", "mine.py:mine", "no function mine; it has mien"),
        ("def mine(optima): ...", "mine.py:mine", "under @phase_rule"),
        ("x = 1", "mine.py", "name the file and its function"),
        ("x = 1", "other.py:mine", "other.py: cannot read"),
        ("x = 1", "clever", "must be one of clever-greedy"),
    ],
)
def test_bad_files(text, given, cause):
    Path("mine.py").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_algorithm(given)


def test_a_worker_runs_the_source_that_was_read():
    sent = dumps(written("return ground"))
    assert written("return ground[::-1]").code.digest != pickle.loads(sent).code.digest
    assert execute(pickle.loads(sent), BOX).ratio == Fraction(4, 3)


def test_a_functions_digest_follows_its_parameters():
    def growing(factor):
        return phase_rule(lambda optima, first=1: [first, factor])

    codes = growing(2), growing(2), growing(3), functools.partial(growing(2), first=2)
    first, same, *others = (as_algorithm(code).code.source_digest for code in codes)
    assert first == same
    assert len({first, *others}) == 3
