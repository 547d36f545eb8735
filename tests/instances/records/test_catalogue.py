import random
import shlex
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from helpers import cli

from clevergreedy.core import TieRule, clever_greedy, run_box, tabulate, tight_box
from clevergreedy.instances import catalogue, load, referee, verify
from clevergreedy.instances.records.catalogue import locate

ENTRIES = {entry.name: entry for entry in catalogue()}

AT_LEAST = {
    "paper-grid": "5/4",
    "paper-printed": "1.2917",
    "paper-corrected": "1.372463",
    "groups-2": "4/3",
    "groups-3": "1.369429",
    "groups-4": "1.372464",
    "groups-5": "1.372607",
    "groups-6": "1.37261089",
    "groups-7": "1.3726109331",
    "groups-8": "1.372610933366",
    "tie-proof-smallest": "1.3724",
    "bracket-30-lower": "1.372610933366943251024940959422",
    "any-order": "1.28996973",
    "any-order-small": "1.2899",
    "any-order-by-hand": "9/7",
    "any-order-coverage": "1.2899",
    "table-3-7": "1.2503",
    "randomized-small": "9/8",
    "randomized": "1.162",
    "paced-lower": "1.349",
}
AT_MOST = {"paced-bound": "1.3491", "horizon-9": "1.28997", "all-sizes": "1.324"}
SLOW_TO_CHECK = "randomized", "all-sizes"
# Its search takes minutes, so benchmarks/all_sizes.py runs the command.
SLOW_TO_FIND = ("all-sizes",)


def claimed(source):
    document = referee.load(locate(source))
    return Fraction(document.get("rho") or document["claim"]["ratio"])


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=pytest.mark.slow if name in SLOW_TO_CHECK else ()) for name in ENTRIES]
)
def test_the_referee_accepts_every_record(name):
    assert verify(name).verified
    if name == "bracket-30-upper":
        assert 0 < claimed(name) - claimed("bracket-30-lower") <= Fraction(1, 10**30)
    elif name in AT_MOST:
        assert claimed(name) <= Fraction(AT_MOST[name])
    else:
        assert claimed(name) >= Fraction(AT_LEAST[name])


@pytest.mark.parametrize("groups", range(2, 9))
def test_each_record_has_its_number_of_groups(groups):
    assert len(load(f"groups-{groups}").sizes) == groups


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [name for name, entry in ENTRIES.items() if entry.command and name not in SLOW_TO_FIND]
)
def test_each_command_reproduces_its_record(name):
    assert cli(*shlex.split(ENTRIES[name].command)[1:]).exit_code == 0
    # Another machine's floats may steer a search to other last digits.
    assert any(abs(claimed(file) - claimed(name)) < 1e-6 for file in Path("outputs").rglob("*.json"))


@pytest.mark.parametrize("ties", [TieRule(), TieRule.last(), *map(TieRule.random, range(3))])
def test_the_smallest_witness_under_any_tie_rule_and_any_optimum(ties):
    table, generator = tabulate(load("tie-proof-smallest")), random.Random(0)

    def any_optimum(k):
        level = table.lattice.by_level[k]
        point = ties.element(level[table.scaled[level] == table.scaled[level].max()].tolist())
        pairs = zip(table.sizes, table.lattice.counts(point), strict=True)
        return [
            (g, copy)
            for g, (size, count) in enumerate(pairs)
            for copy in generator.sample(range(size), count)
        ]

    run = clever_greedy(table, table.ground, any_optimum, ties=ties)
    assert (len(run.order), run.phases) == (74, (1, 6, 21, 46))
    assert max(map(Fraction, table.optima, run.values)) == claimed("tie-proof-smallest")


@pytest.mark.slow
def test_no_tight_box_of_73_elements_passes_1_3724():
    def increasing(groups, above, room):
        if not groups:
            yield ()
        for size in range(above + 1, room // groups + 1) if groups else ():
            yield from ((size, *rest) for rest in increasing(groups - 1, size, room - size))

    for groups in range(2, 12):
        sizes = np.array(list(increasing(groups, 0, 73)), float).T
        volumes = [0, sizes[0]]
        for i in range(1, groups):
            volumes.append(volumes[-2] + (volumes[-1] - volumes[-2]) * sizes[i] / sizes[i - 1])
        starts, gains = np.cumsum(sizes, axis=0) - sizes, np.diff(volumes[1:], axis=0, prepend=0)
        ratios = volumes[-1] / (gains * np.clip((sizes[-1] - starts) / sizes, 0, 1)).sum(axis=0)
        hardest = run_box(tight_box(sizes[:, ratios.argmax()].astype(int).tolist(), 10**12)).ratio
        # The ratio at an earlier k is that of a box with fewer groups, at its last.
        assert ratios.max() - 1e-9 < hardest < Fraction("1.37235")
