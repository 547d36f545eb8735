import subprocess
import sys
import time

import pytest

from clevergreedy.core.running.deadlines import finish_by


def test_work_gives_its_result_or_its_error_in_time():
    assert finish_by(time.monotonic() + 60, lambda: 7) == 7
    with pytest.raises(ZeroDivisionError):
        finish_by(time.monotonic() + 60, lambda: 1 / 0)


def test_a_thread_that_is_left_behind_does_not_hang_a_debugger():
    code = """
import sys, time
from clevergreedy.core.running.deadlines import finish_by
try:
    finish_by(time.monotonic() + 0.1, lambda: time.sleep(600))
except TimeoutError:
    sys.settrace(lambda *_: None)
    print((lambda: "traced")())
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True, timeout=60) == "traced\n"
