"""Whether a function is convex or concave on all of R^n."""

import sympy as sp

from tutor.algebra.analysis.convexity import bent_at, convexity
from tutor.algebra.analysis.positivity import is_everywhere
from tutor.algebra.equality import sign
from tutor.algebra.formulas import Variables
from tutor.algebra.matrices.definiteness import inertia, leading_minors
from tutor.methods.calculus.differentiating import FunctionInputs, cubic
from tutor.methods.shared.objective import gradient_step, hessian_step, numbered_variables, quadratic_form
from tutor.notation.values import symbols_of
from tutor.worksheet import Draw, Free, Math, Message, Proposal, Sheet, Single, method, narration
from tutor.worksheet.figures import Curve, Figure, Graph, Plane, Series
from tutor.worksheet.steps import About
from tutor.worksheet.terms import Entries, Vector

WORDS = ("true", "false", "unknown")
Verdict = About["Convexity", bool]


def variant(draw: Draw, size: int) -> Proposal:
    """A quadratic that is definite, semidefinite or of any kind; one with a quartic term; or a cubic."""
    x, kind, side = numbered_variables(size), draw.integer(0, 4), draw.choice((1, 1, -1))
    B = draw.matrix(size - (kind == 1), size, 2)
    Q = B + B.T if kind == 2 else 2 * B.T * B if kind == 1 else 2 * draw.positive_definite(size, 1)
    f = quadratic_form(Q, draw.matrix(size, 1, 3)) + (kind == 3) * draw.integer(1, 2) * draw.choice(x) ** 4
    f = side * (cubic(draw, size) if kind == 4 else f)
    return {"f": f} if len(f.free_symbols) == size and not Q.is_diagonal() else {}


@method({"f": "x1^4 + 2*x1^2 + 2*x1*x2 + x2^2"}, variant)
class Convexity(Sheet):
    given: FunctionInputs
    gradient = gradient_step()
    hessian = hessian_step(asked=True)
    convex = Single(bool, asked=True, aliases=("convessa",), words=WORDS)
    concave = Single(bool, asked=True, aliases=("concava",), words=WORDS)
    strictly_convex = Single(bool, "\\text{strictly_convex}")
    strictly_concave = Single(bool, "\\text{strictly_concave}")
    not_convex_at = Single(Vector, "\\text{not_convex_at}", keep_exact=True)
    not_concave_at = Single(Vector, "\\text{not_concave_at}", keep_exact=True)

    def work(s) -> None:
        objective = s.given.objective
        s.heading("differentiating.hessian")
        s.say("convexity.smooth", is_everywhere(objective.formula, analytic=True))
        s.gradient = objective.gradient
        s.hessian = objective.derivative(s.gradient)
        s.heading("convexity.convex")
        s.decide(1, C.convex, C.strictly_convex, C.not_convex_at)
        s.heading("convexity.concave")
        s.say("convexity.opposite")
        s.decide(-1, C.concave, C.strictly_concave, C.not_concave_at)

    def decide(s, side: int, holds: Verdict, strictly: Verdict, fails_at: About["Convexity", Vector]) -> None:
        """Whether f, times the side, is convex."""
        s.side, s.f = side, side * s.given.objective.formula
        s.found = found = convexity(s.f, s.given.x, Math("f" if side > 0 else "-f"))
        for sentence in found.argument:
            s.say(sentence)
        s.write(holds, "unknown" if found.holds is None else found.holds)
        if found.holds and found.strict is not None:
            s.write(strictly, found.strict)
        if found.witness is not None and not s.given.objective.quadratic and s.bends_at(Vector(found.witness)):
            s.write(fails_at, Vector(found.witness))

    def bends_at(s, point: Vector) -> bool:
        return bent_at(s.f, s.given.x, tuple(point.value)) is not None

    def state(s) -> None:
        n = s.given.n
        s.given.state(s, "convexity.problem", space=Math(f"ℝ^{{{n}}}" if n > 1 else "ℝ"))

    @narration
    def conclude(s) -> None:
        f, x = s.given.objective.formula, s.given.x
        up, down = convexity(f, x), convexity(-f, x)
        s.heading("common.conclusion")
        if up.holds and down.holds:
            s.say("convexity.both")
        elif up.holds or down.holds:
            word, strict = ("convex", up.strict) if up.holds else ("concave", down.strict)
            s.say(f"convexity.is-strictly-{word}" if strict else f"convexity.is-{word}")
        else:
            s.say("convexity.open" if None in (up.holds, down.holds) else "convexity.neither")
        s.picture(lambda: figure(f, x, [*(up.witness or ()), *(down.witness or ())]))


def figure(f: sp.Expr, x: Variables, coordinates: list[sp.Expr]) -> Figure | None:
    """Wide enough for the points where convexity or concavity fails."""
    reach = 2 + 1.5 * max((abs(float(c)) for c in coordinates), default=0)
    if len(x) == 1:
        caption, curve = Message("convexity.figure.graph"), Curve(None, f, x[0])
        return Graph(caption, Math("{x}", x=x[0]), Math("f"), [curve], span=(-reach, reach))
    window = Series(None, [(-reach, -reach), (reach, reach)], "unseen")
    return Plane(Message("convexity.figure.levels"), x, f, [window]) if len(x) == 2 else None


def constant_hessian(s: Convexity) -> Entries | None:
    """That of the quadratic being decided, as it was written."""
    H = s.side * s.hessian.value
    return H if s.given.objective.quadratic and not symbols_of(H) and H == H.T else None


def by_written_hessian(s: Convexity) -> bool | None:
    H = constant_hessian(s)
    return None if H is None or H.has(sp.Float) else not inertia(H)[2]


def by_leading_minors(s: Convexity) -> bool | None:
    H = constant_hessian(s)
    return True if H is not None and H.rows <= 4 and min(map(sign, leading_minors(H))) >= 0 else None


C = Convexity
C.hessian.also(lambda s: s.given.objective.hessian)
for verdict in (C.convex, C.concave):
    verdict.asked_if(lambda s: s.found.holds is not None)  # a student may well prove what is not proved here
    verdict.also(by_written_hessian)
    verdict.slip("leading-minors-only", by_leading_minors)
for witness in (C.not_convex_at, C.not_concave_at):
    witness.free(lambda s: Free(conditions=lambda point: [s.bends_at(point)]))
