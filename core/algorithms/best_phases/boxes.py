"""The best plan for a box, at a cost that grows with the digits of its sizes and not with the sizes. Exact.

Some best plan takes the groups in increasing order, with falling slopes, and so meets the target everywhere
if it does at the group sizes. It leaves a phase at its end, or at the first step from which the next
phase clears one of those sizes. So only a few steps of each phase need be tried.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from clevergreedy.core.algorithms.plans import Phase, Plan, guaranteed_corners, value_at, whole_phases
from clevergreedy.core.errors import InputError
from clevergreedy.core.exact import common_scale
from clevergreedy.core.functions.box import Box

from .curves import MAX_SIZES, best_plan
from .descent import descend

MAX_BOX_GROUPS = 20


class _Group(NamedTuple):
    size: int
    volume: int


@dataclass(frozen=True)
class _Stretch:
    """A phase that follows `before` at `x` elements. After `j` steps it is worth `(start + j slope) / scale`.

    It is on target for its first `reach` steps.
    """

    before: "_Stretch | None"
    x: int
    size: int
    reach: int
    start: int
    slope: int
    scale: int


def best_box_plan(box: Box) -> Plan:
    """A plan of the least guaranteed ratio for the box's curve."""
    groups = _useful_groups(box)
    if len(groups) > MAX_BOX_GROUPS:
        if groups[-1].size <= MAX_SIZES:
            return best_plan(box.curve())
        raise InputError(
            f"best-phases plans for boxes of up to {MAX_BOX_GROUPS} groups, or with sizes up to "
            f"{MAX_SIZES:,}, but this one has {len(groups)} groups that matter, and larger sizes; "
            "use the algorithm paced, which has no such limit"
        )
    ratio = partial(_ratio, groups)

    def below(rho: Fraction) -> Plan | None:
        if (plan := _plan_below(groups, groups, rho)) is None:
            return None
        # Settling the steps of a plan takes many tries, which cost far less with its own groups alone.
        used = [group for group in groups if group.size in dict(plan)]
        return descend(plan, ratio, partial(_plan_below, used, groups))

    return descend(whole_phases([groups[-1].size]), ratio, below)


def _useful_groups(box: Box) -> list[_Group]:
    """The groups that are optima and cover more than every smaller one, with their volumes made whole."""
    groups: list[_Group] = []
    for size, volume, whole in zip(box.sizes, box.volumes, common_scale(box.volumes)[0], strict=True):
        if volume == box.optimum(size) and (not groups or whole > groups[-1].volume):
            groups.append(_Group(size, whole))
    return groups


def _ratio(groups: list[_Group], plan: Plan) -> Fraction:
    corners = guaranteed_corners(plan, dict(groups).__getitem__)
    return max(volume / value_at(corners, size) for size, volume in groups)


def _plan_below(usable: list[_Group], groups: list[_Group], rho: Fraction) -> Plan | None:
    """A plan from the `usable` groups that is worth more than `volume / rho` at the size of each group."""
    stretches: list[_Stretch] = []
    for group in usable:
        switches = [(old.x + j, old) for old in stretches for j in set(_switches(old, group, groups, rho))]
        for x, before in [(0, None), *sorted(switches, key=lambda switch: switch[0])]:
            value, scale = (before.start + (x - before.x) * before.slope, before.scale) if before else (0, 1)
            slope = group.volume * scale - value
            if before and (slope > before.slope * group.size or _is_beaten(x, value, scale, stretches)):
                continue
            start, scale = value * group.size, scale * group.size
            misses = (
                k - x - 1
                for k, volume in groups
                if x < k <= x + group.size
                and (start + (k - x) * slope) * rho.numerator <= volume * scale * rho.denominator
            )
            stretch = _Stretch(before, x, group.size, next(misses, group.size), start, slope, scale)
            if x + stretch.reach >= groups[-1].size:
                return _plan(stretch, group.size)
            if stretch.reach:
                stretches.append(stretch)
    return None


def _switches(old: _Stretch, group: _Group, groups: list[_Group], rho: Fraction) -> Iterator[int]:
    """The numbers of steps of `old` after which a phase of `group` may be worth starting."""
    if old.reach == old.size:
        yield old.size
    rest, up, down = group.volume * old.scale - old.start, rho.numerator, rho.denominator
    for k, volume in groups:
        ahead, wanted = k - old.x, volume * old.scale * down
        if ahead <= 0:
            continue
        if ahead > old.reach + group.size or (old.start + ahead * old.slope) * up <= wanted:
            return
        # With the switch after j steps, the size k is on target where a j^2 - b j + c > 0.
        a, b = up * old.slope, up * (rest + (ahead - group.size) * old.slope)
        c = up * (group.size * old.start + ahead * rest) - wanted * group.size
        if (discriminant := b * b - 4 * a * c) >= 0:
            steps = (b + math.isqrt(discriminant)) // (2 * a) + 1
            if 1 <= steps <= min(old.reach, ahead):
                yield steps


def _is_beaten(x: int, value: int, scale: int, stretches: list[_Stretch]) -> bool:
    """Whether a plan is known that is worth more than `value / scale` with at most `x` elements."""
    return any(
        (old.start + min(x - old.x, old.reach) * old.slope) * scale > value * old.scale
        for old in reversed(stretches)
        if old.x < x
    )


def _plan(stretch: _Stretch, steps: int) -> Plan:
    earlier = _plan(stretch.before, stretch.x - stretch.before.x) if stretch.before else ()
    return (*earlier, Phase(stretch.size, steps))
