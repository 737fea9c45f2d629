"""Jacobi's method: M is the diagonal of A."""

from tutor.methods.equations.splitting import Splitting, declare_slips, variant
from tutor.methods.equations.sweeps import diagonal_part, lower_part
from tutor.worksheet import method


@method({"A": "[[4, 1], [2, 8]]", "b": "(5, 10)"}, variant)
class Jacobi(Splitting):
    kept = staticmethod(diagonal_part)


declare_slips(Jacobi, "gauss-seidel-instead", lower_part)
