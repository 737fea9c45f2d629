"""Hints in stages, cut from the worked solution: the idea, the formula, the formula with the numbers in, the answer."""

from dataclasses import dataclass
from functools import lru_cache

from tutor import locale
from tutor.exercise.model import Exercise
from tutor.locale import Message
from tutor.notation.linear import linear
from tutor.notation.typeset import Style
from tutor.notation.values import Value
from tutor.worksheet import prose
from tutor.worksheet.method import Method
from tutor.worksheet.recomputing import operands
from tutor.worksheet.records import Block, Heading, Line, Math, Paragraph, Step
from tutor.worksheet.terms import Term
from tutor.worksheet.working import label

_MOST_LINES = 6


@dataclass(frozen=True)
class Hint:
    """`stage` is idea, formula, numbers or answer. A stage that would add nothing is left out."""

    stage: str
    lines: list[list[prose.Run]]

    @property
    def title(self) -> Message:
        return Message(f"practice.hint.{self.stage}")


@lru_cache(maxsize=256)
def hints(exercise: Exercise, choices: frozenset[tuple[str, Value]], name: str, style: Style) -> tuple[Hint, ...]:
    work = exercise.method.sheet(exercise.inputs, dict(choices), until=name).run()
    step = work.steps[name]
    *working, value = own = prose.chain(step, style)
    leading = [
        sides for block in _leading(work.blocks, exercise, step) if _hides(sides := prose.chain(block, style), value)
    ]
    lead = prose.runs(step.lead, style) + [" "] if step.lead else []

    formulas = [sides[:2] for sides in leading if len(sides) > 2] + [working[:2]] * (len(working) > 1)
    numbers: list[list[prose.Run]] = [[prose.joined(sides)] for sides in leading]
    if len(working) > 2 or lead:
        numbers.append([*lead, prose.joined(working or own)])
    rule = _rule(exercise.method, step, style) if len(working) == 1 else []
    stages = [
        Hint("idea", _idea(exercise.method, work.blocks, step, style)),
        Hint("formula", rule + [[prose.joined(sides)] for sides in formulas]),
        Hint("numbers", numbers),
        Hint("answer", [[*lead, prose.joined(own)]]),
    ]
    return tuple(hint for hint in stages if hint.lines)


def _idea(method: Method, blocks: list[Block], step: Step, style: Style) -> list[list[prose.Run]]:
    assert step.declared
    idea = next(block.text for block in blocks if isinstance(block, Paragraph))
    wanted = Message("practice.wanted", symbol=Math(step.symbol), meaning=method.meaning("step", step.declared.stem))
    return [prose.runs(idea, style), prose.runs(wanted, style)]


def _rule(method: Method, step: Step, style: Style) -> list[list[prose.Run]]:
    """The catalogue's words for how to get a step that has no formula of its own."""
    assert step.declared
    rule = method.meaning("hint", step.declared.stem)
    return [prose.runs(rule, style)] if locale.exists(rule.key) else []


def _leading(blocks: list[Block], exercise: Exercise, step: Step) -> list[Line | Step]:
    """The lines of working since the last heading or asked step: those that the step's formula uses, if it has one."""
    found: list[Line | Step] = []
    needed = _names(step.term)
    has_formula = bool(needed) and not _ends_in_entries(step.term)
    for block in reversed(blocks[:-1]):
        if isinstance(block, Heading) or (isinstance(block, Step) and block.name in exercise.points):
            break
        if isinstance(block, Line | Step):
            defined, source = (block.symbol, block.term) if isinstance(block, Step) else _definition(block)
            if not has_formula or defined in needed:
                found.insert(0, block)
                needed |= _names(source)
    return found[-_MOST_LINES:]


def _ends_in_entries(source: Term | None) -> bool:
    """Whether a formula is only the start of a result that is gathered from the lines above it."""
    return source is not None and source.operation == "chain" and source.parts[-1].operation == "stacked"


def _definition(line: Line) -> tuple[object, object]:
    """What a line of working defines, as `_names` has it, and by which term."""
    first = line.chain[0]
    return label(first) if isinstance(first, Term) and first.operation == "name" else id(first), line.chain[-1]


def _names(part: object) -> set[object]:
    """The symbols that a term's formula is written in. A product that has had a line of its own counts as one."""
    if not isinstance(part, Term) or part.operation in ("solve", "stacked"):
        return set()
    if part.operation == "name":
        return {label(part)}
    found = {name for inner in operands(part) for name in _names(inner)}
    return found | {id(part.parts[0])} if part.operation == "folded" else found


def _hides(sides: list, value: tuple) -> bool:
    return linear(sides[-1][1]) != linear(value[1])
