"""Least squares, linear and nonlinear."""

ORDER = ("least-squares", "svd", "gauss-newton", "levenberg-marquardt")
