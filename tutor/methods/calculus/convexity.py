"""Whether a function is convex or concave on all of R^n."""

from dataclasses import replace
from typing import Any

import sympy as sp

from tutor.algebra.analysis.convexity import Convexity, bent_at, convexity
from tutor.algebra.analysis.positivity import is_everywhere
from tutor.algebra.equality import sign
from tutor.methods.calculus.derivatives import AtPoint, at_point, cubic, state_problem
from tutor.methods.objective import GRADIENT, HESSIAN, OBJECTIVE_INPUTS, Objective, numbered_variables, quadratic_form
from tutor.notation.values import Matrix, entries, symbols_of, vector
from tutor.worksheet import Declared, Draw, Free, Math, Message, Sheet, method
from tutor.worksheet.figures import Curve, Figure, Graph, Plane, Series

WORDS = ("true", "false", "unknown")


def variant(draw: Draw, size: int) -> dict[str, Any]:
    """A quadratic that is definite, semidefinite or of any kind; one with a quartic term; or a cubic."""
    x, kind, side = numbered_variables(size), draw.integer(0, 4), draw.choice((1, 1, -1))
    B = draw.matrix(size - (kind == 1), size, 2)
    Q = B + B.T if kind == 2 else 2 * B.T * B if kind == 1 else 2 * draw.positive_definite(size, 1)
    f = quadratic_form(Q, draw.matrix(size, 1, 3)) + (kind == 3) * draw.integer(1, 2) * draw.choice(x) ** 4
    f = side * (cubic(draw, size) if kind == 4 else f)
    return {"f": f} if len(f.free_symbols) == size and not Q.is_diagonal() else {}


@method(
    "convexity",
    catalogue="calculus",
    inputs=OBJECTIVE_INPUTS,
    steps=(
        GRADIENT,
        replace(HESSIAN, asked=True),
        Declared("convex", asked=True, aliases=("convessa",), words=WORDS),
        Declared("concave", asked=True, aliases=("concava",), words=WORDS),
        *(
            Declared(name, f"\\text{{{name}}}")
            for name in ("strictly_convex", "strictly_concave", "not_convex_at", "not_concave_at")
        ),
    ),
    example={"f": "x1^4 + 2*x1^2 + 2*x1*x2 + x2^2"},
    variant=variant,
    prepare=at_point,
)
def convexity_of(sheet: Sheet, problem: AtPoint) -> None:
    objective, n = problem.objective, len(problem.objective.variables)
    state_problem(sheet, objective, "calculus.convexity.problem", space=Math(f"ℝ^{{{n}}}" if n > 1 else "ℝ"))
    sheet.idea("calculus.convexity.idea")
    sheet.heading("calculus.hessian")
    if not is_everywhere(objective.formula, analytic=True):
        sheet.say("calculus.convexity.where-smooth")
    H = objective.write_hessian(sheet, objective.write_gradient(sheet)).formula
    convex, concave = (_decide(sheet, objective, word, side, H) for word, side in (("convex", 1), ("concave", -1)))
    sheet.heading("common.conclusion")
    sheet.say(f"calculus.convexity.{_summary(convex, concave)}")
    sheet.picture(lambda: _figure(objective, [found.witness for found in (convex, concave) if found.witness]))


def _decide(sheet: Sheet, objective: Objective, word: str, side: int, H: Matrix) -> Convexity:
    """Concavity is the convexity of -f. What is not proved is not asked, as a student may well prove it."""
    f, x = side * objective.formula, objective.variables
    found = convexity(f, x, Math("f" if side > 0 else "-f"))
    sheet.heading(f"calculus.convexity.{word}")
    if side < 0:
        sheet.say("calculus.convexity.opposite")
    for sentence in found.argument:
        sheet.say("common.text", text=sentence)
    also, slips = [], {}
    if objective.quadratic and not symbols_of(H) and H == H.T:
        if objective.quadratic[0] != H and not H.has(sp.Float):
            also = [lambda: convexity(quadratic_form(side * H, sp.zeros(len(x), 1), vector(x)), x).holds]
        leading = [sign((side * H)[:k, :k].det()) for k in range(1, len(x) + 1)] if len(x) <= 4 else [-1]
        slips = {"leading-minors-only": lambda: True} if min(leading) >= 0 else {}
    verdict = "unknown" if found.holds is None else found.holds
    sheet.step(word, verdict, also=also, slips=slips, ask=found.holds is not None)
    if found.holds and found.strict is not None:
        sheet.step(f"strictly_{word}", found.strict)
    if found.witness is not None and not objective.quadratic and bent_at(f, x, tuple(found.witness)):
        free = Free(conditions=lambda point: [bent_at(f, x, tuple(entries(point.value))) is not None])
        sheet.step(f"not_{word}_at", found.witness, free=free, keep_exact=True)
    return found


def _summary(convex: Convexity, concave: Convexity) -> str:
    if convex.holds and concave.holds:
        return "both"
    for word, found in (("convex", convex), ("concave", concave)):
        if found.holds:
            return f"is-strictly-{word}" if found.strict else f"is-{word}"
    return "neither" if convex.holds is False and concave.holds is False else "open"


def _figure(objective: Objective, witnesses: list[Matrix]) -> Figure | None:
    f, x, caption = objective.formula, objective.variables, Message("calculus.figure.graph")
    reach = 2 + 1.5 * max((abs(float(entry)) for point in witnesses for entry in point), default=0)
    if len(x) == 1:
        return Graph(caption, Math("{x}", x=x[0]), Math("f"), [Curve(None, f, x[0])], span=(-reach, reach))
    window = Series(None, [(-reach, -reach), (reach, reach)], "unseen")
    return Plane(Message("calculus.figure.levels"), x, f, [window]) if len(x) == 2 else None
