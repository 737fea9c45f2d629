"""Whether a formula is convex on all of R^n, with the argument or a witness. For concavity, pass its opposite."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from tutor.algebra.analysis.positivity import is_everywhere, is_smooth_at, least_sign
from tutor.algebra.analysis.short_derivatives import factored, neat_hessian
from tutor.algebra.analysis.witnesses import bent_chords, bent_points, simple_points
from tutor.algebra.equality import Undecided, is_zero, sign
from tutor.algebra.formulas import Undefined, Variables, degree, evaluate
from tutor.algebra.matrices.definiteness import symmetric_pivots
from tutor.algebra.readable import tidy
from tutor.algebra.solving.budget import Budget, OutOfBudget
from tutor.locale import Message
from tutor.notation.limits import is_rational_polynomial
from tutor.notation.values import Matrix, each, vector

Argument = tuple[Message, ...]

_LARGEST_BLOCK = 3
"""A block of the Hessian that is not constant is judged by its minors up to this order."""
_HIGHEST_DECIDED = {2: 6, 3: 4}
"""The degree up to which the decision procedure is asked, by the number of variables."""
_DECISION_UNITS = 3_000_000


class Convexity(NamedTuple):
    """`holds` and `strict` are None where nothing is proved. `argument` is whole sentences, to be said in order.

    `witness`, when convexity fails, is a point where the Hessian is not positive semidefinite or the graph lies above
    a chord.
    """

    holds: bool | None
    argument: Argument
    strict: bool | None = None
    witness: Matrix | None = None


def convexity(formula: sp.Expr, variables: Variables, name: object = None) -> Convexity:
    """`name` is what the sentences call the function, such as `Math("g_1")`; by default, the formula itself."""
    try:
        found = _convexity(formula, tuple(variables))
    except Undecided:
        found = Convexity(None, (_said("unknown"),))
    called = formula if name is None else name
    return found._replace(argument=tuple(Message(m.key, **{"f": called, **m.parts}) for m in found.argument))


@lru_cache(maxsize=256)
def _convexity(f: sp.Expr, x: Variables) -> Convexity:
    if _is_quadratic(f, x):
        return _of_quadratic(f, x)
    defined = is_everywhere(f)
    if defined and (argument := _by_minors(f, x) or _by_rules(f, x)):
        return _proved(argument, f, x)
    unknown = Convexity(None, (_said("unknown" if defined else "domain"),))
    return _refuted(f, x) or _decided(f, x) or unknown


def _said(key: str, /, **parts: object) -> Message:
    return Message(f"convexity_proof.{key}", **parts)


def _is_quadratic(f: sp.Expr, x: Variables) -> bool:
    return degree(f, x) in (0, 1, 2)


def _is_affine(f: sp.Expr, x: Variables) -> bool:
    return degree(f, x) in (0, 1)


def _of_quadratic(f: sp.Expr, x: Variables) -> Convexity:
    if _is_affine(f, x):
        return Convexity(True, (_said("affine"),), False)
    origin, n = (sp.S.Zero,) * len(x), len(x)
    H = each(tidy, evaluate(neat_hessian(f, x), x, origin))
    opening = _said("constant" if n > 1 else "constant-1", H=_shown(H))
    pivots, negative = symmetric_pivots(H)
    if negative:
        return Convexity(False, (opening, _negative_minor(H, negative)), False, vector(origin))
    if 0 not in pivots:
        leading = [tidy(sp.prod(pivots[: k + 1])) for k in range(n)]
        reason = _said("leading" if n > 1 else "positive-1", minors=leading)
    elif n > _LARGEST_BLOCK:
        reason = _said("pivots", pivots=pivots)
    else:
        reason = _said("semidefinite", minors=[tidy(_minor(H, rows)) for rows in _subsets(range(n))])
    return Convexity(True, (opening, reason), 0 not in pivots)


def _subsets(rows: Sequence[int]) -> Iterator[tuple[int, ...]]:
    return (subset for order in range(len(rows)) for subset in combinations(rows, order + 1))


def _minor(H: Matrix, rows: tuple[int, ...]) -> sp.Expr:
    return H.extract(list(rows), list(rows)).det(method="berkowitz" if len(rows) > _LARGEST_BLOCK else "laplace")


def _negative_minor(H: Matrix, rows: tuple[int, ...]) -> Message:
    if H.rows == 1:
        return _said("negative-1")
    if negative := [i for i in range(H.rows) if sign(H[i, i]) < 0]:
        return _said("negative-entry", row=negative[0] + 1, value=H[negative[0], negative[0]])
    key = "negative-determinant" if len(rows) == H.rows else "negative-minor"
    return _said(key, rows=[row + 1 for row in rows], value=tidy(_minor(H, rows)))


def _by_minors(f: sp.Expr, x: Variables) -> Argument:
    """All the principal minors of each diagonal block of the Hessian keep their sign."""
    if not is_everywhere(f, analytic=True):
        return ()
    H = neat_hessian(f, x)
    blocks = H.connected_components()
    if max(map(len, blocks)) > _LARGEST_BLOCK:
        return ()
    minors = []
    for rows in (rows for block in blocks for rows in _subsets(sorted(block))):
        minor = _minor(H, rows)
        if len(rows) > 1 and least_sign(factored(minor)) is not None:
            minor = factored(minor)
        if not is_everywhere(minor) or least_sign(minor) is None or sp.count_ops(minor) > 40:
            return ()
        minors.append(minor)
    shape = "second" if len(x) == 1 else "diagonal" if len(blocks) == len(x) else "blocks" if blocks[1:] else "all"
    side = "positive" if all(map(least_sign, minors)) else "nonnegative"
    return _said(f"minors.{shape}", minors=minors), _said(f"minors.{side}")


def _by_rules(f: sp.Expr, x: Variables) -> Argument:
    """The composition rules, from the innermost part outwards."""
    if f.is_Add:
        return _of_sum(f, x)
    constant, rest = f.as_independent(*x, as_Add=False)
    if constant != 1 and sign(constant) > 0:
        return _rule("multiple", f, x, rest)
    if f.is_Mul:
        if any(_is_affine(u.args[0], x) and f == u ** (2 * k + 1) for u in f.atoms(sp.Abs) for k in range(1, 5)):
            return _rule("of-affine", f, x)  # SymPy writes |u|³ as u²|u|
        merged = sp.powsimp(f, combine="exp")
        return () if merged.is_Mul else _by_rules(merged, x)
    inner = f.args[0]
    if f.func is sp.exp or (f.is_Pow and inner.is_number):
        return _rule("exp", f, x, f.exp * sp.log(f.base))
    if f.func is sp.log:
        return _of_log_sum_exp(f, x)
    if f.func in (sp.Abs, sp.cosh) or (f.is_Pow and f.exp.is_even and f.exp > 0):
        if _is_affine(inner, x):
            return _rule("of-affine", f, x)
        inner = inner if least_sign(inner) is not None else -inner
    elif not (f.is_Pow and f.exp.is_number):
        return ()
    if least_sign(inner) is None:
        return ()
    if f.is_Pow and sign(f.exp - 1) < 0:
        return _of_root(f, x)
    return _rule("rising", f, x, inner)


def _rule(name: str, f: sp.Expr, x: Variables, *parts: sp.Expr) -> Argument:
    """Why these parts are convex, and then the rule by which f is; nothing if one of them is not proved to be."""
    premises: list[Message] = []
    for part in parts:
        if not _is_affine(part, x):
            if not (argument := _of_part(part, x)):
                return ()
            premises += argument
    return (*premises, _said(f"rule.{name}", part=f))


def _of_part(part: sp.Expr, x: Variables) -> Argument:
    if _is_quadratic(part, x):
        return _rule("quadratic", part, x) if _of_quadratic(part, x).holds else ()
    own = tuple(v for v in x if part.has(v))
    return _by_rules(part, x) or tuple(Message(m.key, f=part, **m.parts) for m in _by_minors(part, own))


def _of_sum(f: sp.Expr, x: Variables) -> Argument:
    """The terms one by one, with the quadratic ones, or else all the polynomial ones, taken together."""
    for belongs in (lambda term: _is_quadratic(term, x), lambda term: term.is_polynomial(*x)):
        together = sp.Add(*filter(belongs, f.args))
        parts = [together, *(term for term in f.args if not belongs(term))]
        if together != f and (argument := _rule("sum", f, x, *parts)):
            return argument
    return ()


def _of_log_sum_exp(f: sp.Expr, x: Variables) -> Argument:
    exponents = []
    for term in sp.Add.make_args(f.args[0]):
        constant, rest = sp.powsimp(term, combine="exp").as_independent(*x, as_Add=False)
        if sign(constant) <= 0 or not (rest == 1 or rest.func is sp.exp):
            return ()
        exponents += rest.args
    return _rule("log-sum-exp", f, x, *exponents)


def _of_root(f: sp.Expr, x: Variables) -> Argument:
    """A norm of an affine function, or a power of at least 1 of one. What is under the root is known to be >= 0."""
    if _is_quadratic(f.base, x):
        p, rule = sp.Integer(2), "root"
    else:
        terms = [term.as_independent(*x, as_Add=False) for term in sp.Add.make_args(f.base)]
        powers = [rest.as_base_exp() for _, rest in terms if rest != 1]
        p, rule = powers[0][1], "norm"
        moduli = [base.args[0] if base.func is sp.Abs else base if p.is_even else None for base, _ in powers]
        if any(sign(c) <= 0 for c, _ in terms) or any(e != p for _, e in powers) or not p.is_number or sign(p - 1) < 0:
            return ()
        if not all(u is not None and _is_affine(u, x) for u in moduli):
            return ()
    excess = sign(f.exp * p - 1)
    if excess < 0:
        return ()
    norm = _said(f"rule.{rule}", part=f.base ** (1 / p), p=p)
    return (norm, *_rule("rising", f, x)) if excess else (norm,)


def _proved(argument: Argument, f: sp.Expr, x: Variables) -> Convexity:
    if argument[-1].key.endswith("minors.positive"):
        return Convexity(True, argument, True)
    strictness = _strictness(f, x)
    return Convexity(True, argument + strictness, bool(strictness) or None)


def _strictness(f: sp.Expr, x: Variables) -> Argument:
    """A convex analytic function that is affine on a segment is affine on all parallel lines, so that its Hessian is
    singular everywhere. With a kink, it is enough that the analytic terms are strictly convex and the others convex."""
    smooth = sp.Add(*(term for term in sp.Add.make_args(f) if is_everywhere(term, analytic=True)))
    if smooth != f:
        is_strict = _convexity(smooth, x).strict and _of_part(f - smooth, x)
        return (_said("strict-part", part=smooth),) if is_strict else ()
    for point in simple_points(len(x), 3) + [tuple(sp.Rational(1, k + 2) for k in range(len(x)))]:
        H = _hessian_at(f, x, point)
        is_small = H is not None and (len(x) <= _LARGEST_BLOCK or all(entry.is_Rational for entry in H))
        if is_small and not is_zero(tidy(_minor(H, tuple(range(len(x)))))):
            return (_said("strict", at=_shown(point)),)
    return ()


def _shown(array: tuple[sp.Expr, ...] | Matrix) -> Matrix | sp.Expr:
    return Matrix(array) if len(array) > 1 else array[0]


def _hessian_at(f: sp.Expr, x: Variables, point: tuple[sp.Expr, ...]) -> Matrix | None:
    try:
        if not is_smooth_at(f, x, point):
            return None
        H = each(tidy, evaluate(neat_hessian(f, x), x, point))
    except (Undefined, OverflowError):
        return None
    return None if H.has(sp.Float) else H


def _decided(f: sp.Expr, x: Variables) -> Convexity | None:
    """For a small polynomial, asks the decision procedure for a point where a principal minor is negative."""
    if not is_rational_polynomial(f) or (degree(f, x) or 0) > _HIGHEST_DECIDED.get(len(x), 0):
        return None
    from tutor.algebra.solving.decision import Region

    H, region = neat_hessian(f, x), Region((), (), Budget(_DECISION_UNITS))
    minors = [sp.expand(_minor(H, rows)) for rows in _subsets(range(len(x)))]
    try:
        if not any(region.holds_point(region.term(minor) < 0) for minor in minors):
            return _proved((_said("minors.all", minors=minors), _said("decided")), f, x)
    except OutOfBudget:
        return None
    return bent_at(f, x, tuple(region.coordinate(variable)[1] for variable in x))


def bent_at(f: sp.Expr, x: Variables, point: tuple[sp.Expr, ...]) -> Convexity | None:
    """The refutation, if f is smooth at the point and its Hessian there is not positive semidefinite."""
    if (H := _hessian_at(f, x, point)) is None or not (negative := symmetric_pivots(H).negative):
        return None
    opening = _said("at" if len(x) > 1 else "at-1", at=_shown(point), H=_shown(H))
    return Convexity(False, (opening, _negative_minor(H, negative)), False, vector(point))


def _refuted(f: sp.Expr, x: Variables) -> Convexity | None:
    """Points found in floating point count only once they are confirmed exactly."""
    for point in bent_points(f, neat_hessian(f, x), x):
        if found := bent_at(f, x, point):
            return found
    for a, b in bent_chords(f, x):
        middle = tuple((u + v) / 2 for u, v in zip(a, b, strict=True))
        try:
            value, mean = tidy(evaluate(f, x, middle)), tidy((evaluate(f, x, a) + evaluate(f, x, b)) / 2)
        except (Undefined, OverflowError):
            continue
        if not (value - mean).has(sp.Float) and sign(value - mean) > 0:
            chord = _said("chord", a=_shown(a), b=_shown(b), m=_shown(middle), value=value, mean=mean)
            return Convexity(False, (chord,), False, vector(middle))
    return None
