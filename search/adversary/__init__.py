"""The search for hard instances against an algorithm that is known only by calling it."""
