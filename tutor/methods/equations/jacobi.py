"""Jacobi's method: M is the diagonal of A."""

from tutor.methods.equations.splitting import Splitting, declare_slips, variant
from tutor.methods.equations.sweeps import Kept
from tutor.worksheet import method


@method({"A": "[[4, 1], [2, 8]]", "b": "(5, 10)"}, variant)
class Jacobi(Splitting):
    kept = Kept.DIAGONAL


declare_slips(Jacobi, other=Kept.LOWER)
