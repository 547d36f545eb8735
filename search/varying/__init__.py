"""`search --vary`: a study for each value of an algorithm's option, and the table of their ratios."""
