import functools
import random
from collections import Counter
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import pytest
from helpers import all_optima, boxes, cli_json
from hypothesis import given, settings

from clevergreedy.core import Box, Coverage, InputError, certify, order, phase_rule, tabulate
from clevergreedy.core.algorithms.own.draws import enumerated
from clevergreedy.core.algorithms.registry import as_algorithm
from clevergreedy.instances import evaluate, verify
from clevergreedy.instances.loading.algorithms import load_algorithm, load_algorithms
from clevergreedy.search import resume_study, run_study

BOX = Box([1, 3], [1, 2])
FILE = """from clevergreedy.core import phase_rule
@phase_rule
def rule(optima, size=1, *, note=None):
    assert note is None or repr((size, note)) == open("expected").read()
    return [int(size)]
"""


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("size=3,note=2.5", "(3, Fraction(5, 2))"),
        ("note=a b, size=1e0", "(1, 'a b')"),
        ("note=1/3", "(1, Fraction(1, 3))"),
    ],
)
def test_a_number_arrives_exact_and_all_else_as_text(options, expected):
    Path("mine.py").write_text(FILE)
    Path("expected").write_text(expected)
    assert evaluate(BOX, algorithm=f"mine.py:rule,{options}").phases == (int(expected[1]),)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("mine.py:rule,sise=2", "no option sise; its options are size, note"),
        ("mine.py:rule,size=2,size=3", "given twice"),
        ("mine.py:rule,size=", "has no value"),
        ("paced,target=2", "no option target; its options are rho"),
        ("paced,rho=0.5", "at least 1"),
        ("greedy,rho=2", "it has none"),
        (lambda f, ground, optimum, alone: ground, "needs a value for alone"),
    ],
)
def test_bad_options(given, cause):
    Path("mine.py").write_text(FILE)
    with pytest.raises(InputError, match=cause):
        load_algorithm(given)


def test_commas_part_both_algorithms_and_options():
    for name in ("mine.py", "a,b.py"):
        Path(name).write_text(FILE)
    names = ["paced,rho=1.4", "mine.py:rule,size=3", "greedy", "mine.py:rule", "a,b.py:rule,size=3"]
    assert [each.name for each in load_algorithms([",".join(names[:4]), names[4]])] == names


@pytest.mark.slow
def test_paced_follows_its_target_and_its_study_resumes_by_name():
    box = Box([1, 4, 9], [1, 3, 5])
    assert evaluate(box, algorithm="paced,rho=5").phases != evaluate(box, algorithm="paced").phases
    assert evaluate(box, algorithm="paced,rho=1.3491") == evaluate(box, algorithm="paced")
    study = run_study(algorithm="paced,rho=1.4", max_elements=10, trials=1)
    assert resume_study(study.study, trials=2).algorithm == "paced,rho=1.4"


def test_a_partial_keeps_a_phase_rule_one():
    rule = phase_rule(lambda optima, size: [size])
    assert evaluate(BOX, algorithm=functools.partial(rule, size=3)).phases == (3,)


def test_an_algorithm_is_called_what_the_user_calls_it():
    def ranked(f, ground, optimum, step=1):
        return ground[::step]

    class Rules:
        def plain(self, f, ground, optimum):
            return ground

    backward, forward = functools.partial(ranked, step=-1), lambda f, ground, optimum: ground
    unnamed = [functools.partial(ranked, step=1), Rules().plain, lambda f, ground, optimum: ground]
    names = (
        as_algorithm(backward).name,
        as_algorithm(forward).name,
        *(a.name for a in map(as_algorithm, unnamed)),
    )
    assert names[:4] == ("backward", "forward", "ranked,step=1", "Rules.plain")
    assert names[4].startswith("the function of line")


def shuffled(random):
    random.shuffle(entries := [1, 2, 3])
    return tuple(entries)


@pytest.mark.parametrize(
    "draw",
    [
        lambda random: random.choice("aab"),
        lambda random: tuple(random.choices("abc", [0.1, 0, Fraction(3, 10)], k=2)),
        lambda random: tuple(random.choices("abc", cum_weights=[1, 3, 7])),
        lambda random: tuple(random.choices("ab", k=2)),
        lambda random: tuple(random.sample("abcd", 2)),
        lambda random: tuple(random.sample("ab", 2, counts=[1, 3])),
        lambda random: random.randint(0, random.randrange(1, 8, 3)),
        shuffled,
    ],
)
def test_the_draws_have_the_chances_of_pythons_own(draw):
    exact = {answer: chance for chance, answer in enumerated(draw)}
    generator = random.Random(0)
    seen = Counter(draw(generator) for _ in range(6000))
    assert (sum(exact.values()), set(exact)) == (1, set(seen))
    assert all(abs(seen[answer] / 6000 - chance) < 0.025 for answer, chance in exact.items())


def any_order(f, ground, optimum, random):
    return random.sample(ground, len(ground))


@pytest.mark.slow
@settings(max_examples=8)
@given(boxes(elements=4))
def test_the_expected_ratio_is_that_of_all_orders(box):
    orders = list(permutations(box.ground))
    means = [Fraction(sum(box(each[:k]) for each in orders), len(orders)) for k in range(1, box.elements + 1)]
    expected = max(best / mean for best, mean in zip(all_optima(box, box.ground), means, strict=True))
    for instance in (box, tabulate(box)):
        certificate = certify(instance, algorithm=any_order)
        assert (certificate.claim.ratio, verify(certificate).verified) == (expected, True)


def test_an_outcome_may_start_from_nothing():
    assert certify(Coverage({"a": [1], "b": []}), algorithm=any_order).claim.ratio == 2


def test_a_randomized_phase_rule_meets_the_bound_on_all_randomized_orders():
    Path("coin.py").write_text(
        "from clevergreedy.core import phase_rule\n@phase_rule\n"
        "def coin(optima, random):\n    return random.choices([[1], [3]], [2, 1])[0]"
    )
    found = cli_json("evaluate", "--sizes", "1,3", "--volumes", "1,2", "--algorithm", "coin.py:coin")
    assert found["ratio"] == "9/8"


def swallowing(f, ground, optimum, random):
    try:
        random.gauss(0, 1)
    finally:
        return ground  # noqa: B012


def retrying(f, ground, optimum, random):
    while not random.randrange(2):
        pass
    return ground


@pytest.mark.parametrize(
    ("algorithm", "cause"),
    [
        (lambda f, ground, optimum, random: random.random(), r"used random.random.* write choice"),
        (swallowing, "used random.gauss"),
        (lambda f, ground, optimum, random: random.randrange(10**30), "more than 10,000 outcomes"),
        (retrying, "more than 1,000 times"),
    ],
)
def test_draws_that_cannot_be_listed(algorithm, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(BOX, algorithm=algorithm)


def test_order_needs_one_order():
    with pytest.raises(InputError, match="randomized"):
        order(BOX, algorithm=any_order)
