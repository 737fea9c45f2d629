"""Eigenvalues: by definition, by localisation, by iteration and by similarity."""

ORDER = ("eigenvalues", "gershgorin", "power-method", "deflation", "hessenberg", "sturm", "qr-iteration")
