"""The search for hard instances against an algorithm that is known only by calling it.

docs/adversary.md describes the method. In the order in which to read them:

    families, boxes, tables, covers    the functions that are searched
    tape, observing, calling           one call of the algorithm, and what is learned from it
    program, settling                  the worst function on which the algorithm runs as it did
    climbing, box_moves, cover_moves   from one run to a worse one, and to other sizes
    stages, rounding                   one trial from its start to an exact instance
"""
