"""A search problem of your own: how hard is a box whose groups all grow by the same factor?"""

from dataclasses import dataclass

from scipy.optimize import minimize_scalar

from clevergreedy.core import certify, decimal_down, run_box, tight_box
from clevergreedy.search import run_study


def box(groups, growth):
    return tight_box([round(10**6 * growth**i) for i in range(groups)], first_volume=10**15)


@dataclass(frozen=True)
class EqualGrowth:
    max_groups: int = 6

    def propose(self, trial):
        return trial.suggest_int("groups", 2, self.max_groups), trial.suggest_float("growth", 1.6, 6)

    def polish(self, point):
        groups, growth = point
        nearby = (growth - 0.4, growth + 0.4)
        return groups, minimize_scalar(lambda g: -float(run_box(box(groups, g)).ratio), bounds=nearby).x

    def certify(self, candidate):
        return certify(box(*candidate), "clever-greedy")


result = run_study(EqualGrowth(), trials=24, jobs=2)
print("found", decimal_down(result.ratio, 5), "published 1.3724, with free growth")
