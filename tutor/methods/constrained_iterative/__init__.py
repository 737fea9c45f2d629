"""Methods for constrained problems: substitution, feasible directions, penalties and interior points."""

ORDER = (
    "elimination",
    "projection",
    "frank-wolfe",
    "projected-gradient",
    "penalty",
    "augmented-lagrangian",
    "barrier",
    "primal-dual",
)
