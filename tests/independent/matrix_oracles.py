"""Factorisations, eigenvalues and linear least squares, against LAPACK or the defining identity."""

import numpy as np
import sympy as sp
from independent.linear_numbers import (
    adjoint,
    agrees,
    agrees_at,
    array,
    inputs,
    is_unitary,
    radius,
    same,
    same_set,
    steps,
)
from scipy import linalg
from scipy.sparse.csgraph import connected_components


def coefficients(polynomial):
    return array(sp.Poly(polynomial, *polynomial.free_symbols).all_coeffs())


def characteristic(A):
    """The coefficients of det(A - lambda I)."""
    return (-1) ** len(A) * np.poly(A)


def definiteness(A):
    if not np.allclose(A, adjoint(A)):
        return "none"
    low, high = linalg.eigvalsh(A)[[0, -1]].round(9)
    if low >= 0:
        return "positive-definite" if low else "positive-semidefinite"
    return "indefinite" if high > 0 else "negative-definite" if high else "negative-semidefinite"


def matrix_properties(table, solution):
    [A] = inputs(table, "A")
    margins = (2 * abs(np.diag(A)) - abs(A).sum(axis=1)).round(9)
    agrees(
        solution,
        symmetric=np.allclose(A, A.T),
        hermitian=np.allclose(A, adjoint(A)),
        unitary=is_unitary(A),
        normal=np.allclose(A @ adjoint(A), adjoint(A) @ A),
        dominant=all(margins > 0),
        weakly_dominant=all(margins >= 0) and any(margins > 0),
        reducible=connected_components(A != 0, connection="strong")[0] > 1,
        minors=[linalg.det(A[:k, :k]) for k in range(1, len(A) + 1)],
        definiteness=definiteness(A),
    )


def norms(table, solution):
    [A] = inputs(table, "A" if "A" in table else "x")
    for name, p in {"1": 1, "2": 2, "inf": np.inf}.items():
        same(solution[f"norm_{name}"], linalg.norm(A, p))
        if A.ndim == 2:
            same(solution[f"cond_{name}"], np.linalg.cond(A, p))
    if A.ndim == 2:
        agrees(solution, norm_fro=linalg.norm(A))
    if "db" in table:
        b, db = inputs(table, "b", "db")
        agrees(solution, error_bound=np.linalg.cond(A, np.inf) * abs(db).max() / abs(b).max())
        agrees(solution, error=abs(linalg.solve(A, db)).max() / abs(linalg.solve(A, b)).max())


def solves(table, solution, first_factor):
    """With b: x solves the system in the sense of least squares, and y the system of the first factor."""
    if "b" in table:
        A, b = inputs(table, "A", "b")
        agrees(solution, x=linalg.lstsq(A, b)[0], y=linalg.solve(first_factor, b))


def lu(table, solution):
    [A], (P, L, U) = inputs(table, "A"), steps(solution, "P", "L", "U")
    same(P @ A, L @ U)
    same(np.triu(L), np.eye(len(A)))
    same(U, np.triu(U))
    if table.get("pivoting") == "partial":
        assert is_unitary(P) and set(P.flat) == {0, 1} and abs(L).max() <= 1 + 1e-12
    else:
        same(P, np.eye(len(A)))
    agrees(solution, determinant=linalg.det(A))
    solves(table, solution, P.T @ L)


def cholesky(table, solution):
    L = linalg.cholesky(*inputs(table, "A"), lower=True)
    if table.get("form") == "ldl":
        agrees(solution, D=np.diag(np.diag(L) ** 2))
        L = L / np.diag(L)
    agrees(solution, L=L)
    solves(table, solution, L)


def reflector(x):
    """The Householder matrix of x, and its alpha, v and beta."""
    alpha = -(x[0] / abs(x[0]) if x[0] else 1) * linalg.norm(x)
    v = x - alpha * np.eye(len(x))[0]
    beta = 2 / np.vdot(v, v)
    return np.eye(len(x)) - beta * np.outer(v, v.conj()), alpha, v, beta


def householder(table, solution):
    [x] = inputs(table, "x")
    P, alpha, v, beta = reflector(x)
    agrees(solution, P=P, alpha=alpha, v=v, beta=beta)
    same(P @ x, alpha * np.eye(len(x))[0])


def qr(table, solution):
    [A], (Q, R) = inputs(table, "A"), steps(solution, "Q", "R")
    if table.get("pivoting") == "columns":
        A = A @ array(solution["Pi"])
        assert all(abs(R[k, k]) >= linalg.norm(R[k:], axis=0).max() - 1e-9 for k in range(A.shape[1]))
    assert is_unitary(Q)
    same(Q @ R, A)
    same(abs(R), abs(linalg.qr(A)[1]))
    agrees(solution, P_1=reflector(A[:, 0])[0])
    solves(table, solution, Q)


def least_squares(table, solution):
    A, b = inputs(table, "A", "b")
    [tikhonov], n = inputs({"tikhonov": 0, **table}, "tikhonov"), A.shape[1]
    x = np.linalg.lstsq(np.vstack([A, np.sqrt(tikhonov) * np.eye(n)]), [*b, *np.zeros(n)])[0]
    agrees(solution, rank=np.linalg.matrix_rank(A), x_star=x, residual_norm=linalg.norm(A @ x - b))
    if table.get("via", "normal") == "normal":
        agrees(solution, normal_matrix=adjoint(A) @ A + tikhonov * np.eye(n), normal_rhs=adjoint(A) @ b)


def svd(table, solution):
    [A], (U, V) = inputs(table, "A"), steps(solution, "U", "V")
    sigma = linalg.svdvals(A)
    agrees(solution, gram=adjoint(A) @ A, sigma=sigma, rank=np.linalg.matrix_rank(A), pseudoinverse=linalg.pinv(A))
    assert is_unitary(U) and is_unitary(V)
    same(U @ linalg.diagsvd(sigma, *A.shape) @ adjoint(V), A)
    if r := table.get("truncate"):
        [truncated] = steps(solution, "truncated")
        assert np.linalg.matrix_rank(truncated, 1e-9) <= r
        agrees(solution, error=sigma[r])
        agrees(solution, error=linalg.norm(A - truncated, 2))


def nullity(A, value, power=1):
    return len(A) - np.linalg.matrix_rank(np.linalg.matrix_power(A - value * np.eye(len(A)), power), 1e-7)


def eigenvalues(table, solution):
    [A], [J] = inputs(table, "A"), steps(solution, "jordan")
    values = array(list(solution["eigenvalues"]))
    same(coefficients(solution["characteristic"]), characteristic(A), 1e-7)
    same(np.poly(np.diag(J)), np.poly(A), 1e-7)
    same_set(values, np.diag(J))
    assert set((J - np.diag(np.diag(J))).flat) <= {0, 1} and linalg.bandwidth(J) <= (0, 1)
    roots, vectors = [], (array(solution[f"v_{j}"]) for j in range(1, len(A) + 1))
    for k in range(1, len(values) + 1):
        [value] = steps(solution, f"lambda_{k}")
        nullities = [nullity(A, value, power) for power in range(len(A) + 1)]
        assert nullities == [nullity(J, value, power) for power in range(len(A) + 1)]
        agrees_at(solution, k, algebraic=nullities[-1], geometric=nullities[1])
        basis = np.hstack([next(vectors) for _ in range(nullities[1])])
        assert np.linalg.matrix_rank(basis) == nullities[1]
        same(A @ basis, value * basis)
        roots += [value] * nullities.index(nullities[-1])
    same(coefficients(solution["minimal"]), np.poly(roots))
    agrees(solution, rho=abs(values).max(), diagonalizable=len(roots) == len(values))


def gershgorin(table, solution):
    [A] = inputs(table, "A")
    centers, off = np.diag(A), abs(A - np.diag(np.diag(A)))
    radii = off.sum(axis=1)
    agrees(solution, centers=centers, radii=radii, column_radii=off.sum(axis=0))
    count, labels = connected_components(abs(centers[:, None] - centers) <= radii[:, None] + radii + 1e-12)
    holders = [labels[np.argmin(abs(value - centers) - radii)] for value in linalg.eigvals(A)]
    agrees(solution, components=count, counts=np.bincount(holders)[labels])
    assert radius(A) <= solution["rho_bound"] + 1e-6
    if solution["zero_excluded"]:
        assert np.linalg.matrix_rank(A) == len(A)
    else:
        assert any(abs(centers) <= radii)


def power_method(table, solution):
    A, u, shift = inputs({"shift": 0, **table}, "A", "x0", "shift")
    euclidean, inverse = str(table.get("norm")) == "2", table.get("inverse")
    scale = linalg.norm if euclidean else lambda u: u[np.argmax(abs(u).round(10))]
    B, t = np.linalg.matrix_power(A - shift * np.eye(len(A)), -1 if inverse else 1), u / scale(u)
    for k in range(1, table["iterations"] + 1):
        u = B @ t
        e = np.vdot(t, u) if euclidean else scale(u)
        t = u / scale(u)
        agrees_at(solution, k, u=u, beta=scale(u), t=t, **{"lambda": shift + (1 / e if inverse else e)})


def deflation(table, solution):
    A, x = inputs(table, "A", "eigenvector")
    P, (Z, T) = reflector(x)[0], steps(solution, "schur_vectors", "schur")
    B = P @ A @ P
    agrees(solution, P=P, similar=B, eigenvalue=np.vdot(x, A @ x) / np.vdot(x, x), deflated=B[1:, 1:])
    same_set(solution["remaining"], linalg.eigvals(B[1:, 1:]), 1e-4)
    assert is_unitary(Z)
    same(Z @ np.triu(T) @ adjoint(Z), A)


def hessenberg(table, solution):
    [A] = inputs(table, "A")
    agrees(solution, H=linalg.hessenberg(A), T_1=linalg.block_diag(1, reflector(A[1:, 0])[0]))


def sturm(table, solution):
    A, (a, b) = inputs(table, "A", "interval")
    for k in range(1, len(A) + 1):
        same(coefficients(solution[f"P_{k}"]), characteristic(A[:k, :k]), 1e-7)
    values = linalg.eigvalsh(A).round(9)
    agrees(solution, w_a=sum(values < a), w_b=sum(values < b), count=sum((a <= values) & (values < b)))


def qr_iteration(table, solution):
    [A], shift = inputs(table, "A"), table.get("shift", "none")
    I = np.eye(len(A))
    for k in range(1, table["iterations"] + 1):
        mu = 0 if shift == "none" else A[-1, -1] if shift == "rayleigh" else inputs(table, "shift")[0]
        Q, R = steps(solution, f"Q_{k}", f"R_{k}")
        assert is_unitary(Q)
        same(np.diag(R), abs(np.diag(R)))
        same(Q @ np.triu(R), A - mu * I)
        A = adjoint(Q) @ A @ Q
        agrees(solution, **{f"mu_{k}": mu, f"A_{k + 1}": A})


ORACLES = {
    oracle.__name__.replace("_", "-"): oracle
    for oracle in (
        *(matrix_properties, norms, lu, cholesky, householder, qr, least_squares, svd),
        *(eigenvalues, gershgorin, power_method, deflation, hessenberg, sturm, qr_iteration),
    )
}
