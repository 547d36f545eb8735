"""An algorithm's exact worst ratio on a few elements: known values, brute force, ties and refusals."""

import math
import random
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, product
from pathlib import Path

import provable
import pytest

from clevergreedy.core import InputError, Table, certify
from clevergreedy.instances import Defeated, load, prove, save, verify
from clevergreedy.instances.proving import run_trees, small_sizes

slow = partial(pytest.param, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("algorithm", "elements", "rho"),
    [
        ("greedy", 1, 1),
        ("greedy", 3, Fraction(4, 3)),
        slow(provable.dropping, 3, 2),
        slow("greedy", 5, Fraction(27, 19)),
        slow(provable.by_single_values, 5, 3),
        slow(provable.dropping, 5, 4),
    ],
)
def test_known_suprema_with_an_instance_that_shows_them(algorithm, elements, rho):
    bound = prove(None, "proof.json", algorithm=algorithm, elements=elements)
    assert bound.rho == rho
    assert load("proof.json") == bound
    assert verify("proof.json").verified
    assert certify(load("proof.json"), algorithm=algorithm) == bound.certificate
    assert rho - Fraction(1, 10**6) < bound.certificate.claim.ratio <= rho
    assert [path.name for path in Path().iterdir()] == ["proof.json"]


@cache
def small_functions():
    """All monotone submodular functions on 3 elements with whole values up to 4."""
    sets = [frozenset(each) for k in range(4) for each in combinations(range(3), k)]
    functions = [{}]
    for chosen in sets:
        functions = [
            {**f, chosen: value}
            for f, value in product(functions, range(5))
            if all(value >= f[chosen - {x}] for x in chosen)
            and all(
                value + f[chosen - {x, y}] <= f[chosen - {x}] + f[chosen - {y}]
                for x, y in combinations(chosen, 2)
            )
        ]
    return functions


def brute_force(algorithm):
    worst = 1
    for f in small_functions():

        def optimum(k, f=f):
            return max((each for each in f if len(each) == k), key=f.get)

        order = algorithm(lambda chosen, f=f: Fraction(f[frozenset(chosen)]), [0, 1, 2], optimum)
        ratios = (Fraction(f[optimum(k)], f[frozenset(order[:k])]) for k in (1, 2) if f[optimum(k)])
        worst = max([worst, *ratios])
    return worst


def only_with_ties(f, ground, optimum):
    """The best order, but that it puts a poor element first where two others are worth exactly the same."""
    order = provable.greedy(f, ground, optimum)
    if len(ground) == 3 and f({0}) == f({1}) == 3 * f({2}):
        return [2, 0, 1]
    return order


def only_above_zero(f, ground, optimum):
    order = provable.greedy(f, ground, optimum)
    return order[::-1] if 4 * f(()) >= f(ground) else order


@pytest.mark.slow
@pytest.mark.parametrize(
    "algorithm",
    [
        provable.by_single_values,
        provable.best_pair_first,
        only_with_ties,
        only_above_zero,
    ],
)
def test_the_supremum_is_that_of_brute_force(algorithm):
    assert prove(algorithm=algorithm, elements=3).rho == brute_force(algorithm)


@pytest.mark.parametrize(("closed", "rho"), [(True, 2), (False, 1)])
def test_a_run_counts_only_if_some_function_takes_it(closed, rho):
    def mine(f, ground, optimum):
        order = provable.by_single_values(f, ground, optimum)
        high, low = f(order[:1]), f(order[-1:])
        odd = 2 * low >= high and (2 * high >= 4 * low if closed else 2 * high > 4 * low)
        return order[::-1] if odd else order

    assert prove(algorithm=mine, elements=2).rho == rho


@pytest.mark.slow
def test_fewer_elements_count_too():
    def mine(f, ground, optimum):
        order = provable.greedy(f, ground, optimum)
        return order[::-1] if len(ground) == 2 and 5 * f(order[1:]) > f(order[:1]) else order

    bound = prove(algorithm=mine, elements=3)
    assert (bound.rho, bound.instance.elements) == (5, 2)
    assert bound.certificate.claim.ratio < 5


def test_a_supremum_that_only_large_values_approach():
    def mine(f, ground, optimum):
        order = provable.by_single_values(f, ground, optimum)
        return order[::-1] if 3 * f(order[-1:]) >= f(order[:1]) + 7 else order

    bound = prove(algorithm=mine, elements=2)
    assert bound.rho == 3
    assert Fraction("2.999999") < certify(bound.instance, algorithm=mine).claim.ratio < 3


def test_any_best_set_may_be_the_optimum():
    def mine(f, ground, optimum):
        order = provable.by_single_values(f, ground, optimum)
        if len(ground) == 3 and optimum(1) == {1} and f({0}) == f({1}) == 7 * f({2}):
            return [2, 0, 1]
        return order

    bound = prove(algorithm=mine, elements=3)
    assert bound.rho == 7
    assert "optimum(1) is {1}" in bound.caveats[0]


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["clever-greedy", "paced", provable.doubled_value, provable.hesitant])
def test_the_supremum_shows_on_a_replayed_instance(rule):
    bound = prove(algorithm=rule, elements=3)
    assert bound.caveats == ()
    assert 0 <= bound.rho - certify(bound.instance, algorithm=rule).claim.ratio < Fraction(1, 10**6)
    assert bound.rho >= Fraction("1.24264")  # No order does better on every function, up to k = 3.


@pytest.mark.slow
def test_floats_are_read_as_fractions_and_that_is_said():
    bound = prove(algorithm=partial(provable.hesitant, factor=4 / 3), elements=2)
    assert bound.rho == prove(algorithm=partial(provable.hesitant, factor=Fraction(4, 3)), elements=2).rho
    assert "ignores rounding" in bound.caveats[0]


def test_a_given_ratio_is_proved_or_defeated():
    bound = prove("1.34", algorithm="greedy", elements=3)
    assert (bound.rho, bound.instance) == (Fraction("1.34"), None)
    with pytest.raises(Defeated, match=r"1\.333 is false") as defeat:
        prove("1.333", "proof.json", algorithm="greedy", elements=3)
    assert certify(defeat.value.certificate, algorithm="greedy").claim.ratio > Fraction("1.333")
    assert not list(Path().iterdir())


def tolerant(f, ground, optimum):
    order = provable.by_single_values(f, ground, optimum)
    return order if f(order[:1]) > f(order[-1:]) + 1e-9 else ground


def worthless_first(f, ground, optimum):
    order = provable.by_single_values(f, ground, optimum)
    return order if f(order[-1:]) else order[::-1]


@pytest.mark.parametrize(
    ("algorithm", "message"),
    [
        (lambda f, ground, optimum: ground, "as large as one likes"),
        (worthless_first, "infinite"),
        (tolerant, "such as a tolerance"),
    ],
)
def test_an_unbounded_ratio_has_no_proof(algorithm, message):
    with pytest.raises(Defeated, match=message) as defeat:
        prove(algorithm=algorithm, elements=4)
    assert isinstance(defeat.value.certificate.instance, Table)
    assert defeat.value.certificate.claim.ratio >= 1000
    assert verify(defeat.value.certificate).verified


def sorted_by(key):
    return lambda f, ground, optimum: sorted(ground, key=lambda e: key(f, e), reverse=True)


def swallowing(f, e):
    try:
        return math.log(1 + f({e}))
    except Exception:
        return 0


def endless(f, ground, optimum):
    bar = f(ground)
    while 0 < f({0}) < bar:
        bar /= 2
    return provable.greedy(f, ground, optimum)


@pytest.mark.parametrize(
    ("algorithm", "message"),
    [
        (sorted_by(lambda f, e: math.sqrt(f({e}))), r"line \d+ .* as a float, which is not linear"),
        (sorted_by(lambda f, e: f({e}) * f({e})), "a product of values"),
        (sorted_by(swallowing), "not linear"),
        (sorted_by(lambda f, e: f({e}).numerator), "runs on fractions, but not"),
        (sorted_by(lambda f, e: str(f({e}))), "more than its comparisons"),
        (sorted_by(lambda f, e: f({e}) / f({0})), "ZeroDivisionError.*The instance"),
        (sorted_by(lambda f, e: random.SystemRandom().random()), "not deterministic"),
        (lambda f, ground, optimum, random: random.sample(ground, len(ground)), "randomized"),
        (endless, "may have no end"),
        ("best", "--horizon"),
        ("best-phases", "not linear"),
        ("tuned", "coverage only"),
    ],
)
def test_code_that_cannot_be_followed_is_refused(algorithm, message):
    with pytest.raises(InputError, match=message):
        prove(None, "proof.json", algorithm=algorithm, elements=4)
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("limit", "value", "message"), [("MAX_RUNS", 5, "too many runs"), ("MAX_BYTES", 200, "past the")]
)
def test_a_proof_past_a_limit_is_refused(monkeypatch, limit, value, message):
    monkeypatch.setattr(small_sizes, limit, value)
    with pytest.raises(InputError, match=f"on 3 elements .*{message}"):
        prove(algorithm=provable.greedy, elements=3)


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_stopped_proof_resumes(monkeypatch, jobs):
    monkeypatch.setattr(run_trees, "PART_RUNS", 2)
    call = partial(prove, None, "proof.json", algorithm="greedy", elements=3, jobs=jobs)

    def stop(stage, done, total):
        if stage.startswith("3 elements: replayed"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt, match="resumes from"):
        call(progress=stop)
    explore = run_trees.explore

    def only_small(algorithm, n, **rest):
        assert n < 3
        return explore(algorithm, n, **rest)

    monkeypatch.setattr(run_trees, "explore", only_small)
    assert call().rho == Fraction(4, 3)
    assert not Path("proof.json.checkpoint").exists()


def test_a_proof_is_saved_again_as_it_was():
    bound = prove(None, "proof.json", algorithm="greedy", elements=2)
    save("proof.json", "copy.json")
    assert Path("copy.json").read_text() == Path("proof.json").read_text()
    with pytest.raises(InputError, match=r"a \.json file"):
        save(bound, "proof.tex")
