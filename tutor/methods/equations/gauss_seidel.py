"""The Gauss-Seidel method: M is the lower triangle of A."""

from tutor.methods.equations.splitting import Splitting, declare_slips, variant
from tutor.methods.equations.sweeps import diagonal_part, lower_part
from tutor.worksheet import method


@method({"A": "[[2, -1, 0], [-1, 2, -1], [0, -1, 2]]", "b": "(1, 0, 1)"}, variant)
class GaussSeidel(Splitting):
    kept = staticmethod(lower_part)


declare_slips(GaussSeidel, "jacobi-instead", diagonal_part)
