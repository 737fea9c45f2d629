"""Conjugate gradients on the Laplacian of a 300 by 300 grid, beside SciPy's: time, accuracy and memory."""

import tracemalloc
from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg

import tutor
from benchmarks.harness import Result, race

SIDE = 300
TOLERANCE = 1e-8


def measure() -> Iterator[Result]:
    line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (SIDE, SIDE))
    A = sparse.kronsum(line, line, format="csr")
    b = np.random.default_rng(0).standard_normal(SIDE**2)

    def ours(**more: int) -> np.ndarray:
        return tutor.solve("conjugate-gradient", A=A, b=b, tolerance=TOLERANCE, **more)["x_final"]

    def peer() -> np.ndarray:
        return cg(A, b, rtol=TOLERANCE)[0]

    def peak(iterations: int) -> float:
        tracemalloc.start()
        ours(max_iterations=iterations)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size / 1e6

    residuals = [float(np.linalg.norm(b - A @ x) / np.linalg.norm(b)) for x in (ours(), peer())]
    yield Result("CG on 90,000 unknowns / `scipy.sparse.linalg.cg`", *race(ours, peer), 1.15)
    yield Result(
        "its relative residual / SciPy's, in units of the tolerance", *(r / TOLERANCE for r in residuals), 1.05, ""
    )
    yield Result("its peak memory / one vector", longest := peak(1000), b.nbytes / 1e6, 12, "MB")
    yield Result("its peak memory / that of 10 iterations", longest, peak(10), 1.1, "MB")
