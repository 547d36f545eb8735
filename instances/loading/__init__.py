"""Turning what a user names into an instance or an algorithm."""
