"""What `f` is: set functions, boxes, tables and their lattice, and coverage."""
