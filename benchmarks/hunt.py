"""Try to break the records on every algorithm. Each idea is a study of its own, so a second run goes on.

python benchmarks/hunt.py [--minutes 65] [--jobs 1] [IDEA...]
"""

import argparse
from dataclasses import dataclass

import numpy as np
import scipy

from clevergreedy.core.exact import decimal_down
from clevergreedy.core.functions.instances import tabulate
from clevergreedy.core.functions.lattice import lattice_points
from clevergreedy.core.functions.table import Table
from clevergreedy.search import run_study
from clevergreedy.search.problems.any_order import AnyOrder
from clevergreedy.search.problems.randomized import Randomized
from clevergreedy.search.refining.improve import improve_table, unit_values
from clevergreedy.search.refining.table_program import Obstacle, TableProgram, exact_table


@dataclass(frozen=True)
class ManyGroups(AnyOrder):
    """Boxes of at least four groups."""

    def propose(self, trial):
        groups = trial.suggest_int("groups", 4, self.max_groups)
        sizes = [trial.suggest_int("first_size", 1, 2)]
        for i in range(1, groups):
            sizes.append(round(sizes[-1] * trial.suggest_float(f"growth_{i}", 1.5, 6 if i == 1 else 3.5)))
        while not self.allows(sizes):
            sizes = [max(1, size * 9 // 10) for size in sizes]
        return tuple(sizes), trial.number

    def allows(self, sizes):
        return super().allows(sizes) and lattice_points(sizes) <= 150_000


@dataclass(frozen=True)
class SameScale(AnyOrder):
    """Boxes of three scales, with two groups of nearly the same size on some of them."""

    def propose(self, trial):
        sizes, size = [], 1
        for scale in range(3):
            size = round(
                size * trial.suggest_float(f"growth_{scale}", 1 if scale == 0 else 1.8, 2 + 2 * bool(scale))
            )
            twin = trial.suggest_int(f"twin_{scale}", -1, 2)
            sizes += [size] if twin < 0 else [size, size + twin]
        while not self.allows(sizes):
            sizes = [max(1, size * 9 // 10) for size in sizes]
        return tuple(sorted(sizes)), trial.number

    def allows(self, sizes):
        return super().allows(sizes) and lattice_points(sizes) <= 50_000


@dataclass(frozen=True)
class LargeTables(AnyOrder):
    """The local search over blocking sets, on lattices beyond those of `search --tables`."""

    def allows(self, sizes):
        return super().allows(sizes) and lattice_points(sizes) <= 900

    def polish(self, point):
        return improve_table(self.best_box(*point), tries=60, seed=point[1])


@dataclass(frozen=True)
class FourScaleTables(AnyOrder):
    """Tables on four well-separated scales, whose lattices allow few tries each."""

    def propose(self, trial):
        sizes = [1, trial.suggest_int("second", 2, 4)]
        for i in (2, 3):
            sizes.append(round(sizes[-1] * trial.suggest_float(f"growth_{i}", 1.8, 2.8)))
        return tuple(sizes), trial.number

    def polish(self, point):
        return improve_table(self.best_box(*point), tries=12, seed=point[1])


class ObstacleProgram(TableProgram):
    def best_obstacle(self, values, share, nodes):
        """Choose the blocking set by a mixed-integer program, for the witnesses of `values`.

        It may block the levels that are group sizes. `nodes` limits the work, and keeps it repeatable.
        """
        lattice, points = self.lattice, self.lattice.points
        witnesses = self._witnesses(values)
        options = np.setdiff1d(np.flatnonzero(np.isin(lattice.level, lattice.sizes)), witnesses)
        candidates = Obstacle(options, witnesses[lattice.level[options]])
        # Variables: the values, the margin, whether each point can be reached, whether each option blocks.
        identity = scipy.sparse.eye_array(points, format="csr")
        steps = [
            (np.flatnonzero(holds), previous) for holds, previous in lattice.steps_into(np.arange(points))
        ]
        after, before = (identity[np.concatenate(side)] for side in zip(*steps, strict=True))
        slack = 2 * (1 - share)
        rows = scipy.sparse.block_array(
            [
                [self._shape_rows, None, None],
                [
                    self._obstacle_rows(candidates, values, share),
                    None,
                    slack * scipy.sparse.eye_array(len(options)),
                ],
                [None, before - after, -after[:, options]],
            ]
        )
        limits = np.vstack([self._limits, [(0.0, 1.0)] * (points + len(options))])
        limits[points], limits[points + 1], limits[2 * points] = (-0.02, 0.1), 1, 0
        upper = np.zeros(rows.shape[0])
        upper[self._shape_rows.shape[0] :][: len(options)] = slack
        solved = scipy.optimize.milp(
            np.append(self._goal, np.zeros(points + len(options))),
            constraints=scipy.optimize.LinearConstraint(rows, ub=upper),
            bounds=scipy.optimize.Bounds(*limits.T),
            integrality=np.arange(len(limits)) > 2 * points,
            options={"node_limit": nodes},
        )
        if solved.x is None:
            return None
        chosen = solved.x[2 * points + 1 :] > 0.5
        return Obstacle(options[chosen], candidates.witnesses[chosen])


@dataclass(frozen=True)
class MixedInteger(AnyOrder):
    """A mixed-integer program chooses the blocking set, and the local search goes on from there."""

    def polish(self, point):
        sizes, seed = point
        program = ObstacleProgram(sizes)
        values = unit_values(tabulate(self.best_box(sizes, seed)))
        share = program.share(values)
        if obstacle := program.best_obstacle(values, share, nodes=100):
            values, share = program.beat(obstacle, values, share) or (values, share)
        return improve_table(exact_table(sizes, values), tries=30, seed=seed)


@dataclass(frozen=True)
class Unsymmetric(AnyOrder):
    """A box's groups are split at random, down to single elements where the lattice allows."""

    def polish(self, point):
        table, random = tabulate(self.best_box(*point)), np.random.default_rng(point[1])
        parts = list(enumerate(table.sizes))
        for _ in range(40):
            group, size = parts[index := random.integers(len(parts))]
            if size > 1:
                cut = int(random.integers(1, size))
                finer = [*parts[:index], (group, cut), (group, size - cut), *parts[index + 1 :]]
                parts = finer if lattice_points([size for _, size in finer]) <= 400 else parts
        sizes = [size for _, size in parts]
        points = np.array([table.lattice.strides[group] for group, _ in parts]) @ np.indices(
            [size + 1 for size in sizes]
        ).reshape(len(sizes), -1)
        return improve_table(Table(sizes, [table.values[p] for p in points]), tries=60, seed=point[1])


@dataclass(frozen=True)
class RandomizedLadder(Randomized):
    """Five or six groups that start from a single element."""

    def propose(self, trial):
        sizes = [1, trial.suggest_int("second", 3, 4)]
        for i in range(2, trial.suggest_int("groups", 5, self.max_groups)):
            sizes.append(round(sizes[-1] * trial.suggest_float(f"growth_{i}", 1.9 if i == 2 else 1.3, 2.8)))
        while not self.allows(sizes):
            sizes[2:] = [size * 19 // 20 for size in sizes[2:]]
        return tuple(sorted(sizes)), trial.number


# Each idea with its part of the time.
IDEAS = {
    "many-groups": (ManyGroups(6, 150), 7),
    "same-scale": (SameScale(6, 80), 4),
    "tables": (AnyOrder(4, 40, tables=True), 8),
    "large-tables": (LargeTables(4, 45), 8),
    "four-scale-tables": (FourScaleTables(), 10),
    "mixed-integer": (MixedInteger(4, 30, tables=True), 5),
    "unsymmetric": (Unsymmetric(3, 14), 6),
    "randomized": (Randomized(6, 130), 7),
    "randomized-ladder": (RandomizedLadder(6, 200), 10),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ideas", nargs="*", metavar="IDEA", help=", ".join(IDEAS))
    parser.add_argument("--minutes", type=float, default=65, help="for all the ideas together")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    for name in arguments.ideas or IDEAS:
        problem, part = IDEAS[name]
        seconds = 60 * arguments.minutes * part / sum(part for _, part in IDEAS.values())
        status = run_study(problem, study=f"hunt-{name}", timeout=seconds, jobs=arguments.jobs, round_size=8)
        print(f"{name}: {decimal_down(status.ratio)} after {status.completed} trials, {status.failed} failed")
