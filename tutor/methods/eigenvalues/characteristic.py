"""The characteristic polynomial, its roots and the largest of their moduli."""

from functools import lru_cache, partial

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.spectra import LAMBDA, shifted
from tutor.algebra.noise import as_complex, size
from tutor.algebra.readable import is_readable, to_float
from tutor.methods.eigenvalues.spectrum import briefly, eigenvalue_set, explain_roots, with_decimals
from tutor.methods.shared.factorising import SquareInputs
from tutor.notation.values import ValueSet, symbol
from tutor.worksheet import Free, Sheet, Single
from tutor.worksheet.operations import operation
from tutor.worksheet.rewriting import chain, constant, simplified
from tutor.worksheet.steps import About, S
from tutor.worksheet.terms import Entries, Matrix, Scalar, T, combined

LARGEST_EXPANDED = 4
_LARGEST_SHOWN = 6


class Characteristic(Sheet):
    given: SquareInputs
    characteristic = Single(Scalar, "p(λ)", asked=True, vital=True, aliases=("p", "P(λ)", "χ(λ)", "det(A - λI)"))
    eigenvalues = Single(ValueSet, "σ(A)", asked=True, aliases=("spectrum", "autovalori", "spettro"))
    rho = Single(Scalar, "ρ(A)", asked=True)

    def find_eigenvalues(s) -> None:
        s.A, s.n = A, n = s.given.A.value, len(s.given.A)
        s.true, B = spectra.eigenvalues(A), shifted(A, LAMBDA)
        s.heading("characteristic.heading")
        if n <= _LARGEST_SHOWN:
            s.show(Matrix(B, "A - λI"))
        p = polynomial(A)
        s.characteristic = chain(p, s.expansion(B), p)
        written, right = s.characteristic.value, s.own(Characteristic.characteristic).value
        s.slipped = None if written in (right, -right) else falling(written, n)
        s.eigenvalues = roots(s.slipped) if s.slipped else eigenvalue_set(A)
        s.rho = radius(A, s.eigenvalues)

    def expansion(s, B: Entries) -> Scalar:
        """det B, by the row or column with the most zeros."""
        n = s.n
        if B.is_upper or B.is_lower:
            s.say("characteristic.triangular")
            return Scalar(sp.Mul(*B.diagonal()))
        if n == 2:
            a, b, c, d = map(Scalar, B)
            return simplified(a * d - b * c)
        if n > LARGEST_EXPANDED:
            return polynomial(s.A)
        lines = [[(i, j) for j in range(n)] for i in range(n)]
        lines += [[(i, j) for i in range(n)] for j in range(n)]
        at = max(range(2 * n), key=lambda at: sum(B[place] == 0 for place in lines[at]))
        s.say("characteristic.expand-row" if at < n else "characteristic.expand-column", index=at % n + 1)
        parts = []
        for i, j in (place for place in lines[at] if B[place] != 0):
            M = minor(B.minor_submatrix(i, j))
            s.show(Scalar(M.value, f"M_{{{i + 1}{j + 1}}}"), M)
            parts.append(("-" if (i + j) % 2 else "+", Scalar(B[i, j]) * constant(M)))
        return simplified(signed_sum(parts))


@lru_cache(maxsize=32)
@operation("\\det(A - λI)")
def polynomial(A: Entries) -> Scalar:
    return Scalar(sp.expand((-1) ** A.rows * spectra.characteristic(A)))


@lru_cache(maxsize=64)
@operation("\\det {B}")
def minor(B: Entries) -> Scalar:
    return Scalar(sp.expand(B.det(method="berkowitz")))


@operation("\\max |λ|")
def radius(A: Entries, listed: ValueSet) -> Scalar:
    if not listed or is_spectrum(A, listed):
        return Scalar(briefly(spectra.spectral_radius(A)))
    return abs(Scalar(max(listed, key=size)))


@lru_cache(maxsize=64)
def is_spectrum(A: Entries, listed: ValueSet) -> bool:
    """Whether these are the eigenvalues of A, as they are or in floats."""
    return set(map(to_float, listed)) == {to_float(e.value) for e in spectra.eigenvalues(A)}


def signed_sum(parts: list[tuple[str, T]]) -> T:
    """Each part comes after its sign."""
    (sign, first), *rest = parts
    total = -first if sign == "-" else first
    for sign, part in rest:
        total = combined(type(total), sign, total, part)
    return total


@lru_cache(maxsize=64)
def falling(p: sp.Expr, degree: int) -> tuple[sp.Expr, ...] | None:
    """The coefficients from the highest power down; None unless p is a polynomial in λ alone, of this degree."""
    fits = p.free_symbols == {LAMBDA} and p.is_polynomial(LAMBDA) and sp.degree(p, LAMBDA) == degree
    return tuple(sp.Poly(p, LAMBDA).all_coeffs()) if fits else None


@lru_cache(maxsize=64)
def roots(c: tuple[sp.Expr, ...]) -> ValueSet:
    """Of a student's polynomial, as the eigenvalues of its companion matrix."""
    n = len(c) - 1
    C = Entries([[sp.cancel(-z / c[0]) for z in c[1:]], *sp.eye(n - 1, n).tolist()])
    return ValueSet(briefly(e.value) for e in spectra.eigenvalues(C, isolate=False))


def factorised(powers: dict[sp.Expr, int]) -> sp.Expr:
    return sp.Mul(*(factor**power for factor, power in powers.items()))


def also_in_other_letters(step: About[S, Scalar], *signs: int) -> None:
    """Books also write these polynomials in x, t or z."""

    def renamed(letter: str, sign: int, s: S) -> Scalar:
        return Scalar(sign * s.own(step).value.xreplace({LAMBDA: symbol(letter)}))

    step.also(*(partial(renamed, letter, sign) for letter in "xtz" for sign in signs))


def show_factors(s: Characteristic) -> None:
    powers = {e.factor: e.multiplicity for e in s.true}
    if None in powers or not all(map(is_readable, powers)):
        return
    if len(s.true) < s.n or len(powers) > 1:
        s.lead("characteristic.factored")
        s.show(s.characteristic, Scalar(sp.LC(s.characteristic.value, LAMBDA) * factorised(powers)))
    for factor in powers:
        own, (_, b, *c) = [e for e in s.true if e.factor == factor], sp.Poly(factor, LAMBDA).all_coeffs()
        if len(c) == 1:
            first, second = (with_decimals(e.value) for e in own)
            delta = sp.expand(b**2 - 4 * c[0])
            s.say("characteristic.quadratic", factor=factor, b=-b, delta=delta, first=first, second=second)
        elif not all(e.is_explicit for e in own):
            s.say("characteristic.irreducible", degree=len(c) + 1)


def rightmost(s: Characteristic) -> Scalar | None:
    return Scalar(max(s.eigenvalues, key=lambda z: as_complex(z).real)) if s.eigenvalues else None


p = Characteristic.characteristic
also_in_other_letters(p, 1, -1)
p.free(lambda s: Free(options=lambda: [s.characteristic, -s.characteristic]))
p.follows(lambda s, wrong: falling(wrong.value, s.n) is not None)
p.slip("lambda-added", lambda s: Scalar(s.characteristic.value.xreplace({LAMBDA: -LAMBDA})))
p.slip("diagonal-only", lambda s: Scalar(sp.expand(sp.Mul(*shifted(s.A, LAMBDA).diagonal()))))
p.slip("products-added", lambda s: s.characteristic + 2 * s.A[0, 1] * s.A[1, 0] if s.n == 2 else None)
Characteristic.eigenvalues.before(show_factors)
Characteristic.eigenvalues.before(lambda s: s.lead("characteristic.roots"))
Characteristic.eigenvalues.after(lambda s: explain_roots(s, s.eigenvalues))
Characteristic.eigenvalues.slip("diagonal-taken", lambda s: ValueSet(dict.fromkeys(s.A.diagonal())))
Characteristic.rho.slip("modulus-forgotten", rightmost)
