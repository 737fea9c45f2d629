"""Factorisations of a matrix, its properties and its norms."""

METHODS = {
    "matrix-properties": "properties",
    "norms": "norms",
    "lu": "lu",
    "cholesky": "cholesky",
    "householder": "householder",
    "qr": "qr",
}
