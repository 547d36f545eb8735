import subprocess
import sys

SCRIPT = """
import signal, sys, time
from clevergreedy.cli.__main__ import main
from clevergreedy.cli.commands import verify

class Unlucky:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

def slow(file):
    Unlucky()
    for _ in range(2000):
        time.sleep(0.01)

signal.signal(signal.SIGINT, signal.default_int_handler)
verify.verdict_on_file = slow
sys.argv[1:] = ["verify", "paper-grid"]
main()
"""


def test_ctrl_c_inside_a_destructor_is_not_lost():
    result = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (130, "interrupted\n")
