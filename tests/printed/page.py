"""Reads a worked solution from top to bottom, as printed, and judges each relation on it."""

import re
from dataclasses import replace
from itertools import takewhile, zip_longest
from typing import NamedTuple

from printed.chains import EQUAL, at_index, chains, is_atom, is_bracket, is_name, items, stem, symbols, text
from printed.definitions import COORDINATES, define, head_of, inside, is_definition, set_free
from printed.evaluator import Scope
from printed.relations import fitted, nature, verdict

from tutor.notation.layout import Script, bracketed, row
from tutor.notation.linear import linear
from tutor.notation.markup import markup
from tutor.notation.typeset import Style
from tutor.worksheet import prose
from tutor.worksheet.records import Heading, Line, Paragraph, Step, Table

VERDICTS = ("false", "true", "condition", "unevaluated")
NOT_ASSERTED = {
    ("newton_cg.idea", "Hₖd"): "the sentence says that Newton's system is solved only roughly",
}
"""Equations that no rule tells from assertions, by the last parts of the sentence's key and by their left side."""


class Finding(NamedTuple):
    """`place` is line or sentence. What is unevaluated in a line is one side, and in a sentence a relation."""

    place: str
    verdict: str
    relation: str


def read(work, lang="en"):
    page = Page(Style(lang))
    for at, block in enumerate([*work.problem, *work.blocks]):
        page.is_problem = at < len(work.problem)
        page.block(block)
    for relation in page.postponed:
        page.settle(*relation)
    return page.findings


class Page:
    def __init__(self, style):
        self.style = style
        self.scope = Scope()
        self.findings = []
        self.is_problem = True
        self.key = ""
        self.postponed = []
        """The equalities of sentences that came before their names had values."""
        self.unsolved = []
        """The equations that the next line's result may solve."""

    def block(self, block):
        if isinstance(block, Line | Step):
            self.line(block)
        elif isinstance(block, Paragraph | Heading):
            self.sentence(block.text if isinstance(block, Paragraph) else block.title, isinstance(block, Heading))
            self.unsolved = []
        elif isinstance(block, Table):
            for cell in (cell for cells in block.rows for cell in cells):
                self.runs(prose.cell(cell, self.style))
            self.unsolved = []

    def line(self, block):
        before = len(self.postponed)
        self.sentence(block.lead)
        equations, self.postponed = self.unsolved + self.postponed[before:], self.postponed[:before]
        sides = prose.chain(block, self.style)
        whole, first, last = row(*[part for side in sides for part in side][1:]), sides[0][1], sides[-1][1]
        if self.is_problem and set(map(text, symbols(whole))) <= set(COORDINATES):
            set_free(self.scope, whole)
        for chain in chains(whole):
            if not is_atom(chain[-1][1], "text") and not text(chain[-1][1]).startswith(("{", "∅")):
                self.chain(chain, "line")
        *start, end = items(first)
        solved = self.trial({text(row(*start)) + stem(end): last})
        for equation in equations:
            self.judge(solved, *equation, "sentence")
        self.follow_point(start, end)
        self.remark(block.remark, last)
        is_system = len(sides) == 2 and start and is_name(end) and nature(self.scope, end) == "unknown"
        self.unsolved = [(first, "=", last)] if is_system and not self.is_problem and len(start) == 1 else []

    def follow_point(self, start, point):
        """After J(a) = …, a bare J is J(a)."""
        scope, name = self.scope, text(row(*start))
        is_call = is_bracket(point) and name != "x" and (name in scope.functions or f"{name}₁" in scope.functions)
        if not is_call or text(point)[1:-1] in (*scope.free, "x") or nature(scope, point) == "unknown":
            return
        if fitted(scope, point)[0][0].size == len(scope.variables):
            scope.place = point

    def remark(self, message, last):
        """A remark that starts with a sign continues its line."""
        runs = prose.runs(message, self.style)
        if runs and isinstance(runs[0], str) and (start := re.match(r"\s*[=≠<>≤≥] \d+", runs[0])):
            runs[0] = markup(start[0])
        if runs and not isinstance(runs[0], str) and is_atom(items(runs[0])[0], "relation"):
            runs[0] = row(bracketed(last), runs[0])
        self.runs(runs)

    def sentence(self, message, is_heading=False):
        self.key = getattr(message, "key", "")
        self.runs(prose.runs(message, self.style), is_heading)

    def runs(self, runs, is_heading=False):
        """A question asserts nothing. A value for a variable, or for a name that has one, ends with the sentence."""
        scope, before = self.scope, dict(self.scope.names)
        for run, following in zip_longest(runs, runs[1:]):
            if isinstance(run, str):
                continue
            scope.is_fourier |= bool(re.search(r"ω=e\^|ω\^\(−?jk", text(run)))
            for chain in chains(run):
                if isinstance(following, str) and following.startswith("?") and not is_name(chain[0][1]):
                    continue
                self.chain(chain, "sentence")
                if re.fullmatch(r"x(⁽.⁾|\*)", text(chain[0][1])) and scope.variables and not self.is_problem:
                    scope.define("x", chain[0][1])
        if not self.is_problem:
            passing = {*scope.free, *(() if is_heading else before), *["x"] * bool(scope.variables)}
            scope.names = before | {name: known for name, known in scope.names.items() if name not in passing}

    def chain(self, chain, place):
        scope = self.scope
        first, *equal = [side for _, side in [chain[0], *takewhile(lambda link: link[0] in EQUAL, chain[1:])]]
        head = head_of(scope, first, *equal)
        if head and len(equal) > 1 and text(equal[-1]) == "0" and symbols(equal[-2]):
            equal.pop()
        is_working = self.is_problem or place == "line"
        if head and is_working:
            scope.free.update(set(head.parameters) - {"x"})
        if equal and is_working and (head or (place == "line" and not is_name(equal[-1]))):
            set_free(scope, equal[-1])
        local = inside(scope, head) if head else scope
        defines = bool(equal) and is_definition(local, first, equal[-1], head, place)
        self.compare(local, chain[defines:], place)
        if defines:
            may_wait = is_working or (head and set(head.parameters) <= set(scope.names))
            define(scope, first, equal, head, may_wait)
            if place == "sentence" and not head and symbols(equal[0]) and text(first) not in scope.free:
                self.postponed.append((first, "=", equal[0]))

    def compare(self, scope, chain, place):
        """Each side against the last one before it that has a value."""
        known, sign, kinds = None, "=", [None, None]
        for at, (link, side) in enumerate(chain):
            sign = link if sign in EQUAL else sign if link in (*EQUAL, sign) else None
            kinds[1] = nature(scope, side)
            is_unknown = kinds[1] == "unknown"
            if place == "line" and is_unknown:
                self.findings.append(Finding(place, "unevaluated", linear(side)))
            elif place == "sentence" and at and (is_unknown or known is not chain[at - 1][1]):
                self.postpone(chain[at - 1][1], link, side)
            if not is_unknown:
                if known is not None and sign:
                    self.judge(scope, known, sign, side, place, at == len(chain) - 1, kinds)
                known, sign, kinds[0] = side, "=", kinds[1]

    def postpone(self, left, sign, right):
        """An inequality of names that have no values yet is a condition, as is gᵢ = 0 for some i."""
        is_excused = any(f".{self.key}".endswith(f".{key}") and text(left) == start for key, start in NOT_ASSERTED)
        if sign not in EQUAL or is_excused or (text(right) == "0" and re.search("[ᵢⱼ]", text(left))):
            self.findings.append(Finding("sentence", "condition", f"{linear(left)} {sign} {linear(right)}"))
        else:
            self.postponed.append((left, sign, right))

    def judge(self, scope, left, sign, right, place, is_last=True, kinds=None):
        found = verdict(scope, left, sign, right, place, is_last, kinds)
        self.findings.append(Finding(place, found, f"{linear(left)} {sign} {linear(right)}"))
        if found == "condition" and sign in EQUAL:
            self.unsolved.append((left, sign, right))

    def trial(self, meanings):
        scope = replace(self.scope, names=dict(self.scope.names))
        for name, box in meanings.items():
            scope.define(name, box)
        return scope

    def settle(self, left, sign, right):
        """At the end of the page, at k = 0 and k = 1. An unknown d is that step's direction, x is x*, and α is free.

        A definition that no line has worked out since is true by itself, and is not counted.
        """
        if self.scope.names.get(text(left), [None])[0] is right:
            return
        found = []
        for a, b in {(at_index(left, k), at_index(right, k)) for k in (0, 1)}:
            names = symbols(row(a, b))
            index = next((name.below for name in names if isinstance(name, Script) and name.below), None)
            meant = {"x": markup("x^*"), "d": Script(markup("d"), index)}
            unknown = [text(name) for name in names if text(name) in meant and nature(self.scope, name) == "unknown"]
            scope = self.trial({name: meant[name] for name in unknown})
            found.append(verdict(replace(scope, free=scope.free | {"α"}), a, sign, b, "sentence"))
        self.findings.append(
            Finding("sentence", min(found, key=VERDICTS.index), f"{linear(left)} {sign} {linear(right)}")
        )
