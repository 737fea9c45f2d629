"""Iterative methods for linear and nonlinear equations."""

METHODS = {
    "conjugate-gradient": "conjugate_gradient",
    "cgls": "cgls",
    "jacobi": "splittings",
    "gauss-seidel": "splittings",
    "newton-raphson": "newton_raphson",
    "secant": "secant",
    "bisection": "bisection",
    "fixed-point": "fixed_point",
}
