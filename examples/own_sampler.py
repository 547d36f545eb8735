"""Rediscover the paper's four groups with another Optuna sampler."""

import optuna

from clevergreedy.core import decimal_down
from clevergreedy.search import run_study

result = run_study(max_groups=4, trials=16, sampler=optuna.samplers.RandomSampler())
print("found", decimal_down(result.ratio, 5), "published 1.3724")
