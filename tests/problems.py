"""Small search problems that misbehave on demand. Worker processes import them from here."""

import importlib
import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

from threadpoolctl import threadpool_info

from clevergreedy.core import Box, Certificate, Claim, certify, tight_box


@dataclass(frozen=True)
class Quick:
    highest: float = 9.0

    def propose(self, trial):
        return trial.suggest_float("x", 1.1, self.highest), trial.suggest_float("y", 1.1, 9), trial.number

    def polish(self, point):
        return point

    def certify(self, candidate):
        x, y, _ = candidate
        return certify(tight_box([1000, round(1000 * x), round(1000 * x * y)], 10**6))


@dataclass(frozen=True)
class Gated(Quick):
    """Trials from `gate` on wait for the file `open`, which holds a study at a known point."""

    gate: int = 0
    pause: float = 0.0
    folder: str = "."

    def polish(self, point):
        Path(self.folder, f"pid-{os.getpid()}").touch()
        deadline = time.monotonic() + 120
        while (
            point[2] >= self.gate and not Path(self.folder, "open").exists() and time.monotonic() < deadline
        ):
            time.sleep(0.02)
        time.sleep(self.pause)
        return point


@dataclass(frozen=True)
class Faulty(Quick):
    """Every `every`-th trial fails in the way named."""

    fault: str = "raise"
    every: int = 3

    def _due(self, fault, number):
        return fault == self.fault and number % self.every == 0

    def propose(self, trial):
        if self._due("propose", trial.number):
            raise KeyError("no such knob")
        return super().propose(trial)

    def polish(self, point):
        if self._due("raise", point[2]):
            raise ValueError("the solver diverged")
        if self._due("die", point[2]):
            os.kill(os.getpid(), signal.SIGKILL)
        return float("nan") if self._due("nan", point[2]) else point

    def certify(self, candidate):
        honest = super().certify(candidate)
        if self._due("lie", candidate[2]):
            return Certificate(honest.instance, Claim("clever-greedy", 1.5))
        if self._due("nan-ratio", candidate[2]):
            return Certificate(honest.instance, Claim("clever-greedy", float("nan")))
        return honest


class Finite:
    """Nine points, of which some give the same box in other units."""

    def propose(self, trial):
        return trial.suggest_int("size", 2, 4), trial.suggest_int("unit", 1, 3)

    def polish(self, point):
        return point

    def certify(self, candidate):
        size, unit = candidate
        return certify(Box([1, size], [unit, unit * size]))


class BeyondDoubles(Quick):
    """The ratios agree to 30 digits, and trial 5 is the best."""

    def certify(self, candidate):
        return certify(Box([1, 2], [10**40, 2 * 10**40 - 1 - abs(candidate[2] - 5)]))


class Stalling(Quick):
    """In a process with STALL set, trial 2 never ends."""

    def polish(self, point):
        if point[2] == 2 and "STALL" in os.environ:
            Path("stalled").touch()
            time.sleep(120)
        return point


@dataclass(frozen=True)
class DiesOnce(Quick):
    folder: str = "."

    def polish(self, point):
        mark = Path(self.folder, f"died-{point[2]}")
        if point[2] in (2, 19) and not mark.exists():
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return point


class SingleThreaded(Quick):
    """A trial fails if the BLAS of NumPy or SciPy may use several threads."""

    def polish(self, point):
        importlib.import_module("scipy.linalg")
        assert {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"} <= {1}
        return point
