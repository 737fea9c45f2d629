"""Every term and claim on a page is worked out again from its own working, exactly as it is held and in intervals."""

import pytest
import sympy as sp
from support import every_exercise

from tutor.algebra.formulas import Undefined
from tutor.exercise.loading import load
from tutor.locale import Message
from tutor.notation.values import entries, symbols_of
from tutor.worksheet.arithmetics.intervals import INTERVALS
from tutor.worksheet.operations import inverse
from tutor.worksheet.recomputing import operands, reapplied, recomputed
from tutor.worksheet.records import Heading, Line, Math, Paragraph, Step, Table
from tutor.worksheet.rewriting import chain, magnitude, rewritten
from tutor.worksheet.terms import Claim, Matrix, Term

SOURCES = every_exercise()


def printed(part):
    """The terms, claims and lines in any part of a page."""
    if isinstance(part, Term | Claim | Line):
        yield part
    inner = {
        Step: lambda: [part.term, part.lead, part.remark],
        Line: lambda: [*part.chain, part.lead, part.remark],
        Paragraph: lambda: [part.text],
        Heading: lambda: [part.title],
        Table: lambda: [part.header, part.rows],
        Message: lambda: part.parts.values(),
        Math: lambda: part.parts.values(),
        Claim: lambda: [part.left, part.right],
        list: lambda: part,
        tuple: lambda: part,
    }.get(type(part), lambda: operands(part) if isinstance(part, Term) else ())
    for one in inner():
        yield from printed(one)


def numbers(value):
    point = {s: sp.Rational(101 + 17 * sum(map(ord, s.name)) % 89, 97) for s in symbols_of(value)}
    return [complex(z.xreplace(point).evalf(30)) for z in entries(value)]


def agree(a, b):
    """To 9 digits of the numbers that they came from."""
    if a.value == b.value or type(a) is Term:
        return a.value == b.value
    ours, theirs = numbers(a.value), numbers(b.value)
    parts = [magnitude(part) for one in (a, b) for part in operands(one) if not symbols_of(part.value)]
    scale = max([*map(abs, ours), *parts, 1e-6]) * (1e-4 if a.exact and b.exact else 1)
    return len(ours) == len(theirs) and all(abs(p - q) <= 1e-9 * scale for p, q in zip(ours, theirs, strict=True))


def enclosed(source):
    try:
        ball = recomputed(source, INTERVALS)
    except (Undefined, ZeroDivisionError):
        return True
    if ball.arithmetic is not INTERVALS or not all(one.exact for one in printed(source)):
        return True
    pairs = zip(INTERVALS.entries(ball.raw), INTERVALS.entries(source.within(INTERVALS)), strict=True)
    return all(ours.overlaps(theirs) or not ours.is_finite() for ours, theirs in pairs)


def faults(blocks):
    for part in {id(part): part for part in printed(blocks)}.values():
        if isinstance(part, Claim):
            holds = bool(part)
        elif isinstance(part, Line) or part.operation == "chain":
            links = [link for link in (part.chain if isinstance(part, Line) else part.parts) if isinstance(link, Term)]
            holds = all(agree(links[0], link) for link in links[1:])
        else:
            holds = not operands(part) or (agree(part, reapplied(part, lambda one: one)) and enclosed(part))
        if not holds:
            yield getattr(part, "chain", None) or (getattr(part, "operation", "claim"), part, vars(part).get("parts"))


@pytest.mark.parametrize("name", SOURCES)
def test_every_term_is_what_its_working_gives(name):
    work = load(SOURCES[name]).solve()
    assert list(faults(work.problem + work.blocks)) == []


def test_a_false_working_is_found():
    M, N = Matrix([[2, 0], [1, 3]], "M"), Matrix([[0, 1], [0, 0]], "N")
    right, wrong = inverse(M) @ N, N @ inverse(M)
    assert not list(faults([Line([right, rewritten(right, right)])]))
    for line in ([right, wrong], [chain(wrong, right)], [rewritten(wrong, right)]):
        assert list(faults([Line(line)]))
    assert list(faults([Paragraph(Message("common.text", text=M[0, 0] < M[1, 0]))]))
