"""Eigenvalues: by definition, by localisation, by iteration and by similarity."""

METHODS = {
    "eigenvalues": "eigenproblem",
    "gershgorin": "gershgorin",
    "power-method": "power",
    "deflation": "deflation",
    "hessenberg": "hessenberg",
    "sturm": "sturm",
    "qr-iteration": "qr_iteration",
}
