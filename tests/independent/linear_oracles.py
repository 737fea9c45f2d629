"""Equations and Fourier transforms recomputed with NumPy and SciPy; `ORACLES` also holds those of the matrix methods.

An oracle takes a generated exercise and the tutor's solution of it, and asserts that they agree.
"""

import numpy as np
from independent import matrix_oracles
from independent.linear_numbers import adjoint, agrees, agrees_at, function, inputs, radius, same
from scipy import linalg


def start(table, n):
    return inputs(table, "x0")[0] if "x0" in table else np.zeros(n)


def krylov_minimiser(A, b, x0, M, k):
    """The k-th iterate of conjugate gradients by its definition: the best point of a Krylov space in the A-norm."""
    columns = [linalg.solve(M, b - A @ x0)]
    while len(columns) < k:
        columns.append(linalg.solve(M, A @ columns[-1]))
    K = linalg.qr(np.array(columns).T, mode="economic")[0]
    return x0 + K @ linalg.solve(adjoint(K) @ A @ K, adjoint(K) @ (b - A @ x0))


def conjugate_gradient(table, solution):
    A, b = inputs(table, "A", "b")
    M = {None: np.eye(len(b)), "jacobi": np.diag(np.diag(A))}[table.get("preconditioner")]
    x = x0 = start(table, len(b))
    for k in range(table["iterations"]):
        new, r = krylov_minimiser(A, b, x0, M, k + 1), b - A @ x
        agrees_at(solution, k + 1, x=new, r=b - A @ new)
        alpha, p = solution[f"alpha_{k}"], solution[f"p_{k}"]
        same(alpha * p, new - x)
        same(alpha * (p.H @ A @ p), np.vdot(r, linalg.solve(M, r)))
        x = new
    assert (solution.status == "converged") == np.allclose(A @ x, b, rtol=0, atol=1e-10)


def cgls(table, solution):
    A, b = inputs(table, "A", "b")
    n = A.shape[1]
    for k in range(1, table["iterations"] + 1):
        x = krylov_minimiser(adjoint(A) @ A, adjoint(A) @ b, start(table, n), np.eye(n), k)
        agrees_at(solution, k, x=x, r=b - A @ x, z=adjoint(A) @ (b - A @ x))


def splitting(part):
    def oracle(table, solution):
        A, b = inputs(table, "A", "b")
        M, x = part(A), start(table, len(b))
        P = linalg.solve(M, M - A)
        agrees(solution, P=P, q=linalg.solve(M, b), converges=radius(P) < 1 - 1e-9)
        agrees(solution, 1e-4, rho=radius(P))  # a defective eigenvalue is sensitive to rounding
        for k in range(1, table["iterations"] + 1):
            x = x + linalg.solve(M, b - A @ x)
            agrees_at(solution, k, x=x)

    return oracle


def jacobian(F, x):
    """By a complex step, which is accurate to rounding."""
    return np.array([F(x + 1e-30j * e).imag / 1e-30 for e in np.eye(len(x))]).T


def newton_raphson(table, solution):
    F, x = function(table["F"]), np.atleast_1d(*inputs(table, "x0"))
    for k in range(table["iterations"]):
        if np.allclose(F(x), 0, atol=1e-14):
            assert solution.status == "converged" and f"d_{k}" not in solution
            return
        d = linalg.solve(jacobian(F, x), -F(x))
        agrees_at(solution, k, F=F(x), J=jacobian(F, x), d=d)
        x = x + d
        agrees_at(solution, k + 1, x=x)


def secant(table, solution):
    F, (old, x) = function(table["F"]), inputs(table, "x0", "x1")
    for k in range(1, table["iterations"] + 1):
        slope, intercept = np.polyfit([old, x], [*F(old), *F(x)], 1)
        old, x = x, -intercept / slope
        agrees_at(solution, k, slope=slope)
        agrees_at(solution, k + 1, x=x)


def bisection(table, solution):
    F, [(a, b)] = function(table["F"]), inputs(table, "interval")
    for k in range(table["iterations"]):
        assert F(a) * F(b) < 0
        x = (a + b) / 2
        agrees_at(solution, k, x=x)
        a, b = (a, x) if F(a) * F(x) < 0 else (x, b)
        agrees_at(solution, k + 1, a=a, b=b)


def fixed_point(table, solution):
    G, (x, at) = function(table["G"]), map(np.atleast_1d, inputs(table, "x0", "at"))
    for k in range(1, table["iterations"] + 1):
        x = G(x)
        agrees_at(solution, k, x=x)
    same(G(at), at)
    J = jacobian(G, at)
    converges = "unknown" if abs(radius(J) - 1) < 1e-6 else radius(J) < 1
    agrees(solution, J_at=J, norm_inf=linalg.norm(J, np.inf), converges=converges)
    agrees(solution, 1e-4, rho=radius(J))


def transform(table, x):
    norm = "backward" if table.get("convention") == "numpy" else "forward"
    return (np.fft.ifft if table.get("inverse") else np.fft.fft)(x, norm=norm)


def dft(table, solution):
    [x] = inputs(table, "x")
    agrees(solution, omega=np.exp(2j * np.pi / len(x)), V=linalg.dft(len(x)).conj(), transform=transform(table, x))


def fft(table, solution):
    [x] = inputs(table, "x")
    n, bits = len(x), len(x).bit_length() - 1
    agrees(solution, even=transform(table, x[::2]), odd=transform(table, x[1::2]), transform=transform(table, x))
    agrees(solution, bit_reversal=np.arange(n).reshape([2] * bits).T.ravel())
    agrees(solution, multiplications=n * bits / 2, additions=n * bits)


def polynomial_product(table, solution):
    u, v = inputs(table, "u", "v")
    product = np.convolve(u, v)
    n = 2 ** int(np.ceil(np.log2(len(product))))
    agrees(solution, n=n, product=product)
    for name, coefficients in {"u_values": u, "v_values": v, "product_values": product}.items():
        same(solution[name], np.polyval(coefficients[::-1], np.exp(2j * np.pi * np.arange(n) / n)))


def circulant(table, solution):
    column, x = inputs(table, "column", "x")
    T, embedding = linalg.circulant(column), column
    if "row" in table:
        [row] = inputs(table, "row")
        T, embedding = linalg.toeplitz(column, row), [*column, 0, *row[:0:-1]]
    agrees(solution, embedding=embedding, spectrum=np.fft.fft(embedding), product=T @ x)


ORACLES = {
    "conjugate-gradient": conjugate_gradient,
    "cgls": cgls,
    "jacobi": splitting(lambda A: np.diag(np.diag(A))),
    "gauss-seidel": splitting(np.tril),
    "newton-raphson": newton_raphson,
    "secant": secant,
    "bisection": bisection,
    "fixed-point": fixed_point,
    "dft": dft,
    "fft": fft,
    "polynomial-product": polynomial_product,
    "circulant": circulant,
    **matrix_oracles.ORACLES,
}
