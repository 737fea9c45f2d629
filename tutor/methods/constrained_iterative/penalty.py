"""The quadratic penalty method."""

from functools import lru_cache
from typing import Any

import sympy as sp

from tutor.algebra.analysis.limits import final_sign, limit
from tutor.algebra.equality import Undecided, sign
from tutor.algebra.formulas import Undefined
from tutor.methods.constrained.problem import Problem
from tutor.methods.constrained_iterative import sequence
from tutor.methods.constrained_iterative.common import as_exact, cut_off_minimum
from tutor.methods.constrained_iterative.merit import Merit
from tutor.methods.constrained_iterative.path import along_path, find_path, simplest, write_formula, write_limit
from tutor.methods.constrained_iterative.sequence import entrywise, largest_modulus, write_minimiser, write_values
from tutor.methods.descent.problem import state_length
from tutor.notation.values import Matrix, each, entries, symbol, vector
from tutor.worksheet import Declared, Draw, Function, Input, Loop, Math, Message, Sheet, Term, method, term

R = symbol("r")
WEIGHT_INPUTS = (Input("r0", "number", 1, above=0), Input("growth", "number", 10, above=1))

_LARGEST_HESSIAN = 4


def variant(draw: Draw, size: int) -> dict[str, Any]:
    problem = cut_off_minimum(draw, size, draw.choice(("=", "<=")))
    return problem | {"r0": draw.choice((1, 1, 2, "1/2")), "growth": draw.choice((2, 4, 10)), "iterations": 2}


@method(
    "penalty",
    catalogue="constrained_iterative",
    inputs=(*sequence.INPUTS, *WEIGHT_INPUTS),
    steps=(
        *sequence.STEPS,
        sequence.MU,
        sequence.VIOLATION,
        Declared("r_*", vital=True),
        Declared("x_r", "x(r)", asked=True),
        Declared("lambda_r", "λ(r)", asked=True),
        Declared("mu_r", "μ(r)", asked=True),
        Declared("x_limit", "x^*", asked=True, aliases=("x_lim", "x_limite")),
        Declared("lambda_limit", "λ^*", asked=True, aliases=("lambda_lim", "lambda_limite")),
        Declared("mu_limit", "μ^*", asked=True, aliases=("mu_lim", "mu_limite")),
        Declared("hessian_r", "H(r)", aliases=("hessian", "H")),
        Declared("kappa_r", "κ(r)", aliases=("kappa",)),
    ),
    example={"minimize": "x1^2 + 2*x2^2", "subject_to": "x1 + x2 >= 3", "iterations": 2},
    variant=variant,
    prepare=lambda inputs: sequence.read_with(inputs, R),
)
def penalty(sheet: Sheet, problem: Problem) -> None:
    inputs, merit = sheet.inputs, sequence.merit_of(problem, "quadratic", R)
    problem.state(sheet)
    sheet.say("constrained_iterative.penalty.with", r0=inputs.r0, growth=inputs.growth)
    state_length(sheet)
    sheet.idea("constrained_iterative.penalty.idea")
    problem.constraints.write_standard_form(sheet)
    sequence.say_why_global(sheet, merit.with_weight(inputs.r0), "P")
    path = _write_path(sheet, merit)
    with Loop(sheet, "v_k", tests_after=True, order=Message("constrained_iterative.penalty.order")) as loop:
        r, growth = loop.use(term(inputs.r0)), loop.use(term(inputs.growth))
        for k in loop:
            r = sequence.write_weight(sheet, "r", k, r, inputs.r0, growth)
            now = merit.with_weight(as_exact(r))
            others = {"half-weight": lambda: now.with_weight(now.weight / 2)}
            x = write_minimiser(sheet, k, now, "P", [r], path=path, others=others)
            g, h = write_values(sheet, problem, x)
            excess = None if g is None else entrywise("\\max(0, {g})", lambda g: max(g, 0 * g), g=g)
            if g is not None:
                sheet.step(f"lambda_{k}", 2 * r * excess, slips={"maximum-dropped": lambda: 2 * r * g})
            if h is not None:
                sheet.step(f"mu_{k}", 2 * r * h)
            violation = sheet.step(f"violation_{k}", largest_modulus(excess, h))
            is_last = loop.stops(x, violation, sheet.step(f"f_{k}", problem.objective.f(x)))
            loop.note("r_k", r)
            if is_last:
                break
    sequence.conclude(
        sheet, loop, now, "constrained_iterative.penalty.outside", "constrained_iterative.penalty.feasible"
    )
    first = merit.with_weight(inputs.r0)
    sheet.picture(lambda: sequence.picture(problem, loop, "constrained_iterative.figure.penalty", first))


def _write_path(sheet: Sheet, merit: Merit) -> tuple[Function, Function] | None:
    if (path := find_path(merit)) is None:
        sheet.say("constrained_iterative.penalty.no-formula")
        return None
    sheet.heading("constrained_iterative.penalty.in-r")
    lead = sequence.write_equations(sheet, merit, path.piece, "P")
    x = write_formula(sheet, "x_r", path.x, path.ties, lead=lead, slips={"half-weight": lambda: path.x.subs(R, R / 2)})
    formulas, piece = {"x": x}, path.piece
    if merit.g:
        g = along_path("g", vector(merit.g), merit, x)
        sheet.show(g)
        sheet.remark("constrained_iterative.penalty.signs")
        if x.value != path.x:
            piece = tuple(i for i, entry in enumerate(g.value) if final_sign(entry, R, sp.oo) > 0)
        lam = vector(simplest(2 * R * entry) if i in piece else 0 for i, entry in enumerate(g.value))
        slips = {"maximum-dropped": lambda: 2 * R * g}
        formulas["lambda"] = write_formula(sheet, "lambda_r", lam, via=[Math("2r \\max(0, g(x(r)))")], slips=slips)
    if merit.h:
        h = along_path("h", vector(merit.h), merit, x)
        sheet.show(h)
        formulas["mu"] = write_formula(sheet, "mu_r", each(simplest, 2 * R * h.value), via=[Math("2r\\,h(x(r))")])
    sheet.say("constrained_iterative.penalty.limits")
    for name, formula in formulas.items():
        write_limit(sheet, f"{name}_limit", formula, R, sp.oo)
    if sheet.narrating and "x_limit" in sheet.work.steps and _is_outside(merit, sheet.work.steps["x_limit"].value):
        sheet.say("constrained_iterative.penalty.limit-outside")
    if 1 < len(merit.variables) <= _LARGEST_HESSIAN:
        _write_conditioning(sheet, along_path("∇^2 P", merit.hessian(piece), merit, x))
    return Function("x", path.x, (R,)), Function("x", x, (R,))


def _is_outside(merit: Merit, x: Matrix) -> bool:
    try:
        g, h = ([sign(merit.at(c, tuple(entries(x)))) for c in side] for side in (merit.g, merit.h))
    except (Undefined, Undecided):
        return False
    return 1 in g or any(h)


def _write_conditioning(sheet: Sheet, hessian: Term) -> None:
    H = sheet.step("hessian_r", hessian)
    if (extremes := _extreme_eigenvalues(hessian.value)) is None:
        sheet.say("constrained_iterative.penalty.stiffens")
        return
    sheet.say("constrained_iterative.penalty.eigenvalues", H=H, low=extremes[0], high=extremes[1])
    kappa = simplest(extremes[1] / extremes[0])
    write_formula(
        sheet, "kappa_r", kappa, via=[Math("\\frac{{high}}{{low}}", low=extremes[0], high=extremes[1])], ask=False
    )
    try:
        if sheet.narrating and limit(kappa, R, sp.oo) is sp.oo:
            sheet.say("constrained_iterative.penalty.ill-conditioned")
    except Undefined:
        return


@lru_cache(maxsize=32)
def _extreme_eigenvalues(H: Matrix) -> tuple[sp.Expr, sp.Expr] | None:
    """The least and the greatest for large r, if the characteristic polynomial splits into short quadratics."""
    if not all(entry.is_rational_function(R) and sp.count_ops(entry) < 30 for entry in H):
        return None
    t = sp.Dummy()
    roots: list[sp.Expr] = []
    for factor, _ in sp.factor_list(sp.numer(sp.together(H.charpoly(t).as_expr(t))), t)[1]:
        if sp.degree(factor, t) > 2:
            return None
        roots += map(simplest, sp.roots(factor, t))
    roots.sort(key=lambda root: root.evalf(50, subs={R: 10**12}))
    return (roots[0], roots[-1]) if all(sp.count_ops(root) < 25 for root in roots) else None
