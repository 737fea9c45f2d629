"""Factorisations of a matrix, its properties and its norms."""

METHODS = {
    "householder": "householder",
}
