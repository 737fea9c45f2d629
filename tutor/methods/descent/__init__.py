"""Descent methods: x + alpha d, with a direction and a step rule that combine freely."""

ORDER = (
    "steepest-descent",
    "gradient-descent",
    "newton",
    "newton-cg",
    "sr1",
    "dfp",
    "bfgs",
    "barzilai-borwein",
    "nonlinear-cg",
    "compass-search",
    "convergence-rate",
)
