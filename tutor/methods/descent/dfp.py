"""Davidon, Fletcher and Powell's update of rank two."""

from tutor.methods.descent.quasi_newton import QuasiNewton, dfp, variant
from tutor.worksheet import method


@method({"minimize": "x1^2 + x1*x2 + x2^2 - 3*x1", "x0": "(0, 0)", "iterations": 2}, variant)
class DFP(QuasiNewton):
    update = staticmethod(dfp)
