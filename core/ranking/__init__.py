"""Ordering a user's own function, with each prefix set against its optimum."""
