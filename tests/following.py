"""The proof in docs/all-sizes.md, acted out on one curve of optima in rationals.

It checks no condition of the certificate. It asserts what the proof concludes from them: that each envelope
holds, that each state meets S0 to S4, and that the plan keeps the target.
"""

import math
from base64 import b64decode
from collections import Counter
from fractions import Fraction
from itertools import pairwise

Q = 4096


def up(number):
    return Fraction(math.ceil(number * Q), Q)


def down(number):
    return Fraction(math.floor(number * Q), Q)


def shaves_of(text):
    digits = b64decode(text).hex()
    numbers = [int(digits[i : i + 3], 16) for i in range(0, len(digits), 3)]
    return [tuple(Fraction(number, Q) for number in numbers[i : i + 3]) for i in range(0, len(numbers), 4)]


class Follower:
    """`seen` counts the kinds of step that its curves have taken."""

    def __init__(self, bound):
        self.bound, self.rho, self.seen = bound, bound.rho, Counter()

    def plan(self, curve):
        """The phases (size, steps) for `curve[k] = OPT(k)`, from `k = 0`."""
        state, plan = (0, Fraction(0), 1, Fraction(curve[1])), []
        while curve[-1] > self.rho * curve[state[2]]:
            following = self.successor(curve, *state)
            assert following[2] > state[2]
            plan.append((state[2], following[0] - state[0]))
            assert 0 <= plan[-1][1] <= state[2]
            self.check_state(curve, plan, *following)
            state = following
        plan.append((state[2], state[2]))
        assert ratio(curve, plan) <= self.rho
        return plan

    def level(self, size):
        levels = self.bound.levels
        index = max(i for i, level in enumerate(levels) if level.size <= size)
        pairs = zip(self.bound.directions, levels[index].offsets, strict=True)
        pieces = [(Fraction(c1, Q), Fraction(c2, Q), Fraction(c3, Q)) for (c1, c2), c3 in pairs]
        return levels[index], any(level.size == levels[index].size + 1 for level in levels), pieces

    def check_state(self, curve, plan, x, t, size, d):
        rho, value, values = self.rho, curve[size], guarantee(curve, plan)
        assert values[x] >= t
        assert all(at(curve, k) <= rho * values[k] for k in range(x + 1))
        assert 0 <= x < size < len(curve)
        assert 0 <= t <= value - d * size < value
        assert all(curve[k] <= value + d * (k - size) for k in range(x + 1, len(curve)))
        assert all(at(curve, x + i) <= rho * (t + (value - t) * i / size) for i in range(1, size + 1))
        assert any(d * x <= c1 * d * size + c2 * t + c3 * value for c1, c2, c3 in self.level(size)[2])

    def cell(self, size, d, t):
        """`N`, whether it is exact, `X`, `t0`, `d0`, `d1` and the shaves."""
        if size == 1:
            return 1, True, 0, 0, 1, 1, self.bound.start
        level, exact, pieces = self.level(size)
        ends = [0, *(Fraction(int(strip.partition(" ")[0]), Q) for strip in level.strips)]
        strip = next(i for i, end in enumerate(ends[1:]) if d <= end)
        cells = [word.split(":") for word in level.strips[strip].split()[1:]]
        tops = [0, *(Fraction(int(top), Q) for top, _ in cells)]
        cell = next(i for i, top in enumerate(tops[1:]) if t <= top)
        (d0, d1), (t0, t1), rho = ends[strip : strip + 2], tops[cell : cell + 2], self.rho
        bounds = [1, rho * t1 + (rho - 1) / level.size]
        if t1 < 1:
            bounds.append((1 - 1 / rho) / (1 - t1))
        if d0:
            bounds.append(max(c1 + (c2 * t1 + c3) / end for c1, c2, c3 in pieces for end in (d0, d1)))
        most = up(min(bounds))
        if exact:
            most = up(Fraction(math.floor(most * level.size), level.size))
        return level.size, exact, most, t0, d0, d1, cells[cell][1]

    def successor(self, curve, x, t, size, d):
        rho, value = self.rho, Fraction(curve[size])
        least, exact, most, t0, d0, d1, text = self.cell(size, d * size / value, t / value)
        assert Fraction(x, size) <= most
        corners, last = [(Fraction(1), Fraction(1))], d1
        points = [(Fraction(k, size), curve[k] / value) for k in range(size, len(curve))]
        for e, h, j in shaves_of(text):
            k, v = max(points, key=lambda point: point[1] - e * point[0])
            if v > 1 + h + e * (k - 1):
                y, u = most + j, t0 + j * (1 - t0)
                z = min(1, down(Fraction(math.ceil(y * least) + 1, least)) if exact else y)
                marks = [*corners, (z, 1 - d0 * (1 - z))]
                p = up(max(e, last / rho, *((v / rho - u) / (k - y) for k, v in marks if k > y)))
                held = min(math.ceil(y * size), x + size)
                past = min(Fraction(math.ceil(y * size), size) - y, 1 - j)
                self.seen["exact" if exact else "wide", "endless" if e <= last else "bounded"] += 1
                return held, (u + past * p) * value, int(k * size), e * value / size
            corners, last = shaved(corners, last, e, 1 + h - e)
            assert all(v <= height(corners, last, k) for k, v in points[1:])
        self.seen["exact" if exact else "wide", "exit"] += 1
        later = range(x + size + 1, len(curve))
        pace = max((curve[k] / rho - value) / (k - x - size) for k in later)
        return x + size, value, max(later, key=lambda k: curve[k] - pace * k), pace


def shaved(corners, last, e, base):
    ray = [*corners, (corners[-1][0] + 1, corners[-1][1] + last)]
    over = [v - base - e * k for k, v in ray]
    high = [i for i in range(len(corners)) if over[i] > 0] or [len(corners)]

    def meeting(i, rounded):
        k = rounded(ray[i][0] + (ray[i + 1][0] - ray[i][0]) * over[i] / (over[i] - over[i + 1]))
        return k, base + e * k

    kept = [*corners[: high[0]], meeting(high[0] - 1, down)]
    return (kept, e) if e <= last else ([*kept, meeting(high[-1], up), *corners[high[-1] + 1 :]], last)


def height(corners, last, k):
    for (left, low), (right, high) in pairwise(corners):
        if k <= right:
            return low + (high - low) * (k - left) / (right - left)
    return corners[-1][1] + last * (k - corners[-1][0])


def at(values, k):
    return values[min(k, len(values) - 1)]


def guarantee(curve, plan):
    values = [Fraction(0)]
    for size, steps in plan:
        start = values[-1]
        values += [start + (curve[size] - start) * Fraction(i, size) for i in range(1, steps + 1)]
    return values


def ratio(curve, plan):
    values = guarantee(curve, plan)
    return max(curve[k] / at(values, k) for k in range(1, len(curve)))
