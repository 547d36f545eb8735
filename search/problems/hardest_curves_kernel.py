"""Best-Phases' ratio on boxes, in floats. It tries the plans of `core.algorithms.best_phases.boxes`."""

import math

import numpy as np
from numpy.typing import NDArray

from clevergreedy.core.compiled import compiled

Floats = NDArray[np.float64]


@compiled
def best_phases_ratios(sizes: Floats, volumes: Floats) -> Floats:
    """One ratio for each row, to nine digits. Along a row, sizes and volumes must increase."""
    ratios = np.empty(len(sizes))
    stack = np.empty((sizes.shape[1] ** 3 + 1, 4))
    for row in range(len(sizes)):
        low, high, halve = 1.0, 1.35, False
        while high - low > 2e-9:
            rho = (low + high) / 2 if halve else high - 1e-9
            reached = _ratio_below(sizes[row], volumes[row], rho, stack)
            halve = reached < rho
            low, high = (low, reached) if halve else (rho, high)
        ratios[row] = high
    return ratios


@compiled
def _ratio_below(sizes: Floats, volumes: Floats, rho: float, stack: Floats) -> float:
    """The ratio of the first plan found under `rho`, depth first, or else `rho`."""
    groups = top = len(sizes)
    for group in range(groups):
        stack[group, 0], stack[group, 1], stack[group, 2], stack[group, 3] = group, 0.0, 0.0, 1.0
    while top:
        top -= 1
        group, x, value, ratio = int(stack[top, 0]), stack[top, 1], stack[top, 2], stack[top, 3]
        reach = sizes[group]
        slope = (volumes[group] - value) / reach
        for i in range(groups):
            if x < sizes[i] <= x + reach and rho * (value + (sizes[i] - x) * slope) <= volumes[i]:
                reach = sizes[i] - x - 1
        if x + reach >= sizes[-1]:
            return max(ratio, _worst(sizes, volumes, x, value, slope, reach))
        for later in range(group + 1, groups):
            size, rest = sizes[later], volumes[later] - value
            for i in range(-1, groups):
                steps = sizes[group]
                if i >= 0:
                    b = rest + (sizes[i] - x - size) * slope
                    c = size * (value - volumes[i] / rho) + (sizes[i] - x) * rest
                    if sizes[i] <= x or b * b < 4 * slope * c:
                        continue
                    steps = math.floor((b + math.sqrt(b * b - 4 * slope * c)) / (2 * slope)) + 1
                if 1 <= steps <= reach and rest - steps * slope <= slope * size:
                    stack[top, 0], stack[top, 1], stack[top, 2] = later, x + steps, value + steps * slope
                    stack[top, 3] = max(ratio, _worst(sizes, volumes, x, value, slope, steps))
                    top += 1
    return rho


@compiled
def _worst(sizes: Floats, volumes: Floats, x: float, value: float, slope: float, steps: float) -> float:
    """The largest ratio at a group size that a phase passes."""
    worst = 1.0
    for i in range(len(sizes)):
        if x < sizes[i] <= x + steps:
            worst = max(worst, volumes[i] / (value + (sizes[i] - x) * slope))
    return worst
