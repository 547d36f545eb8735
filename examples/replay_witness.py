"""Replay the smallest tie-proof witness element by element, under several tie rules."""

from fractions import Fraction

from clevergreedy.core import TieRule, clever_greedy, decimal_down, tabulate
from clevergreedy.instances import load

table = tabulate(load("tie-proof-smallest"))
for name, ties in {"first": TieRule(), "last": TieRule.last(), "random": TieRule.random(1)}.items():
    run = clever_greedy(table, table.ground, table.optimum_set, ties=ties)
    ratio = max(map(Fraction, table.optima, run.values))
    print(name, "phases", run.phases, "found", decimal_down(ratio, 6), "published 1.3724")
