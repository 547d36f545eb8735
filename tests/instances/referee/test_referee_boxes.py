"""Clever-Greedy claims, against a literal run of the algorithm that follows every tie."""

from fractions import Fraction
from itertools import accumulate, combinations, product

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from clevergreedy.instances import referee

HAIR = Fraction(1, 10**40)
PAPER_SIZES = [10000, 59683, 208018, 461378]


def box(sizes, volumes, ratio, **claim):
    claim = {"problem": "clever-greedy", "ratio": str(ratio), **claim}
    return {"sizes": sizes, "volumes": [str(v) for v in volumes], "claim": claim}


def holds(document):
    try:
        return bool(referee.check(document))
    except referee.FalseClaim:
        return False


def all_runs(sizes, volumes):
    """Return (phases, optimum of each phase, ratio) for every run, elements of a group taken as distinct."""
    f = {}
    for a in product(*(range(s + 1) for s in sizes)):
        f[a] = Fraction(0)
        for count, size, volume in zip(a, sizes, volumes, strict=True):
            f[a] += Fraction(count, size) * (volume - f[a])
    n = sum(sizes)
    opt = [max(value for a, value in f.items() if sum(a) == k) for k in range(n + 1)]

    def fill(held, goal, ratio):
        steps = [(*held[:i], held[i] + 1, *held[i + 1 :]) for i in range(len(sizes)) if held[i] < goal[i]]
        if not steps:
            yield ratio
        for a in steps:
            if f[a] == max(f[b] for b in steps):
                yield from fill(a, goal, max(ratio, opt[sum(a)] / f[a]))

    def run(phases, chosen, held, ratio):
        last = phases[-1] if phases else 0
        if opt[last] == opt[n]:
            yield phases, chosen, ratio
            return
        density = {k: (opt[k] - opt[last]) / k for k in range(last + 1, n + 1)}
        top = max(density.values())
        for a in f:
            if density.get(sum(a)) == top and f[a] == opt[sum(a)]:
                ranges = [range(max(h, c), min(h + c, s) + 1) for h, c, s in zip(held, a, sizes, strict=True)]
                for union in product(*ranges):
                    for worst in set(fill(held, union, ratio)):
                        yield from run((*phases, sum(a)), (*chosen, a), union, worst)

    return list(run((), (), (0,) * len(sizes), Fraction(1)))


@st.composite
def boxes(draw):
    """Small boxes; those on or next to the boundary of the paper's condition have ties and long runs."""
    sizes = sorted(draw(st.lists(st.sampled_from([1, 1, 2, 3, 4, 6]), min_size=1, max_size=4)))
    if draw(st.booleans()):
        return sizes, sorted(draw(st.integers(1, 8)) for _ in sizes)
    gains, density = [Fraction(sizes[0])], Fraction(1)
    for i in range(1, len(sizes)):
        density *= (1 - Fraction(sizes[i - 1], sizes[i])) * Fraction(draw(st.sampled_from([10, 9, 11])), 10)
        gains.append(density * sizes[i])
    return sizes, list(accumulate(gains))


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(boxes())
@example(([3, 3], [1, 1]))
@example(([2, 4, 6], [2, 4, 5]))
@example(([1, 3, 3], [1, 2, 2]))
def test_verdicts_match_brute_force(instance):
    sizes, volumes = instance
    runs = all_runs(sizes, volumes)
    worst = {}
    for phases, _, ratio in runs:
        worst[phases] = max(ratio, worst.get(phases, 0))
    for phases, ratio in worst.items():
        assert holds(box(sizes, volumes, ratio, phases=phases))
        assert not holds(box(sizes, volumes, ratio + HAIR, phases=phases))
    for length in range(4):
        for phases in combinations(range(max(sizes) + 2), length):
            assert holds(box(sizes, volumes, 1, phases=phases)) == (phases in worst)
    default = min(phases for phases, chosen, _ in runs if any(map(int.__eq__, chosen[0], sizes)))
    assert holds(box(sizes, volumes, worst[default]))
    assert not holds(box(sizes, volumes, worst[default] + HAIR))
    assert holds(box(sizes, volumes, 1, tie_proof=True)) == (len({chosen for _, chosen, _ in runs}) == 1)


def test_the_printed_instance_misses_its_bound():
    volumes = ["1", "5.9683", "18.3164", "33.3561"]
    with pytest.raises(referee.FalseClaim, match=r"1\.2917"):
        referee.check(box(PAPER_SIZES, volumes, "1.3724"))
    with pytest.raises(referee.FalseClaim, match="phase 3 cannot have length 208018"):
        referee.check(box(PAPER_SIZES, volumes, "1.3724", phases=PAPER_SIZES))
    assert holds(box(PAPER_SIZES, volumes, "10563479999/8177917038"))


def test_the_repaired_instance_has_its_exact_ratio():
    volumes, ratio = ["1", "5.9683", "18.3164", "33.3560"], Fraction(38474311420, 28033031521)
    assert "at least 1.37246" in referee.check(box(PAPER_SIZES, volumes, ratio, phases=PAPER_SIZES))
    with pytest.raises(referee.FalseClaim, match="by 1E-40"):
        referee.check(box(PAPER_SIZES, volumes, ratio + HAIR))


def test_huge_sizes_are_never_enumerated():
    assert holds(box(["1e200", "2e200"], [1, 2], "4/3"))
    assert not holds(box(["1e200", "2e200"], [1, 2], Fraction(4, 3) + HAIR))
    assert holds(box([100**i for i in range(1, 101)], [i * i * 90**i for i in range(1, 101)], 1))


def test_tie_proof_is_reported():
    assert "any tie rule" in referee.check(box([1, 2], [10, 19], "38/29", tie_proof=True))


@pytest.mark.parametrize(
    ("sizes", "volumes", "claim", "message"),
    [
        ([1, 2], [1, 2], {"tie_proof": True}, "groups 1 and 2 tie in phase 1"),
        ([2, 5], [10, 20], {"tie_proof": True}, "inside group 1"),
        ([2, 5], [10, 20], {"phases": [5]}, "phase 1 cannot"),
        ([2, 5], [10, 20], {"phases": [2, 2, 5]}, "phase 2 cannot"),
        ([2, 5], [10, 20], {"phases": [-1, 5]}, "phase 1 cannot"),
        ([2, 5], [10, 20], {"phases": [2]}, "incomplete"),
        ([2, 5], [10, 20], {"phases": [2, 5, 7]}, "too many"),
    ],
)
def test_false_statements_about_the_run(sizes, volumes, claim, message):
    with pytest.raises(referee.FalseClaim, match=message):
        referee.check(box(sizes, volumes, 1, **claim))
