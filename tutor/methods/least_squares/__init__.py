"""Least squares, linear and nonlinear."""

METHODS = {
    "least-squares": "linear",
    "svd": "svd",
}
