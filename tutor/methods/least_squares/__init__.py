"""Least squares, linear and nonlinear."""

METHODS = {
    "least-squares": "linear",
    "svd": "svd",
    "gauss-newton": "gauss_newton",
    "levenberg-marquardt": "levenberg_marquardt",
}
