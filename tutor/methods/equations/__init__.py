"""Iterative methods for linear and nonlinear equations."""

ORDER = ("conjugate-gradient", "cgls", "jacobi", "gauss-seidel", "newton-raphson", "secant", "bisection", "fixed-point")
