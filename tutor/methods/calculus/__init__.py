"""Calculus and unconstrained optimality."""

ORDER = (
    "derivatives",
    "jacobian",
    "directional-derivative",
    "finite-differences",
    "convexity",
    "stationary-points",
    "descent-direction",
    "wolfe-conditions",
)
