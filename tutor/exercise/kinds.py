"""Reads one input of an exercise, by its declared kind, from text or from a TOML or Python value."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import sympy as sp

from tutor.algebra.equality import sign
from tutor.errors import ExerciseError, PastLimit, excerpt, nearest
from tutor.notation.plain import plain, whole
from tutor.notation.reading import read
from tutor.notation.relations import Relation, read_relations
from tutor.notation.tokens import FUNCTIONS
from tutor.notation.values import Matrix, Shape, Value, entries, is_matrix, shape_of, symbol, symbols_of, vector
from tutor.notation.words import GREEK_NAMES, read_word
from tutor.worksheet.inputs import Input

_DEEPEST = 4
_SMALLEST = sp.Rational(1, 10**300)


@dataclass(frozen=True)
class Context:
    """`known` symbols may be run together. `folder` is where a named file is looked for; None forbids files."""

    known: frozenset[str]
    folder: Path | None


def as_text(raw: Any, depth: int = 0) -> str:
    """Any value in the answer syntax. A float is the decimal that it prints as."""
    if isinstance(raw, str):
        return raw.replace(",", ".") if depth and re.fullmatch(r"\s*[-+−]?[0-9]+,[0-9]+\s*", raw) else raw
    if isinstance(raw, bool):
        return str(raw).lower()
    if isinstance(raw, int):
        return whole(raw)
    if isinstance(raw, sp.Basic | sp.MatrixBase):
        return plain(raw)
    if hasattr(raw, "tolist"):
        return as_text(raw.tolist(), depth)
    if isinstance(raw, float | Decimal) and math.isfinite(raw) or hasattr(raw, "denominator"):
        return str(raw)
    if isinstance(raw, complex):
        return plain(raw)
    if isinstance(raw, list | tuple | set | frozenset) and depth < _DEEPEST:
        inner = ", ".join(as_text(item, depth + 1) for item in raw)
        return f"{{{inner}}}" if isinstance(raw, set | frozenset) else f"[{inner}]"
    raise ExerciseError("exercise.not-a-value", found=excerpt(str(raw)))


def _value(raw: Any, kind: str, declared: Input, context: Context, constant: bool) -> Value:
    if isinstance(raw, list | tuple) and raw and all(isinstance(item, str) for item in raw) and kind == "vector":
        value = vector(_value(item, "scalar", declared, context, constant) for item in raw)
    else:
        value = read(as_text(raw), Shape(kind), context.known | set(declared.symbols)).value
    if not Shape(kind).admits(shape_of(value)) or (constant and symbols_of(value)):
        found = excerpt(as_text(raw))
        if declared.choices:
            raise _not_a_choice(found, declared)
        raise ExerciseError(f"exercise.expected.{declared.kind}", found=found)
    if not declared.complex and any(map(_is_complex, entries(value))):
        raise ExerciseError("exercise.not-real")
    return value


def _is_complex(formula: sp.Expr) -> bool:
    """Also where no i is to be seen, as in asin(9)."""
    parts = formula.atoms(sp.Function, sp.Pow)
    return formula.has(sp.I) or any(part.is_number and part.is_real is False for part in parts)


def _formula(raw: Any, declared: Input, context: Context) -> sp.Expr:
    return entries(_value(raw, "scalar", declared, context, constant=False))[0]


def _formulas(raw: Any, declared: Input, context: Context) -> Matrix:
    return vector(entries(_value(raw, "vector", declared, context, constant=False)))


def _number(raw: Any, declared: Input, context: Context) -> sp.Expr:
    number = entries(_value(raw, "scalar", declared, context, constant=True))[0]
    if number.is_Rational and number and not _SMALLEST <= abs(number) <= 1 / _SMALLEST:
        raise PastLimit("exercise.out-of-range")
    for bound, signs in (("above", (1,)), ("below", (-1,)), ("least", (0, 1))):
        limit = getattr(declared, bound)
        if limit is not None and (number.has(sp.I) or sign(number - limit) not in signs):
            raise ExerciseError(f"exercise.bound.{bound}", limit=limit, found=excerpt(plain(number)))
    return number


def _integer(raw: Any, declared: Input, context: Context) -> int:
    number = _number(raw, declared, context)
    if not number.is_Integer:
        raise ExerciseError("exercise.expected.integer", found=excerpt(as_text(raw)))
    if abs(number) > 10**18:
        raise PastLimit("exercise.at-most", key=declared.name, limit="10^18")
    return int(number)


def _vector(raw: Any, declared: Input, context: Context) -> Matrix:
    value = _value(raw, "vector", declared, context, constant=True)
    return value if is_matrix(value) and value.cols == 1 else vector(entries(value))


def _matrix(raw: Any, declared: Input, context: Context) -> Matrix:
    value = _value(raw, "matrix", declared, context, constant=True)
    return value if is_matrix(value) else vector([value])


def _flag(raw: Any, declared: Input, context: Context) -> bool:
    word = read_word(as_text(raw))
    if not isinstance(word, bool):
        raise ExerciseError("exercise.expected.flag", found=excerpt(as_text(raw)))
    return word


def _choice(raw: Any, declared: Input, context: Context) -> str:
    raise _not_a_choice(excerpt(as_text(raw)), declared)


def _not_a_choice(found: str, declared: Input) -> ExerciseError:
    key = "exercise.expected.choice" if declared.kind == "choice" else "exercise.expected.choice-or-value"
    return ExerciseError(key, found=found, choices=list(declared.choices), hint=nearest(found, declared.choices))


def _relations(raw: Any, declared: Input, context: Context) -> tuple[Relation, ...]:
    texts = [as_text(item) for item in raw] if isinstance(raw, list | tuple) else [as_text(raw)]
    unwrapped = [re.sub(r"^\s*\[([^\[\]]*)\]\s*$", r"\1", text).replace('"', "") for text in texts]
    relations = tuple(
        relation for text in unwrapped if text.strip() for relation in read_relations(text, context.known)
    )
    if any(_is_complex(relation.standard) for relation in relations):
        raise ExerciseError("exercise.not-real")
    return relations


def _names(raw: Any, declared: Input, context: Context) -> tuple[sp.Symbol, ...]:
    names = names_in(raw)
    for name in names:
        if (
            not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,30}", name)
            or name in FUNCTIONS
            or name == "pi"
            or names.count(name) > 1
        ):
            raise ExerciseError("exercise.expected.names", found=excerpt(name))
    if not names:
        raise ExerciseError("exercise.expected.names", found="")
    return tuple(map(symbol, names))


def names_in(raw: Any) -> list[str]:
    """The names in a list, as the parser spells them: `x_1`, `x₁` and `x1` are one."""
    words = re.split(r"[\s,;\[\]()\"']+", unicodedata.normalize("NFKC", as_text(raw)))
    spelled = ("".join(GREEK_NAMES.get(c, c) for c in word) for word in words if word)
    return [re.sub(r"^([A-Za-z]+)_([0-9]+)$", r"\1\2", word) for word in spelled]


def _operator(raw: Any, declared: Input, context: Context) -> Any:
    """A matrix, or as an `operand` a vector; for a run to a tolerance also a file or a SciPy or NumPy object."""
    from tutor.exercise.operators import read_operator

    kind = "matrix" if declared.kind == "operator" else "vector"
    operator = read_operator(raw, context.folder)
    return READERS[kind](raw, replace(declared, kind=kind), context) if operator is None else operator


def _table(raw: Any, declared: Input, context: Context) -> Any:
    from tutor.exercise.data import read_data

    return read_data(raw, context.folder, lambda cells: entries(_vector(cells, Input("vector"), context)))


READERS: dict[str, Callable[[Any, Input, Context], Any]] = {
    "formula": _formula,
    "formulas": _formulas,
    "number": _number,
    "integer": _integer,
    "vector": _vector,
    "matrix": _matrix,
    "operator": _operator,
    "operand": _operator,
    "table": _table,
    "flag": _flag,
    "choice": _choice,
    "relations": _relations,
    "names": _names,
}


def read_input(raw: Any, declared: Input, context: Context) -> Any:
    if isinstance(raw, str | int) and (word := str(raw).strip().lower().replace("_", "-")) in declared.choices:
        return word
    if declared.choices and isinstance(raw, str) and re.fullmatch(r"[A-Za-z-]{4,}", raw):
        raise _not_a_choice(excerpt(raw), declared)
    return READERS[declared.kind](raw, declared, context)
