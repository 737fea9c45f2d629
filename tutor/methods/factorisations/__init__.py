"""Factorisations of a matrix, its properties and its norms."""

ORDER = ("matrix-properties", "norms", "lu", "cholesky", "householder", "qr")
