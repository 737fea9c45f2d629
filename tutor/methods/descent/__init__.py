"""Descent methods: x + alpha d, with a direction and a step rule that combine freely."""

METHODS = {
    "steepest-descent": "gradient",
    "gradient-descent": "gradient",
    "newton": "newton",
    "newton-cg": "newton_cg",
    "sr1": "quasi_newton",
    "dfp": "quasi_newton",
    "bfgs": "quasi_newton",
    "barzilai-borwein": "barzilai_borwein",
    "nonlinear-cg": "nonlinear_cg",
    "compass-search": "compass",
    "convergence-rate": "rates",
}
