"""Whether a program is convex: f and every g convex, and every h affine."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from tutor.algebra.analysis.convexity import Argument, Convexity, convexity
from tutor.algebra.analysis.positivity import is_everywhere
from tutor.algebra.equality import sign
from tutor.algebra.solving.cones import NUMBERS, combination, kernel
from tutor.methods.shared.optimality import Program
from tutor.worksheet import Math, Message


class Convex(NamedTuple):
    """The arguments that the set and f are convex, each None if it is not proved. f is looked at only if the set is."""

    of_set: Argument | None
    of_f: Argument | None = None
    strictly: bool = False


def convex_program(P: Program) -> Convex:
    if not all(map(P.is_affine, P.h)):
        return Convex(None)
    argument: Argument = ()
    for found in curved_inequalities(P):
        if not found.holds:
            return Convex(None)
        argument += found.argument
    found = _on_domain(P, P.f, Math("f"))
    return Convex(argument, found.argument, bool(found.strict)) if found.holds else Convex(argument)


def curved_inequalities(P: Program) -> Iterator[Convexity]:
    for i, g in enumerate(P.g, 1):
        if not P.is_affine(g):
            yield _on_domain(P, g, Math("g_{i}", i=i))


def _on_domain(P: Program, formula: sp.Expr, name: Math) -> Convexity:
    """Besides what is convex everywhere, this knows logarithms and powers of an affine function that is positive."""
    if is_everywhere(formula):
        return convexity(formula, P.x, name)
    terms = sp.Add.make_args(sp.expand_mul(formula, deep=False))
    partial = [term for term in terms if not is_everywhere(term)]
    bases = [_convex_in(P, term) for term in partial]
    rest = sp.Add(*(term for term in terms if term not in partial))
    of_rest = convexity(rest, P.x)
    if None in bases or not of_rest.holds:
        return convexity(formula, P.x, name)
    argument = [Message("convex_program.term", term=term, u=u) for term, u in zip(partial, bases, strict=True)]
    argument += of_rest.argument if not rest.is_number else ()
    spanning = not kernel([P.slope(u) for u in bases], len(P.x), NUMBERS)
    return Convexity(True, (*argument, Message("convex_program.sum", f=name)), spanning or of_rest.strict)


def _convex_in(P: Program, term: sp.Expr) -> sp.Expr | None:
    """The affine u of which the term is a strictly convex function, where u is positive."""
    constant, rest = term.as_independent(*P.x, as_Add=False)
    logs = [part.args[0] for part in rest.atoms(sp.log)]
    if len(logs) == 1 and rest in (sp.log(logs[0]), logs[0] * sp.log(logs[0])):
        u, bend = logs[0], -1 if rest.func is sp.log else 1
    elif rest.is_Pow and rest.exp.is_number:
        u, bend = rest.base, sign(rest.exp * (rest.exp - 1))
    else:
        return None
    if not P.is_affine(u) or bend * sign(constant) <= 0:
        return None
    if rest.is_Pow and rest.exp.is_Integer:  # only the inequalities can keep u positive
        rows = P.rows([*(-g for g in P.g), sp.S.One])
        return None if combination(rows, [], P.row(u), NUMBERS) is None else u
    return u
