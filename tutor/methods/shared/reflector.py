"""The Householder reflector as steps of a worksheet, with its free sign and the free multiple of its vector."""

import sympy as sp

from tutor.methods.shared.matrix_norms import length
from tutor.methods.shared.radicals import legible
from tutor.worksheet import Breakdown, Family, Free, Sheet, Single, Written, equals
from tutor.worksheet.operations import dot, identity, is_zero, norm, outer, stacked, tabulated
from tutor.worksheet.rewriting import constant, denoised, is_complex, magnitude, named, real, rewritten
from tutor.worksheet.steps import About
from tutor.worksheet.terms import Matrix, Scalar, Vector
from tutor.worksheet.working import label

_ROUNDED = 0.003
"""The angle by which a vector written in decimals may be off."""


class Reflecting(Sheet):
    """What one reflector and a series of them have in common."""

    def aim(s, x: Vector, start: int) -> Scalar:
        """The alpha that avoids cancellation, for a vector that is 0 before `start`."""
        if is_zero(x):
            raise Breakdown("not-applicable", "reflector.zero")
        s.reflected, s.start, first = x, start, x[start]
        s.axis = named(f"e_{{{start + 1}}}", identity(x)[:, start])
        s.radius = radius = s.let(f"‖{label(x)}‖", length(x, start))
        if is_zero(first):
            s.sign, alpha = "no-sign", -radius
        elif is_complex(first):
            s.sign, alpha = "phase", -(first / abs(first)) * radius
        else:
            s.sign, alpha = ("positive", -radius) if first > 0 else ("negative", radius)
        s.alphas = [alpha] if is_zero(x[start + 1 :]) else [alpha, -alpha]  # on the axis the other gives v = 0
        return alpha

    def difference(s, alpha: Scalar) -> Vector:
        s.normal = s.reflected - alpha * s.axis
        return s.normal

    def factor(s, v: Vector) -> Scalar:
        return legible(s, 2 / real(dot(v, v)), len(v))

    def reflection(s, v: Vector, beta: Scalar, keeps_v: bool, keeps_beta: bool) -> Matrix:
        """The rounding of a student's v need not spread to it, unless their beta shows that it has."""
        w, n = s.normal, len(v)
        s.literal: tuple[Vector, Scalar] | None = v, beta
        if not keeps_v and keeps_beta and _is_nearly_along(v, w):
            v, beta = w, s.factor(w)
        P = identity(n) - beta * outer(v, v)
        if not P.exact:  # only on the diagonal can floats cancel
            P = rewritten(P, tabulated(n, n, lambda i, j: denoised(P[i, j], 1) if i == j else P[i, j]))
        return legible(s, P, n)

    def shows_signs(s, written: Written) -> bool:
        """Whether the other sign of an unwritten alpha is worth trying."""
        return True


class Reflector(Reflecting):
    alpha = Single(Scalar, vital=True)
    v = Single(Vector, vital=True)
    beta = Single(Scalar, vital=True)
    P = Single(Matrix, asked=True, vital=True)

    def reflector(s, x: Vector) -> Matrix:
        """Takes the named vector x to a multiple of the first axis."""
        s.alpha = s.aim(x, 0)
        s.v = s.difference(s.alpha)
        s.beta = s.factor(s.v)
        s.P = s.reflection(s.v, s.beta, s.keeps(Reflector.v), s.keeps(Reflector.beta))
        return s.P


class Reflectors(Reflecting):
    alpha = Family(Scalar, vital=True)
    v = Family(Vector, vital=True)
    beta = Family(Scalar, vital=True)
    P = Family(Matrix, asked=True, vital=True)

    def column_reflector(s, A: Matrix, k: int, start: int) -> Matrix:
        """Step k (from 1) of a reduction: clears column k of A below the row `start` (from 0)."""
        if is_zero(A[start + 1 :, k - 1]):
            s.say("reflector.left", k=k, row=start + 1)
            s.literal = None
            s.P[k] = identity(A)
            return s.P[k]
        s.say("reflector.padded" if start else "reflector.column", k=k, A=A, row=start + 1)
        z = s.let("z", constant(stacked([*[0] * start, *A[start:, k - 1]])))
        s.alpha[k] = s.aim(z, start)
        s.v[k] = s.difference(s.alpha[k])
        s.beta[k] = s.factor(s.v[k])
        s.P[k] = s.reflection(s.v[k], s.beta[k], s.keeps(Reflectors.v, k), s.keeps(Reflectors.beta, k))
        return s.P[k]


def _is_nearly_along(v: Vector, w: Vector) -> bool:
    return magnitude(dot(v, w)) >= (1 - _ROUNDED**2) * magnitude(v) * magnitude(w)


def _usual_multiples(s: Reflecting) -> list[Vector]:
    """The scalings that books use: a first entry of 1, length 1, and no common factor."""
    w = s.normal
    content = sp.gcd_list(list(w.value)) if all(z.is_Rational for z in w.value) else 1
    return [w / w[s.start], w / norm(w), w / content]


def _any_multiple(s: Reflecting, beta: About[Reflecting, Scalar, *tuple[int, ...]], *k: int) -> Free:
    w = s.normal
    i = max(range(len(w)), key=lambda i: magnitude(w[i]))
    return Free(
        conditions=lambda v: [not is_zero(v), equals(v, v[i] / w[i] * w)],
        infer=lambda written: () if written(beta, *k) is None else _usual_multiples(s),
    )


def _with_factor(s: Reflecting, share: float | None) -> Matrix | None:
    """I - beta v v' with this share of beta, or with no beta. None for a column that is left as it is."""
    if s.literal is None:
        return None
    v, beta = s.literal
    return identity(v) - (1 if share is None else share * beta) * outer(v, v)


def _mark(kind: type[Reflector] | type[Reflectors]) -> None:
    kind.alpha.after(lambda s, *k: s.remark(f"reflector.{s.sign}", first=s.reflected[s.start]))
    kind.alpha.also(lambda s, *k: s.alphas[-1])
    kind.alpha.free(lambda s, *k: Free(infer=lambda written: s.alphas if s.shows_signs(written) else ()))
    kind.alpha.slip("root-not-taken", lambda s, *k: s.alphas[0] * s.radius)
    kind.v.also(*(lambda s, *k, at=at: _usual_multiples(s)[at] for at in range(3)))
    kind.v.free(lambda s, *k: _any_multiple(s, kind.beta, *k))
    kind.v.slip("alpha-added", lambda s, *k: 2 * s.reflected - s.normal)
    kind.P.also(lambda s, *k: _with_factor(s, 1))
    kind.P.slip("beta-dropped", lambda s, *k: _with_factor(s, None))
    kind.P.slip("factor-half", lambda s, *k: _with_factor(s, sp.S.Half))


_mark(Reflector)
_mark(Reflectors)
