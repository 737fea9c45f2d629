"""Other ways to show a term, and other forms of its value. The tests recompute each from its working."""

from collections.abc import Callable

import sympy as sp

from tutor.algebra.noise import NOISE, as_complex, from_complex, is_noise, size
from tutor.algebra.readable import zero_if_zero
from tutor.notation.values import each, entries
from tutor.worksheet.arithmetics.floats import FLOATS
from tutor.worksheet.arithmetics.rational import RATIONAL
from tutor.worksheet.arithmetics.symbolic import INEXACT
from tutor.worksheet.operations import is_zero
from tutor.worksheet.terms import Block, Scalar, T, Term, made, relabelled


def named(symbol: str, source: T) -> T:
    """A term under a symbol, in markup. For a product or a quotient use `folded`, which cannot misname it."""
    return relabelled(source, "name", (symbol, source))


def constant(source: T) -> T:
    """A term that is shown by its value alone."""
    return relabelled(source, "constant")


def folded(source: T) -> T:
    """A term that is shown as its formula or as its value, with no working in between."""
    return source if source.arithmetic is FLOATS else relabelled(source, "folded", (source,))


def repeated(source: T) -> T:
    """The value of a step that only repeats an input. No pattern in `ask` takes such a step in."""
    return relabelled(source, "repeated")


def chain(*equal: T) -> T:
    """Terms that are equal, shown one after the other. The last gives the value."""
    return relabelled(equal[-1], "chain", equal)


def rewritten(working: T, result: T) -> T:
    """The working of one term, with the value of another that is equal to it but for rounding."""
    return relabelled(result, working.operation, working.parts)


def simplified(source: T, how: Callable[[sp.Expr], sp.Expr] = sp.expand) -> T:
    """With each entry in another form: by default, multiplied out."""
    if source.arithmetic is RATIONAL or source.arithmetic is FLOATS:
        return source
    return rewritten(source, type(source)(each(how, source.value), exact=source.exact))


def real(source: T) -> T:
    """What is real in theory, without an imaginary part that is only rounding or that cancels."""
    return made(type(source), source.arithmetic, source.arithmetic.real(source.raw), source.operation, source.parts)


def denoised(source: T, scale: Term | float | None = None) -> T:
    """With 0 for what is 0 but does not look it: a radical that cancels, or the rounding error of larger numbers.

    `scale` is the size of those. By default it is that of the terms of the sum.
    """
    if source.arithmetic is not INEXACT:
        return simplified(source, zero_if_zero) if source.exact else source
    noise = NOISE * (_size_of_terms(source) if scale is None else magnitude(scale))
    return simplified(source, lambda z: from_complex(as_complex(z), noise))


def _size_of_terms(source: Term) -> float:
    if source.operation in ("+", "-"):
        return abs(complex(*map(_size_of_terms, source.parts)))
    return magnitude(source)


def magnitude(source: Term | float) -> float:
    """The 2-norm of all the entries, as a float."""
    if not isinstance(source, Term):
        return abs(source)
    if source.arithmetic is FLOATS:
        return float((abs(source.raw) ** 2).sum()) ** 0.5 if isinstance(source, Block) else abs(source.raw)
    return size(source.value)


def negligible(gap: Term, scale: Term | float, level: float = NOISE) -> bool:
    """Whether an exact value is 0, or an inexact one is only the rounding error of numbers as large as `scale`."""
    return is_zero(gap) if gap.exact else is_noise(magnitude(gap), magnitude(scale), level)


def largest(sizes: dict[int, Scalar]) -> list[int]:
    """The keys of the largest of some numbers. Floats tie if only rounding sets them apart."""
    top = max(sizes.values())
    return [key for key, one in sizes.items() if one is top or negligible(top - one, top)]


def is_complex(source: Term) -> bool:
    if source.arithmetic is FLOATS:
        return source.raw.dtype.kind == "c" if hasattr(source.raw, "dtype") else isinstance(source.raw, complex)
    return source.arithmetic is not RATIONAL and any(z.has(sp.I) for z in entries(source.value))
