"""The search for hard instances against an algorithm that is known only by calling it.

docs/adversary.md describes the method. The modules, in the order in which to read them:

    families, boxes, tables, covers       the functions that are searched
    tape, observing, calling, observer    one call of the algorithm, and what is learned from it
    program, settling                     the worst function on which the algorithm runs as it did
    climbing                              from one run to a worse one
    box_proposals, box_moves              to boxes of other sizes
    items, cover_proposals, cover_moves   to coverage functions of other sizes
    stages, rounding                      one trial, from its start to an exact instance
"""
