"""Time to a verified 1.3724, against the searches that a researcher would write first.

Every baseline has four groups with s_1 and v_1 fixed, scores a point by the paper's lemma in floats, and
stops at the first point that the referee accepts. It may repair that point as our own search does, and it
starts again when it has settled. Each has the penalty weight, 1 or 10, that served it better.
"""

import math
import statistics
import time
from contextlib import suppress
from fractions import Fraction
from itertools import count, pairwise

import numpy as np
import optuna
from common import fresh_name, report, timed
from scipy.optimize import NonlinearConstraint, differential_evolution

from clevergreedy.core import Box, InputError, certify, tight_box
from clevergreedy.instances import referee
from clevergreedy.instances.formats.documents import to_document
from clevergreedy.search import run_study

TARGET, SEEDS, LIMIT = Fraction("1.3724"), range(5), 30
FIRST_SIZE = 10_000


class Raw:
    """The sizes, in units of the first, and the volumes of groups 2 to 4."""

    bounds = [(1, 100)] * 6

    @staticmethod
    def decode(x):
        return [1, *sorted(x[:3])], [0, 1, *sorted(x[3:])]

    @classmethod
    def exact(cls, x):
        sizes, volumes = cls.decode(x)
        whole, kept = [round(size * FIRST_SIZE) for size in sizes], [Fraction(0), Fraction(1)]
        for (size, following), volume in zip(pairwise(whole), volumes[2:], strict=True):
            kept.append(min(Fraction(volume), kept[-2] + (kept[-1] - kept[-2]) * following / size))
        return Box(whole, kept[1:])


class Growth:
    """Our parametrisation, with our proposal range: the logarithms of three growth factors."""

    bounds = [(math.log(1.1), math.log(100))] * 3

    @staticmethod
    def decode(x):
        sizes, volumes = [1], [0, 1]
        for growth in map(math.exp, x):
            sizes.append(sizes[-1] * growth)
            volumes.append(volumes[-2] + (volumes[-1] - volumes[-2]) * growth)
        return sizes, volumes

    @classmethod
    def exact(cls, x):
        return tight_box([round(size * FIRST_SIZE) for size in cls.decode(x)[0]], 10**12)


class Stop(Exception):
    pass


class Race:
    def __init__(self, space):
        self.space, self.best, self.seconds, self.start = space, 1.0, math.inf, time.perf_counter()

    def margins(self, x):
        s, v = self.space.decode(x)
        return [1 - (v[i + 2] - v[i]) / s[i + 1] / max((v[i + 1] - v[i]) / s[i], 1e-12) for i in range(3)]

    def score(self, x, penalty):
        """The lemma's ratio, less a penalty for breaking the condition. The cap lets the penalty win."""
        sizes, volumes = self.space.decode(x)
        left, value = sizes[-1], 0
        for size, (before, after) in zip(sizes, pairwise(volumes), strict=True):
            value, left = value + (after - before) * min(1, max(0, left) / size), left - size
        score = min(volumes[-1] / value, 1.4) + penalty * sum(min(0, margin) for margin in self.margins(x))
        self.best = max(self.best, score)
        if score >= 1.3724:
            with suppress(InputError):
                if (certificate := certify(self.space.exact(x))).claim.ratio >= TARGET:
                    referee.check(to_document(certificate))
                    self.seconds = time.perf_counter() - self.start
                    raise Stop
        if time.perf_counter() - self.start > LIMIT:
            raise Stop
        return score


def evolution(race, seed, **options):
    # A run that settles short of the target starts again.
    random = np.random.default_rng(seed)
    while True:
        differential_evolution(
            lambda x: -race.score(x.tolist(), 10),
            race.space.bounds,
            rng=random,
            tol=1e-7,
            polish=False,
            **options,
        )


def constrained_evolution(race, seed):
    evolution(race, seed, constraints=NonlinearConstraint(lambda x: race.margins(x.tolist()), 0, np.inf))


def sampled_by(sampler):
    def search(race, seed):
        for restart in count():
            study = optuna.create_study(sampler=sampler(seed=1000 * seed + restart), direction="maximize")
            for _ in range(2500):
                trial = study.ask()
                x = [trial.suggest_float(f"x{i}", *span) for i, span in enumerate(race.space.bounds)]
                study.tell(trial, race.score(x, 1))

    return search


def median_time(name, search, space):
    races = []
    for seed in SEEDS:
        races.append(Race(space))
        with suppress(Stop):
            search(races[-1], seed)
    seconds = statistics.median(race.seconds for race in races)
    stuck = f"over {LIMIT} s, at {statistics.median(race.best for race in races):.4f}"
    report(f"{name}, {space.__name__.lower()}", f"{seconds:.3f} s" if seconds < math.inf else stuck)
    return seconds


def baselines():
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    searches = {
        "differential evolution": evolution,
        "CMA-ES": sampled_by(optuna.samplers.CmaEsSampler),
        "TPE": sampled_by(optuna.samplers.TPESampler),
    }
    run_study(study=fresh_name(), trials=1)  # This finishes the imports.
    raw = {name: median_time(name, search, Raw) for name, search in searches.items()}
    constrained = median_time("differential evolution with a constraint", constrained_evolution, Raw)
    growth = {name: median_time(name, search, Growth) for name, search in searches.items()}
    runs = [timed(run_study, study=fresh_name(), seed=seed, target=TARGET)[0] for seed in range(21)]
    ours, fastest = statistics.median(runs), min(*raw.values(), constrained)
    report("ours, with its journal and export on disk", f"{ours:.4f} s")
    report(
        "gain over the fastest raw search", f"{fastest / ours:.0f} times", "20 times", fastest >= 20 * ours
    )
    for name in searches:
        gain = min(raw[name], LIMIT) / growth[name]
        report(
            f"gain of {name} from the parametrisation",
            f"{'over ' if raw[name] > LIMIT else ''}{gain:.0f} times",
        )


BENCHMARKS = {"baselines": baselines}
