"""A layout is one way in which a file lists sets and their items. `registry` has the table of them."""
