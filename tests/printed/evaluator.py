"""The value of a layout box, given what the page has defined."""

import random
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, reduce

import numpy as np
from printed import arithmetic as ar
from printed.arithmetic import Unknown, number
from printed.chains import at_index, is_atom, is_bracket, is_label, items, split, stem, text, unraised

from tutor.notation.layout import Atom, Box, Fence, Fraction, Grid, Root, Row, Script, row
from tutor.notation.markup import markup

CONSTANTS = {"π": np.pi, "e": np.e, "i": 1j}
name_box = cache(markup)


@cache
def drawn(name):
    return random.Random(name).uniform(0.3, 0.9)


@dataclass
class Scope:
    names: dict = field(default_factory=dict)
    """By name, oldest first: the box that it stands for, and the names as they were then."""
    functions: dict = field(default_factory=dict)
    """By name: the parameters and the formula."""
    free: set = field(default_factory=set)
    variables: list = field(default_factory=list)
    """The entries of the point x."""
    place: Box | None = None
    """The point at which a function was last worked out, and at which its bare name is meant."""
    is_fourier: bool = False
    """Whether the page has brought in the root of unity ω. Then entries count from 0, and V holds its powers."""
    bound: dict = field(default_factory=dict)
    size: int = 2
    """The order of I and of eᵢ."""
    blur: int = 0
    """Unless 0, the seed by which each decimal is moved within its last digit."""
    met: set = field(default_factory=set)
    """What evaluation came across: "free", "size", "decimal", "rough"."""

    def define(self, name, box):
        before = dict(self.names)
        self.names.pop(name, None)
        self.names[name] = (box, before)

    def value(self, box):
        match box:
            case Atom("number", digits):
                return self.decimal(digits.replace(",", "."))
            case Row() | Fraction() if partial := re.fullmatch(r"∂(\w+)/∂(\w+)", text(box)):
                parameters, f = self.function("∇" + partial[1])
                return f(self.point(parameters))[[parameters.index(partial[2])]]
            case Row():
                return self.total(split(box, "operator"))
            case Fraction(top, bottom):
                return self.value(top) / ar.scalar(self.value(bottom))
            case Root(body, degree):
                return ar.root(self.value(body), degree)
            case Grid(rows):
                return np.array([[ar.scalar(self.value(cell)) for cell in cells] for cells in rows])
            case Fence("(" | "[", body):
                parts = [self.value(part) for _, part in split(body, "comma")]
                return parts[0] if len(parts) == 1 else ar.column(parts)
            case Fence("|", body):
                return abs(self.value(body)) + 0j
            case Fence("‖", body) | Script(Fence("‖", body), _, None):
                return ar.norm(self.value(body), text(box.below) if isinstance(box, Script) else "")
            case Script(_, _, above) if above and not is_label(above):
                return self.raised(self.value(unraised(box)), above)
        return self.named(box)

    def total(self, terms):
        """Where the variables are x and y, an x that is added to a vector is the point."""
        if any(sign not in "+−" for sign, _ in terms):
            raise Unknown("a sign other than + and −")
        values = [self.product(items(term)) for _, term in terms]
        if text(terms[0][1]) == "x" and "x" in self.variables and values[-1].size > 1:
            values[0] = self.point(self.variables)
        return reduce(ar.add, (-a if sign == "−" else a for (sign, _), a in zip(terms, values, strict=True)))

    def decimal(self, digits):
        if "." not in digits:
            return number(float(digits))
        self.met.add("decimal")
        shift = random.Random(f"{self.blur} {digits}").choice((-0.5, 0.5)) if self.blur else 0
        return number(float(digits) + shift * 10.0 ** -len(digits.partition(".")[2]))

    def raised(self, a, above):
        if above is None or text(above) in ("T", "H"):
            return a if above is None else a.T if text(above) == "T" else a.conj().T
        return ar.power(a, self.value(above))

    def named(self, box):
        name = text(box)
        if name in self.bound:
            return self.bound[name]
        entry = self.entry(box) if isinstance(box, Script) and box.below else None
        if entry is not None:
            return entry
        if name in self.names:
            return self.recalled(name)
        if entries := sorted(other for other in {*self.free, *self.bound} if other[:-1] == name):
            return self.point(entries)
        if name in self.free:
            self.met.add("free")
            return number(drawn(name))
        if name == "n" and (sized := [other for other in ("A", "x") if other in self.names]):
            return number(len(self.recalled(sized[0])))
        if name == "V" and self.is_fourier:
            j = np.arange(self.named(name_box("n")).real.item())
            return np.exp(2j * np.pi * np.outer(j, j) / len(j))
        if name == "I" or (stem(box) == "e" and isinstance(box, Script) and is_atom(box.below, "number")):
            self.met.add("size")
            eye = np.eye(self.size, dtype=complex)
            if name != "I" and int(box.below.text) > self.size:
                raise ar.Misfit(name)
            return eye if name == "I" else eye[:, [int(box.below.text) - 1]]
        if name in CONSTANTS:
            return number(CONSTANTS[name])
        parameters, f = self.function(name)
        is_placed = self.place and not self.bound and "x" not in self.names and parameters == self.variables
        return f(self.value(self.place) if is_placed else self.point(parameters))

    def recalled(self, name):
        box, then = self.names[name]
        return replace(self, names=then).value(box)

    def entry(self, box):
        """xᵢ of a vector x, or aᵢⱼ of the latest of A, A₁, A₂, …, unless the entry itself was defined since."""
        digits, whole = text(box.below), box.base if box.above is None else box._replace(below=None)
        if not digits.isdigit():
            return None
        if text(whole) in self.bound or not is_atom(box.base, "letter"):
            return self.picked(self.value(whole), digits)
        pattern = re.escape(text(whole).upper()) + "[₀-₉]*" if len(digits) == 2 else re.escape(text(whole))
        for name in reversed(self.names):
            if name == text(box):
                break
            if re.fullmatch(pattern, name):
                array = self.recalled(name)
                return array if box.above and ar.is_zero(array) else self.picked(array, digits)
        return None

    def picked(self, array, digits):
        place = [int(digit) - (not self.is_fourier) for digit in digits] + [0]
        fits = array.size > 1 and (array.shape[1] > 1) == (len(digits) == 2)
        inside = all(0 <= i < size for i, size in zip(place, array.shape, strict=False))
        return number(array[place[0], place[1]]) if fits and inside else None

    def point(self, names):
        return ar.column([self.named(name_box(name)) for name in names])

    def function(self, name):
        """The parameters of f, ∇f, ∇²f, ∇ₓL or f′, and the function of their values."""
        if name in self.functions:
            return self.formula(*self.functions[name])
        if derived := re.fullmatch(r"∇(_x)?(²?)(.+)|(.+)′", name):
            parameters, f = self.function(derived[3] or derived[4])
            self.met.add("rough")
            for _ in range(2 if derived[2] else 1):
                f = ar.gradient(f, len(self.variables if derived[1] else parameters))
            return parameters, f
        # g is the vector of the constraints g₁, g₂, …
        if parts := [self.function(other) for other in self.functions if other[:-1] == name and name in "gh"]:
            return parts[0][0], lambda point: ar.column([f(point) for _, f in parts])
        raise Unknown(name)

    def formula(self, parameters, body):
        def f(point):
            if len(parameters) > 1 and len(parameters) != point.size or point.shape[1] > 1:
                raise Unknown("a call with other arguments")
            values = [point] if len(parameters) == 1 else map(number, point.ravel())
            return replace(self, bound=self.bound | dict(zip(parameters, values, strict=True))).value(body)

        return parameters, f

    def product(self, rest):
        if not rest:
            raise Unknown("nothing")
        if text(rest[0]) in "+−":
            return self.product(rest[1:]) * (1 if text(rest[0]) == "+" else -1)
        total, rest = self.factor(rest)
        while rest:
            sign = text(rest[0]) if text(rest[0]) in "·/" else ""
            right, rest = self.factor(rest[bool(sign) :])
            total = total / ar.scalar(right) if sign == "/" else ar.multiply(total, right, sign == "·")
        return total

    def factor(self, rest):
        """The value of the first factor, and the items after it."""
        if not rest:
            raise Unknown("nothing")
        if len(rest) == 1 or is_atom(rest[0], "number"):
            return self.value(rest[0]), rest[1:]
        if text(row(*rest[:2])) in self.names:
            return self.recalled(text(row(*rest[:2]))), rest[2:]
        if stem(rest[0]) == "∑":
            return self.summed(row(*rest[1:])), []
        if text(rest[0]) == "∇" and is_bracket(rest[1]):
            self.met.add("rough")
            f = ar.gradient(self.formula(self.variables, rest[1])[1], len(self.variables))
            return f(self.point(self.variables)), rest[2:]
        end = 2 if stem(rest[0]) == "∇" else 1
        while end < len(rest) and text(rest[end]) == "′":
            end += 1
        head, after = list(rest[:end]), rest[end:]
        called = after[0].base if after and isinstance(after[0], Script) and not after[0].below else [*after, None][0]
        above = None
        if isinstance(head[-1], Script) and head[-1].above and not is_label(head[-1].above):
            head[-1], above = unraised(head[-1]), head[-1].above
        name = text(row(*head))
        if is_bracket(called) and (
            end > 1 or name in self.functions or (name in "gh" and f"{name}₁" in self.functions)
        ):
            parameters, f = self.function(name)
            point = self.point(parameters) if text(called) == "(x)" else self.value(called)
            return self.raised(f(point), after[0].above if called is not after[0] else None), after[1:]
        if name in ar.FUNCTIONS and name not in self.names and after:
            if name in ("max", "min", "ρ") and not is_bracket(called):
                raise Unknown(f"the range of {name}")
            self.met.update(["rough"] * (name == "ρ"))
            argument, after = (self.value(called), after[1:]) if is_bracket(called) else self.factor(after)
            outer = rest[end].above if is_bracket(called) and called is not rest[end] else None
            return self.raised(ar.FUNCTIONS[name](argument), above or outer), after
        if end > 1:
            return self.raised(self.named(Atom("letter", name)), above), after
        return self.value(rest[0]), after

    def summed(self, term):
        """∑ᵢ runs from 1 for as long as the page knows the term."""
        terms = []
        with suppress(Unknown):
            while (instance := at_index(term, len(terms))) != term:
                terms.append(self.value(instance))
        if not terms:
            raise Unknown("the range of ∑")
        return sum(terms)
