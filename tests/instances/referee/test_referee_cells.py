"""One cell of an `all-sizes-bound`: the referee's whole numbers against docs/all-sizes.md in fractions."""

import random
import re
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor

import pytest

from clevergreedy.instances import referee

Q = 4096
DIGITS = {number: pair for pair, number in referee.TWO_DIGITS.items()}


def down(x):
    return Fraction(floor(x * Q), Q)


def up(x):
    return Fraction(ceil(x * Q), Q)


def in_units(*numbers):
    return [Fraction(number, Q) for number in numbers]


def pace(marks, w, y, u, least, rho):
    """The pace, or None if L2 fails."""
    p = up(max(least, w / rho, *((v / rho - u) / (k - y) for k, v in marks if k > y)))
    return p if all(v <= rho * (u + p * (k - y)) for k, v in marks) else None


def meeting(point, onward, line):
    """The size at which the straight line through two points meets `line`."""
    (k0, v0), (k1, v1) = point, onward
    return k0 + (k1 - k0) * (line(k0) - v0) / (v1 - v0 - line(k1) + line(k0))


def by_the_page(cell, shaves, pieces_at, rho):
    """The first condition that fails, or None."""
    (X, t0, d0, w), N, corners = in_units(*cell[:4]), cell.N, [(Fraction(1), Fraction(1))]
    for *numbers, piece in shaves:
        e, h, j = in_units(*numbers)
        y, u, endless = X + j, t0 + j * (1 - t0), e <= w
        s, z = min(1 - j, up(Fraction(1, N))), min(1, y)
        if cell.exact:
            steps = Fraction(ceil(y * N))
            s, z = min(1 - j, up(steps / N) - y), min(1, down((steps + 1) / N))
        if (p := pace([*corners, (z, 1 - d0 * (1 - z))], w, y, u, e, rho)) is None:
            return "L2"

        def line(k, e=e, h=h):
            return 1 + h + e * (k - 1)

        high = [i for i, (k, v) in enumerate(corners) if v > line(k)]
        if not high and e >= w:
            return "nothing"
        edges = list(pairwise([*corners, (corners[-1][0] + 1, corners[-1][1] + w)]))
        first = high[0] if high else len(corners)
        a = down(meeting(*edges[first - 1], line))
        if endless:
            b, cap = 0, [(a, line(a)), *corners[first:]]
            corners = [*corners[:first], cap[0]]
        else:
            b = up(meeting(*edges[high[-1]], line))
            cap = [(a, line(a)), *corners[first : high[-1] + 1], (b, line(b))]
            corners = [*corners[:first], cap[0], cap[-1], *corners[high[-1] + 1 :]]
        c1, c2, c3 = in_units(*pieces_at(floor(a * N) + 1)[piece])
        conditions = {
            "C1": 0 < e <= d0 and p <= 1 - t0,
            "C2": y + s <= a,
            "C3": line(b) - p * b >= u + s * p and (p == e or not endless),
            "C4": all(e * (y + s) <= c1 * e * k + c2 * (u + s * e) + c3 * v for k, v in cap),
            "C5": not endless or (c1 + c3 >= 0 and c1 * e + c3 * w >= 0),
        }
        for name, holds in conditions.items():
            if not holds:
                return name
        w = e if endless else w
    if (p := pace(corners, w, X + 1, 1, 0, rho)) is None:
        return "L2"
    return None if p * (X + 1) <= rho - 1 else "E"


def by_the_referee(cell, shaves, pieces_at, rho):
    text = "".join(DIGITS[number] for shave in shaves for number in shave)
    try:
        referee.check_cell(cell, text, pieces_at, rho.as_integer_ratio(), referee.Effort())
    except referee.FalseClaim as error:
        return re.search(r"\b(L2|C\d|E|nothing)\b", str(error))[0]
    return None


def edge_of(verdict, low, high):
    """Two neighbours between which the verdict changes, if it differs at the two ends."""
    first = verdict(low)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if verdict(middle) == first else (low, middle)
    return low, high


def compare_on_a_random_cell(rng, seen):
    """Grow a list of valid shaves, and compare the two on both sides of each change in a verdict."""
    rho, d0 = Fraction(rng.randint(125, 150), 100), rng.randint(Q // 3, Q - 200)
    t0, N = rng.randint(0, Q - d0), rng.choice([1, 2, 3, 7, 20, 64])
    exact = N == 1 or rng.random() < 0.5
    cell = referee.Cell(rng.randint(0, Q // 3), t0, d0, d0 + rng.randint(0, 200), N, exact)
    shaves, pieces = [], []

    def judged(judge, numbers):
        *shave, c1, c2, c3 = numbers
        known = [*pieces, (c1, c2, c3)]

        def pieces_at(size):
            return [(c1, c2, c3 + min(size, 300)) for c1, c2, c3 in known]

        return judge(cell, [*shaves, (*shave, len(pieces))], pieces_at, rho)

    for _ in range(12):
        numbers = [rng.randint(d0 // 3, d0), *(rng.randrange(Q) for _ in "hj")]
        numbers += [rng.randint(-Q // 2, Q // 4), rng.randint(0, Q // 2), rng.randint(Q // 4, Q)]
        if rng.random() < 0.3:  # for such a piece, the top of a cap is its worst point
            numbers[3], numbers[5] = rng.randint(Q // 2, Q), rng.randint(-Q // 2, 0)
        for place in rng.sample(range(6), 2):

            def changed(x, place=place, numbers=numbers):
                return [*numbers[:place], x, *numbers[place + 1 :]]

            low = -Q if place in (3, 5) else 0
            ends = sorted([numbers[place], rng.choice([low, Q - 1])])
            for x in edge_of(lambda x: judged(by_the_referee, changed(x)), *ends):
                seen[verdict := judged(by_the_page, changed(x))] += 1
                assert judged(by_the_referee, changed(x)) == verdict
        if judged(by_the_referee, numbers) in (None, "E"):
            shaves.append((*numbers[:3], len(pieces)))
            pieces.append(tuple(numbers[3:]))


@pytest.mark.parametrize("cells", [10, pytest.param(150, marks=pytest.mark.slow)])
def test_both_agree_at_the_very_edge_of_each_condition(cells):
    rng, seen = random.Random(cells), Counter()
    for _ in range(cells):
        compare_on_a_random_cell(rng, seen)
    assert seen.keys() == {None, "L2", "nothing", "C1", "C2", "C3", "C4", "C5", "E"}


@pytest.mark.parametrize("direction", [(-Q // 2, Q // 2), (0, Q), (Q // 2, Q), (3 * Q, 0)])
@pytest.mark.parametrize("count", [2, 3], ids=["endless", "bounded"])
def test_the_least_offset_that_a_cap_allows(direction, count):
    cell = referee.Cell(179, 0, 4029, 4096, 16, False)
    *shaves, last = [(3068, 611, 673, 0), (2344, 2069, 2854, 0), (2838, 391, 673, 0)][:count]
    shaves.append((*last[:3], 1))

    def judged(judge, c3):
        return judge(cell, shaves, lambda _: [(0, 0, 9 * Q), (*direction, c3)], Fraction("1.345"))

    low, high = edge_of(lambda c3: judged(by_the_page, c3) in ("C4", "C5"), -9 * Q, 9 * Q)
    assert judged(by_the_referee, low) in ("C4", "C5")
    assert judged(by_the_referee, high) in (None, "E")


def test_a_cap_that_ends_on_the_ray_is_rounded_outward():
    cap, _ = referee.cut([(Q, Q * Q), (Q + 2, Q * Q + 11)], 1, 3, Q * Q - 3 * Q)
    assert cap == [(Q, Q * Q), (Q + 2, Q * Q + 11), (Q + 5, Q * Q + 15)]


def test_the_digits_are_those_of_base64():
    assert [DIGITS[x] for x in (0, 26, 52, 62, 64, 4095)] == ["AA", "Aa", "A0", "A+", "BA", "//"]


@pytest.mark.parametrize("seed", range(30))
def test_the_widest_state_of_a_cell(seed):
    rng = random.Random(seed)
    rho, N, exact = Fraction(rng.randint(125, 190), 100), rng.choice([2, 3, 7, 64]), seed % 3 == 0
    pieces = [(0, Q // 2, 0), (rng.randint(-Q, 0), rng.randint(0, Q), rng.randint(0, Q // 2))]
    pieces.append((rng.randint(0, Q), rng.randint(0, Q // 4), -rng.randint(0, Q // 2)))
    strips, expected = [], []
    for low, high in pairwise([0, *sorted(rng.sample(range(1, Q - 9), 5)), Q]):
        ends = [*sorted(rng.sample(range(1, Q - low), 5)), Q - low]
        strips.append(" ".join([str(high), *(f"{end}:" for end in ends)]))
        for start, end in pairwise([0, *ends]):
            d0, d1, t1 = in_units(low, high, end)
            bounds = [1, rho * t1 + (rho - 1) / N, (1 - 1 / rho) / (1 - t1) if t1 < 1 else 1]
            if d0:
                rows = [in_units(*piece) for piece in pieces]
                bounds.append(max(c1 + (c2 * t1 + c3) / d for c1, c2, c3 in rows for d in (d0, d1)))
            X = up(Fraction(floor(up(min(bounds)) * N), N)) if exact else up(min(bounds))
            expected.append((X * Q, start, low, high, N, exact))
    cells = referee.cells_of(
        referee.Level(N, pieces, strips), exact, rho.as_integer_ratio(), referee.Effort()
    )
    assert [cell for cell, _ in cells] == expected


def height(corners, w, k):
    for (k0, v0), (k1, v1) in pairwise(corners):
        if k0 < k <= k1:
            return v0 + Fraction((v1 - v0) * (k - k0), k1 - k0)
    return corners[-1][1] + w * (k - corners[-1][0])


@pytest.mark.parametrize("seed", range(60))
def test_a_cut_keeps_all_under_the_line_and_its_cap_has_the_rest(seed):
    """The envelopes here are not concave, and have upright edges."""
    rng = random.Random(seed)
    sizes = sorted(Q + rng.randint(0, 12) for _ in range(rng.randint(0, 6)))
    corners = [(Q, Q * Q), *((k, Q * Q + rng.randint(0, 60)) for k in sizes)]
    w, e = rng.randint(1, 5), rng.randint(1, 5)
    l0 = Q * Q + rng.randint(0, 20) - e * Q
    if e >= w and all(v <= l0 + e * k for k, v in corners):
        with pytest.raises(referee.FalseClaim, match="cuts nothing"):
            referee.cut(corners, w, e, l0)
        return
    cap, lowered = referee.cut(corners, w, e, l0)
    assert [k for k, _ in lowered] == sorted(k for k, _ in lowered)
    for k in (Q + Fraction(i, 3) for i in range(1, 300)):
        old, line = height(corners, w, k), l0 + e * k
        assert height(lowered, min(w, e), k) >= min(old, line)
        if old > line:
            assert cap[0][0] < k
            assert e <= w or k <= cap[-1][0]
            assert height(cap, w, k) >= old
