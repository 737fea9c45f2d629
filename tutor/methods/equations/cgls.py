"""CGLS: conjugate gradients on the normal equations, without forming A'A."""

from typing import Any

import sympy as sp

from tutor.errors import ExerciseError
from tutor.methods.equations.common import FINAL_STEPS, order
from tutor.methods.equations.conjugate_gradient import (
    NOTHING_YET,
    STEPS,
    advance,
    inner,
    show_conjugacy,
    write_direction,
    write_first_residual,
)
from tutor.methods.equations.system import SYSTEM_INPUTS, Measure, System, is_operator, read_system
from tutor.worksheet import Declared, Draw, Input, Inputs, Loop, Quantity, Sheet, Term, adjoint, dot, method, norm


def prepare(inputs: Inputs) -> System:
    system = read_system(inputs, square=False)
    if is_operator(system.A):
        try:
            system.A.H @ system.b
        except (NotImplementedError, TypeError):
            raise ExerciseError("equations.needs-adjoint") from None
    return system


def variant(draw: Draw, size: int) -> dict[str, Any]:
    A = draw.matrix(size + 1, size, 2 if size == 2 else 1)
    if A.rank() < size or any(A.row(i).is_zero_matrix for i in range(A.rows)):
        return {}
    b = draw.matrix(size + 1, 1, 3 if size == 2 else 1)
    z = A.T * b
    return {"A": A, "b": b, "iterations": 2} if z.row_join(A.T * A * z).rank() == 2 else {}


@method(
    "cgls",
    catalogue="equations",
    inputs=(*SYSTEM_INPUTS, Input("iterations", "integer", least=0)),
    steps=(*STEPS, Declared("r_*", asked=True), Declared("w_*", aliases=("q_*", "Ap_*"), vital=True), *FINAL_STEPS),
    example={"A": "[[1, 0], [0, 2], [1, 1]]", "b": "(1, 1, 0)"},
    variant=variant,
    prepare=prepare,
)
def cgls(sheet: Sheet, system: System) -> None:
    system.state(sheet, "equations.cgls.problem", system.n)
    sheet.idea("equations.cgls.idea")
    A, b = system.operands(sheet)
    AH = A.H if is_operator(A) else adjoint(A)
    measure = Measure(sheet, "z", "A^H b" if _is_complex(system.A) else "A^T b", AH @ b)
    sheet.heading("equations.start")
    with Loop(sheet, measure.markup, iterations=system.n, order=order("cgls")) as loop:
        x = system.start(loop)
        r, p, rho = write_first_residual(sheet, A, b, x), NOTHING_YET, NOTHING_YET
        for k in loop:
            z = sheet.step(f"z_{k}", AH @ r, also=[lambda: AH @ (b - A @ x)])
            before, rho = rho, inner(z, z)
            if loop.stops(x, measure(z, rho)):
                break
            p = write_direction(sheet, k, z, p, rho, before)
            w = sheet.step(f"w_{k}", A @ p)
            slips = {"a-dropped": lambda: rho / dot(p, p), "residual-for-z": lambda: dot(r, r) / dot(w, w)}
            alpha = sheet.step(f"alpha_{k}", rho / inner(w, w), slips=slips, also=[lambda: dot(p, z) / dot(w, w)])
            x, r = advance(sheet, k, A, b, x, r, alpha, p, w)
    if sheet.narrating:
        _conclude(sheet, loop, x, r if isinstance(r, Term) else b - A @ x)
    system.draw(sheet, loop, "equations.figure.cgls", lambda v: sp.expand(sum(e**2 for e in system.A * v - system.b)))


def _is_complex(A: Any) -> bool:
    return A.dtype.kind == "c" if hasattr(A, "dtype") else A.has(sp.I)


def _conclude(sheet: Sheet, loop: Loop, x: Quantity, r: Quantity) -> None:
    if not isinstance(x, Term):
        sheet.say("equations.cgls-residual", size=norm(r))
        return
    show_conjugacy(sheet, "equations.cgls-conjugate", dot, "w_")
    sheet.heading("common.conclusion")
    solved = sheet.work.status == "converged"
    sheet.say("equations.cgls-solved" if solved else "equations.cgls-unfinished", k=loop.k, x=x.value, n=len(x))
    sheet.show(norm(r))
