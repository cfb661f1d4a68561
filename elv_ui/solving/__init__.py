"""A plan being made in a worker, and its progress."""
