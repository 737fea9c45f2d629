"""Newton's method with a matrix B that learns the Hessian from the changes in the gradient."""

from collections.abc import Callable

from tutor.errors import ExerciseError
from tutor.methods.descent import variants
from tutor.methods.shared.descent import DescentInputs, Moving
from tutor.worksheet import Breakdown, Draw, Family, Input, Math, Proposal, Sheet
from tutor.worksheet.operations import dot, identity, inverse, is_zero, norm, outer, solve
from tutor.worksheet.rewriting import negligible, repeated
from tutor.worksheet.terms import Matrix, Vector

Update = Callable[[Sheet, Matrix, Vector, Vector], Matrix]
"""The new B from (s, B, δ, γ). With δ and γ exchanged, each update gives the new inverse of another."""


def sr1(s: Sheet, B: Matrix, delta: Vector, gamma: Vector) -> Matrix:
    u = s.let("u", gamma - B @ delta)
    s.show(c := dot(u, delta))
    vanishes = negligible(c, norm(gamma) * norm(delta))
    s.remark("quasi_newton.vanishes", vanishes)
    return B if vanishes else B + outer(u, u) / c


def bfgs(s: Sheet, B: Matrix, delta: Vector, gamma: Vector) -> Matrix:
    v = s.let("v", B @ delta)
    s.show(bend := dot(delta, v))
    if is_zero(bend):
        s.remark("quasi_newton.vanishes.yes")
        return B
    return B + outer(gamma, gamma) / dot(delta, gamma) - outer(v, v) / bend


def dfp(s: Sheet, B: Matrix, delta: Vector, gamma: Vector) -> Matrix:
    v, c = s.let("v", B @ delta), dot(delta, gamma)
    w = s.let("w", 1 + dot(delta, v) / c)
    return B + w * outer(gamma, gamma) / c - (outer(gamma, v) + outer(v, gamma)) / c


_OF_INVERSE: dict[Update, Update] = {sr1: sr1, bfgs: dfp, dfp: bfgs}


class QuasiNewtonInputs(DescentInputs):
    B0 = Input.matrix("rows", "columns").optional()

    def check(self) -> None:
        super().check()
        n = len(self.start)
        if self.B0 is not None and self.B0.shape != (n, n):
            raise ExerciseError("exercise.size", key="B0", found="{} x {}".format(*self.B0.shape), wanted=f"{n} x {n}")
        if self.B0 is not None and self.B0.value != self.B0.value.T:
            raise ExerciseError("exercise.not-symmetric", key="B0")


def variant(draw: Draw, size: int) -> Proposal:
    return variants.quadratic(draw, size, 2 if size == 2 else 1, step="exact")


class QuasiNewton(Moving):
    """H is the inverse of B. A student may have updated either one and inverted it."""

    given: QuasiNewtonInputs
    B = Family(Matrix, asked=True)
    H = Family(Matrix)
    theory = "quasi_newton.theory"
    update: Update

    def start(s) -> None:
        s.B[0] = repeated(identity(s.carry(s.given.start)) if s.given.B0 is None else s.given.B0)
        super().start()

    def direction(s, k: int) -> Vector:
        B, g = s.B[k], s.g[k]
        if (d := solve(B, -g)) is None:
            raise Breakdown("singular", "quasi_newton.singular", B=s.symbol(QuasiNewton.B, k))
        return -(s.H[k] @ g) if k in s.H else d

    def learn(s, k: int) -> None:
        s.say("quasi_newton.last", s.is_last)
        B, (delta, gamma) = s.B[k - 1], s.move(k)
        updated = s.update(s, B, delta, gamma) if s.allows_update(delta, gamma) else B
        s.is_skipped = updated is B
        s.B[k] = updated

    def allows_update(s, delta: Vector, gamma: Vector) -> bool:
        s.show(c := dot(delta, gamma))
        s.remark("quasi_newton.curves-up", curves_up := c > 0)
        return bool(curves_up)

    def state_options(s) -> None:
        s.say("quasi_newton.first-matrix", B=Math("I") if s.given.B0 is None else s.given.B0.value)


def updated(s: QuasiNewton, k: int, update: Update) -> Matrix:
    return update(s, s.B[k - 1], s.delta[k - 1], s.gamma[k - 1])


def updated_inverse(s: QuasiNewton, k: int, update: Update) -> Matrix:
    H = s.H[k - 1] if k - 1 in s.H else inverse(s.B[k - 1])
    return H if s.is_skipped else _OF_INVERSE[update](s, H, s.gamma[k - 1], s.delta[k - 1])


def show_secant_equation(s: QuasiNewton, k: int) -> None:
    if k and not s.is_skipped:
        s.lead("quasi_newton.secant")
        s.show(s.B[k] @ s.delta[k - 1], s.gamma[k - 1])


def invert(s: QuasiNewton, k: int) -> None:
    if k and solve(s.B[k], identity(s.B[k])) is not None:
        s.H[k] = inverse(s.B[k])


def name_sister(update: Update) -> None:
    name = f"{update.__name__}-update"
    QuasiNewton.B.slip(name, lambda s, k: None if update is s.update else updated(s, k, update), since=1)
    QuasiNewton.H.slip(name, lambda s, k: None if update is s.update else updated_inverse(s, k, update))


QuasiNewton.d.before(lambda s, k: s.lead("line.gives", equation=Math("{B}\\,d = -{g}", B=s.B[k], g=s.g[k])))
QuasiNewton.B.after(show_secant_equation)
QuasiNewton.B.then(invert)
QuasiNewton.B.asked_if(lambda s, k: k == 1 or not s.is_last)
QuasiNewton.B.follows(lambda s, B: solve(B, identity(B)) is not None)
QuasiNewton.d.also(lambda s, k: solve(s.B[k], -s.g[k]))
QuasiNewton.H.also(lambda s, k: updated_inverse(s, k, s.update))

QuasiNewton.d.slip("newton-sign", lambda s, k: -s.d[k])
QuasiNewton.d.slip("multiplied-not-solved", lambda s, k: -(s.B[k] @ s.g[k]))
QuasiNewton.d.slip("antigradient", lambda s, k: -s.g[k])
QuasiNewton.B.slip("not-skipped", lambda s, k: updated(s, k, s.update), since=1)
for sister in _OF_INVERSE:
    name_sister(sister)
QuasiNewton.B.slip("inverse-confused", lambda s, k: updated_inverse(s, k, s.update), since=1)
QuasiNewton.H.slip("inverse-confused", lambda s, k: s.B[k])
