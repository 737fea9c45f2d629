"""Calculus and unconstrained optimality."""

METHODS = {
    "derivatives": "derivatives",
    "descent-direction": "descent_direction",
}
