"""Clever-Greedy on a facility-location objective, beside plain greedy and the best ordering."""

from clevergreedy.core import order

SITES = {"west": 1, "centre": 5, "east": 9}
HOMES = [0, 1, 2, 8, 9, 10]


def service(sites):
    return sum(max((10 - abs(home - SITES[site]) for site in sites), default=0) for home in HOMES)


for algorithm in ("clever-greedy", "greedy", "best"):
    ranking = order(service, SITES, algorithm=algorithm)
    print(algorithm, ranking.order, "ratio", ranking.ratio)
