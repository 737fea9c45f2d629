"""Methods for constrained problems: substitution, feasible directions, penalties and interior points."""

METHODS = {
    "elimination": "elimination",
    "projection": "projection",
    "frank-wolfe": "feasible_directions",
    "projected-gradient": "feasible_directions",
    "penalty": "penalty",
    "augmented-lagrangian": "augmented",
    "barrier": "barrier",
    "primal-dual": "primal_dual",
}
