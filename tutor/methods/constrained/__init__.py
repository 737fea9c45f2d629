"""Optimality conditions for constrained problems."""

METHODS: dict[str, str] = {}
