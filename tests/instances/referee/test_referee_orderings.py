"""Any-order and randomized claims, against enumeration of subsets and orderings."""

from fractions import Fraction
from itertools import permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clevergreedy.instances import referee

HAIR = Fraction(1, 10**40)
seeded = settings(derandomize=True, deadline=None, max_examples=80, database=None)
weights_by_k = st.lists(st.fractions(0, 3, max_denominator=4), min_size=6, max_size=6)


def claiming(instance, ratio, weights=None):
    if weights is None:
        return {**instance, "claim": {"problem": "any-order", "ratio": str(ratio)}}
    return {**instance, "claim": {"problem": "randomized", "ratio": str(ratio), "weights": weights}}


def assert_exact(instance, ratio, weights=None):
    assert "at least" in referee.check(claiming(instance, ratio, weights))
    with pytest.raises(referee.FalseClaim):
        referee.check(claiming(instance, ratio + HAIR, weights))


def assert_matches_enumeration(instance, elements, f, p):
    n = len(elements)
    curves = [[Fraction(f(order[: k + 1])) for k in range(n)] for order in set(permutations(elements))]
    opt = [max(column) for column in zip(*curves, strict=True)]
    shares = [[value / best for value, best in zip(curve, opt, strict=True)] for curve in curves]
    assert_exact(instance, 1 / max(map(min, shares)))
    p = p[:n] if any(p[:n]) else [1] * n
    bound = sum(p) / max(sum(w * x for w, x in zip(p, share, strict=True)) for share in shares)
    assert_exact(instance, bound, {str(k): str(w) for k, w in enumerate(p, 1)})


@pytest.mark.slow
@seeded
@given(
    st.sampled_from([[3], [1, 2], [1, 3], [2, 4], [1, 1, 3], [1, 2, 3]]),
    st.lists(st.fractions(1, 3, max_denominator=7), min_size=3, max_size=3),
    weights_by_k,
)
def test_boxes_and_their_tables(sizes, volumes, p):
    volumes = sorted(volumes[: len(sizes)])

    def value(counts):
        total = Fraction(0)
        for count, size, volume in zip(counts, sizes, volumes, strict=True):
            total += Fraction(count, size) * (volume - total)
        return total

    elements = [i for i, size in enumerate(sizes) for _ in range(size)]
    mirrored = [str(value(a[::-1])) for a in product(*(range(s + 1) for s in sizes[::-1]))]
    for instance in (
        {"sizes": sizes, "volumes": [str(v) for v in volumes]},
        {"sizes": sizes[::-1], "values": mirrored},
    ):
        assert_matches_enumeration(instance, elements, lambda s: value(map(s.count, range(len(sizes)))), p)


@seeded
@given(
    st.lists(st.lists(st.sampled_from("abcdef"), max_size=4), min_size=1, max_size=5).filter(any),
    st.dictionaries(st.sampled_from("abcdef"), st.fractions(Fraction(1, 5), 4, max_denominator=5)),
    weights_by_k,
)
def test_coverage(sets, weights, p):
    instance = {
        "sets": {f"S{i}": members for i, members in enumerate(sets)},
        "weights": {item: str(w) for item, w in weights.items() if any(item in each for each in sets)},
    }

    def covered(chosen):
        return sum(weights.get(item, 1) for item in {item for i in chosen for item in sets[i]})

    assert_matches_enumeration(instance, range(len(sets)), covered, p)


@settings(seeded, max_examples=150)
@given(st.sampled_from([[3], [1, 1], [2, 1], [1, 3], [2, 2], [1, 1, 1], [1, 2, 1]]), st.data())
def test_tables_are_accepted_exactly_when_monotone_and_submodular(sizes, data):
    table = {a: 3 + sum(a) * (9 - sum(a)) for a in product(*(range(s + 1) for s in sizes))}
    for a in data.draw(st.sets(st.sampled_from(list(table)), min_size=1, max_size=2)):
        table[a] += data.draw(st.integers(-3, 3))
    groups = [i for i, size in enumerate(sizes) for _ in range(size)]
    f = []
    for mask in range(2 ** len(groups)):
        chosen = [group for bit, group in enumerate(groups) if mask >> bit & 1]
        f.append(table[tuple(map(chosen.count, range(len(sizes))))])
    document = claiming({"sizes": sizes, "values": list(table.values())}, 1)
    pairs = product(range(len(f)), repeat=2)
    if all(f[a] <= f[a | b] and f[a] + f[b] >= f[a | b] + f[a & b] for a, b in pairs):
        referee.check(document)
    else:
        with pytest.raises(referee.FalseClaim, match="the table is not"):
            referee.check(document)


@pytest.mark.parametrize(
    ("sizes", "values", "message"),
    [
        ([1, 1], [0, 1, 1, 2 + HAIR], "not submodular.*group 2 raises the gain of group 1"),
        ([1, 2], [0, 1, 2 + HAIR, 3, 3, 3], "not submodular.*group 2 raises the gain of group 2"),
        ([2], [0, 1, 1 - HAIR], r"not monotone: at counts \[1\]"),
    ],
)
def test_one_wrong_difference(sizes, values, message):
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(claiming({"sizes": sizes, "values": [str(v) for v in values]}, 1))


def test_five_quarters_is_exact():
    rows = {f"R{i}": [4 * i + j for j in range(4)] for i in range(5)}
    columns = {f"C{j}": [str(4 * i + j) for i in range(5)] for j in range(2)}
    assert_exact({"sets": rows | columns}, Fraction(5, 4))
    assert_exact({"sizes": [2, 5], "volumes": [10, 20]}, Fraction(5, 4))


def test_nine_eighths_is_exact():
    assert_exact({"sizes": [1, 3], "volumes": [1, 2]}, Fraction(9, 8), {"1": 1, "3": 2})


@pytest.mark.parametrize(
    ("weights", "message"),
    [({"1": 1, "3": "-1/9"}, "k = 3 is negative"), ({"1": 0}, "no weight is positive")],
)
def test_weights_that_prove_nothing(weights, message):
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(claiming({"sizes": [1, 3], "volumes": [1, 2]}, 1, weights))
