"""A phase rule of your own, and a verified instance on which it does badly."""

from clevergreedy.core import phase_rule
from clevergreedy.search import run_study


@phase_rule
def mine(optima):
    """Build an optimum whenever it is worth twice the last one."""
    sizes = [1]
    for k in range(2, len(optima)):
        if optima[k] >= 2 * optima[sizes[-1]]:
            sizes.append(k)
    return sizes


found = run_study(algorithm=mine, max_elements=20, trials=16)
print(f"found {float(found.ratio):.3f}", found.instance, sep="\n")
