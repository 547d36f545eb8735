"""Check claimed bounds for incremental submodular maximization, in exact arithmetic.

usage: python referee.py FILE...

Exit status: 0 if every claim is verified, 1 if a claim is false, 2 if a file cannot be judged.

For a monotone submodular f, OPT(k) is the best value on k elements, and an ordering with prefixes S_k has
ratio max_k OPT(k) / f(S_k). "The paper" is Bienkowski, Blikstad, Byrka, Costa, Disser and Lutz, Incremental
Submodular Maximization: Better Than Greedy (arXiv 2606.28558). This file deliberately shares no code with
the programs whose results it checks. The mathematics comes first, then the reading of files.
"""

import decimal
import io
import json
import math
import operator
import os
import re
import sys
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise, product
from typing import Any, TypeVar

MAX_BYTES = 64 * 2**20
MAX_DEPTH = 32
MAX_DIGITS = 4_000
MAX_GROUPS = 100
MAX_POINTS = 2_000_000
MAX_SETS = 20
MAX_KNOTS = 100_000
MAX_BLOCKS = 1_000_000
MAX_WORK = 2**38  # bit operations, roughly, to follow an order through a box
MAX_BITS, MAX_TOTAL_BITS = 2**19, 2**32  # for one number, and for a lattice of them, once scaled to integers

KINDS = {"box": "volumes", "table": "values", "coverage": "sets", "upper-bound": "knots"}  # telltale fields
PROBLEMS = {
    "clever-greedy": ("phases", "tie_proof"),
    "any-order": (),
    "randomized": ("weights",),
    "run": ("order",),
}
NUMBER = re.compile(r"[+-]?(?:(\d+)/(\d+)|(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE][+-]?(\d+))?)", re.ASCII)
TOO_LARGE = 10**MAX_DIGITS
ZERO, ONE = Fraction(0), Fraction(1)

Point = tuple[Fraction, Fraction]
Block = tuple[int, int]  # so many elements of one group: (group from 0, count)
Stop = tuple[int, int, int]  # (k, OPT(k), f(S_k)), with the two values on one scale
T = TypeVar("T")


class BadInput(ValueError):
    """The input is malformed, is past a limit, or makes no claim that can be judged."""


class FalseClaim(Exception):
    """The input is well-formed, but what it states is untrue."""


# Lower bounds on Clever-Greedy


def clever_greedy_run(
    s: list[int], v: list[Fraction], phases: list[int] | None, tie_proof: bool
) -> list[tuple[int, Fraction]]:
    """Replay Clever-Greedy on a box instance, and return the corners (k, f(S_k)) of its value curve.

    With a_i elements from group i, draw each group independently with probability a_i / s_i. Then f is
    E v_J, where J is the last group drawn (s_J = v_J = 0 if there is none), and E s_J <= k = sum a_i.

    Let a phase start from t = OPT(previous length) < v_q, and put d = max_i (v_i - t) / s_i > 0. Then
    f = E v_J <= t + d E s_J <= t + d k, so no length has density above d. Equality needs a single group,
    one that attains d, and all of it unless t = 0. These are exactly the algorithm's choices; each is worth
    more than t, so is longer than the previous phase. Each raises f linearly from t to t + d k.

    A length can leave the group open. Ties go against the algorithm, as in the paper: taking the first
    group that fits in phase 1, and the last one later, reuses elements only where every run must.
    """
    corners, first_group, first_length = [(0, ZERO)], -1, 0
    while corners[-1][1] < v[-1]:
        phase, (count, t) = len(corners), corners[-1]
        densities = [(volume - t) / size for size, volume in zip(s, v, strict=True)]
        d = max(densities)
        tied = [i for i, density in enumerate(densities) if density == d]
        if phases is not None and phase > len(phases):
            raise FalseClaim(f"the phases are incomplete: OPT still grows, so there is a phase {phase}")
        k = s[tied[0]] if phases is None else phases[phase - 1]
        fits = [i for i in tied if k == s[i] or (phase == 1 and 0 < k < s[i])]
        if not fits:
            raise FalseClaim(f"phase {phase} cannot have length {show(k)}; {show(s[tied[0]])} is a choice")
        if tie_proof and len(tied) > 1:
            raise FalseClaim(f"not tie-proof: groups {tied[0] + 1} and {tied[1] + 1} tie in phase {phase}")
        if tie_proof and phase == 1 and s[tied[0]] > 1:
            raise FalseClaim(f"not tie-proof: phase 1 can stop anywhere inside group {tied[0] + 1}")
        held = first_length if fits[-1] == first_group else 0
        corners.append((count + k - held, t + d * k))
        if phase == 1:
            first_group, first_length = fits[0], k
    if phases is not None and len(phases) >= len(corners):
        raise FalseClaim(f"too many phases: OPT reaches its final value in phase {len(corners) - 1}")
    return corners


def check_clever_greedy(s: list[int], v: list[Fraction], claim: Mapping[str, Any], ratio: Fraction) -> str:
    """The ratio of a run with value curve A is r = max_i v_i / A(s_i).

    It is at least r, since OPT(s_i) >= v_i. Nothing is missed: A is concave and non-decreasing, so any k
    elements are worth E v_J <= r E A(s_J) <= r A(k), by Jensen's inequality.
    """
    tie_proof, phases = claim.get("tie_proof", False), claim.get("phases")
    if not isinstance(tie_proof, bool):
        raise BadInput("claim.tie_proof must be true or false")
    if phases is not None:
        phases = each(integer, phases, "claim.phases", MAX_POINTS)
    corners = clever_greedy_run(s, v, phases, tie_proof)

    def value(k: int) -> Fraction:
        for (k0, f0), (k1, f1) in pairwise(corners):
            if k <= k1:
                return f0 + (f1 - f0) * (k - k0) / (k1 - k0)
        return v[-1]

    actual, k = max((volume / value(size), size) for size, volume in zip(s, v, strict=True))
    if actual < ratio:
        raise FalseClaim(f"the run's ratio, worst at k = {show(k)}, is {shortfall(actual, ratio)}")
    rule = "under any tie rule" if tie_proof else "for one way of breaking ties"
    return f"Clever-Greedy has ratio at least {show(ratio)} on this instance, {rule}."


# Lower bounds on every algorithm. Elements of one group are interchangeable, so f is a flat list over the
# lattice of count vectors, last count fastest. Ratios ignore the scale of f, which is kept in integers.


def lattice(sizes: list[int]) -> Iterator[tuple[int, ...]]:
    return product(*(range(size + 1) for size in sizes))


def strides(sizes: list[int]) -> list[int]:
    return [math.prod(size + 1 for size in sizes[i + 1 :]) for i in range(len(sizes))]


def count_points(sizes: list[int]) -> int:
    points = 1
    for size in sizes:
        points *= size + 1
        if points > MAX_POINTS:
            raise BadInput(f"sizes: the lattice is past the limit of {MAX_POINTS:,} points")
    return points


def scaled(numbers: Collection[Fraction], points: int) -> list[int]:
    """Multiply the numbers by their common denominator, unless a lattice of the results would not fit."""
    room = min(MAX_BITS, MAX_TOTAL_BITS // max(points, len(numbers)))
    room -= max((x.numerator.bit_length() for x in numbers), default=0)
    scale = 1
    for denominator in {x.denominator for x in numbers}:
        scale = math.lcm(scale, denominator)
        if scale.bit_length() > room:
            raise BadInput(f"over a common denominator, the numbers are too long for {points:,} points")
    return [x.numerator * (scale // x.denominator) for x in numbers]


def box_values(sizes: list[int], volumes: list[Fraction]) -> list[int]:
    """Apply f_i = f_(i-1) + (a_i / s_i) (v_i - f_(i-1)), times s_1 ... s_i: the volume of a union."""
    f, scale = [0], 1
    for size, volume in zip(sizes, scaled(volumes, count_points(sizes)), strict=True):
        f = [size * old + a * (scale * volume - old) for old in f for a in range(size + 1)]
        scale *= size
    return f


def table_values(sizes: list[int], values: Any) -> list[int]:
    """Read a table, and check that no gain is negative or grows when one more element is present.

    By induction, gains then never grow from a set to a superset, which is submodularity. The extra element
    may be of the same group (j = i), provided that the group has two left.
    """
    points, step = count_points(sizes), strides(sizes)
    f = scaled(each(non_negative, values, "values", MAX_POINTS), points)
    if len(f) != points:
        raise BadInput(f"values: these sizes need {points} entries, not {len(f)}")
    for x, a in enumerate(lattice(sizes)):
        unfilled = [i for i, size in enumerate(sizes) if a[i] < size]
        for place, i in enumerate(unfilled):
            gain = f[x + step[i]] - f[x]
            if gain < 0:
                raise FalseClaim(f"the table is not monotone: at counts {list(a)}, group {i + 1} lowers it")
            for j in unfilled[place if a[i] + 2 <= sizes[i] else place + 1 :]:
                if f[x + step[i] + step[j]] - f[x + step[j]] > gain:
                    raise FalseClaim(
                        f"the table is not submodular: at counts {list(a)}, an element of group {j + 1} "
                        f"raises the gain of group {i + 1}"
                    )
    return f


def coverage_values(sets: Any, weights: Any) -> tuple[list[int], list[int]]:
    """Each set is a group of one. A choice misses the items whose owners all lie in its complement."""
    if not 1 <= len(mapping(sets, "sets")) <= MAX_SETS:
        raise BadInput(f"sets: need from 1 to {MAX_SETS} sets, not {len(sets)}")
    pairs = mapping({} if weights is None else weights, "weights").items()
    weight = unique((item(key, "weights"), non_negative(w, f"weights[{quote(key)}]")) for key, w in pairs)
    owners: dict[str, int] = {}
    for bit, (name, members) in enumerate(reversed(sets.items())):  # the last set varies fastest
        for member in each(item, members, f"sets[{quote(name)}]", MAX_BYTES):
            owners[member] = owners.get(member, 0) | 1 << bit
    within = [0] * 2 ** len(sets)  # ends as the weight of the items with no owner outside the mask
    amounts = scaled([weight.get(member, ONE) for member in owners], len(within))
    for mask, amount in zip(owners.values(), amounts, strict=True):
        within[mask] += amount
    for flag in (1 << bit for bit in range(len(sets))):
        within = [w + within[mask ^ flag] if mask & flag else w for mask, w in enumerate(within)]
    return [1] * len(sets), [within[-1] - missed for missed in reversed(within)]


def optima(sizes: list[int], f: list[int]) -> list[int]:
    opt = [0] * (sum(sizes) + 1)
    for k, value in zip(map(sum, lattice(sizes)), f, strict=True):
        opt[k] = max(opt[k], value)
    if opt[1] == 0:  # otherwise every OPT(k) with k >= 1 is positive
        raise BadInput("the function is zero everywhere, so it has no ratio")
    return opt


def best_path(
    sizes: list[int], f: list[int], score: Callable[[int, int], int], join: Callable[[int, int], int]
) -> int:
    """Maximise, over all orderings, the join (minimum or sum) of score(k, f(S_k)) for k = 1, ..., n.

    An ordering is a path that raises one count at a time. Both joins are monotone, so the best path to a
    point extends the best path to one of its predecessors, and those come earlier in the list.
    """
    best, step = [0] * len(f), strides(sizes)
    for x, a in enumerate(lattice(sizes)):
        k = sum(a)
        if k == 1:
            best[x] = score(k, f[x])
        elif k > 1:
            before = max([best[x - back] for count, back in zip(a, step, strict=True) if count])
            best[x] = join(before, score(k, f[x]))
    return best[-1]


def check_any_order(sizes: list[int], f: list[int], ratio: Fraction) -> str:
    """An ordering has a smaller ratio exactly if ratio * f(S_k) > OPT(k) at every k >= 1 (scored 1 or 0)."""
    opt, (top, bottom) = optima(sizes, f), ratio.as_integer_ratio()
    if best_path(sizes, f, lambda k, value: top * value > bottom * opt[k], min):
        raise FalseClaim(f"some ordering stays below ratio {show(ratio, up=True)} at every k")
    return f"Every ordering of this instance has ratio at least {show(ratio)}."


def check_randomized(sizes: list[int], f: list[int], weights: Any, ratio: Fraction) -> str:
    """Let B be the largest sum_k p_k f(S_k) / OPT(k) of any ordering, where all p_k >= 0.

    A random ordering of ratio r has E f(S_k) / OPT(k) >= 1 / r for each k. Multiplying by p_k and adding
    gives B >= sum_k p_k / r, so r >= sum_k p_k / B. B is positive, as every optimum starts some ordering.
    """
    p: dict[int, Fraction] = {}
    for key, weight in mapping(weights, "claim.weights").items():
        k = integer(key, "a key of claim.weights")
        if k in p or not 1 <= k <= sum(sizes):
            raise BadInput(f"claim.weights: k = {show(k)} is repeated or outside 1..{sum(sizes)}")
        p[k] = number(weight, f"claim.weights[{k}]")
    for k in p:
        if p[k] < 0:
            raise FalseClaim(f"claim.weights: the weight of k = {k} is negative")
    if not any(p.values()):
        raise FalseClaim("claim.weights: no weight is positive, so nothing is proved")
    opt = optima(sizes, f)
    factor = dict(zip(p, scaled([p[k] / opt[k] for k in p], len(f)), strict=True))
    total = sum(factor[k] * opt[k] for k in p)  # sum_k p_k on the same scale as B
    bound = Fraction(total, best_path(sizes, f, lambda k, value: factor.get(k, 0) * value, operator.add))
    if bound < ratio:
        raise FalseClaim(f"the weights prove {shortfall(bound, ratio)}")
    return f"Every randomized ordering of this instance has ratio at least {show(ratio)}."


# The ratio of one order. An order is a list of blocks, each of so many elements of one group.


def complete_order(sizes: list[int], order: Any) -> list[Block]:
    blocks, taken = each(block, order, "claim.order", MAX_BLOCKS), [0] * len(sizes)
    for place, (group, count) in enumerate(blocks):
        if not 0 <= group < len(sizes):
            raise BadInput(f"claim.order[{place}]: the groups are numbered from 1 to {len(sizes)}")
        taken[group] += count
    for group, (count, size) in enumerate(zip(taken, sizes, strict=True), 1):
        if count != size:
            raise FalseClaim(
                f"an order holds each element once, but this takes {exact(count)} from group {group}, "
                f"which has {exact(size)}"
            )
    return blocks


def stops_on_lattice(sizes: list[int], f: list[int], blocks: list[Block]) -> Iterator[Stop]:
    opt, step = optima(sizes, f), strides(sizes)
    path = accumulate(step[group] for group, count in blocks for _ in range(count))
    return ((k, opt[k], f[x]) for k, x in enumerate(path, 1))


def stops_on_box(s: list[int], volumes: list[Fraction], blocks: list[Block]) -> Iterator[Stop]:
    """Visit only the k at which the ratio can first peak: 1, the sizes, and the ends of blocks.

    A box is the volume of a union, so it is monotone and submodular. It is also affine in each count, and
    hence convex along an exchange between two groups. So some optimum has at most one incomplete group, and
    a complete group makes the earlier ones useless. With s_0 = v_0 = 0, for s_m <= k < s_(m+1) this gives

        OPT(k) = max over i <= m < j of v_i + (k - s_i) (v_j - v_i) / s_j,

    which is convex in k, and at most OPT(k) at k = s_(m+1) too. Within a block f(S_k) is affine. Between two
    stops OPT(k) - r f(S_k) is therefore convex for every r. Past s_q, OPT is constant and the ratio falls.
    """
    ends = list(accumulate(count for _, count in blocks))
    ks = sorted({1, *s, *(end for end in ends if end < s[-1])})
    v = scaled(volumes, len(s) ** 2)
    bits = v[-1].bit_length() + sum(size.bit_length() for size in s)
    if bits > MAX_BITS or len(ks) * len(s) * bits * (1 + s[-1].bit_length() // 64) > MAX_WORK:
        raise BadInput(f"the numbers of this box are too long for an order of {len(blocks):,} blocks")
    scale = math.prod(s)  # makes every division below exact
    v = [volume * scale for volume in v]
    held = [(0, 0), *zip(s, v, strict=True)]
    gains = [[(v_j - v_i) // s_j for s_j, v_j in held[1:]] for _, v_i in held]
    counts, place, before, m = [0] * len(s), 0, 0, -1
    for k in ks:
        while before < k:
            taken = min(k, ends[place]) - before
            counts[blocks[place][0]] += taken
            before += taken
            place += before == ends[place]
        value = 0
        for count, size, volume in zip(counts, s, v, strict=True):
            if count:
                value += count * ((volume - value) // size)
        if m != (m := bisect_right(s, k)):
            lines = [(s_i, v_i, max(gains[i][m:], default=0)) for i, (s_i, v_i) in enumerate(held[: m + 1])]
        yield k, max([v_i + (k - s_i) * gain for s_i, v_i, gain in lines]), value


def check_run(stops: Iterable[Stop], ratio: Fraction) -> str:
    """The order's ratio is the largest OPT(k) / f(S_k). It is infinite if the first element is worthless."""
    worst, top, bottom = 1, 0, 1
    for k, optimum, value in stops:
        if optimum * bottom > top * value:
            worst, top, bottom = k, optimum, value
    if bottom and Fraction(top, bottom) < ratio:
        missed = shortfall(Fraction(top, bottom), ratio)
        raise FalseClaim(f"the order's ratio, worst at k = {exact(worst)}, is {missed}")
    actual = exact(Fraction(top, bottom)) if bottom else "infinite"
    return (
        f"This function is monotone and submodular, and the given order has ratio at least {show(ratio)} on "
        f"it. The order's ratio is {actual}, worst at k = {exact(worst)}. Which algorithm gives this order "
        "is not checked by the referee."
    )


# Upper bounds on Clever-Greedy


def check_upper_bound(rho: Fraction, knots: list[Point]) -> str:
    """The paper derives ratio rho from four properties of a function h, stated here for H(q) = q h(q).

    For all q in (0, 1] and a in (0, 1):
    1. H(q) / q does not increase, and H(1) = 1. On a piece this is m + c / q, so comparing ends decides.
    2. H(a) >= a + a (1 - a) H(q) / (q (1 - a) + a): the paper's, with a = x q / (1 + x q).
    3. 1 + H(q) - q <= rho. This is linear on a piece, so the knots decide. At q = 1 it gives rho >= 1.
    4. H(q) <= g (1 + sqrt(q))^2 for g = 1 - 1 / rho >= 0: the paper's, at its worst x = 1 / sqrt(q).
       The right side, g (1 + q) + 2 g sqrt(q), is concave in q, so again the knots decide.
    By continuity, adding the open ends of these ranges changes nothing.
    """
    if not knots or knots[0][0] != 0:
        raise FalseClaim("the knots do not start at q = 0")
    for place, ((q0, _), (q1, _)) in enumerate(pairwise(knots), 1):
        if q1 <= q0:
            raise FalseClaim(f"the knots are out of order: q does not increase at knots[{place}]")
    if knots[-1] != (ONE, ONE):
        raise FalseClaim("the knots do not end at [1, 1]")
    for (q0, h0), (q1, h1) in pairwise(knots):
        if h0 * q1 < h1 * q0:
            raise FalseClaim(f"property 1 fails: H(q) / q increases between q = {show(q0)} and {show(q1)}")
    check_induction_step(knots)
    for q, h in knots:
        if 1 + h - q > rho:
            raise FalseClaim(f"property 3 fails at q = {show(q)}: 1 + H(q) - q exceeds rho")
    g = 1 - 1 / rho
    for q, h in knots:
        excess = h - g * (1 + q)
        if excess > 0 and excess**2 > 4 * g**2 * q:
            raise FalseClaim(f"property 4 fails at q = {show(q)}: H(q) / (1 + sqrt(q))^2 exceeds 1 - 1 / rho")
    return f"By the paper's analysis, Clever-Greedy has ratio at most {show(rho, up=True)} on every instance."


def check_induction_step(knots: list[Point]) -> None:
    """Decide property 2, given property 1.

    For a fixed a, the demand H(q) / (q (1 - a) + a) is monotone in q on each piece, so the worst q is a knot.
    A knot no higher than an earlier one is never worse than it. A higher one overtakes the earlier one at a
    single a in [0, 1) and stays ahead, so one pass with a stack finds the worst knot for every a. Where
    that knot and the piece of H are both fixed, clearing the denominator leaves a quadratic in a.
    """
    starts: list[Fraction] = []
    worst: list[Point] = []  # worst[i] is the worst knot from a = starts[i] to the next start
    for q, h in knots:
        if worst and h <= worst[-1][1]:
            continue
        while worst:
            q0, h0 = worst[-1]
            lead = h0 * q - h * q0  # not negative, by property 1
            start = lead / (lead + h - h0)
            if start > starts[-1]:
                break
            del starts[-1], worst[-1]
        starts.append(start if worst else ZERO)
        worst.append((q, h))
    ends = [q for q, _ in knots]
    for low, high in pairwise(sorted({*ends, *starts})):
        piece = bisect_right(ends, low)
        (q0, h0), (q1, h1) = knots[piece - 1], knots[piece]
        slope = (h1 - h0) / (q1 - q0)
        m, c = slope - 1, h0 - slope * q0  # H(a) - a = m a + c
        q, h = worst[bisect_right(starts, low) - 1]
        c2, c1, c0 = m * (1 - q) + h, m * q + c * (1 - q) - h, c * q  # (m a + c) (q + a - q a) - a (1 - a) h
        for a in [min(max(-c1 / (2 * c2), low), high)] if c2 > 0 else [low, high]:  # where it is least
            if (c2 * a + c1) * a + c0 < 0:
                raise FalseClaim(f"property 2 fails at a = {show(a)}, q = {show(q)}")


# Reading and reporting


def show(x: Fraction | int, up: bool = False) -> str:
    """Write a short number exactly, and a long one as a decimal that is rounded down, or up on request."""
    if max(abs(x.numerator), x.denominator) < 1000:
        return str(x)
    context = decimal.Context(prec=34, rounding=decimal.ROUND_CEILING if up else decimal.ROUND_FLOOR)
    return str(context.divide(x.numerator, x.denominator))


def exact(x: Fraction | int) -> str:
    """Write a number without rounding if that is short, and otherwise say that it is rounded."""
    if max(abs(x.numerator), x.denominator) < 10**34:
        if Fraction(text := show(x)) == x:
            return text
        if x.denominator < 10**12:
            return str(x)
    return f"about {decimal.Context(prec=13).divide(x.numerator, x.denominator)}"


def shortfall(actual: Fraction, claimed: Fraction) -> str:
    return f"{show(actual)}, which is short of the claim by {show(claimed - actual)}"


def quote(value: Any) -> str:
    if not isinstance(value, str):
        return "nothing" if value is None else f"a value of type {type(value).__name__}"
    return repr(value if len(value) <= 40 else value[:40] + "...")


def number(value: Any, where: str) -> Fraction:
    if isinstance(value, str) and (match := NUMBER.fullmatch(value.strip())):
        *digits, exponent = match.groups("")
        if max(map(len, digits)) > MAX_DIGITS or len(exponent) > 9 or int(exponent or 0) > 2 * MAX_DIGITS:
            raise BadInput(f"{where} is past the limit of {MAX_DIGITS:,} digits")
        if match[2] and not int(match[2]):
            raise BadInput(f"{where} divides by zero")
    elif isinstance(value, bool) or not isinstance(value, int):
        raise BadInput(f'{where}: expected an exact number such as "5/4" or "1.25", found {quote(value)}')
    x = Fraction(value)
    if max(abs(x.numerator), x.denominator) >= TOO_LARGE:
        raise BadInput(f"{where} is past the limit of {MAX_DIGITS:,} digits")
    return x


def non_negative(value: Any, where: str) -> Fraction:
    if (x := number(value, where)) < 0:
        raise BadInput(f"{where} must not be negative")
    return x


def integer(value: Any, where: str) -> int:
    if isinstance(value, str) and len(value) < 20 and value.isascii() and value.isdigit():
        return int(value)
    if (x := number(value, where)).denominator != 1:
        raise BadInput(f"{where} must be a whole number")
    return x.numerator


def item(value: Any, where: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise BadInput(f"{where}: expected an item's name, found {quote(value)}")
    return value if isinstance(value, str) else str(integer(value, where))


def knot(value: Any, where: str) -> Point:
    if len(pair := each(number, value, where, 2)) != 2:
        raise BadInput(f"{where} must be a pair [q, H]")
    return pair[0], pair[1]


def block(value: Any, where: str) -> Block:
    if len(pair := each(integer, value, where, 2)) != 2 or pair[1] < 1:
        raise BadInput(f"{where} must be a pair [group, count], with a count of at least 1")
    return pair[0] - 1, pair[1]


def each(read: Callable[[Any, str], T], value: Any, where: str, limit: int) -> list[T]:
    if not isinstance(value, list | tuple):
        raise BadInput(f"{where}: expected a list, found {quote(value)}")
    if len(value) > limit:
        raise BadInput(f"{where} is past the limit of {limit:,} entries")
    return [read(entry, f"{where}[{i}]") for i, entry in enumerate(value)]


def mapping(value: Any, where: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise BadInput(f"{where}: expected an object, found {quote(value)}")
    return value


def unique(pairs: Iterable[tuple[str, T]]) -> dict[str, T]:
    result: dict[str, T] = {}
    for key, value in pairs:
        if key in result:
            raise BadInput(f"duplicate key {quote(key)}")
        result[key] = value
    return result


def fields(value: Any, where: str = "the document") -> dict[str, Any]:
    """Copy a document with its field names, kind and problem trimmed and in lower case."""
    result = unique((item(key, where).strip().lower(), x) for key, x in mapping(value, where).items())
    for key in ("kind", "problem"):
        if isinstance(result.get(key), str):
            result[key] = result[key].strip().lower()
    if where != "claim" and result.get("claim") is not None:
        result["claim"] = fields(result["claim"], "claim")
    return result


def one_of(names: Collection[str], value: Any, where: str) -> str:
    if not isinstance(value, str) or value not in names:
        raise BadInput(f"{where}: expected one of {', '.join(names)}, found {quote(value)}")
    return value


def load(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Read a JSON file. Every JSON number comes back as the text that was typed."""

    def refuse(constant: str) -> None:
        raise BadInput(f"{constant} is not an exact number")

    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot read the file: {getattr(error, 'strerror', error)}") from None
    if len(data) > MAX_BYTES:
        raise BadInput(f"the file is past the limit of {MAX_BYTES // 2**20} MB")
    too_deep = BadInput(f"the JSON is nested deeper than {MAX_DEPTH} levels")
    try:
        try:
            text = data.decode(json.detect_encoding(data))
        except UnicodeDecodeError:
            text = data.decode("cp1252")
        text = re.sub(r"\r\n?", "\n", text)
        tree = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=refuse, object_pairs_hook=unique
        )
    except UnicodeDecodeError:
        raise BadInput("the file is not text in UTF-8, UTF-16, UTF-32 or cp1252") from None
    except json.JSONDecodeError as error:
        raise BadInput(f"broken JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise too_deep from None
    document = fields(tree)
    level: list[Any] = [tree]
    for _ in range(MAX_DEPTH):
        children = (x for node in level for x in (node.values() if isinstance(node, dict) else node))
        level = [x for x in children if isinstance(x, dict | list)]
    if level:
        raise too_deep
    return document


def check(document: Mapping[str, Any]) -> str:
    """Return a sentence that says what was verified, or raise BadInput or FalseClaim."""
    document = fields(document)
    if (version := integer(document.get("format", 1), "format")) != 1:
        advice = "is newer than this referee: upgrade clevergreedy" if version > 1 else "does not exist"
        raise BadInput(f"format {show(version)} {advice}")
    kind, claim = document.get("kind"), document.get("claim")
    if kind is None:
        kinds = [name for name, field in KINDS.items() if field in document]
        if len(kinds) != 1:
            raise BadInput(f"without a kind, exactly one of {', '.join(KINDS.values())} must be present")
        kind = kinds[0]
    if one_of(KINDS, kind, "kind") == "upper-bound":
        if claim is not None:
            raise BadInput("an upper bound claims its rho, so a separate claim cannot be judged")
        rho = number(document.get("rho"), "rho")
        return check_upper_bound(rho, each(knot, document.get("knots"), "knots", MAX_KNOTS))

    if claim is None:
        raise BadInput("there is no claim to check")
    problem = one_of(PROBLEMS, claim.get("problem"), "claim.problem")
    for key in claim:
        if key not in ("problem", "ratio", *PROBLEMS[problem]):
            raise BadInput(f"claim: the key {quote(key)} is unknown for {problem}, and would go unchecked")
    ratio = non_negative(claim.get("ratio"), "claim.ratio")
    if problem == "clever-greedy" and kind != "box":
        raise BadInput(f"a clever-greedy claim can be judged on a box only, not on a {kind} instance")

    if kind == "coverage":
        sizes, f = coverage_values(document.get("sets"), document.get("weights"))
    elif min(sizes := each(integer, document.get("sizes"), "sizes", MAX_GROUPS), default=0) < 1:
        raise BadInput("sizes: need at least one group, and at least one element in each")
    elif kind == "table":
        f = table_values(sizes, document.get("values"))
    else:
        volumes = each(number, document.get("volumes"), "volumes", MAX_GROUPS)
        if len(volumes) != len(sizes):
            raise BadInput(f"there are {len(sizes)} sizes but {len(volumes)} volumes")
        if sizes != sorted(sizes) or volumes != sorted(volumes) or volumes[0] <= 0:
            raise BadInput("the sizes and the volumes of a box must be positive and non-decreasing")
        if problem == "clever-greedy":
            return check_clever_greedy(sizes, volumes, claim, ratio)
        if problem == "run":
            return check_run(stops_on_box(sizes, volumes, complete_order(sizes, claim.get("order"))), ratio)
        f = box_values(sizes, volumes)
    if problem == "run":
        return check_run(stops_on_lattice(sizes, f, complete_order(sizes, claim.get("order"))), ratio)
    if problem == "any-order":
        return check_any_order(sizes, f, ratio)
    return check_randomized(sizes, f, claim.get("weights"), ratio)


def main(paths: Sequence[str]) -> int:
    if not paths or "--help" in paths or "-h" in paths:
        print(__doc__, file=sys.stdout if paths else sys.stderr)
        return 0 if paths else 2
    status = 0
    for path in paths:
        try:
            print(f"{path}: verified: {check(load(path))}", flush=True)
        except FalseClaim as error:
            print(f"{path}: FALSE: {error}", flush=True)
            status = max(status, 1)
        except (BadInput, MemoryError) as error:
            print(f"{path}: bad input: {str(error) or 'out of memory'}", file=sys.stderr)
            status = 2
    return status


if __name__ == "__main__":
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError:  # the output is closed or full, and an orderly exit would try to flush it again
        os._exit(2)
