"""The characteristic polynomial, its roots, and the check of Cayley and Hamilton."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import sympy as sp

from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.characteristic import coefficients
from tutor.algebra.matrices.elimination import product
from tutor.algebra.matrices.spectra import LAMBDA, Eigenvalue
from tutor.algebra.readable import is_readable
from tutor.methods.eigenvalues.spectrum import eigenvalue_set, legibly, with_decimals
from tutor.methods.factorisations.arithmetic import cleaned
from tutor.notation.values import Matrix, ValueSet, symbol
from tutor.worksheet import Free, Math, Message, Sheet, Term, form, named, term

_LARGEST_EXPANDED = 4


def determinant_polynomial(A: Matrix) -> sp.Expr:
    """det(A - λI)."""
    return sp.expand((-1) ** A.rows * spectra.polynomial(coefficients(A)))


def write_characteristic(sheet: Sheet, A: Matrix) -> Term:
    shifted, p = Matrix(A - LAMBDA * sp.eye(A.rows)), determinant_polynomial(A)
    via: list[Any] = [Math("\\det(A - λI)")]
    if sheet.narrating:
        if A.rows <= 6:
            sheet.show("A - λI", shifted)
        via += [Math("{sum}", sum=expansion) for expansion in _expansions(sheet, A, shifted)]
    return sheet.step(
        "characteristic",
        p,
        via=via,
        also=[*in_other_letters(p), *in_other_letters(-p)],
        free=Free(options=lambda: [p, -p]),
        follows=lambda q: _coefficients(q.value, A.rows) is not None,
        slips={
            "lambda-added": lambda: p.xreplace({LAMBDA: -LAMBDA}),
            "diagonal-only": lambda: sp.expand(sp.Mul(*shifted.diagonal())),
            "products-added": lambda: sp.expand(p + 2 * A[0, 1] * A[1, 0]) if A.rows == 2 else None,
        },
    )


def in_other_letters(p: sp.Expr) -> list[Callable[[], sp.Expr]]:
    """Books also write these polynomials in x, t or z."""
    return [partial(p.xreplace, {LAMBDA: symbol(letter)}) for letter in "xtz"]


def _expansions(sheet: Sheet, A: Matrix, shifted: Matrix) -> list[Term]:
    """Says how the determinant is worked out, and gives the stages of that."""
    n = A.rows
    if A.is_upper or A.is_lower:
        sheet.say("eigenvalues.triangular")
        return [term(sp.Mul(*shifted.diagonal()))]
    if n == 2:
        return [term(shifted[0, 0]) * shifted[1, 1] - term(shifted[0, 1]) * shifted[1, 0]]
    if n > _LARGEST_EXPANDED:
        return []
    lines = [("row", i, [(i, j) for j in range(n)]) for i in range(n)]
    lines += [("column", j, [(i, j) for i in range(n)]) for j in range(n)]
    kind, index, places = max(lines, key=lambda line: sum(shifted[place] == 0 for place in line[2]))
    sheet.say(f"eigenvalues.expand-{kind}", index=index + 1)
    parts = []
    for i, j in (place for place in places if shifted[place] != 0):
        block = shifted.minor_submatrix(i, j)
        minor = sp.expand(block.det(method="berkowitz"))
        sheet.show(f"M_{{{i + 1}{j + 1}}}", Math("\\det {block}", block=block), minor)
        parts.append(((i + j) % 2 == 1, term(shifted[i, j]) * minor))
    return [_signed_sum(parts)]


def _signed_sum(parts: list[tuple[bool, Term]]) -> Term:
    """Each part comes after whether it is subtracted."""
    (minus, total), *rest = parts
    total = -total if minus else total
    for minus, part in rest:
        total = total - part if minus else total + part
    return total


def _coefficients(p: sp.Expr, degree: int) -> tuple[sp.Expr, ...] | None:
    """From the highest power down; None unless p is a polynomial in λ alone, of this degree."""
    if p.free_symbols != {LAMBDA} or not p.is_polynomial(LAMBDA):
        return None
    falling = sp.Poly(p, LAMBDA).all_coeffs()
    return tuple(falling) if len(falling) == degree + 1 else None


def _is_right(sheet: Sheet, p: Term) -> bool:
    right = sheet.work.steps["characteristic"].value
    return p.value in (right, -right)


def write_eigenvalues(sheet: Sheet, A: Matrix, p: Term) -> Term:
    """The roots of p, which are those of the companion matrix if p is not the polynomial of A."""
    falling = None if _is_right(sheet, p) else _coefficients(p.value, A.rows)
    if falling:
        first = [sp.cancel(-c / falling[0]) for c in falling[1:]]
        values = eigenvalue_set(Matrix([first, *sp.eye(A.rows - 1, A.rows).tolist()]))
    else:
        values = eigenvalue_set(A)
    if sheet.narrating:
        _explain_roots(sheet, A, spectra.eigenvalues(A))
    slips = {"diagonal-taken": lambda: ValueSet(dict.fromkeys(A.diagonal()))}
    written = sheet.step("eigenvalues", values, lead=Message("eigenvalues.roots"), slips=slips)
    if any(z.has(sp.CRootOf) for z in written.value):
        sheet.say("eigenvalues.in-decimals", values=ValueSet(map(legibly, values)))
    return written


def factorised(powers: dict[sp.Expr, int]) -> sp.Expr:
    return sp.Mul(*(factor**power for factor, power in powers.items()))


def _explain_roots(sheet: Sheet, A: Matrix, found: tuple[Eigenvalue, ...]) -> None:
    powers = {e.factor: e.multiplicity for e in found}
    if None in powers or not all(map(is_readable, powers)):
        return
    if len(found) < A.rows or len(powers) > 1:
        sheet.show("p(λ)", Math("-" * (A.rows % 2) + "{p}", p=factorised(powers)), lead=Message("eigenvalues.factored"))
    for factor in powers:
        falling = sp.Poly(factor, LAMBDA).all_coeffs()
        if len(falling) == 3:
            b, discriminant = falling[1], sp.expand(falling[1] ** 2 - 4 * falling[2])
            roots = [with_decimals(e.value) for e in found if e.factor == factor]
            sheet.say("eigenvalues.quadratic", factor=factor, b=-b, delta=discriminant, first=roots[0], second=roots[1])
        elif any(not e.is_explicit for e in found if e.factor == factor):
            sheet.say("eigenvalues.irreducible", degree=len(falling) - 1)


_at_matrix = lru_cache(maxsize=32)(spectra.at_matrix)


def write_cayley_hamilton(sheet: Sheet, A: Matrix, p: Term) -> None:
    right = tuple((-1) ** A.rows * c for c in coefficients(A))
    falling = right if _is_right(sheet, p) else _coefficients(p.value, A.rows) or right
    sheet.say("eigenvalues.cayley-hamilton")
    formula: Term | str = "p(A)"
    if sheet.narrating and A.rows <= _LARGEST_EXPANDED:
        power = A
        for k in range(2, A.rows + 1):
            sheet.show(f"A^{k}", term(power := product(power, A)))
        formula = _in_powers(falling)
    value = term(_at_matrix(falling, A))
    via = [Math("{sum}", sum=formula)] if isinstance(formula, Term) else []
    sheet.step(
        "cayley_hamilton", value if value.exact else cleaned(form("p(A)", value), sp.Add(*map(abs, falling))), via=via
    )


def _in_powers(falling: tuple[sp.Expr, ...]) -> Term:
    """The polynomial with A in place of λ, for show."""
    parts = []
    for k, c in enumerate(reversed(falling)):
        minus = c.could_extract_minus_sign()
        power, size = named({0: "I", 1: "A"}.get(k, f"A^{k}"), 0), -c if minus else c
        parts += [(minus, power if size == 1 else size * power)] * (c != 0)
    return _signed_sum(parts[::-1])
