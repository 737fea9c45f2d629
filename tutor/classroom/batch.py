"""Marks a class: every submission, the rows of class tables, and then who is absent or has handed in twice."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import PurePath

from tutor.answers.handed_in import words
from tutor.answers.tabular import class_rows
from tutor.classroom.document_store import DocumentStore
from tutor.classroom.marker import Marker
from tutor.classroom.pool import Task, Workers, cores
from tutor.classroom.results import Outcome, Query, Result, Scored
from tutor.classroom.submissions import Submission
from tutor.errors import FileError, excerpt
from tutor.files.tables import TABLE_ENDINGS, parse_table
from tutor.locale import Message

Progress = Callable[[int, int], None]
"""Told how many submissions are done, and how many are known of."""
_MANY = 100


def mark_class(
    marker: Marker,
    recipe: Callable[[], Marker],
    submissions: list[Submission],
    jobs: int | None,
    store: DocumentStore,
    progress: Progress,
) -> Outcome:
    """The results are in the order of the submissions, however many workers there are."""
    results: list[Result] = []
    shared: dict[Scored, Scored] = {}
    for result in _results(marker, recipe, submissions, jobs, progress):
        result.steps = [shared.setdefault(step, step) for step in result.steps]
        store.put(result)
        results.append(result)
    results.sort(key=lambda result: result.order)
    _flag_duplicates(results, marker)
    present = {result.student.key for result in results if result.standing != "unknown"}
    for at, student in enumerate(marker.roster.students if marker.roster else ()):
        if student.key not in present:
            results.append(result := marker.absent(student))
            result.order = len(submissions), at
            store.put(result)
    used = {row for result in results for row in result.decisions}
    unused = sorted((one.row, one.student) for some in marker.overrides.decisions.values() for one in some)
    notes = [Message("classroom.review.unused", row=row, name=name) for row, name in unused if row not in used]
    assignment, lang = marker.assignment, marker.lang
    return Outcome(assignment.title(lang), assignment.total, results, [Query(note.text(lang)) for note in notes])


def _results(
    marker: Marker, recipe: Callable[[], Marker], submissions: list[Submission], jobs: int | None, progress: Progress
) -> Iterator[Result]:
    """A table is opened here only after a worker has opened it and found that it holds a class."""
    tasks = [((at, 0), one) for at, one in enumerate(submissions) if not marker.overrides.ignores(one.source)]
    is_quick = not marker.assignment.is_personal
    has_table = any(member.parts[-1].lower().endswith(TABLE_ENDINGS) for _, one in tasks for member in one.members)
    jobs = min(jobs or cores(), cores() * 4 if has_table else max(len(tasks), 1))
    done, known, tables = 0, len(tasks), []
    with closing(Workers(marker, recipe, jobs)) as workers:
        for (order, _), result in workers.mark(tasks, batched=is_quick and known > _MANY):
            if result is None:
                tables.append(order[0])
                known -= 1
                continue
            result.order, done = order, done + 1
            progress(done, known)
            yield result
        for at in sorted(tables):
            failures: list[Result] = []
            for (order, _), result in workers.mark(_rows(at, submissions[at], marker, failures), batched=is_quick):
                assert result
                result.order, done = order, done + 1
                progress(done, 0)
                yield result
            yield from failures


def _rows(at: int, table: Submission, marker: Marker, failures: list[Result]) -> Iterator[Task]:
    """The rows before a damaged one are still marked."""
    ((name, data),) = table.loaded().contents
    try:
        if isinstance(data, Message):
            raise FileError(data)
        for number, script in class_rows(parse_table(data, name), marker.vocabulary):
            if not marker.overrides.ignores(source := f"{table.source}:{number}"):
                yield (at, number), Submission(source, (f"{PurePath(name).name}:{number}",), script=script)
    except FileError as error:
        failures.append(marker.unread(table, error.message))
        failures[-1].order = at, 0


def _flag_duplicates(results: list[Result], marker: Marker) -> None:
    """Which of a student's submissions counts is for the teacher to say."""
    by_student: dict[object, list[Result]] = defaultdict(list)
    for result in results:
        student = result.student
        key = student.key if student.id else " ".join(sorted(words(student.name))) or student.name
        by_student[result.standing == "unknown", key].append(result)
    for same in by_student.values():
        for result in same if len(same) > 1 else ():
            other = same[1] if result is same[0] else same[0]
            reason = Message("classroom.review.duplicate", count=len(same), file=excerpt(other.source, 200))
            result.queries.append(Query(reason.text(marker.lang)))
            result.standing = "duplicate" if result.standing == "marked" else result.standing
