"""Finding proofs of upper bounds, having the referee check them, and writing them out."""
