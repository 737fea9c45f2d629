"""Optimality conditions for constrained problems."""

ORDER = ("kkt", "kkt-check")
