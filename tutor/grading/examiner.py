"""The examiner: goes through a student's answers in the order of the solution, and gives each its verdict."""

from collections.abc import Iterator
from fractions import Fraction

import sympy as sp

from tutor.errors import Unreadable
from tutor.exercise.model import Exercise
from tutor.grading import feedback
from tutor.grading.comparison import Match
from tutor.grading.fitting import Fit, compare_with, fit, is_usable
from tutor.grading.inference import guesses
from tutor.grading.marks import Mark
from tutor.grading.replay import REFUSALS, replay, step_on
from tutor.grading.slips import name_slip
from tutor.grading.tracks import Entry, Trail
from tutor.grading.written import Written, has_shape, on_line, read_as
from tutor.locale import Message
from tutor.notation.form import is_simplified
from tutor.notation.plain import plain
from tutor.notation.reading import Reading
from tutor.notation.values import Value, entries, is_array, shaped_like, symbols_of
from tutor.worksheet.records import Step, Work

MAX_FOLLOWED_SLIPS = 2
_NOTHING = Fraction(0)


class Examiner:
    def __init__(self, exercise: Exercise, written: Written) -> None:
        self.exercise = exercise
        self.written = written
        self.trail = Trail()
        self.following = True
        self.warnings = list(written.warnings)

    @property
    def right(self) -> Work:
        """The right steps, given the student's free choices so far."""
        return replay(self.exercise, self.trail.choices)

    def marks(self) -> Iterator[Mark]:
        """Asked steps that a free choice has made needless get no mark."""
        seen: set[str] = set()
        wanted = self.written.answers.keys() | self.exercise.points.keys()
        while True:
            right = self.right
            for step in right.steps.values():
                if step.name in wanted and step.declared and step.name not in seen:
                    seen.add(step.name)
                    if mark := self.mark(step):
                        yield mark
                    if self.trail.choices and self.right is not right:
                        break
            else:
                break
        for name in [name for name in self.written.answers if name not in seen]:
            self.warnings.append(on_line(self.written.answers[name][0], Message("marking.not-reached", name=name)))

    def mark(self, step: Step) -> Mark | None:
        asked = step.name in self.exercise.points
        worth = self.exercise.worth[step.name] if asked else _NOTHING
        mark = Mark(self.exercise.id, step.name, "missing", asked, worth, step.value)
        if step.name not in self.written:
            mark.feedback.append(Message("marking.missing"))
            return mark
        answer = self.written.answers[step.name][0]
        try:
            answer, reading = self.written.reading(step)
        except Unreadable as error:
            mark.verdict, mark.given, mark.line = "unreadable", answer.text, answer.line
            mark.feedback.append(error.message)
            return mark
        if not asked and not has_shape(reading.value, step):  # most likely a component, such as x1 = 2
            self.warnings.append(on_line(answer, Message("marking.passed-over", name=step.name)))
            return None
        mark.given, mark.line, mark.read_as = answer.text, answer.line, reading.value
        self.judge(mark, step, reading)
        return mark

    def judge(self, mark: Mark, step: Step, reading: Reading) -> None:
        match = compare_with(self.exercise, step, reading)
        found = Fit(match, step.value) if match.equal else self.search(step.name, reading, after_slip=False)
        if found and found.match.equal:
            self.accept(mark, step, reading, found, "right")
            return
        followed = None
        if self.following and self.trail.slips:
            followed = self.search(step.name, reading, after_slip=True)
            if followed is None and self.stopped(step.name):
                self.following = False
        cause = self.charge(mark) if self.following else None
        if followed and followed.match.equal and self.can_follow(step, followed.value):
            self.accept(mark, step, reading, followed, "followed")
            if cause:
                mark.verdict, mark.points, mark.mistake = "incorrect", Fraction(0), cause.mistake
                mark.feedback = [Message("marking.charged", name=cause.name)]
                self.following = len(self.trail.counted) <= MAX_FOLLOWED_SLIPS
        elif None in [one.match.equal for one in (Fit(match), found, followed) if one]:
            mark.verdict = "undecided"
            mark.feedback.append(Message("marking.undecided"))
        else:
            self.reject(mark, step, reading, match, followed.match if followed else None)

    def search(self, name: str, reading: Reading, after_slip: bool) -> Fit | None:
        """The first fit on any track through the student's work; else the misfit on the first, or an undecided one."""
        trail = self.trail
        basis = trail.entries if after_slip else trail.sound
        fits, tried = [], []
        for track in trail.tracks(basis):
            tried.append(track)
            if found := fit(self.exercise, track, trail.blur, name, reading):
                if found.match.equal:
                    return found
                fits.append(found)
        settled = {entry.name for entry in basis}
        for track in tried[: 3 if trail.blur else 2]:
            for guess in guesses(self.exercise, track, name, self.written, settled):
                values = {choice: value for choice, (value, _) in guess.items()}
                blur = trail.blur | {choice: nudged for choice, (_, nudged) in guess.items()}
                found = fit(self.exercise, {**track, **values}, blur, name, reading)
                earlier = (
                    fit(self.exercise, {**track, **values}, blur, e.name, e.reading) for e in basis if e.kind != "slip"
                )
                if found and found.match.equal and (after_slip or all(one and one.match.equal for one in earlier)):
                    (trail.guessed if after_slip else trail.choices).update(values)
                    trail.blur = blur
                    return found
        return next((found for found in fits if found.match.equal is None), fits[0] if fits else None)

    def stopped(self, name: str) -> bool:
        """Whether the student's slips, which never let the method reach this step, also make it end in another way."""
        return replay(self.exercise, self.trail.track(self.trail.entries), name).status != self.right.status

    def charge(self, mark: Mark) -> Entry | None:
        """Charges to this step the slips in unasked steps that spoil it, and gives the first of them."""
        trail, spoiling = self.trail, []
        for slip in [slip for slip in trail.slips if mark.asked and not slip.asked and not slip.charged]:
            steps = [
                step_on(self.exercise, trail.track(some), mark.name) for some in (trail.entries, trail.without(slip))
            ]
            if None in steps or len({plain(step.value) for step in steps if step}) > 1:
                slip.charged = True
                spoiling.append(slip)
        return spoiling[0] if spoiling else None

    def accept(self, mark: Mark, step: Step, reading: Reading, found: Fit, kind: str) -> None:
        rules, trail = self.exercise.rules, self.trail
        mark.rounded = found.match.rounded
        as_written = shaped_like(reading.value, step.value) if mark.rounded or is_array(found.value) else found.value
        trail.entries.append(Entry(step.name, reading, kind, mark.asked, as_written, found.value))
        if step.free and kind == "right":
            trail.choices[step.name] = mark.right = found.value
        if found.nudged:
            trail.blur[step.name] = list(found.nudged)
        if rules.simplified and reading.tree and not _is_simplified(reading, step):
            mark.verdict, mark.mistake = "incorrect", "not-simplified"
            mark.feedback.append(Message("common.slip.not-simplified"))
        elif kind == "right":
            mark.verdict, mark.points = "correct", mark.worth
            mark.feedback.append(Message("marking.correct-rounded" if mark.rounded else "marking.correct"))
        else:
            mark.verdict, mark.points = "follow-through", mark.worth * rules.follow_through
            mark.feedback.append(Message("marking.follows", names=[slip.name for slip in trail.counted or trail.slips]))

    def reject(self, mark: Mark, step: Step, reading: Reading, match: Match, own: Match | None) -> None:
        """`own` is the comparison with what the student's earlier slips give, if they are being followed."""
        rules, trail = self.exercise.rules, self.trail
        mark.verdict = "incorrect"
        for basis in ([trail.entries] if own else []) + [trail.sound]:
            run = replay(self.exercise, trail.track(basis), step.name)
            if mark.mistake is None and step.name in run.steps:
                mark.mistake = name_slip(run.steps[step.name], reading, rules, run)
        closest = own if own and own.share > match.share else match
        mark.feedback += feedback.on_wrong(self.exercise.method, step, reading, closest, mark.mistake)
        if rules.partial:
            mark.points = mark.worth * max(
                match.share, own.share * rules.follow_through if own and not own.equal else 0
            )
        if not self.following:
            return
        value = shaped_like(reading.value, step.value)
        is_third = mark.asked and len(trail.counted) >= MAX_FOLLOWED_SLIPS
        if is_third or not self.can_follow(step, value):
            self.following = False
            mark.feedback.append(Message("marking.third-slip" if is_third else "marking.not-followed"))
        else:
            trail.entries.append(Entry(step.name, reading, "slip", mark.asked, value, value, mark.mistake))

    def can_follow(self, step: Step, value: Value) -> bool:
        """Whether a wrong value leaves the rest of the work to do."""
        scalars = entries(value)
        standing = None
        if step.marking.follows or (symbols_of(value) and not symbols_of(step.value)):  # a slip may make it a formula
            standing = step_on(self.exercise, self.trail.track(self.trail.entries), step.name)
        if not is_usable(value, step) and not is_usable(value, standing or step):
            return False
        if not {s.name for s in symbols_of(value)} <= self.written.known:
            return False
        if step.declared and step.declared.vital and all(entry.is_zero for entry in scalars):
            return False
        is_complex = any(not entry.is_Rational and entry.has(sp.I) for entry in scalars)
        if is_complex and not any(one.complex for one in self.exercise.method.inputs):
            return False
        try:
            return standing is None or standing.follows(value)
        except REFUSALS:
            return False


def _is_simplified(reading: Reading, step: Step) -> bool:
    """The tutor's own form of the value always is."""
    return (
        reading.tree is None
        or is_simplified(reading.tree)
        or reading.tree == read_as(plain(step.value), step.value, frozenset()).tree
    )
