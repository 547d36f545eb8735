"""The steps of a tree of runs, and their text in a file."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from .bound import Tree
from .paths import Answer, BestSet, Inequality, Path
from .quantities import Order, Quantity, read_quantity, sets_of_size


class Lemma(NamedTuple):
    """`axioms` is the text of the terms that hold for every function. A premise comes after its weight."""

    axioms: str
    premises: tuple[tuple[str, Inequality], ...]


class Cover(NamedTuple):
    """A lemma for each set of `k` elements, which bounds its value by that of the first `k`."""

    k: int
    lemmas: tuple[Lemma, ...]


class WhichIsBest(NamedTuple):
    k: int


class EmptyLeaf(NamedTuple):
    lemma: Lemma


class RunLeaf(NamedTuple):
    order: Order
    covers: tuple[Cover, ...]


# A strict fact stands for the question whether it holds.
Question = Inequality | WhichIsBest
Step = Question | EmptyLeaf | RunLeaf


def answers_to(question: Question, n: int) -> list[Answer]:
    if isinstance(question, Inequality):
        return [question, question.opposite]
    return [BestSet(chosen) for chosen in sets_of_size(n, question.k)]


def runs_of(steps: Iterable[Step], n: int) -> Iterator[tuple[Path, Order]]:
    """The runs of a whole tree, each with the path that leads to it."""
    waiting: list[Path] = [()]
    for step in steps:
        path = waiting.pop()
        if isinstance(step, RunLeaf):
            yield path, step.order
        elif not isinstance(step, EmptyLeaf):
            waiting += [(*path, answer) for answer in reversed(answers_to(step, n))]


def write_steps(steps: Iterable[Step]) -> Tree:
    """Quantities, lemmas and covers are numbered as they first appear."""
    quantities: dict[Quantity, int] = {}
    lemmas: dict[Lemma, int] = {}
    covers: dict[Cover, int] = {}

    def fact_text(fact: Inequality) -> str:
        upper, lower = (quantities.setdefault(each, len(quantities)) for each in (fact.upper, fact.lower))
        return f"{upper}>{lower}" if fact.strict else f"{upper}>={lower}"

    def step_text(step: Step) -> str:
        if isinstance(step, Inequality):
            return fact_text(step)
        if isinstance(step, WhichIsBest):
            return f"best {step.k}"
        if isinstance(step, EmptyLeaf):
            return f"empty {lemmas.setdefault(step.lemma, len(lemmas))}"
        numbers = (covers.setdefault(cover, len(covers)) for cover in step.covers)
        return _words("run", "".join(map(str, step.order)), *numbers)

    def cover_text(cover: Cover) -> str:
        return _words(cover.k, *(lemmas.setdefault(lemma, len(lemmas)) for lemma in cover.lemmas))

    def lemma_text(lemma: Lemma) -> str:
        return _words(lemma.axioms, *(f"{weight}*{fact_text(fact)}" for weight, fact in lemma.premises))

    step_texts = tuple(map(step_text, steps))
    cover_texts = tuple(map(cover_text, covers))
    lemma_texts = tuple(map(lemma_text, lemmas))
    return Tree(tuple(map(str, quantities)), lemma_texts, cover_texts, step_texts)


def _words(*words: object) -> str:
    return " ".join(map(str, words)).strip()


def read_steps(tree: Tree) -> list[Step]:
    """The steps of a tree that `write_steps` wrote, or that the referee has accepted."""
    quantities = list(map(read_quantity, tree.quantities))

    @cache
    def read_fact(text: str) -> Inequality:
        upper, lower = text.replace("=", "").split(">")
        return Inequality(quantities[int(upper)], quantities[int(lower)], "=" not in text)

    def read_lemma(text: str) -> Lemma:
        premises = (term.split("*") for term in text.split() if ">" in term)
        axioms = " ".join(term for term in text.split() if ">" not in term)
        return Lemma(axioms, tuple((weight, read_fact(fact)) for weight, fact in premises))

    def read_cover(numbers: Sequence[str]) -> Cover:
        return Cover(int(numbers[0]), tuple(lemmas[int(number)] for number in numbers[1:]))

    def read_step(text: str) -> Step:
        kind, *rest = text.split()
        if kind == "run":
            return RunLeaf(tuple(map(int, rest[0])), tuple(covers[int(number)] for number in rest[1:]))
        if kind == "empty":
            return EmptyLeaf(lemmas[int(rest[0])])
        return WhichIsBest(int(rest[0])) if kind == "best" else read_fact(kind)

    lemmas = list(map(read_lemma, tree.lemmas))
    covers = [read_cover(text.split()) for text in tree.covers]
    return list(map(read_step, tree.steps))
