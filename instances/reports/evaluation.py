"""Everything that is known about one instance. Each ratio in it has passed the referee."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from clevergreedy.core.algorithms.asking import ask
from clevergreedy.core.algorithms.base import Algorithm
from clevergreedy.core.algorithms.best import BEST, Ordering
from clevergreedy.core.algorithms.execution import Blocks, guaranteed_ratio
from clevergreedy.core.algorithms.greedy import GREEDY
from clevergreedy.core.algorithms.plans import Plan, value_at
from clevergreedy.core.algorithms.registry import ALGORITHMS, AlgorithmLike
from clevergreedy.core.algorithms.tasks import instance_task
from clevergreedy.core.bounds.claims import CLEVER_GREEDY_CLAIM, RANDOMIZED_CLAIM, Claim, certify
from clevergreedy.core.exact import Exact, decimal_down, decimal_up, to_exact
from clevergreedy.core.functions.box import Box
from clevergreedy.core.functions.coverage import Coverage
from clevergreedy.core.functions.instances import Instance, instance_of, to_table
from clevergreedy.core.notebook import html_table
from clevergreedy.instances.loading.algorithms import load_algorithm

from .explanation import Step
from .explanation import explain as explained
from .judged_runs import is_comparable, judge, judged_run
from .subjects import notify_of_claim, subject_of

MAX_FLOW_POINTS, MAX_FLOW_ELEMENTS = 70_000, 200


@dataclass(frozen=True)
class Evaluation:
    """`ratio`, `worst_k` and `phases` are the algorithm's. What does not apply, or is too large, is None.

    Where choices tie, the ratio is that of one run. `tie_proof` is decided for Clever-Greedy on a box.
    `order` lists `(group, count)` with groups from 0, and `guarantee` is what the plan promised.
    `at_worst_k` is the order's value and the optimum there. A randomized algorithm has `orders`, each after
    its probability; its values are expected ones, and its `order` is the most likely. If it is a phase
    rule, `plans` lists its phases in the same way.
    """

    ratio: Fraction
    worst_k: int
    phases: tuple[int, ...]
    condition_holds: bool | None = None
    tie_proof: bool | None = None
    margins: tuple[Fraction, ...] | None = None
    lemma_bound: Fraction | None = None
    greedy_ratio: Fraction | None = None
    best: Ordering | None = None
    randomized_ratio: Fraction | None = None
    algorithm: str = ALGORITHMS.default.name
    order: Blocks = ()
    plan: Plan = ()
    guarantee: Fraction | None = None
    at_worst_k: tuple[Exact, ...] = field(default=(), repr=False)
    steps: tuple[Step, ...] | None = field(default=None, repr=False)
    claims: tuple[Claim, ...] = field(default=(), repr=False, compare=False)
    orders: tuple[tuple[Fraction, Blocks], ...] | None = field(default=None, repr=False)
    plans: tuple[tuple[Fraction, Plan], ...] | None = field(default=None, repr=False)

    def _repr_html_(self) -> str:
        ratios = {
            self.algorithm: self.ratio,
            GREEDY.name: self.greedy_ratio,
            BEST.title: self.best and self.best.ratio,
            "any randomized ordering, at least": self.randomized_ratio,
        }
        rows = [(name, decimal_down(ratio)) for name, ratio in ratios.items() if ratio]
        rows += [("guaranteed by its plan", decimal_up(self.guarantee))] if self.guarantee else []
        phases = f", after the phases {', '.join(map(str, self.phases))}" if self.phases else ""
        if self.orders is not None:
            phases = f", in expectation over {len(self.orders):,} orders"
        return html_table(f"Ratios. {self.algorithm} is worst at k = {self.worst_k}{phases}.", rows)


def evaluate(instance: Any, *, algorithm: AlgorithmLike | None = None, explain: bool = False) -> Evaluation:
    """Run an algorithm, by default Clever-Greedy, and set it beside plain greedy and the best orderings.

    `instance` may also be a certificate, a study's status, a file or a catalogue name; a `Notice` says if
    its claim is false or about something else. `explain` adds the `steps` of the run.
    """
    chosen, subject = load_algorithm(algorithm), subject_of(instance)
    instance = instance_of(subject.content)
    judged = judged_run(instance, chosen)
    run, claims = judged.run, list(judged.claims)
    found: dict[str, Any] = {"algorithm": chosen.name, "order": run.blocks, "plan": run.plan}
    if run.orders is not None:
        found |= {"orders": run.orders, "plans": chosen.rule and _plans(instance, chosen)}
    found["at_worst_k"] = (worst := value_at(run.corners, run.worst_k)), worst * run.ratio
    if isinstance(instance, Box):
        found |= _condition(instance, claims[0])
    if chosen.reports_guarantee:
        optima = instance if isinstance(instance, Box) else (0, *to_table(instance).optima)
        found["guarantee"] = guaranteed_ratio(run.plan, optima)
    if is_comparable(instance):
        plain, best = (judged if each is chosen else judged_run(instance, each) for each in (GREEDY, BEST))
        groups = tuple(group for group, count in best.run.blocks for _ in range(count))
        values = tuple(to_exact(value_at(best.run.corners, k), "a value") for k in range(1, len(groups) + 1))
        found |= {
            "greedy_ratio": plain.run.ratio,
            "best": Ordering(groups, values, best.run.ratio, best.run.worst_k),
        }
        claims += *plain.claims, *best.claims
        if len((table := to_table(instance)).values) <= MAX_FLOW_POINTS and len(groups) <= MAX_FLOW_ELEMENTS:
            claims.append(judge(instance, certify(table, RANDOMIZED_CLAIM.name).claim))
            found["randomized_ratio"] = claims[-1].ratio
    notify_of_claim(subject.claim, claims)
    steps = explained(instance, chosen, run) if explain else None
    phases = tuple(phase.size for phase in run.plan)
    return Evaluation(run.ratio, run.worst_k, phases, **found, steps=steps, claims=tuple(claims))


def _plans(instance: Instance, algorithm: Algorithm) -> tuple[tuple[Fraction, Plan], ...]:
    answers = ask(
        algorithm, instance_task(instance) if isinstance(instance, Coverage) else instance, replay=False
    )
    return tuple(
        sorted(((chance, each.plan) for chance, each in answers), key=lambda pair: (-pair[0], pair[1]))
    )


def _condition(box: Box, claim: Claim) -> dict[str, Any]:
    found: dict[str, Any] = {"condition_holds": box.condition_holds(), "margins": box.margins()}
    if claim.problem == CLEVER_GREEDY_CLAIM.name:
        found |= {"tie_proof": claim.tie_proof, "lemma_bound": (lemma := box.lemma_bound())}
        if lemma is not None and lemma > claim.ratio:  # The lemma's value is shown as a bound too.
            judge(box, Claim(claim.problem, lemma))
    return found
