"""Optimality conditions for constrained problems."""

METHODS = {
    "kkt": "kkt",
    "kkt-check": "check",
}
