"""Jacobi and Gauss-Seidel. Each splits A = M - N, and iterates x = P x + q with P = M⁻¹N and q = M⁻¹b."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp

from tutor.algebra.matrices.floating import factorised
from tutor.algebra.matrices.spectra import spectral_radius
from tutor.errors import ExerciseError
from tutor.methods.equations.common import FINAL_STEPS, ITERATE, order
from tutor.methods.equations.conditions import CONDITION_STEPS, iteration_matrix, kept_part, write_conditions
from tutor.methods.equations.radius import against_one, radius, show_spectrum
from tutor.methods.equations.system import SYSTEM_INPUTS, Measure, System, is_operator, read_system
from tutor.methods.factorisations.by_hand import substituted
from tutor.methods.factorisations.structure import norm_inf
from tutor.notation.values import Matrix
from tutor.worksheet import (
    Breakdown,
    Declared,
    Draw,
    Inputs,
    Loop,
    Math,
    Message,
    Quantity,
    Sheet,
    Term,
    is_zero,
    method,
    named,
    solve,
    term,
)

STEPS = (
    Declared("P", asked=True, aliases=("B", "T")),
    Declared("q", asked=True, aliases=("c",)),
    Declared("rho", "ρ(P)", asked=True),
    Declared("converges", asked=True, aliases=("converge", "convergente")),
    *CONDITION_STEPS,
    ITERATE,
    *FINAL_STEPS,
)
SISTER = {"jacobi": "gauss-seidel", "gauss-seidel": "jacobi"}
_WIDEST_SWEEP = 6


def prepare(inputs: Inputs) -> System:
    if is_operator(inputs.A):
        raise ExerciseError("equations.needs-entries", key="A")
    return read_system(inputs)


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """A tridiagonal matrix, at least weakly dominant, which keeps the spectral radius short."""
    A = sp.Matrix(size, size, lambda i, j: draw.nonzero(5 - size) if abs(i - j) == 1 else 0)
    for i in range(size):
        A[i, i] = draw.choice([d for d in range(2, 7) if d > sum(map(abs, A.row(i)))] if size < 4 else (2, 2, 3))
    solution, start = draw.vector(size, 3), draw.matrix(size, 1, 1)
    return (
        {"A": A, "b": A * solution, "x0": start, "iterations": 2 if size < 4 else 1}
        if 0 not in solution - start
        else {}
    )


def splitting(name: str, example: dict[str, Any]) -> Any:
    return method(
        name,
        catalogue="equations",
        inputs=SYSTEM_INPUTS,
        steps=STEPS,
        example=example,
        variant=variant,
        prepare=prepare,
    )(lambda sheet, system: iterate(sheet, system, name))


jacobi = splitting("jacobi", {"A": "[[4, 1], [2, 8]]", "b": "(5, 10)"})
gauss_seidel = splitting("gauss-seidel", {"A": "[[2, -1, 0], [-1, 2, -1], [0, -1, 2]]", "b": "(1, 0, 1)"})


def iterate(sheet: Sheet, system: System, name: str) -> None:
    system.state(sheet, f"equations.{name}.problem")
    sheet.idea(f"equations.{name}.idea")
    _require_diagonal(system)
    P, q, rho = _analyse(sheet, system, name) if system.typed else (None, None, None)
    if sheet.inputs.tolerance is not None:
        P, q = _in_floats(system.floats, name)
    A, b = system.operands(sheet)
    measure = Measure(sheet, "r", "b", b)
    theory = order("splitting") if rho is None else order("rate", rate=float(rho)) if against_one(rho) < 0 else None
    sheet.heading("equations.start")
    with Loop(sheet, measure.markup, order=theory) as loop:
        x = system.start(loop)
        for k in loop:
            if loop.stops(x, measure(b - A @ x)):
                break
            if k == 0 and sheet.narrating and len(x) <= _WIDEST_SWEEP:
                _show_components(sheet, system, name, x)
            slips = {f"{SISTER[name]}-instead": lambda: sweep(system, SISTER[name], x), "q-dropped": lambda: P @ x}
            x = sheet.step(
                f"x_{k + 1}",
                P @ x + q,
                slips=slips,
                also=[lambda: sweep(system, name, x), *_rounded_sweeps(system, name, x)],
            )
    if isinstance(x, Term) and sheet.narrating:
        _conclude(sheet, loop, A, b, x)
    system.draw(sheet, loop, "equations.figure.lines")


def sweep(system: System, name: str, x: Term) -> Quantity:
    """The next iterate as the equations give it, one by one, without P and q."""
    M = term(kept_part(system.A, name))
    return solve(M, (M - system.A) @ x + system.b)


def _rounded_sweeps(system: System, name: str, x: Quantity) -> list[Callable[[], Matrix]]:
    """Gauss-Seidel uses each new component at once, and by hand that is the rounded one."""
    if name != "gauss-seidel" or not isinstance(x, Term):
        return []
    M = kept_part(system.A, name)
    return substituted(M, (M - system.A) * x.value + system.b, range(len(x)))


def _require_diagonal(system: System) -> None:
    diagonal = system.A.diagonal()
    zeros = [i for i, a in enumerate(diagonal) if is_zero(a)] if system.typed else (diagonal == 0).nonzero()[0]
    if len(zeros):
        raise Breakdown("zero-pivot", "equations.zero-diagonal", row=int(zeros[0]) + 1)


def _analyse(sheet: Sheet, system: System, name: str) -> tuple[Term, Term, Term]:
    A, sister = system.A, SISTER[name]
    sheet.heading("equations.iteration-matrix")
    sheet.say(f"equations.{name}.splitting")
    M, N = sheet.let("M", kept_part(A, name)), sheet.let("N", kept_part(A, name) - A)
    slips = {f"{sister}-instead": lambda: iteration_matrix(A, sister), "not-divided": lambda: N}
    P = sheet.step("P", solve(M, N), via=[Math("M^{-1} N")], slips=slips)
    b = term(system.b)
    slips = {f"{sister}-instead": lambda: solve(term(kept_part(A, sister)), b), "not-divided": lambda: b}
    q = sheet.step("q", solve(M, b), via=[Math("M^{-1} b")], slips=slips)

    sheet.heading("equations.convergence")
    show_spectrum(sheet, P)
    slips = {f"{sister}-instead": lambda: spectral_radius(iteration_matrix(A, sister))}
    slips["norm-for-radius"] = lambda: norm_inf(P.value)
    rho = sheet.step("rho", radius(P), slips=slips)
    converges = against_one(rho) < 0
    sheet.remark("equations.below-one" if converges else "equations.not-below-one")
    sheet.step("converges", converges)
    write_conditions(sheet, A, name)
    return P, q, rho


@dataclass(frozen=True)
class _Product:
    """M⁻¹N as something to multiply by, never formed."""

    solver: Any
    N: Any

    def __matmul__(self, x: Any) -> Any:
        return self.solver(self.N @ x)


def _in_floats(system: System, name: str) -> tuple[Quantity, Quantity]:
    import numpy as np

    A, diagonal = system.A, system.A.diagonal()
    if name == "jacobi" and isinstance(A, np.ndarray):
        return _Product(lambda v: v / diagonal, np.diag(diagonal) - A), system.b / diagonal
    from scipy import sparse

    if name == "jacobi":
        return _Product(lambda v: v / diagonal, sparse.diags(diagonal, format="csr") - A), system.b / diagonal
    solver = factorised(sparse.tril(A), triangular=True)
    return _Product(solver, -sparse.triu(A, 1, format="csr")), solver(system.b)


def _show_components(sheet: Sheet, system: System, name: str, x: Term) -> None:
    """The first iterate equation by equation, as it is done by hand."""
    A, new = system.A, sweep(system, name, x)
    sheet.say(f"equations.{name}.components")
    for i in range(A.rows):
        rest = term(system.b[i])
        for j in (j for j in range(A.rows) if j != i and A[i, j] != 0):
            fresh = name == "gauss-seidel" and j < i
            known = named(f"x_{{{j + 1}}}^{{({int(fresh)})}}", (new if fresh else x).value[j])
            negative = A[i, j].could_extract_minus_sign()
            size = -A[i, j] if negative else A[i, j]
            part = known if size == 1 else term(size) * known
            rest = rest + part if negative else rest - part
        sheet.show(f"x_{{{i + 1}}}^{{(1)}}", rest if A[i, i] == 1 else rest / A[i, i])
    sheet.say("equations.in-matrix-form")


def _conclude(sheet: Sheet, loop: Loop, A: Term, b: Term, x: Term) -> None:
    sheet.heading("common.conclusion")
    if sheet.work.status == "converged":
        sheet.say("equations.solved", k=loop.k, x=x.value)
    elif (solution := solve(A, b)) is None:
        sheet.say("equations.a-singular")
    else:
        key = "equations.approaches" if sheet.work.steps["converges"].value else "equations.does-not-approach"
        sheet.say(key, solution=solution.value, rho=sheet.work.steps["rho"].value)
        sheet.show(Math("{x} - x^*", x=x), term((x - solution).value), lead=Message("equations.error"))
