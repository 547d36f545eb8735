"""Run the benchmarks, or those named, in a scratch folder. The exit status is 1 if a target is missed."""

import contextlib
import importlib
import sys
import tempfile
from pathlib import Path

import common

# A file here offers its benchmarks in a mapping named BENCHMARKS.
ALL = {
    name: benchmark
    for path in sorted(Path(__file__).parent.glob("*.py"))
    if "\nBENCHMARKS = " in path.read_text()
    for name, benchmark in importlib.import_module(path.stem).BENCHMARKS.items()
}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(ALL):
        sys.exit(f"{__doc__}\nThe benchmarks are: {' '.join(ALL)}")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for name in sys.argv[1:] or ALL:
            print(name, flush=True)
            ALL[name]()
    sys.exit(f"Missed: {'; '.join(common.missed)}" if common.missed else 0)
