"""A user's code behaves as it does in their own script, and stops when told."""

import json
import os
import signal
import sqlite3
import sys
import threading
from fractions import Fraction
from pathlib import Path

import psutil
import pytest
from helpers import cli_json, command_script, has_ended, wait_for

from clevergreedy.core import Box, order
from clevergreedy.instances import Notice, compare, evaluate
from clevergreedy.search import run_study

BOX = Box([1, 2], [1, 2])
FORWARD, BACKWARD = Fraction(4, 3), 1
BY_SETTING = "def rule(f, ground, optimum):\n    return ground[::settings.STEP]\n"
LOOPS = """import os
def rule(f, ground, optimum):
    if len(ground) > {}:
        open("pid", "w").write(str(os.getpid()))
        sum(range(10**15))
    return ground
"""


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def looping_worker():
    return psutil.Process(int(wait_for(lambda: Path("pid").exists() and Path("pid").read_text())))


@pytest.mark.parametrize("late", [False, True])
def test_each_file_gets_its_own_neighbours_and_none_of_the_callers(monkeypatch, late):
    rule = BY_SETTING.replace(":\n", ":\n    import settings\n") if late else "import settings\n" + BY_SETTING
    write({"a/rule.py": rule, "a/settings.py": "STEP = 1", "b/rule.py": rule, "b/settings.py": "STEP = -1"})
    monkeypatch.setitem(sys.modules, "settings", stranger := type(sys)("settings"))
    path = list(sys.path)
    [row] = compare([BOX], ["a/rule.py:rule", "b/rule.py:rule"]).rows
    assert list(row.ratios.values())[:2] == [FORWARD, BACKWARD]
    assert (sys.modules["settings"], sys.path) == (stranger, path)


def test_an_edit_to_a_neighbour_shows_at_once():
    for step, ratio in ((" 1", FORWARD), ("-1", BACKWARD)):
        write({"rule.py": "import settings\n" + BY_SETTING, "settings.py": f"STEP = {step}"})
        assert evaluate(BOX, algorithm="rule.py:rule").ratio == ratio


@pytest.mark.parametrize("marked", [True, False])
def test_relative_imports_in_a_package(marked):
    write({"lab/settings.py": "STEP = -1", "lab/rules/rule.py": "from .. import settings\n" + BY_SETTING})
    write({"lab/__init__.py": "", "lab/rules/__init__.py": ""} if marked else {})
    assert evaluate(BOX, algorithm="lab/rules/rule.py:rule").ratio == BACKWARD


@pytest.mark.parametrize("name", ["random", "numpy-rules", "select"])
def test_a_file_may_be_named_as_a_library_is(name):
    write(
        {f"{name}.py": "import random\ndef rule(f, ground, optimum):\n    random.Random\n    return ground"}
    )
    assert evaluate(BOX, algorithm=f"{name}.py:rule").ratio == FORWARD


def test_what_the_top_of_a_file_sets_holds_in_its_calls_and_not_in_the_caller():
    write({"rule.py": """import decimal, signal, sqlite3
decimal.getcontext().prec = 77
database, log = sqlite3.connect(":memory:"), open("log", "a")
signal.signal(signal.SIGALRM, handler := lambda *_: None)
def rule(f, ground, optimum):
    assert decimal.getcontext().prec == 77 and database.execute("select 1").fetchone() == (1,)
    assert signal.signal(signal.SIGALRM, handler) is handler
    log.write("called ")
    return ground
"""})  # fmt: skip
    before, children = signal.getsignal(signal.SIGALRM), psutil.Process().children()
    assert evaluate(BOX, algorithm="rule.py:rule").ratio == FORWARD
    assert Path("log").read_text().startswith("called called")
    assert run_study(algorithm="rule.py:rule", trials=1, max_elements=3).completed == 1
    assert signal.getsignal(signal.SIGALRM) == before
    assert set(psutil.Process().children()) <= set(children)


def test_code_that_holds_a_part_of_this_process_runs_here():
    database, lock, places = sqlite3.connect(":memory:"), threading.Lock(), set()

    def rule(f, ground, optimum):
        with lock:
            places.add((os.getpid(), threading.get_ident(), *database.execute("select 1").fetchone()))
        return ground

    assert evaluate(BOX, algorithm=rule).ratio == order(BOX, algorithm=rule, timeout=60).ratio == FORWARD
    with pytest.warns(Notice, match="runs here, as one job"):
        assert run_study(algorithm=rule, trials=1, max_elements=3, jobs=2, timeout=60).completed == 1
    assert places == {(os.getpid(), threading.get_ident(), 1)}


def test_elements_keep_their_identity():
    elements = [object() for _ in range(3)]

    def rule(f, ground, optimum):
        return elements[::-1]

    assert order(len, elements, algorithm=rule).order == tuple(elements[::-1])
    sets, optima = {each: [place] for place, each in enumerate(elements)}, lambda k: elements[:k]
    for options in ({}, {"optima": optima}, {"order_only": True}):
        assert order(sets, algorithm=rule, timeout=60, **options).order == tuple(elements[::-1])


@pytest.mark.slow
@pytest.mark.parametrize("words", ["evaluate paper-grid", "search --trials 2 --max-elements 3 --jobs 2"])
def test_json_stays_json_whatever_the_code_prints(launch, words):
    write({"rule.py": """import ctypes, os, subprocess, sys
print("loading")
def rule(f, ground, optimum):
    sys.stdout.writelines(["a", "b"]); sys.stdout.buffer.write(b"c"); sys.__stdout__.write("d")
    os.write(1, b"e"); ctypes.CDLL(None).puts(b"f")
    return ground
subprocess.run(["echo", "g"])
"""})  # fmt: skip
    process = launch(command_script([*words.split(), "--algorithm", "rule.py:rule", "--json"]))
    output, errors = process.communicate(timeout=100)
    assert "ratio" in json.loads(output)
    assert errors.count("prints") == 1


@pytest.mark.slow
def test_ctrl_c_in_a_script_ends_the_loop_while_the_script_goes_on(launch):
    write({"rule.py": LOOPS.format(0)})
    process = launch(
        "from clevergreedy.instances import evaluate\nfrom rule import rule\n"
        "try: evaluate('paper-grid', algorithm=rule)\nexcept KeyboardInterrupt: time.sleep(600)"
    )
    worker = looping_worker()
    os.killpg(process.pid, signal.SIGINT)
    wait_for(lambda: has_ended(worker), 5)
    assert process.poll() is None


@pytest.mark.slow
def test_a_timeout_ends_a_loop_and_an_import_and_fails_no_trial():
    write({"rule.py": "def rule(f, ground, optimum):\n    import slow\n    return ground"})
    write({"slow.py": "import os, time\nwhile os.path.exists('hold'): time.sleep(0.01)"})
    children, options = psutil.Process().children(), {"algorithm": "rule.py:rule", "max_elements": 3}
    # The trials of two jobs import anew, after the first tries have passed.
    stopped = run_study(trials=4, timeout=3, jobs=2, progress=lambda _: Path("hold").touch(), **options)
    assert (stopped.completed, stopped.failed) == (0, 0)
    assert set(psutil.Process().children()) <= set(children)
    Path("hold").unlink()
    assert run_study(trials=4, **options).completed == 4


@pytest.mark.slow
def test_numbas_cache_serves_a_second_run(launch):
    write({"rule.py": """from numba import njit
@njit(cache=True)
def step(): return -1
def rule(f, ground, optimum):
    order = ground[::step()]
    open("hits", "w").write(str(len(step.stats.cache_hits)))
    return order
"""})  # fmt: skip
    for hits in "01":
        words = ["evaluate", "--sizes", "1,2", "--volumes", "1,2", "--algorithm", "rule.py:rule", "--json"]
        assert json.loads(launch(command_script(words)).communicate(timeout=100)[0])["ratio"] == "1"
        assert Path("hits").read_text() == hits


@pytest.mark.slow
@pytest.mark.parametrize("forks", [True, False])
def test_a_scripts_cached_helper_reaches_two_jobs(launch, forks):
    process = launch(
        f"import functools\nfrom clevergreedy.core.running import processes\nprocesses.FORKS = {forks}\n"
        "@functools.cache\ndef steps(n): return n and steps(n - 1) + 1\n"
        "def rule(f, ground, optimum): return ground[::steps(1)]\n"
        "print(run_study(algorithm=rule, trials=2, max_elements=3, jobs=2).completed)"
    )
    assert process.communicate(timeout=200)[0] == "2\n"


@pytest.mark.slow
def test_a_late_file_is_named_with_its_line():
    write({"rule.py": "import time\ntime.sleep(600)", "sets.csv": "set,item\na,1\n"})
    error = cli_json("order", "sets.csv", "--algorithm", "rule.py:rule", "--timeout", 1e-3, status=2)["error"]
    assert "while rule.py was being loaded: rule.py, line 2" in error
