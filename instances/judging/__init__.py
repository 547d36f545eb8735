"""Putting claims before the referee, and reporting its verdict."""
