"""The mathematics: a folder for each family of methods, a file for each method. No printing, no I/O."""

FAMILIES = (
    "calculus",
    "descent",
    "constrained",
    "constrained_iterative",
    "equations",
    "least_squares",
    "factorisations",
    "eigenvalues",
    "fourier",
)
