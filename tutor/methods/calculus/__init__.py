"""Calculus and unconstrained optimality."""

METHODS = {
    "derivatives": "derivatives",
    "jacobian": "jacobian",
    "directional-derivative": "directional",
    "finite-differences": "differences",
    "convexity": "convexity",
    "stationary-points": "stationary_points",
    "descent-direction": "descent_direction",
    "wolfe-conditions": "wolfe",
}
