"""Check claimed bounds for incremental submodular maximization, in exact arithmetic.

usage: python referee.py FILE...

Exit status: 0 if every claim is verified, 1 if a claim is false, 2 if a file cannot be judged.

For a monotone submodular f, OPT(k) is the best value on k elements, and an ordering with prefixes S_k has
ratio max_k OPT(k) / f(S_k). "The paper" is Bienkowski, Blikstad, Byrka, Costa, Disser and Lutz, Incremental
Submodular Maximization: Better Than Greedy (arXiv 2606.28558). This file deliberately shares no code with
the programs whose results it checks. The mathematics comes first, then the reading of files.
"""

import decimal
import difflib
import io
import json
import math
import operator
import os
import re
import sys
import unicodedata
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import lru_cache
from heapq import merge
from itertools import accumulate, combinations, pairwise, product
from typing import Any, NamedTuple, TypeVar

MAX_BYTES = 64 * 2**20
MAX_DEPTH = 32
MAX_DIGITS = 4_000
MAX_GROUPS = 100
MAX_POINTS = 2_000_000
MAX_SETS = 20
MAX_KNOTS = 100_000
MAX_ORDERS, MAX_BLOCKS = 10_000, 1_000_000  # the blocks of all orders count together
MAX_STEPS = 20_000_000  # elements in all orders, on a table or a coverage function
MAX_SHARE_BITS = 2**16  # for the common denominator of a mixture's probabilities
MAX_TANGENTS, MAX_CUTS, MAX_PACED_DIGITS = 4, 500, 300
MAX_HORIZON = 40
MAX_PIECES, MAX_LEVELS, MAX_LEVEL_SIZE, MAX_COEFFICIENT, MAX_SHAVES = 4_096, 1_000, 1_000_000, 16, 1_000
MAX_TREE_ELEMENTS, MAX_TERMS = 8, 10_000
MAX_EFFORT = 2**31  # operations on short integers, roughly, to check a proof
MAX_NOTE_KEYS = 10_000
MAX_WORK = 2**38  # bit operations, roughly, to follow the orders of a claim
MAX_BITS, MAX_TOTAL_BITS = 2**19, 2**32  # for one number, and for a lattice of them, once scaled to integers

# The fields of each kind. The last one tells the kind, and only `weights` may be left out.
INSTANCES = {"box": ("sizes", "volumes"), "table": ("sizes", "values"), "coverage": ("weights", "sets")}
BOUNDS = {
    "upper-bound": ("rho", "knots"),
    "paced-bound": ("rho", "cap", "tangents", "cuts"),
    "horizon-bound": ("rho", "horizon", "refutations"),
    "all-sizes-bound": ("rho", "directions", "start", "levels"),
    "small-sizes-bound": ("rho", "elements", "worst", "trees"),
}
KINDS: dict[str, tuple[str, ...]] = {**INSTANCES, **BOUNDS}
# The keys of a claim beside `problem` and `ratio`.
PROBLEMS = {
    "clever-greedy": ("phases", "tie_proof"),
    "any-order": (),
    "randomized": ("weights",),
    "run": ("order",),
    "mixture": ("orders",),
}
NUMBER = re.compile(r"[+-]?(?:(\d+) */ *(\d+)|(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE][+-]?(\d+))?)", re.ASCII)
TOO_LARGE = 10**MAX_DIGITS
ZERO, ONE = Fraction(0), Fraction(1)

Point = tuple[Fraction, Fraction]
Block = tuple[int, int]  # so many elements of one group: (group from 0, count)
Mixture = list[tuple[int, list[Block]]]  # orders, each with a whole share in proportion to its probability
Stop = tuple[int, int, int]  # (k, OPT(k), E f(S_k)), with the two values on one scale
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
    verdict = f"Clever-Greedy has ratio at least {show(ratio)} on this instance, {rule}."
    if claim.get("tie_proof") is False:
        with suppress(FalseClaim):
            clever_greedy_run(s, v, phases, tie_proof=True)
            verdict += " The run is in fact tie-proof: false only leaves that unclaimed."
    return verdict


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


def coverage_values(sets: Mapping[Any, Any], weight: Mapping[str, Fraction]) -> tuple[list[int], list[int]]:
    """Each set is a group of one. A choice misses the items whose owners all lie in its complement."""
    if not 1 <= len(sets) <= MAX_SETS:
        raise BadInput(f"sets: need from 1 to {MAX_SETS} sets, not {len(sets)}")
    owners: dict[str, int] = {}
    for bit, members in enumerate(reversed(list(sets.values()))):  # the last set varies fastest
        for member in members:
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


# The ratio of one order, or of a mixture of orders. An order is a list of blocks, each of so many elements of
# one group. A mixture draws each of its orders with a probability, and has ratio max_k OPT(k) / E f(S_k).
# Here the probabilities are scaled to whole shares, and one order is the mixture with a single share.


def require_complete(sizes: list[int], blocks: list[Block], where: str) -> None:
    taken = [0] * len(sizes)
    for place, (group, count) in enumerate(blocks):
        if not 0 <= group < len(sizes):
            raise BadInput(f"{where}[{place}]: the groups are numbered from 1 to {len(sizes)}")
        taken[group] += count
    for group, (count, size) in enumerate(zip(taken, sizes, strict=True), 1):
        if count != size:
            raise FalseClaim(
                f"an order holds each element once, but {where} takes {exact(count)} from group {group}, "
                f"which has {exact(size)}"
            )


def mixture_of(sizes: list[int], claim: Mapping[str, Any]) -> Mixture:
    if claim["problem"] == "run":
        blocks = each(block, claim.get("order"), "claim.order", MAX_BLOCKS)
        require_complete(sizes, blocks, "claim.order")
        return [(1, blocks)]
    drawn, whole = outcomes(claim.get("orders")), 1
    for place, (probability, blocks) in enumerate(drawn):
        require_complete(sizes, blocks, f"claim.orders[{place}].order")
        if probability <= 0:
            raise FalseClaim(f"claim.orders[{place}].probability is not positive")
        if (whole := math.lcm(whole, probability.denominator)).bit_length() > MAX_SHARE_BITS:
            raise BadInput(f"the probabilities' common denominator is past {MAX_SHARE_BITS:,} bits")
    mixture = [(p.numerator * (whole // p.denominator), blocks) for p, blocks in drawn]
    if (total := sum(share for share, _ in mixture)) != whole:
        side, gap = "more" if total > whole else "less", Fraction(abs(total - whole), whole)
        raise FalseClaim(f"the probabilities must add up to exactly 1, but their sum is {exact(gap)} {side}")
    return mixture


def stops_on_lattice(sizes: list[int], f: list[int], mixture: Mixture) -> Iterator[Stop]:
    opt, step, shares = optima(sizes, f), strides(sizes), [share for share, _ in mixture]
    whole, steps = sum(shares), len(mixture) * sum(sizes)
    if steps > MAX_STEPS:
        raise BadInput(f"the orders are past the limit of {MAX_STEPS:,} elements in all")
    if steps * (whole * f[-1]).bit_length() * (1 + whole.bit_length() // 64) > MAX_WORK:
        raise BadInput(f"the values and probabilities are too long for orders of {steps:,} elements in all")
    paths = [accumulate(step[group] for group, count in order for _ in range(count)) for _, order in mixture]
    for k, points in enumerate(zip(*paths, strict=True), 1):
        yield k, whole * opt[k], sum([share * f[x] for share, x in zip(shares, points, strict=True)])


def stops_on_box(s: list[int], volumes: list[Fraction], mixture: Mixture) -> Iterator[Stop]:
    """Visit only the k at which the ratio can first peak: 1, the sizes, and the ends of all orders' blocks.

    A box is the volume of a union, so it is monotone and submodular. It is also affine in each count, and
    hence convex along an exchange between two groups. So some optimum has at most one incomplete group, and
    a complete group makes the earlier ones useless. With s_0 = v_0 = 0, for s_m <= k < s_(m+1) this gives

        OPT(k) = max over i <= m < j of v_i + (k - s_i) (v_j - v_i) / s_j,

    which is convex in k, and at most OPT(k) at k = s_(m+1) too. Within a block f(S_k) is affine. Between two
    stops OPT(k) - r E f(S_k) is therefore convex for every r. Past s_q, OPT is constant and the ratio falls.
    """
    whole, v = sum(share for share, _ in mixture), scaled(volumes, len(s) ** 2)
    ends = sum(end < s[-1] for _, order in mixture for end in accumulate(count for _, count in order))
    bits = (whole * v[-1]).bit_length() + sum(size.bit_length() for size in s)
    words = len(s) * (1 + s[-1].bit_length() // 64) + whole.bit_length() // 64
    if bits > MAX_BITS or (len(s) + len(mixture) + ends) * bits * words > MAX_WORK:
        blocks = sum(len(order) for _, order in mixture)
        raise BadInput(f"the numbers of this box are too long to follow {blocks:,} blocks through it")
    scale = math.prod(s)  # makes every division below exact
    v = [volume * scale for volume in v]

    def bends(share: int, order: list[Block]) -> Iterator[tuple[int, int]]:
        """Each k < s_q at which a block starts, and by how much the slope of share * f(S_k) changes there."""
        counts, k, value, slope = [0] * len(s), 0, 0, 0
        for group, count in order:
            counts[group] += count
            reached = 0
            for a, size, volume in zip(counts, s, v, strict=True):
                if a:
                    reached += a * ((volume - reached) // size)
            gain = (reached - value) // count
            yield k, share * (gain - slope)
            k, value, slope = k + count, reached, gain
            if k >= s[-1]:
                return

    held = [(0, 0), *zip(s, v, strict=True)]
    gains = [[(v_j - v_i) // s_j for s_j, v_j in held[1:]] for _, v_i in held]
    before, value, slope, m = 0, 0, 0, -1
    for k, bend in merge([(k, 0) for k in (1, *s)], *(bends(share, order) for share, order in mixture)):
        if k > before:
            before, value = k, value + slope * (k - before)
            if m != (m := bisect_right(s, k)):
                lines = [(*held[i], max(gains[i][m:], default=0)) for i in range(m + 1)]
            yield k, whole * max([v_i + (k - s_i) * gain for s_i, v_i, gain in lines]), value
        slope += bend


def check_orders(stops: Iterable[Stop], problem: str, ratio: Fraction) -> str:
    """The ratio is the largest at any stop. It is infinite if every first element is worthless."""
    noun = "order" if problem == "run" else "mixture"
    worst, top, bottom = 1, 0, 1
    for k, optimum, value in stops:
        if optimum * bottom > top * value:
            worst, top, bottom = k, optimum, value
    if bottom and Fraction(top, bottom) < ratio:
        missed = shortfall(Fraction(top, bottom), ratio)
        raise FalseClaim(f"the {noun}'s ratio, worst at k = {exact(worst)}, is {missed}")
    actual = exact(Fraction(top, bottom)) if bottom else "infinite"
    given = "order" if problem == "run" else "mixture of orders, by its expected values,"
    return (
        f"This function is monotone and submodular, and the given {given} has ratio at least {show(ratio)} "
        f"on it. The {noun}'s ratio is {actual}, worst at k = {exact(worst)}. Which algorithm gives this "
        f"{noun} is not checked by the referee."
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


# The upper bound on Paced-Greedy. With the target rho, it starts from x = t = 0 and repeats: take the pace
# d = max over k > x of (OPT(k) / rho - t) / (k - x), stop unless d > 0, take an s > x that maximises
# a = OPT(s) - d s, add an optimum of size s greedily, and put x += s and t = OPT(s). The guarantee grows with
# slope (OPT(s) - t) / s, which keeps the pace, and so the target, provided that a >= t in every phase.


def in_cone(a: Fraction, x: Fraction, t: Fraction, g: Fraction, cap: Fraction) -> bool:
    """The convex cone K: x <= t - (1 - cap) a, and p (1 - p) x <= g (t - p a) for every p in [0, 1].

    The slack of the latter is g t (1 - p)^2 - e p (1 - p) + g (t - a) p^2, with e as below.
    """
    e = x - g * (2 * t - a)
    return x <= t - (1 - cap) * a and t >= max(a, ZERO) and (e <= 0 or e**2 <= 4 * g**2 * t * (t - a))


def check_paced_bound(rho: Fraction, cap: Fraction, tangents: list[Fraction], cuts: list[Fraction]) -> str:
    """After a phase, measure sizes in units of 1 / d, so that OPT(k) <= a + k for all k > x.

    The invariant is that the state (a, x, t) lies in K, for g = 1 - 1 / rho. The first phase has a > 0, and
    ends in a combination of (1, 0, 1) and (0, 1, 1), which lie in K if cap >= 0 and g >= 1/4.

    Let the next pace d be attained at k, so rho (t + d (k - x)) <= a + k. Since p = 1 / rho gives
    a + x <= rho t, we have u = 1 - rho d >= 0, and k >= w = (rho t - rho d x - a) / u. (If u = 0, then w = x,
    as for every smaller d.) The next s is at least k, and the next a at least a + (1 - d) w. That is at least
    t, as u (a + (1 - d) w - t) / rho is the slack at p = d. The next state is

        N = (a + (1 - d) w, d (x + w), a + w), plus non-negative multiples of (1, 0, 1) and (0, 1, 1).

    It remains to show that u N lies in K. This is linear in the state, so the generators of a larger,
    polyhedral cone suffice: that of a >= 0, x >= 0, the cap, and p = 1 / rho or one of the `tangents`. And it
    is quadratic in d, so between two `cuts` of rho d it stays in the triangle of its Bezier control points.
    """
    if any(
        max(abs(y.numerator), y.denominator) >= 10**MAX_PACED_DIGITS for y in (rho, cap, *tangents, *cuts)
    ):
        raise BadInput(f"a number is past this kind's limit of {MAX_PACED_DIGITS} digits")
    if 3 * rho < 4 or cap < 0:
        raise FalseClaim("the first phase breaks the invariant, unless rho >= 4/3 and cap >= 0")
    if not all(0 <= p <= 1 for p in tangents):
        raise FalseClaim("a tangent lies outside [0, 1]")
    if not cuts or cuts[0] != 0 or cuts[-1] != 1 or any(low >= high for low, high in pairwise(cuts)):
        raise FalseClaim("the cuts do not increase from 0 to 1")
    g = 1 - 1 / rho
    lines = [(1 - cap, ONE), *((p, p * (1 - p) / g) for p in (1 / rho, *tangents))]  # t >= c + m x, at a = 1
    crossings = {(c1 - c0) / (m0 - m1) for (c0, m0), (c1, m1) in combinations(lines, 2) if m0 != m1}
    corners = [(ONE, x, max(c + m * x for c, m in lines)) for x in sorted({ZERO, *crossings}) if x >= 0]

    def step(a: Fraction, x: Fraction, t: Fraction, cut: Fraction) -> tuple[Fraction, Fraction, Fraction]:
        d, u, uw = cut / rho, 1 - cut, rho * t - cut * x - a
        return u * a + (1 - d) * uw, d * (u * x + uw), u * a + uw

    for state in [*corners, (ZERO, ONE, ONE), (ZERO, ZERO, ONE)]:  # no line is steeper than the cap's
        for low, high in pairwise(cuts):
            first, middle, last = (step(*state, cut) for cut in (low, (low + high) / 2, high))
            control = [2 * y1 - (y0 + y2) / 2 for y0, y1, y2 in zip(first, middle, last, strict=True)]
            if not all(in_cone(a, x, t, g, cap) for a, x, t in (first, control, last)):
                raise FalseClaim(
                    f"the invariant is not shown to survive a phase from (a, x, t) = ({listing(state)}), "
                    f"for rho d between {exact(low)} and {exact(high)}"
                )
    return f"Paced-Greedy, with rho as its target, has ratio at most {show(rho, up=True)} on every instance."


# Upper bounds up to a horizon. Since rho >= 1, we may subtract f(empty), and add worthless elements. Call a
# sequence of distinct elements good if every prefix has rho f(S_k) >= v_k = OPT(k). If the claim is false,
# there is a least n <= horizon with no good sequence of n elements. Then n >= 2, and we scale v_n to 1. Let
# t_k be the best value of a good sequence of k < n elements, and t_n = v_n / rho. All these lie in [0, 1].
#
# The phase (x, s, j) extends the best good sequence of x elements greedily by j elements of an optimum of
# size s. By submodularity the result is worth at least L / s, where L = (s - j) t_x + j v_s. The phase is
# open if rho L >= s v_(x+j), and otherwise blocked.

Phase = tuple[int, int, int]
Condition = tuple[Phase, bool]  # True: the phase is open. False: it is blocked
Form = list[tuple[int, int]]  # (unknown, coefficient), where v_k is number k, and t_k is number n + 1 + k

PHASE = r"\d{1,9},\d{1,9},\d{1,9}"
TERM = rf"-?\d{{1,30}}\*(?:[OBR]{PHASE}|[MDGU]\d{{1,9}}|F)"
LEAF = re.compile(rf"{TERM}(?: {TERM})*+", re.ASCII)
SPLIT = re.compile(rf"split ({PHASE}) (-?\d{{1,9}}) (-?\d{{1,9}})", re.ASCII)


def phase_within(n: int, text: str) -> Phase:
    x, s, j = map(int, text.split(","))
    if not (1 <= j <= s <= n and x + j <= n):
        raise FalseClaim(f"{text} is no phase x,s,j with 1 <= j <= s <= {n} and x + j <= {n}")
    return x, s, j


def fact(name: str, n: int, rho: Fraction) -> tuple[Form, list[Condition]]:
    """A form that is not negative under the conditions, times the denominator q of rho = p / q.

    M: v_(k+1) >= v_k.                     G: rho t_k >= v_k.    O: rho L >= s v_(x+j), if it is open.
    D: v_(k+1) / (k + 1) <= v_k / k.       U: v_k >= t_k.        B: rho L <= s v_(x+j), if it is blocked.
    F: v_n >= rho t_n.
    R: s t_(x+j) >= L, if (x, s, i) is open for all 1 <= i < j. For if (x, s, j) is open too, its sequence is
       good, and so x + j < n. If it is blocked, then L / s < v_(x+j) / rho <= t_(x+j) by G.
    """
    letter, (p, q), t = name[0], rho.as_integer_ratio(), n + 1
    if letter == "F":
        return [(n, q), (t + n, -p)], []
    if letter in "MDGU":
        k = int(name[1:])
        if not 1 <= k <= (n - 1 if letter in "MD" else n):
            raise FalseClaim(f"the fact {name} is about a size outside 1..{n}")
        forms = {
            "M": [(k + 1, q), (k, -q)],
            "D": [(k, q * (k + 1)), (k + 1, -q * k)],
            "G": [(t + k, p), (k, -q)],
            "U": [(k, q), (t + k, -q)],
        }
        return forms[letter], []
    x, s, j = phase = phase_within(n, name[1:])

    def times_l(factor: int) -> Form:
        return [(s, factor * j), (t + x, factor * (s - j) if x else 0)]  # t_0 = 0

    if letter == "O":
        return [*times_l(p), (x + j, -q * s)], [(phase, True)]
    if letter == "B":
        return [*times_l(-p), (x + j, q * s)], [(phase, False)]
    return [*times_l(-q), (t + x + j, q * s)], [((x, s, i), True) for i in range(1, j)]


def check_refutation(n: int, rho: Fraction, steps: list[str]) -> None:
    """Each step shows that some conditions, its needs, cannot all hold. The last step must need nothing.

    A leaf adds up facts with non-negative multipliers, and needs what they need. The sum must be negative
    whenever v_n = 1 and the other unknowns lie in [0, 1]. A split names a phase and, by their distances back,
    two earlier steps. The first serves if the phase is blocked and the second if it is open, so the split
    needs what they need otherwise. Needs travel with a step, so it may serve in many places.
    """
    bits: dict[Condition, int] = {}  # sets of conditions are bit masks
    facts: dict[str, tuple[Form, int]] = {}
    needs: list[int] = []

    def bit(condition: Condition) -> int:
        if len(bits) * len(steps) > 2 * MAX_TOTAL_BITS:
            raise BadInput(f"the refutation of n = {n} names too many phases for its {len(steps):,} steps")
        return bits.setdefault(condition, 1 << len(bits))

    def leaf(words: list[str]) -> int:
        total, needed = [0] * (2 * n + 2), 0
        for multiplier, name in zip(map(int, words[::2]), words[1::2], strict=True):
            if multiplier < 0:
                raise FalseClaim(f"the multiplier of {name} is negative")
            if name not in facts:
                form, conditions = fact(name, n, rho)
                facts[name] = form, sum(map(bit, conditions))
            form, mask = facts[name]
            needed |= mask
            for unknown, coefficient in form:
                total[unknown] += multiplier * coefficient
        if total.pop(n) + sum([c for c in total if c > 0]) >= 0:
            raise FalseClaim("the facts do not add up to a contradiction")
        return needed

    def split(phase: Phase, blocked: int, opened: int) -> int:
        if not (1 <= blocked <= len(needs) and 1 <= opened <= len(needs)):
            raise FalseClaim("a branch of the split is not an earlier step")
        return (needs[-blocked] & ~bit((phase, False))) | (needs[-opened] & ~bit((phase, True)))

    for place, step in enumerate(step.strip(" ") for step in steps):
        try:
            if match := SPLIT.fullmatch(step):
                needs.append(split(phase_within(n, match[1]), int(match[2]), int(match[3])))
            elif LEAF.fullmatch(step):
                needs.append(leaf(step.replace("*", " ").split()))
            else:
                raise BadInput(f"refutations[{n - 2}][{place}] is neither a leaf nor a split: {quote(step)}")
        except FalseClaim as error:
            raise FalseClaim(f"refutations[{n - 2}][{place}], for n = {n}: {error}") from None
    if not needs:
        raise FalseClaim(f"the refutation of n = {n} is empty")
    for ((x, s, j), is_open), mask in bits.items():
        if needs[-1] & mask:
            missing = "blocked" if is_open else "open"
            raise FalseClaim(f"a branch is missing for n = {n}: that in which phase {x},{s},{j} is {missing}")


def check_horizon_bound(rho: Fraction, horizon: int, refutations: list[list[str]]) -> str:
    if not 1 <= horizon <= MAX_HORIZON:
        raise BadInput(f"horizon must be from 1 to {MAX_HORIZON}")
    if rho < 1:
        raise FalseClaim("no order has a ratio below 1")
    if len(refutations) != horizon - 1:
        raise FalseClaim(
            f"the horizon {horizon} needs a refutation of each n from 2 on, so {horizon - 1} and not "
            f"{len(refutations)}"
        )
    for n, steps in enumerate(refutations, 2):
        check_refutation(n, rho, steps)
    return (
        f"Every monotone submodular function has an order with ratio at most {show(rho, up=True)} at all "
        f"k <= {horizon}. Nothing is claimed for larger k."
    )


# The upper bound at all sizes. Since rho > 1, we may subtract f(empty). Write F(k) = OPT(k), where F(k) / k
# does not rise. The phase of size S adds an optimum of that size greedily. If it starts from a value of at
# least t, then by submodularity i steps reach t + (V - t) i / S, where V = F(S). A state (x, t, S, d) says:
#
# S0. Some x steps keep the target, F(k) <= rho f(S_k) for k <= x, and reach at least t.
# S1. 0 <= x < S <= n, d > 0, and 0 <= t <= V - d S.
# S2. F(k) <= V + d (k - S) for all k > x.
# S3. F(k) <= rho (t + (V - t) (k - x) / S) for x < k <= x + S, so the phase of size S keeps the target too.
# S4. If S > 1, then d x <= c1 d S + c2 t + c3 V for some piece (c1, c2, c3) of the level of S. That is the
#     last level whose size N is at most S. It is exact if the next level has the size N + 1.
#
# The first state is (0, 0, 1, F(1)). If F(n) <= rho V, the whole phase keeps the target for good. Any other
# state is shown to have a successor, which is a state with a larger S. That cannot go on for ever.
#
# The texts below take S and V as units. The code counts sizes, slopes, shares, t, and pieces in steps of
# 1 / Q, and the values u, v and l(k) in steps of 1 / Q^2. `up` and `down` round to a multiple of 1 / Q.

Q = 4096
Corner = tuple[int, int]  # (k, v)
Piece = tuple[int, int, int]  # (c1, c2, c3)
BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
TWO_DIGITS = {high + low: i for i, (high, low) in enumerate(product(BASE64, repeat=2))}
SHAVES = re.compile(r"(?:[A-Za-z0-9+/]{8})*+")
STRIP = re.compile(rf"\d{{1,9}}(?: \d{{1,9}}:{SHAVES.pattern})*+", re.ASCII)


class Level(NamedTuple):
    size: int
    pieces: list[Piece]
    strips: list[str]


class Cell(NamedTuple):
    """The states that have x <= X, t >= t0, d0 <= d <= d1, and S = N if the cell is exact, or else S >= N."""

    X: int
    t0: int
    d0: int
    d1: int
    N: int
    exact: bool


def divide_up(top: int, bottom: int) -> int:
    return -(-top // bottom)


def cells_of(level: Level, exact: bool, rho: tuple[int, int], effort: "Effort") -> Iterator[tuple[Cell, str]]:
    """Cells that hold all states of a level, each with its shaves.

    By S1, d > 0, t >= 0 and d + t <= 1. Strips d0 < d <= d1 cut up that triangle, and t0 <= t <= t1 a strip.
    Then x is at most each of these:
    - 1, by S1, and (1 - 1 / rho) / (1 - t1), by S3 at k = 1;
    - rho t1 + (rho - 1) / N, by S3 one element after x, where k <= 1 and so F(k) >= k;
    - the greatest c1 + (c2 t1 + c3) / d, by S4 and as c2 >= 0. This is monotone in d, so d0 and d1 decide.
    """
    (top, bottom), N, d0 = rho, level.size, 0
    for strip in level.strips:
        first, *words = matched(STRIP, strip)[0].split()
        d1, t0 = int(first), 0
        if not d0 < d1 <= Q:
            raise FalseClaim(f"the strips' ends do not increase from 0 to {Q}")
        for end, _, shaves in (word.partition(":") for word in words):
            if not t0 < (t1 := int(end)) <= Q - d0:
                raise FalseClaim(f"in the strip {d1}, the cells' ends do not increase from 0 to {Q - d0}")
            effort.spend(100 + 2 * len(level.pieces))
            X = min(Q, divide_up(top * t1 * N + (top - bottom) * Q, bottom * N))
            if t1 < Q:
                X = min(X, divide_up((top - bottom) * Q * Q, top * (Q - t1)))
            if d0:
                tops = [(c1, c2 * t1 + c3 * Q) for c1, c2, c3 in level.pieces]
                X = min(X, max([c1 + divide_up(c, d0 if c > 0 else d1) for c1, c in tops]))
            if exact:  # x N is whole
                X = divide_up(X * N // Q * Q, N)
            yield Cell(X, t0, d0, d1, N, exact), shaves
            t0 = t1
        if t0 != Q - d0:
            raise FalseClaim(f"a cell is missing: the strip {d1} ends at t = {t0}, and not at {Q - d0}")
        d0 = d1
    if d0 != Q:
        raise FalseClaim(f"a strip is missing: the last one ends at d = {d0}, and not at {Q}")


# An envelope is a broken line that lies on or above F at all sizes k > 1. It starts at the corner (1, 1), and
# goes on from its last corner with the slope w. Where it is upright, its value from the left counts.


def pace(marks: list[Corner], w: int, y: int, u: int, least: int, rho: tuple[int, int]) -> int:
    """The least slope p >= `least` with rho p >= w that puts no mark above the line rho (u + p (k - y)).

    The marks are points (k, v). Those right of y decide p (L1), and the others must then allow it (L2).
    """
    top, bottom = rho
    p = max(least, divide_up(w * bottom, top))
    for k, v in marks:
        if k > y and v * bottom > top * (u + p * (k - y)):
            p = divide_up(v * bottom - top * u, top * (k - y))
    for k, v in marks:
        if k <= y and v * bottom > top * (u + p * (k - y)):
            raise FalseClaim("L2 fails: the pace misses the target just after the phase is left")
    return p


def leave(cell: Cell, j: int) -> tuple[int, int, int, Corner]:
    """Leave the running phase after about the share j. This gives y, u, the overshoot s, and a mark.

    Let y = X + j and u = t0 + j (1 - t0), and let y* be the first size from y on. Stop at x' = min(y*, x + 1)
    and put r = min(y* - y, 1 - j). Then 0 <= r <= s and x <= x' <= y + r, and the share j + r has run. Let p
    be a pace for the envelope's corners and the mark. If p <= 1 - t0, the value has reached t' = u + r p, and

    (A) F(k) <= rho (u + p (k - y)) <= rho (t' + p (k - x')) for all sizes k > x'.

    For k >= 1 the envelope shows this. A smaller k is at least z, so S2 puts it under the segment from the
    mark at z to (1, 1).
    """
    X, t0, d0, _, N, exact = cell
    y = X + j
    if exact:
        steps = divide_up(y * N, Q)
        s, z = divide_up(steps * Q, N) - y, min(Q, (steps + 1) * Q // N)
    else:
        s, z = divide_up(Q, N), min(Q, y)
    return y, t0 * Q + j * (Q - t0), min(s, Q - j), (z, Q * Q - d0 * (Q - z))


def cut(corners: list[Corner], w: int, e: int, l0: int) -> tuple[list[Corner], list[Corner]]:
    """Cut an envelope down to the line l(k) = l0 + e k, where l(1) >= 1. Return the cap and the new corners.

    The cap has the point of l at a, where the envelope first rises above l, the corners that follow, and the
    point of l at b, where it last comes down. If e <= w, the cap is endless: it has no b, and is extended in
    the directions (1, e) and (1, w). Its convex hull holds all that lies under the envelope and strictly
    above l, and all that has a < k <= b. Rounding a down and b up enlarges the cap and the new envelope.
    """
    gaps = [v - l0 - e * k for k, v in corners]
    high = [i for i, gap in enumerate(gaps) if gap > 0]
    if high:
        first = high[0]
        (k0, _), (k1, _) = corners[first - 1], corners[first]
        a = k0 + (k1 - k0) * -gaps[first - 1] // (gaps[first] - gaps[first - 1])
    elif e < w:
        first, a = len(corners), corners[-1][0] + -gaps[-1] // (w - e)
    else:
        raise FalseClaim("its line cuts nothing off")
    left = (a, l0 + e * a)
    if e <= w:
        return [left, *corners[first:]], [*corners[:first], left]
    after = high[-1] + 1
    k0, gap = corners[after - 1][0], gaps[after - 1]
    if after < len(corners):
        b = k0 + divide_up((corners[after][0] - k0) * gap, gap - gaps[after])
    else:
        b = k0 + divide_up(gap, e - w)
    right = (b, l0 + e * b)
    return [left, *corners[first:after], right], [*corners[:first], left, right, *corners[after:]]


def check_cell(
    cell: Cell, shaves: str, pieces_at: Callable[[int], list[Piece]], rho: tuple[int, int], effort: "Effort"
) -> None:
    """Show that every state of the cell has a successor. By S2, the ray of slope d1 is an envelope.

    A shave names a line l(k) = 1 + h + e (k - 1), a share j and a piece. If F stays under l, the envelope may
    be cut down to l. Otherwise let k' maximise F(k) - e k over k >= 1, and v' = F(k'). The point (k', v') is
    above l, so it is in the cap and 1 <= a < k'. With x', t' and p from `leave`, (x', t', k', e) is a state:

    C1. 0 < e <= d0 and p <= 1 - t0, where p >= e. So k' <= n, and `leave` applies, which gives S0. S2 holds
        for k >= 1 by the choice of k', and below that by the old S2.
    C2. y + s <= a, so x' < k'.
    C3. l(b) - p b >= u + s p, with p = e if the cap is endless. So v' - e k' >= v' - p k' >= t'. That
        completes S1, and with (A) it gives S3.
    C4. e (y + s) <= c1 e k + c2 (u + s e) + c3 v at each point (k, v) of the cap, and
    C5. the right side does not fall in an endless cap's directions. So this holds at (k', v'), and by P1 with
        r for s. That gives S4, by P2, as the new phase has more than a N elements.

    The last envelope must allow the exit: with y = X + 1 and u = 1, its pace has p y <= rho - 1 (E).
    Run the whole phase, to x' = x + 1, and let F(n) > rho, so that n > x' by S3. Let d' be the greatest
    (F(k) / rho - 1) / (k - x') over k > x'. Then 0 < d' <= p and d' x' <= rho - 1. Let k' maximise
    F(k) - d' k over k > x'. That maximum is at least rho - d' x' >= 1, as the k that gives d' shows. So
    (x', 1, k', d') has S1, S2 and S3, and piece 0 gives S4.
    """
    if len(shaves) > 8 * MAX_SHAVES:
        raise BadInput(f"it is past the limit of {MAX_SHAVES:,} shaves")
    (X, t0, d0, w, N, _), corners, (top, bottom) = cell, [(Q, Q * Q)], rho
    numbers, visited = [TWO_DIGITS[shaves[i : i + 2]] for i in range(0, len(shaves), 2)], 0
    for place in range(0, len(numbers), 4):
        e, h, j, piece = numbers[place : place + 4]
        try:
            y, u, s, mark = leave(cell, j)
            p, l0, endless = pace([mark, *corners], w, y, u, e, rho), (Q + h - e) * Q, e <= w
            cap, corners = cut(corners, w, e, l0)
            a, b = cap[0][0], cap[-1][0]
            if not (0 < e <= d0 and p <= Q - t0):
                raise FalseClaim("C1 fails: its slope is 0 or too steep, or the running phase is too slow")
            if y + s > a:
                raise FalseClaim("C2 fails: the next phase may be no larger than the order so far")
            if (endless and p != e) or l0 - (p - e) * b < u + s * p:
                raise FalseClaim("C3 fails: the cap is too deep for the next phase to keep the pace")
            if piece >= len(pieces := pieces_at(a * N // Q + 1)):
                raise FalseClaim(f"there is no piece {piece}")
            c1, c2, c3 = pieces[piece]
            needed = e * (y + s) * Q - c2 * (u + s * e)
            if min([c1 * e * k + c3 * v for k, v in cap]) < needed:
                raise FalseClaim("C4 fails: the next state may lie outside the piece")
            if endless and (c1 + c3 < 0 or c1 * e + c3 * w < 0):
                raise FalseClaim("C5 fails: far out, the next state may lie outside the piece")
        except FalseClaim as error:
            raise FalseClaim(f"shave {place // 4}: {error}") from None
        w, visited = min(w, e), visited + len(corners)
    effort.spend(10 * len(numbers) + 4 * visited + 10, top.bit_length() + corners[-1][0].bit_length())
    if pace(corners, w, X + Q, Q * Q, 0, rho) * (X + Q) * bottom > (top - bottom) * Q * Q:
        raise FalseClaim("E fails: after the shaves, the pace is still too high for the exit")


def check_all_sizes_bound(rho: Fraction, start: str, levels: list[Level]) -> str:
    """Every state lies in a cell, and the first has one to itself. `check_cell` relies on three rules:

    P1. Each piece has 0 <= c2 <= 1.
    P2. From level to level, a piece keeps its c1 and c2, which the file gives once, and its c3 does not fall.
    P3. Piece 0 has c1 >= 0, c2 >= rho - 1 and c3 >= 0, so it holds every state with d x <= (rho - 1) t.
    """
    if rho > 2:
        raise BadInput("rho is past this kind's limit of 2")
    if rho <= 1:
        raise FalseClaim("some functions have no order with a ratio of 1 or less")
    sizes = [level.size for level in levels]
    if sizes[:1] != [2] or any(low >= high for low, high in pairwise(sizes)):
        raise FalseClaim("a size is missing: the levels' sizes must increase from 2")
    if not all(0 <= c2 <= Q for _, c2, _ in levels[0].pieces):
        raise FalseClaim("P1 fails: a direction has c2 outside [0, 1]")
    for low, high in pairwise(levels):
        if any(old[2] > new[2] for old, new in zip(low.pieces, high.pieces, strict=True)):
            raise FalseClaim(f"P2 fails: an offset falls at the level {high.size}")
    c1, c2, c3 = levels[0].pieces[0]
    if c1 < 0 or c2 < (rho - 1) * Q or c3 < 0:
        raise FalseClaim("P3 fails: piece 0 must have c1 >= 0, c2 >= rho - 1 and c3 >= 0")

    def pieces_at(size: int) -> list[Piece]:
        return levels[bisect_right(sizes, size) - 1].pieces

    target, effort, cells, shaves = rho.as_integer_ratio(), Effort(), 1, len(start) // 8
    with located("start"):
        first = Cell(X=0, t0=0, d0=Q, d1=Q, N=1, exact=True)
        check_cell(first, matched(SHAVES, start)[0], pieces_at, target, effort)
    for level in levels:
        with located(f"the level {level.size}"):
            for cell, text in cells_of(level, level.size + 1 in sizes, target, effort):
                with located(f"the cell with d1 = {cell.d1} and t0 = {cell.t0}"):
                    check_cell(cell, text, pieces_at, target, effort)
                cells, shaves = cells + 1, shaves + len(text) // 8
    return (
        f"Every monotone submodular function has an order with ratio at most {show(rho, up=True)} at all "
        f"sizes. The proof has {cells:,} cells of states, with {shaves:,} shaves."
    )


# The worst case of a tree of runs, on n elements. A function is monotone and submodular with f({}) >= 0, so
# none of its values is negative. A quantity is a linear expression in these values, with a constant term. A
# tree asks whether one quantity is above another, or which set of k elements is best. Each answer adds facts,
# a > b or a >= b, and leads on to a branch. A leaf is a run, which has an order, or is said to be empty.
#
# A lemma is a sum L, with positive weights, of gains f(S+x) - f(S), of differences f(S+x) + f(S+y) - f(S+x+y)
# - f(S), and of a - b for its premises a >= b or a > b. Where these hold, L >= 0, and L > 0 if one is strict.

Quantity = frozenset[tuple[int, int]]  # (set, coefficient). A set is its place in a table, and CONSTANT is 1
Fact = tuple[int, int, bool]  # (a, b, strict), on the quantities with these numbers
CONSTANT = -1

QUOTIENT, INDEX = rf"\d{{1,{MAX_DIGITS}}}(?:/\d{{1,{MAX_DIGITS}}})?", r"\d{1,9}"
QUANTITY_TERM = re.compile(rf"(-?{QUOTIENT})\*(?:f(\d{{0,9}})|1)", re.ASCII)
LEMMA_TERM = re.compile(rf"(-?{QUOTIENT})\*(m\d{{0,9}}:\d|s\d{{0,9}}:\d\d|{INDEX}>=?{INDEX})", re.ASCII)
COVER = re.compile(rf"{INDEX}(?: {INDEX})*+", re.ASCII)
TREE_STEP = re.compile(rf"{INDEX}>{INDEX}|best \d|empty {INDEX}|run {INDEX}(?: {INDEX}){{0,9}}", re.ASCII)


class Lemmas:
    """A tree's quantities and lemmas, and the facts that a leaf needs in order to use them."""

    def __init__(self, n: int, rho: Fraction, tree: Mapping[str, list[str]], effort: "Effort") -> None:
        self.n, self.rho, self.effort, self.elements = n, rho, effort, "0123456789"[:n]
        self.sets = [[self.place("".join(s)) for s in combinations(self.elements, k)] for k in range(n + 1)]
        written = [terms(QUANTITY_TERM, text) for text in tree["quantities"]]
        coefficients = list({c for quantity in written for c, _ in quantity})
        self.scale, *whole = scaled([ONE, *map(quotient, coefficients)], sum(map(len, written)))
        self.bits = max(c.bit_length() for c in (self.scale, *whole))
        whole_of = dict(zip(coefficients, whole, strict=True))
        self.numbers = {frozenset({(s, self.scale)}): s for s in range(2**n)}  # so f(S) has the number S
        self.listed: list[int] = []  # equal quantities share a number, wherever the file lists them
        for quantity in written:
            total: Counter[int] = Counter()
            for c, s in quantity:
                total[CONSTANT if s is None else self.place(s)] += whole_of[c]
            key = frozenset((s, c) for s, c in total.items() if c)
            self.listed.append(self.numbers.setdefault(key, len(self.numbers)))
        self.quantities: list[Quantity] = list(self.numbers)  # all of them times `scale`
        self.lemmas, self.covers = tree["lemmas"], tree["covers"]
        remember = lru_cache(2**17)
        self.prove, self.cover = remember(self._prove), remember(self._cover)
        self.rename = remember(self._rename)

    def place(self, digits: str) -> int:
        if len(set(digits) & set(self.elements)) != len(digits):
            raise FalseClaim(f"{digits} repeats an element, or has one that is not below {self.n}")
        return sum(1 << (self.n - 1 - int(digit)) for digit in digits)

    def comparison(self, text: str) -> Fact:
        a, b = (numbered(self.listed, x, "quantity") for x in text.replace("=", "").split(">"))
        return a, b, "=" not in text

    def _prove(self, lemma: str, k: int, best: int) -> frozenset[Fact]:
        """The lemma's premises, once it is seen to give rho f({0, ..., k-1}) >= f(best) wherever they hold.

        For that, rho f({0, ..., k-1}) - f(best) - L must have no negative coefficient. For k = 0 the lemma is
        to refute its premises: -L has no negative coefficient, and a premise is strict or L's constant < 0.
        """
        written = terms(LEMMA_TERM, numbered(self.lemmas, lemma, "lemma"))
        unit, *weights = scaled([ONE, *(quotient(weight) for weight, _ in written)], 1)
        if min(weights, default=1) <= 0:
            raise FalseClaim(f"lemma {lemma} has a weight that is not positive")
        (p, q), premises, rest = self.rho.as_integer_ratio(), set(), [0] * (2**self.n + 1)
        bits = self.bits + (p * max([unit, *weights])).bit_length()
        for weight, (_, name) in zip(weights, written, strict=True):
            if name[0] in "ms":
                digits, added = name[1:].split(":")
                s, union = self.place(digits), self.place(digits + added)
                x, y = (self.place(digits + z) for z in (added[0], added[-1]))
                plus, minus = ([x], [s]) if name[0] == "m" else ([x, y], [s, union])
            else:
                premises.add(premise := self.comparison(name))
                plus, minus = [premise[0]], [premise[1]]
            for factor, numbers in (-q * weight, plus), (q * weight, minus):
                for a in numbers:
                    self.effort.spend(10 + len(self.quantities[a]), bits)
                    for s, c in self.quantities[a]:
                        rest[s] += factor * c
        if k:
            rest[self.sets[k][0]] += p * unit * self.scale
            rest[best] -= q * unit * self.scale
            if min(rest) < 0:
                raise FalseClaim(f"lemma {lemma} does not show that a prefix of {k} elements is within rho")
        elif min(rest) < 0 or not (rest[CONSTANT] or any(strict for _, _, strict in premises)):
            raise FalseClaim(f"lemma {lemma} is no contradiction")
        return frozenset((a, b, strict) for a, b, strict in premises if strict or a != b)

    def _cover(self, cover: str, k: int) -> frozenset[Fact]:
        """Premises that give rho f({0, ..., k-1}) >= OPT(k), by a lemma for every set of k elements."""
        size, *lemmas = matched(COVER, numbered(self.covers, cover, "cover"))[0].split()
        if int(size) != k or len(lemmas) != len(self.sets[k]):
            raise FalseClaim(f"cover {cover} does not have one lemma for each set of {k} elements")
        parts = [self.prove(lemma, k, best) for lemma, best in zip(lemmas, self.sets[k], strict=True)]
        premises = frozenset().union(*parts)
        self.effort.spend(len(parts) * (10 + len(premises)) + 100 * len(premises))  # they take room, too
        return premises

    def _rename(self, a: int, order: str) -> int:
        """The number of the quantity with order[i] in place of each element i."""
        self.effort.spend(10 * self.n * len(self.quantities[a]), self.bits)
        key = frozenset((s if s == CONSTANT else renamed_set(s, order), c) for s, c in self.quantities[a])
        if key not in self.numbers:
            raise FalseClaim("once it is renamed, a premise is about a quantity of which nothing is known")
        return self.numbers[key]

    def needs(self, order: str, cover: str, k: int) -> set[Fact]:
        """The order's first k elements are within rho under these facts: g(S) = f(order(S)) is a function."""
        rename = self.rename
        return {(rename(a, order), rename(b, order), strict) for a, b, strict in self.cover(cover, k)}


def renamed_set(s: int, order: str) -> int:
    last = len(order) - 1
    return sum(1 << (last - int(x)) for i, x in enumerate(order) if s >> (last - i) & 1)


class Facts:
    """The facts on the way from the root to the present branch."""

    def __init__(self, effort: "Effort") -> None:
        self.effort = effort
        self.trail: dict[Fact, None] = {}  # in the order in which they were learnt
        self.below: defaultdict[int, list[tuple[int, bool]]] = defaultdict(list)

    def enter(self, kept: int, learnt: Iterable[Fact]) -> None:
        while len(self.trail) > kept:
            (a, _, _), _ = self.trail.popitem()
            self.below[a].pop()
        for fact in learnt:
            if fact not in self.trail:
                self.trail[fact] = None
                self.below[fact[0]].append(fact[1:])

    def require(self, premises: set[Fact] | frozenset[Fact]) -> None:
        """Each premise must be a fact, or follow from a chain of facts with a strict link if it is strict."""
        self.effort.spend(10 + 2 * len(premises))
        for a, b, strict in premises.difference(self.trail):
            queue, seen = [(a, not strict)], {(a, not strict)}  # how far a chain gets, and if that will do
            for top, will_do in queue:
                if top == b and will_do:
                    break
                self.effort.spend(1 + len(self.below[top]))
                links = {(bottom, will_do or link) for bottom, link in self.below[top]} - seen
                seen |= links
                queue += links
            else:
                raise FalseClaim("a lemma has a premise that does not follow from the answers on the way")


def check_tree(lemmas: Lemmas, steps: list[str], worst: list[list[int]]) -> tuple[int, bool]:
    """Count the runs, which all stay within rho, and tell whether `worst` shows that rho is approached.

    Every function has an answer to each question, so it reaches a leaf, and no function reaches an empty one.

    `worst` has two functions, inside and limit, each with a last entry u that multiplies the constants of the
    quantities. Let inside, with u > 0, meet the facts on the way to a run, and let limit, with u >= 0, meet
    them with >= for >. For every t > 0, limit + t inside meets them too, and so does the function that it
    becomes when divided by its u. As t falls to 0, its ratio at any k tends to that of limit.
    """
    n, rho, facts, runs, approached = lemmas.n, lemmas.rho, Facts(lemmas.effort), 0, False
    bits = lemmas.bits + max((x.bit_length() for f in worst for x in f), default=0)
    lemmas.effort.spend(len(worst) * sum(map(len, lemmas.quantities)), bits)
    values = [[sum(c * f[s] for s, c in quantity) for quantity in lemmas.quantities] for f in worst]
    inside, limit = values or [[], []]
    tight = {
        s for k in range(1, n + 1) if worst and (optimum := max(limit[s] for s in lemmas.sets[k]))
        for s in lemmas.sets[k] if rho * limit[s] == optimum
    }  # fmt: skip
    best = [[[(s, other, False) for other in sets] for s in sets] for sets in lemmas.sets]
    waiting: list[tuple[int, list[Fact], bool]] = [(0, [], bool(worst))]  # the branches that are yet to come
    for place, step in enumerate(steps):
        try:
            if not waiting:
                raise FalseClaim("the tree has ended before this step")
            kept, learnt, reached = waiting.pop()
            facts.enter(kept, learnt)
            reached = reached and all(
                (inside[a] > inside[b] if strict else inside[a] >= inside[b]) and limit[a] >= limit[b]
                for a, b, strict in learnt
            )
            word, *names = matched(TREE_STEP, step)[0].split()
            if word == "run":
                order, *covers = names
                if "".join(sorted(order)) != lemmas.elements or len(covers) != n - 1:
                    raise FalseClaim(f"a run needs an order of all {n} elements, and {n - 1} covers")
                for k, cover in enumerate(covers, 1):  # at k = n the prefix is the optimum
                    facts.require(lemmas.needs(order, cover, k))
                runs += 1
                approached |= reached and any(lemmas.place(order[: k + 1]) in tight for k in range(n))
            elif word == "empty":
                facts.require(lemmas.prove(names[0], 0, 0))
            elif word == "best":
                if not 0 < (k := int(names[0])) < n:
                    raise FalseClaim(f"the size of a best set must be above 0 and below {n}")
                lemmas.effort.spend(5 * len(best[k]) ** 2)
                waiting += [(len(facts.trail), answer, reached) for answer in reversed(best[k])]
            else:
                a, b, _ = lemmas.comparison(word)
                waiting += [(len(facts.trail), [answer], reached) for answer in ((b, a, False), (a, b, True))]
        except (FalseClaim, BadInput) as error:
            raise type(error)(f"steps[{place}]: {error}") from None
        if len(waiting) >= len(steps) - place:
            break
    if waiting:
        raise FalseClaim("a branch is missing, so the runs need not cover every function")
    return runs, approached


def worst_functions(worst: list[list[Any]], elements: int) -> tuple[int, list[list[int]]]:
    """The number of elements of `inside` and `limit`, and each one's values and then its u, as integers."""
    if not worst:
        return 0, []
    n = len(worst[0]).bit_length() - 1
    if not 1 <= n <= elements or list(map(len, worst)) != [2**n, 2**n + 1]:
        raise BadInput("worst must be empty, or list 2^n values and then 2^n + 1, for an n that has a tree")
    points = [[*worst[0], 1], worst[1]]
    for place, point in enumerate(points):
        with located(f"worst[{place}]"):
            table_values([1] * n, point[:-1])
    return n, [
        scaled(each(non_negative, point, "worst[1]", len(point)), MAX_POINTS // 32) for point in points
    ]


def check_small_sizes_bound(
    rho: Fraction, elements: int, worst: list[list[Any]], trees: list[dict[str, list[str]]]
) -> str:
    if not 1 <= elements <= MAX_TREE_ELEMENTS:
        raise BadInput(f"elements must be from 1 to {MAX_TREE_ELEMENTS}")
    if rho < 1:
        raise FalseClaim("no order has a ratio below 1")
    if len(trees) != elements:
        raise FalseClaim(f"each n from 1 to {elements} needs one tree, but there are {len(trees)}")
    (worst_n, functions), effort, runs, least = worst_functions(worst, elements), Effort(), 0, False
    for n, tree in enumerate(trees, 1):
        with located(f"trees[{n - 1}], for n = {n}"):
            lemmas = Lemmas(n, rho, tree, effort)
            count, approached = check_tree(lemmas, tree["steps"], functions if n == worst_n else [])
        runs, least = runs + count, least or approached
    if worst and not least:
        raise FalseClaim("the runs stay within rho, but worst does not show that no smaller ratio holds")
    return (
        f"Every monotone submodular function of up to {elements} elements leads to one of this file's "
        f"{runs:,} runs, and has ratio at most {show(rho, up=True)} in each run that it leads to. "
        + ("No smaller ratio holds for all these runs. " if least else "A smaller ratio may hold too. ")
        + "That they are the runs of any given algorithm is not checked by the referee."
    )


# Reading and reporting


class Effort:
    """Counts the operations that a proof takes, so that no file keeps the referee busy without end."""

    def __init__(self) -> None:
        self.left = MAX_EFFORT

    def spend(self, operations: int, bits: int = 0) -> None:
        self.left -= operations * (1 + bits // 512) ** 2
        if self.left < 0:
            raise BadInput(f"checking this proof is past the limit of {MAX_EFFORT:,} operations")


@contextmanager
def located(where: str) -> Iterator[None]:
    try:
        yield
    except (FalseClaim, BadInput) as error:
        raise type(error)(f"{where}: {error}") from None


def matched(pattern: re.Pattern[str], text: str) -> re.Match[str]:
    if match := pattern.fullmatch(text):
        return match
    raise BadInput(f"{quote(text)} is not in the notation of this field")


def terms(pattern: re.Pattern[str], text: str) -> list[tuple[Any, ...]]:
    if text.count(" ") >= MAX_TERMS:
        raise BadInput(f"a sum is past the limit of {MAX_TERMS:,} terms")
    return [matched(pattern, term).groups() for term in text.split()]


def quotient(text: str) -> Fraction:
    top, _, bottom = text.partition("/")
    if not int(bottom or 1):
        raise BadInput(f"{quote(text)} divides by zero")
    return Fraction(int(top), int(bottom or 1))


def numbered(entries: Sequence[T], index: str, what: str) -> T:
    if int(index) >= len(entries):
        raise FalseClaim(f"there is no {what} {index}")
    return entries[int(index)]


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


def listing(entries: Sequence[Any], write: Callable[[Any], str] = exact) -> str:
    if len(entries) <= 8:
        return ", ".join(map(write, entries))
    return f"{', '.join(map(write, entries[:3]))}, ..., {write(entries[-1])} ({len(entries):,} in all)"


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
    x = Fraction(value.replace(" ", "") if isinstance(value, str) else value)
    if max(abs(x.numerator), x.denominator) >= TOO_LARGE:
        raise BadInput(f"{where} is past the limit of {MAX_DIGITS:,} digits")
    return x


def non_negative(value: Any, where: str) -> Fraction:
    if (x := number(value, where)) < 0:
        raise BadInput(f"{where} must not be negative")
    return x


def integer(value: Any, where: str) -> int:
    if isinstance(value, str) and len(value) <= MAX_DIGITS and value.isascii() and value.isdigit():
        return int(value)
    if (x := number(value, where)).denominator != 1:
        raise BadInput(f"{where} must be a whole number")
    return x.numerator


def item(value: Any, where: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise BadInput(f"{where}: names and steps are text or numbers, but this is {quote(value)}")
    return value if isinstance(value, str) else str(integer(value, where))


def texts(value: Any, where: str) -> list[str]:
    """A list of names or steps, of any length."""
    if isinstance(value, list) and set(map(type, value)) <= {str}:
        return value
    return each(item, value, where, MAX_BYTES)


def knot(value: Any, where: str) -> Point:
    if len(pair := each(number, value, where, 2)) != 2:
        raise BadInput(f"{where} must be a pair [q, H]")
    return pair[0], pair[1]


def block(value: Any, where: str) -> Block:
    if len(pair := each(integer, value, where, 2)) != 2 or pair[1] < 1:
        raise BadInput(f"{where} must be a pair [group, count], with a count of at least 1")
    return pair[0] - 1, pair[1]


def record(value: Any, where: str, keys: Sequence[str]) -> dict[str, Any]:
    """An object that has no other keys than these. A missing one has the value None."""
    given = {key.lower(): entry for key, entry in fields(value, where).items()}
    for key in given:
        if key not in keys:
            advice = f"the keys there are {', '.join(keys)}"
            raise BadInput(f"the key {key[:40]!a} is unknown in {where}, and would go unchecked; {advice}")
    return {key: given.get(key) for key in keys}


def levels_of(stated: Mapping[str, Any]) -> list[Level]:
    def coefficients(value: Any, where: str) -> list[int]:
        row = each(integer, value, where, MAX_PIECES)
        if any(abs(c) > MAX_COEFFICIENT * Q for c in row):
            raise BadInput(f"{where}: a number is past the limit of {MAX_COEFFICIENT * Q:,} on either side")
        return row

    def level(value: Any, where: str) -> Level:
        given = record(value, where, ("size", "offsets", "strips"))
        if (size := integer(given["size"], f"{where}.size")) > MAX_LEVEL_SIZE:
            raise BadInput(f"{where}.size is past the limit of {MAX_LEVEL_SIZE:,}")
        if len(offsets := coefficients(given["offsets"], f"{where}.offsets")) != len(directions):
            raise BadInput(f"{where}.offsets must have one number for each of {len(directions)} directions")
        pieces = [(c1, c2, c3) for (c1, c2), c3 in zip(directions, offsets, strict=True)]
        return Level(size, pieces, each(item, given["strips"], f"{where}.strips", Q))

    directions = each(coefficients, stated["directions"], "directions", MAX_PIECES)
    if set(map(len, directions)) != {2}:
        raise BadInput("directions must be a list of one or more pairs [c1, c2]")
    return each(level, stated["levels"], "levels", MAX_LEVELS)


def tree_of(value: Any, where: str) -> dict[str, list[str]]:
    given = record(value, where, ("quantities", "lemmas", "covers", "steps"))
    tree = {key: texts(entry, f"{where}.{key}") for key, entry in given.items()}
    with located(where):  # also those that no leaf uses
        for text in tree["lemmas"]:
            terms(LEMMA_TERM, text)
        for text in tree["covers"]:
            matched(COVER, text)
    return tree


def outcomes(value: Any) -> list[tuple[Fraction, list[Block]]]:
    """The probabilities and the orders under `claim.orders`."""
    drawn, blocks = [], 0
    for place, entry in enumerate(each(mapping, value, "claim.orders", MAX_ORDERS)):
        where = f"claim.orders[{place}]"
        given = record(entry, where, ("probability", "order"))
        order = each(block, given["order"], f"{where}.order", MAX_BLOCKS)
        if (blocks := blocks + len(order)) > MAX_BLOCKS:
            raise BadInput(f"claim.orders is past the limit of {MAX_BLOCKS:,} pairs in all")
        drawn.append((number(given["probability"], f"{where}.probability"), order))
    return drawn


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


def one_of(names: Collection[str], value: Any, where: str) -> str:
    if not isinstance(value, str) or (name := value.strip().lower()) not in names:
        raise BadInput(f"{where} must be one of {', '.join(names)}, but is {quote(value)}")
    return name


# What a reader sees must be what is checked. Anything else in a file has to look like a note.

# These everyday words are fields in their own kind alone. In any other they are judged as the keys of notes.
EVERYDAY = {"directions", "start", "levels", "elements", "worst", "trees"}
FIELDS = {name for names in KINDS.values() for name in names} - EVERYDAY
CLAIM_KEYS = {"problem", "ratio", *(key for keys in PROBLEMS.values() for key in keys)}
READ = {"claim", *FIELDS, *CLAIM_KEYS}
# Words that make any key look like part of a claim or an instance, as in `best_ratio`.
TELLING = {
    "bound", "bounds", "claim", "claimed", "claims", "knots", "opt", "optima", "optimal", "optimum", "phases",
    "proof", "proved", "proven", "ratio", "ratios", "rho", "sets", "sizes", "tight", "verified", "volume",
    "volumes", "weight", "weights",
}  # fmt: skip
REMARKS = {"comment", "comments", "description", "note", "notes", "remark", "remarks"}
# Under these keys, numbers and objects are notes too.
LABELS = REMARKS | {
    "about", "arxiv", "author", "authors", "citation", "command", "created", "date", "digits", "doi", "id",
    "info", "keywords", "label", "license", "meta", "metadata", "name", "page", "provenance", "reference",
    "references", "seed", "source", "study", "tags", "timestamp", "title", "trial", "tries", "url", "version",
    "year",
}  # fmt: skip
# Cyrillic and Greek letters, and the Latin ones that they pass for.
TWINS = str.maketrans(
    "\u0410\u0412\u0421\u0415\u041d\u0406\u0408\u041a\u041c\u041e\u0420\u0405\u0422\u0425\u0430\u0441\u0501"
    "\u0435\u04bb\u0456\u0458\u043e\u0440\u051b\u0455\u051d\u0445\u0443\u0391\u0392\u0395\u0397\u0399\u039a"
    "\u039c\u039d\u039f\u03a1\u03a4\u03a7\u03a5\u0396\u03bf\u03bd\u2010\u2212",
    "ABCEHIJKMOPSTXacdehijopqswxyABEHIKMNOPTXYZov--",
)
BLANKS = re.compile("[\x7f-\x9f\u034f\u115f\u1160\u180b-\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef]")
REORDERING = re.compile("[\u202a-\u202e\u2066-\u2069]")


class Unquoted(str):
    """A JSON number with a point or an exponent, as it was typed."""


def appearance(text: str) -> str:
    """The same for two texts that differ only by invisible characters or by look-alike letters."""
    if text.isascii():
        return text.replace("\x7f", "")
    letters = BLANKS.sub("", unicodedata.normalize("NFKD", text)).translate(TWINS)
    return "".join(letter for letter in letters if unicodedata.category(letter) != "Cf")


def words_of(key: str) -> list[str]:
    return [word.lower() for word in re.findall("[A-Z]+(?![a-z])|[A-Z]?[a-z]+", appearance(key[:200]))]


def nearest(key: str, names: Iterable[str], likeness: float) -> str | None:
    """The name that a key resembles, or that is one of its words."""
    words, spelt = words_of(key), {name.replace("_", ""): name for name in names}
    close = difflib.get_close_matches("".join(words), spelt, 1, likeness)
    return next((spelt[name] for name in close or (*words, *(w + "s" for w in words)) if name in spelt), None)


def looks_checked(key: str, names: Collection[str]) -> bool:
    words = words_of(key)
    if "".join(words) in LABELS or any(word in REMARKS for word in words):
        return False
    resembles = difflib.get_close_matches("".join(words), [name.replace("_", "") for name in names], 1, 0.8)
    return bool(resembles) or any(word in TELLING for word in words)


def looks_like_data(key: str, value: Any) -> bool:
    """Numbers, truth values and named lists do, unless the key is that of a note."""
    if value is None or "".join(words_of(key)) in LABELS:
        return False
    if isinstance(value, Mapping):
        return any(looks_like_data(str(k), [v] if isinstance(v, list) else v) for k, v in value.items())
    if isinstance(value, list | tuple):
        return any(isinstance(entry, list | tuple) or looks_like_data("", entry) for entry in value)
    return not isinstance(value, str) or bool(NUMBER.fullmatch(appearance(value).strip()))


def unread(key: str, where: str, names: Iterable[str], otherwise: str) -> BadInput:
    if (meant := nearest(key, sorted(names), 0.65)) is None:
        advice = otherwise
    elif meant in CLAIM_KEYS - FIELDS and where != "claim":
        advice = f'"{meant}" belongs inside "claim"' + (f", or else {otherwise}" if where else "")
    else:
        advice = f'did you mean "{meant}"' + ("?" if where in ("", "claim") else " at the top level?")
    place = f"in {where}" if where else "at the top level"
    return BadInput(f"the key {key[:40]!a} is unknown {place}, and would go unchecked; {advice}")


def inner_keys(value: Any) -> list[str]:
    level, keys = [value], []
    for _ in range(MAX_DEPTH + 1):
        objects = [node for node in level if isinstance(node, Mapping)]
        keys += [str(key) for node in objects for key, entry in node.items() if entry is not None]
        lists = [node for node in level if isinstance(node, list | tuple)]
        if not objects and not lists:
            return keys
        level = [entry for node in (*lists, *(node.values() for node in objects)) for entry in node]
    raise BadInput(f"the JSON is nested deeper than {MAX_DEPTH} levels")


def require_notes(notes: Mapping[str, Any], own: Collection[str] = ()) -> None:
    """Refuse fields that are not read, if they or any key inside them could be taken for one that is.

    `own` has the fields of the document's kind.
    """
    if len(inner_keys(notes)) > MAX_NOTE_KEYS:
        raise BadInput(f"the fields that are not read are past the limit of {MAX_NOTE_KEYS:,} keys")
    read = {*READ, *own}
    names, in_words = {"format", "kind", *read}, 'say it in words, under "note"'
    for key, value in notes.items():
        if looks_checked(key, {"algorithm", "elements", "groups", "items", *names}):
            raise unread(key, "", names, in_words)
        for inner in inner_keys(value):
            if looks_checked(inner, read):
                raise unread(inner, ascii(key[:40]), read, in_words)
        if looks_like_data(key, value):
            raise unread(key, "", names, 'if it is only a record, move it into "provenance"')


def fields(value: Any, where: str) -> dict[str, Any]:
    """An object's fields. Their names match in any letter case, and a null is a missing field."""
    pairs = [(item(key, where).strip(), entry) for key, entry in mapping(value, where).items()]
    unique((key.lower(), entry) for key, entry in pairs)
    known = {"format", "kind", *READ, *EVERYDAY}
    return {key.lower() if key.lower() in known else key: entry for key, entry in pairs if entry is not None}


def claim_of(value: Any) -> dict[str, Any]:
    given = fields(value, "claim")
    for key in given:
        if key in FIELDS - CLAIM_KEYS:
            raise BadInput(f'the key {quote(key)} in claim is not read; it belongs beside "claim"')
        if key not in CLAIM_KEYS:
            raise unread(key, "claim", CLAIM_KEYS, 'a note belongs beside "claim"')
    problem = given["problem"] = one_of(PROBLEMS, given.get("problem"), "claim.problem")
    keys = ("problem", "ratio", *PROBLEMS[problem])
    for key in given:
        if key not in keys:
            owner = next(name for name, further in PROBLEMS.items() if key in further)
            beside = ', and the weights of items belong beside "claim"' if key in FIELDS else ""
            raise BadInput(
                f"claim: the key {quote(key)} is unknown for {problem}, and would go unchecked; it goes with "
                f"the problem {owner}{beside}"
            )
    return {key: given[key] for key in keys if key in given}


def confusion(sets: Mapping[Any, list[str]]) -> str | None:
    """Tell of two names that differ here, although a reader would take them for one."""
    items = set().union(*sets.values())
    for what, names in ("sets", set(map(str, sets))), ("items", items):
        seen: dict[str, str] = {}
        for name in sorted(name for name in names if not name.isascii() or "\x7f" in name):
            look = appearance(name)
            if (other := look if look != name and look in names else seen.setdefault(look, name)) != name:
                return f"the {what} {other[:40]!a} and {name[:40]!a} look alike, but differ; rename one"
    unquoted = {name for members in sets.values() for name in members if type(name) is Unquoted}
    spellings: dict[decimal.Decimal, str] = {}
    for name in sorted(unquoted) + sorted(items - unquoted) if unquoted else ():
        with suppress(decimal.InvalidOperation, TypeError):
            amount = decimal.Decimal(name)
            other = spellings.setdefault(amount, name) if name in unquoted else spellings.get(amount, name)
            if other != name:
                return f"the items {other[:40]} and {name[:40]!a} are one number, but two names; quote them"
    return None


def coverage_of(given: Mapping[str, Any]) -> dict[str, Any]:
    sets = {name: texts(x, f"sets[{quote(name)}]") for name, x in mapping(given["sets"], "sets").items()}
    pairs = mapping(given.get("weights", {}), "weights").items()
    weights = unique((item(key, "weights"), weight) for key, weight in pairs)
    items = set().union(*sets.values()) if weights else set()
    for key in weights:
        if key not in items:
            if key in sets:
                advice = "; that is a set's name, and only items have weights"
            else:
                plain = appearance(key).strip().casefold()
                like = [name for name in items if appearance(name).strip().casefold() == plain]
                like = like or difflib.get_close_matches(key[:40], sorted(items)[:1000], 1, 0.75)
                advice = f"; did you mean {min(like)[:40]!a}?" if like else "; remove it, or add it to a set"
            raise BadInput(f"weights: no set has the item {key[:40]!a}{advice}")
    if "claim" in given and (doubt := confusion(sets)):
        raise BadInput(doubt)
    return {"weights": weights, "sets": sets}


def statement(document: Any) -> dict[str, Any]:
    """The part of a document that is checked: its kind, that kind's fields, and its claim, if any.

    A document that holds anything else which a reader could take for such a part is refused.
    """
    given = fields(document, "the document")
    if (version := integer(given.get("format", 1), "format")) != 1:
        advice = "is newer than this release: upgrade clevergreedy" if version > 1 else "does not exist"
        raise BadInput(f"format {show(version)} {advice}")
    told = [kind for kind, names in KINDS.items() if names[-1] in given]
    told = [kind for kind in told if KINDS[kind][-1] not in EVERYDAY] or told
    own = KINDS.get(str(given.get("kind", told[0] if told else "")).strip().lower(), ())
    notes = {key: x for key, x in given.items() if key not in {"format", "kind", "claim", *FIELDS, *own}}
    require_notes(notes, own)
    if "kind" not in given and len(told) != 1:
        telltales = ", ".join(f'"{names[-1]}"' for names in KINDS.values())
        raise BadInput(f"without a kind, exactly one of the fields {telltales} must be present")
    kind = one_of(KINDS, given["kind"], "the kind") if "kind" in given else told[0]
    for key in given:
        if key in FIELDS and key not in KINDS[kind]:
            homes = [f'the kind "{other}"' for other, names in KINDS.items() if key in names]
            if key in CLAIM_KEYS:
                homes.append('"claim"')
            instead = '; an instance claims a "ratio", inside "claim"' if key == "rho" else ""
            raise BadInput(
                f'the kind "{kind}" has no field "{key}", so it would go unchecked'
                + (instead or f"; it belongs in {' or '.join(homes)}")
            )
    for name in KINDS[kind]:
        if name not in given and name != "weights":
            raise BadInput(f'the kind "{kind}" needs the field "{name}"')
    stated = coverage_of(given) if kind == "coverage" else {name: given[name] for name in KINDS[kind]}
    if "claim" in given:
        if kind in BOUNDS:
            raise BadInput("an upper bound claims its rho, so a separate claim cannot be judged")
        stated["claim"] = claim_of(given["claim"])
    return {"kind": kind, **stated}


def require_plain(text: str) -> None:
    if not text.isascii() and (mark := REORDERING.search(text)):
        line = text.count("\n", 0, mark.start()) + 1
        raise BadInput(
            f"line {line}: the invisible character {mark[0]!a} reorders the text on a screen; remove it, or "
            "write it as that escape"
        )


def decoded(data: bytes) -> str:
    """Bytes that are no Unicode are Windows-1252. Mostly sound UTF-8 stays UTF-8 around them."""
    with suppress(UnicodeDecodeError):
        return data.decode(json.detect_encoding(data))
    stray, mixed = "[\udc80-\udcff]", data.decode("utf-8", "surrogateescape")
    if len(re.findall("[^\0-\x7f]", mixed)) < 2 * len(re.findall(stray, mixed)):
        return data.decode("cp1252")
    return re.sub(stray, lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252"), mixed)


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
        text = re.sub(r"\r\n?", "\n", decoded(data))
        require_plain(text)
        tree = json.loads(
            text, parse_int=str, parse_float=Unquoted, parse_constant=refuse, object_pairs_hook=unique
        )
    except UnicodeDecodeError:
        raise BadInput("the file is not text in UTF-8, UTF-16, UTF-32 or cp1252") from None
    except json.JSONDecodeError as error:
        raise BadInput(f"broken JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise too_deep from None
    document = fields(tree, "the document")
    level: list[Any] = [tree]
    for _ in range(MAX_DEPTH):
        children = (x for node in level for x in (node.values() if isinstance(node, dict) else node))
        level = [x for x in children if isinstance(x, dict | list)]
    if level:
        raise too_deep
    return document


def check_bound(kind: str, stated: Mapping[str, Any]) -> str:
    rho = number(stated["rho"], "rho")
    if kind == "upper-bound":
        return check_upper_bound(rho, each(knot, stated["knots"], "knots", MAX_KNOTS))
    if kind == "paced-bound":
        tangents = each(number, stated["tangents"], "tangents", MAX_TANGENTS)
        cuts = each(number, stated["cuts"], "cuts", MAX_CUTS)
        return check_paced_bound(rho, number(stated["cap"], "cap"), tangents, cuts)
    if kind == "all-sizes-bound":
        return check_all_sizes_bound(rho, item(stated["start"], "start"), levels_of(stated))
    if kind == "small-sizes-bound":
        worst = each(lambda x, where: each(item, x, where, MAX_POINTS), stated["worst"], "worst", 2)
        trees = each(tree_of, stated["trees"], "trees", MAX_TREE_ELEMENTS)
        return check_small_sizes_bound(rho, integer(stated["elements"], "elements"), worst, trees)
    refutations = each(texts, stated["refutations"], "refutations", MAX_HORIZON)
    return check_horizon_bound(rho, integer(stated["horizon"], "horizon"), refutations)


def check_lattice(sizes: list[int], f: list[int], claim: Mapping[str, Any], ratio: Fraction) -> str:
    if claim["problem"] in ("run", "mixture"):
        return check_orders(stops_on_lattice(sizes, f, mixture_of(sizes, claim)), claim["problem"], ratio)
    if claim["problem"] == "any-order":
        return check_any_order(sizes, f, ratio)
    return check_randomized(sizes, f, claim.get("weights"), ratio)


def check_box(sizes: list[int], volumes: list[Fraction], claim: Mapping[str, Any], ratio: Fraction) -> str:
    if len(volumes) != len(sizes):
        raise BadInput(f"there are {len(sizes)} sizes but {len(volumes)} volumes")
    if sizes != sorted(sizes) or volumes != sorted(volumes) or volumes[0] <= 0:
        raise BadInput("the sizes and the volumes of a box must be positive and non-decreasing")
    if claim["problem"] == "clever-greedy":
        verdict = check_clever_greedy(sizes, volumes, claim, ratio)
    elif claim["problem"] in ("run", "mixture"):
        stops = stops_on_box(sizes, volumes, mixture_of(sizes, claim))
        verdict = check_orders(stops, claim["problem"], ratio)
    else:
        verdict = check_lattice(sizes, box_values(sizes, volumes), claim, ratio)
    return f"{verdict} The instance is the box with sizes {listing(sizes)} and volumes {listing(volumes)}."


def check_table(sizes: list[int], values: Any, claim: Mapping[str, Any], ratio: Fraction) -> str:
    verdict = check_lattice(sizes, table_values(sizes, values), claim, ratio)
    shown = listing(values, lambda value: exact(number(value, "values")))
    return f"{verdict} The instance is the table with sizes {listing(sizes)} and values {shown}."


def check_coverage(stated: Mapping[str, Any], claim: Mapping[str, Any], ratio: Fraction) -> str:
    sets, names = stated["sets"], [str(name) for name in stated["sets"]]
    weight = {key: non_negative(w, f"weights[{quote(key)}]") for key, w in stated["weights"].items()}
    sizes, f = coverage_values(sets, weight)
    verdict = check_lattice(sizes, f, claim, ratio)
    items = set().union(*sets.values())
    unweighted = len(items) - len(weight)
    total = sum(weight.values()) + unweighted
    verdict += (
        f" The instance is a coverage function: the sets {listing(names, quote)} cover {len(items):,} "
        f"{'item' if len(items) == 1 else 'items'}, of total weight {exact(total)}."
    )
    if weight and unweighted:
        verdict += f" Those without a stated weight count 1: {listing(sorted(items - weight.keys()), quote)}."
    if claim["problem"] == "run":
        taken = [names[group] for group, _ in mixture_of(sizes, claim)[0][1]]
        verdict += f" The order is {listing(taken, quote)}."
    if claim["problem"] == "mixture":
        verdict += " The orders number the sets from 1, as they are listed here."
    return verdict


def check(document: Mapping[str, Any]) -> str:
    """Say what was verified, and of which instance, or raise BadInput or FalseClaim."""
    stated = statement(document)
    kind, claim = stated["kind"], stated.get("claim")
    if kind in BOUNDS:
        return check_bound(kind, stated)
    if claim is None:
        raise BadInput("there is no claim to check")
    ratio = non_negative(claim.get("ratio"), "claim.ratio")
    if claim["problem"] == "clever-greedy" and kind != "box":
        raise BadInput(f"a clever-greedy claim can be judged on a box only, not on a {kind} instance")
    if kind == "coverage":
        return check_coverage(stated, claim, ratio)
    if min(sizes := each(integer, stated["sizes"], "sizes", MAX_GROUPS), default=0) < 1:
        raise BadInput("sizes: need at least one group, and at least one element in each")
    if kind == "table":
        return check_table(sizes, stated["values"], claim, ratio)
    return check_box(sizes, each(number, stated["volumes"], "volumes", MAX_GROUPS), claim, ratio)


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
