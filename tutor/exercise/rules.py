"""The `[grading]` table of an exercise: what is asked, and how it is marked."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from tutor.errors import ExerciseError, excerpt, nearest
from tutor.exercise.inputs import located
from tutor.exercise.kinds import Context, read_input
from tutor.worksheet.inputs import Input
from tutor.worksheet.method import Method
from tutor.worksheet.records import Work

_KEYS = ("ask", "points", "digits", "follow_through", "tolerance", "form", "partial")


@dataclass(frozen=True)
class Rules:
    ask: tuple[str, ...] | None = None
    points: tuple[tuple[str, Fraction], ...] = ()
    digits: int | None = 3
    """None when only exact answers count."""
    follow_through: Fraction = Fraction(1)
    tolerance: Fraction | None = None
    simplified: bool = False
    partial: bool = False

    def asked(self, work: Work) -> dict[str, Fraction]:
        """The points of each asked step, in the order of the solution. A name outweighs a pattern."""
        chosen = {name for name, step in work.steps.items() if step.asked}
        if self.ask is not None:
            chosen = {name for pattern in self.ask for name in _matching(pattern, work, "ask")}
        points = {name: Fraction(1) for name in work.steps if name in chosen}
        for pattern, worth in sorted(self.points, key=lambda pair: "*" not in pair[0]):
            points |= {name: worth for name in _matching(pattern, work, "points") if name in points}
        return points


def _matching(pattern: str, work: Work, key: str) -> list[str]:
    """Matching nothing is an error, except for a family of steps that the method stopped short of."""
    pattern = _own_name(pattern, work.method)
    regex = re.compile(re.escape(pattern).replace(r"_\*", "_[0-9]+"))
    steps = [step for step in work.steps.values() if step.declared]
    names = [s.name for s in steps if s.name == pattern or (regex.fullmatch(s.name) and not s.repeats_input)]
    families = [declared.pattern for declared in work.method.steps if "*" in declared.pattern]
    if not names and (work.status == "done" or pattern not in families):
        hint = nearest(pattern, [name for name in (*(step.name for step in steps), *families) if name != pattern])
        raise ExerciseError("exercise.matches-nothing", key=key, pattern=excerpt(pattern), hint=hint)
    return names


def _own_name(name: str, method: Method) -> str:
    """`t_1` and `t_*` are `alpha_1` and `alpha_*`, unless the method has such steps itself."""
    stem, _, index = name.rpartition("_")
    family = f"{stem}_*"
    if any(declared.pattern in (name, family) for declared in method.steps):
        return name
    return next((declared.pattern.replace("*", index) for declared in method.steps if family in declared.aliases), name)


def read_rules(table: Any) -> Rules:
    if not isinstance(table, Mapping):
        raise ExerciseError("exercise.expected.table", key="grading")
    for key in table:
        if key not in _KEYS:
            raise ExerciseError(
                "exercise.unknown-grading", key=excerpt(str(key)), keys=list(_KEYS), hint=nearest(str(key), _KEYS)
            )
    ask, points = table.get("ask"), table.get("points", {})
    ask = ask.replace(",", " ").split() if isinstance(ask, str) else ask
    if ask is not None and not (isinstance(ask, list | tuple) and ask and all(isinstance(name, str) for name in ask)):
        raise ExerciseError("exercise.expected.ask")
    if not isinstance(points, Mapping):
        raise ExerciseError("exercise.expected.table", key="grading.points")
    digits = _option(table.get("digits", 3), Input("integer", name="digits", choices=("exact",), least=1, below=13))
    share = fraction(table.get("follow_through", 1), "grading.follow_through")
    if share > 1:
        raise ExerciseError("exercise.at-most", key="grading.follow_through", limit=1)
    return Rules(
        ask=None if ask is None else tuple(ask),
        points=tuple((str(name), fraction(worth, f"grading.points.{name}")) for name, worth in points.items()),
        digits=None if digits == "exact" else digits,
        follow_through=share,
        tolerance=fraction(table["tolerance"], "grading.tolerance") if "tolerance" in table else None,
        simplified=_option(table.get("form", "any"), Input("choice", name="form", choices=("any", "simplified")))
        != "any",
        partial=_option(table.get("partial", False), Input("flag", name="partial")),
    )


def _option(raw: Any, declared: Input) -> Any:
    with located(f"grading.{declared.name}"):
        return read_input(raw, declared, Context(frozenset(), None))


def fraction(raw: Any, key: str) -> Fraction:
    """Points, a weight or a share: a rational number that is not negative."""
    with located(key):
        number = read_input(raw, Input("number", name=key, least=0, below=10**9), Context(frozenset(), None))
        if not number.is_Rational:
            raise ExerciseError("exercise.expected.number", found=excerpt(str(raw)))
    return Fraction(number.p, number.q)
