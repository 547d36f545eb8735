"""A user's own algorithm: handing it an instance, and surviving its mistakes."""
