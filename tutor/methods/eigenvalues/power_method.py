"""The power method, with a shift and as inverse iteration, and what theory says of its convergence."""

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.definiteness import is_hermitian
from tutor.algebra.matrices.elimination import rank
from tutor.algebra.noise import NOISE, SEARCH, as_complex, is_noise
from tutor.algebra.readable import is_plain, tidy
from tutor.methods.eigenvalues.spectrum import disguised, distinct, legibly, say_eigenvalues, with_decimals
from tutor.methods.shared.factorising import SquareInputs
from tutor.worksheet import MAX_ROWS, Draw, Family, Input, Message, Proposal, Single, method, narration
from tutor.worksheet.iterating import Iterative, LoopInputs
from tutor.worksheet.operations import conjugate, det, dot, identity, inexact, is_zero, kernel, norm, solve
from tutor.worksheet.records import Breakdown, Math
from tutor.worksheet.rewriting import chain, constant, denoised, folded, largest, magnitude, negligible, repeated
from tutor.worksheet.terms import Entries, Matrix, Scalar, Vector


class Given(SquareInputs, LoopInputs):
    x0 = Input.vector("n", complex=True)
    norm = Input.choice("inf", "2")
    inverse = Input.flag()
    shift = Input.number(0, complex=True, symbol="μ")
    iterations = Input.integer(3, least=1, last=True)
    max_iterations = Input.integer(1000, least=1, last=True)


def variant(draw: Draw, size: int) -> Proposal:
    A = disguised(draw, sp.diag(*distinct(draw, size, 9 if size == 2 else 7)))
    x0 = Entries([1, *(draw.integer(-1, 2) for _ in range(size - 1))])
    if A is None or rank(Entries.hstack(*(A**k * x0 for k in range(size)))) < size:
        return {}
    return {"A": A, "x0": x0, "iterations": 3 if size == 2 else 2}


@method({"A": "[[4, 2], [1, 3]]", "x0": "(1, 0)"}, variant)
class PowerMethod(Iterative):
    given: Given
    t = Family(Vector, asked="by-hand", vital=True, aliases=("x_*",))
    u = Family(Vector, asked=True, vital=True, aliases=("y_*",))
    beta = Family(Scalar, asked=True, vital=True)
    lambda_ = Family(Scalar, asked=True)
    lambda_final = Single(Scalar, asked=True)

    def work(s) -> None:
        t, u, beta, lambda_ = s.t, s.u, s.beta, s.lambda_
        s.by_entry, s.is_shifted = s.given.norm == "inf", not is_zero(s.given.shift)
        s.heading("spectrum.start")
        B = s.shifted()
        t[0] = s.scaled_start()
        loop = s.begin("|λ_k - λ_{k-1}|", iterate="t_k", first=1, tests_after=True, exact_stop=False)
        s.B = s.workable(B)
        for k in loop:
            u[k] = s.image(t[k - 1], k)
            if is_zero(u[k]):
                raise Breakdown("singular", "power_method.zero-u", k=k, before=k - 1, shift=s.given.shift.value)
            beta[k] = scale(u[k], s.by_entry)
            t[k] = u[k] / beta[k]
            lambda_[k] = s.estimate(beta[k] if s.by_entry else dot(t[k - 1], u[k]), k)
            is_last = loop.stops(t[k], lambda_[k] - lambda_[k - 1] if k > 1 else None)
            loop.note("λ_k", lambda_[k])
            if is_last:
                break

    def shifted(s) -> Matrix:
        A, mu = s.given.A, s.given.shift
        B = A - mu * identity(A) if s.is_shifted else A
        if len(A) > MAX_ROWS:
            return B
        named = s.let("A_μ", B) if s.is_shifted else A
        if s.given.inverse and is_zero(det(B)):
            raise Breakdown("singular", "power_method.singular", shift=mu.value, B=named)
        return named

    def scaled_start(s) -> Vector:
        if is_zero(x0 := s.given.x0):
            raise Breakdown("not-applicable", "power_method.zero-start")
        beta = constant(scale(x0, s.by_entry))
        return chain(x0, repeated(x0)) if beta.value == 1 else x0 / beta

    def workable(s, B: Matrix) -> Matrix:
        """Solving with nested radicals leaves nothing readable."""
        if s.given.inverse and len(B) > 2 and not all(is_plain(tidy(z)) for z in B.value):
            s.announce_floats("common.too-long-for-exact")
            B = inexact(B)
        return s.carry(B)

    def image(s, t: Vector, k: int) -> Vector:
        if not s.given.inverse:
            return s.B @ t
        if (u := solve(s.B, t)) is None:
            raise Breakdown("singular", "power_method.singular", shift=s.given.shift.value, B=Math("A - μI"))
        s.lead("power_method.solves", B=s.B, k=k, t=t)
        return denoised(u)

    def estimate(s, e: Scalar, k: int) -> Scalar:
        """The eigenvalue of A, from the estimate e of the dominant one of the iteration."""
        if not s.by_entry and (s.given.inverse or s.is_shifted):
            e = s.let(f"e_{{{k}}}", e)
        if s.given.inverse and is_zero(e):
            raise Breakdown("singular", "power_method.zero-e", k=k)
        s.e, s.unshifted = e, 1 / e if s.given.inverse else e
        return s.given.shift + s.unshifted if s.is_shifted else s.unshifted

    def state(s) -> None:
        given, mu = s.given, s.given.shift.value
        s.say(
            "power_method.problem",
            method=Message("power_method.inverse" if given.inverse else "power_method.direct"),
            shift=None if is_zero(given.shift) else Message("power_method.with-shift", shift=mu),
            x0=given.x0.value,
            norm=Math("‖·‖_∞" if given.norm == "inf" else "‖·‖_2"),
        )
        if len(given.A) <= MAX_ROWS:
            s.show(given.A)
        s.say(given.extent("power_method"))

    def idea(s) -> None:
        kind = ("inverse" if s.given.inverse else "direct") + "-shifted" * (not is_zero(s.given.shift))
        s.say(f"power_method.idea.{kind}", estimate=Message(f"power_method.estimate.{s.given.norm}"))

    def report(s) -> None:
        s.lambda_final = s.lambda_.last
        s.conclude()

    @narration
    def conclude(s) -> None:
        A, n = s.given.A, len(s.given.A)
        t, estimate = inexact(s.t.last), s.lambda_.last
        residual = magnitude(A @ t - inexact(estimate) * t) / magnitude(t)
        s.heading("common.check")
        s.say("power_method.residual", estimate=with_decimals(estimate.value), residual=float(f"{residual:.3g}"))
        if n <= MAX_ROWS:
            say_eigenvalues(s, A.value)
        say_convergence(s, (A if n <= MAX_ROWS else inexact(A)).value)
        s.say("power_method.cost-inverse" if s.given.inverse else "power_method.cost", count=n**2)


def scale(u: Vector, by_entry: bool) -> Scalar:
    return largest_entry(u) if by_entry else norm(u)


@kernel
def largest_entry(u: Vector) -> Scalar:
    """The first of the largest modulus, with its sign."""
    return u[largest(dict(enumerate(map(abs, u))))[0]]


@largest_entry.in_floats
def _largest_float(u: Vector) -> Scalar:
    moduli = abs(u.floats)
    return u[int((moduli >= (1 - NOISE) * moduli.max()).argmax())]


def say_convergence(s: PowerMethod, A: Entries) -> None:
    """To which eigenvalue the iteration tends, or why it does not."""
    mu = s.given.shift.value
    distance = {e: abs(as_complex(e.value) - as_complex(mu)) for e in spectra.eigenvalues(A)}
    e, *others = sorted(distance, key=distance.__getitem__, reverse=not s.given.inverse)
    value = legibly(e.value)
    if others and is_noise(distance[others[0]] - distance[e], distance[e]):
        s.say("power_method.tie", first=value, second=legibly(others[0].value), shift=mu)
    elif len(spectra.nullities(A, e)) > 1:
        s.say("power_method.defective", value=value)
    elif all(annuls(Vector(w), s.given.x0) for w in spectra.eigenvectors(A.T, e)):
        s.say("power_method.deficient", value=value)
    elif others:
        say_rate(s, A, e, others[0])


def annuls(left: Vector, x: Vector) -> bool:
    return negligible(dot(conjugate(left), x), magnitude(left) * magnitude(x))


def say_rate(s: PowerMethod, A: Entries, e: spectra.Eigenvalue, following: spectra.Eigenvalue) -> None:
    mu = s.given.shift.value
    first, second = (tidy(legibly(one.value) - mu) for one in (e, following))
    top, bottom = (first, second) if s.given.inverse else (second, first)
    rate = folded(abs(Scalar(top)) / abs(Scalar(bottom)))
    s.lead("power_method.converges", value=legibly(e.value))
    s.show(rate if rate.value.is_Rational else inexact(rate))
    if not s.by_entry:
        s.say("power_method.squared", is_hermitian(A) and not mu.has(sp.I))
        s.say("power_method.turning", first.has(sp.I) or as_complex(first).real < 0)
    elif e.multiplicity == 1:
        v = [as_complex(z) for z in spectra.eigenvectors(A, e)[0]]
        tops = [z for z in v if abs(z) >= (1 - NOISE) * max(map(abs, v))]
        s.say("power_method.jumping", not all(is_noise(z - tops[0], abs(z), SEARCH) for z in tops))


def unshifted_image(s: PowerMethod, k: int) -> Vector | None:
    return solve(s.given.A, s.t[k - 1]) if s.given.inverse else s.given.A @ s.t[k - 1]


PM = PowerMethod
PM.beta.asked_if(lambda s, k: not s.by_entry or s.given.inverse or s.is_shifted)  # else it is the estimate
PM.t.slip("not-scaled", lambda s, k: None if k else s.given.x0)
PM.t.slip("other-norm", lambda s, k: s.u[k] / scale(s.u[k], not s.by_entry), since=1)
PM.u.slip("multiplied", lambda s, k: s.B @ s.t[k - 1] if s.given.inverse else None)
PM.u.slip("shift-not-applied", unshifted_image)
PM.u.slip("row-times-matrix", lambda s, k: None if s.given.inverse else Matrix(s.B.value.T) @ s.t[k - 1])
PM.beta.slip("sign-dropped", lambda s, k: abs(s.beta[k]) if s.by_entry else None)
PM.beta.slip("first-entry", lambda s, k: s.u[k][0] if s.by_entry else None)
PM.beta.slip("other-norm", lambda s, k: scale(s.u[k], not s.by_entry))
PM.lambda_.slip("shift-not-restored", lambda s, k: s.unshifted if s.is_shifted else None)
PM.lambda_.slip("shift-subtracted", lambda s, k: s.unshifted - s.given.shift if s.is_shifted else None)
PM.lambda_.slip("not-inverted", lambda s, k: s.given.shift + s.e if s.given.inverse else None)
