"""Assignment files: several weighted exercises, some of them generated afresh for each student."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from tutor import locale
from tutor.errors import ExerciseError, excerpt, nearest
from tutor.exercise import variants
from tutor.exercise.building import check_own_keys, from_table
from tutor.exercise.inputs import located
from tutor.exercise.model import Exercise, in_language
from tutor.exercise.rules import fraction
from tutor.exercise.sources import Source, is_assignment, locate

_KEYS = ("title", "total", "seed", "lang", "exercise")
_WAYS = ("method", "use", "generate")
_ID = re.compile(r"\w(?:[\w. -]{0,58}\w)?")


@dataclass(frozen=True)
class Part:
    """One exercise of an assignment. `table` is its own or the one it uses, and `changes` are laid over that.

    A part to `generate` has its table drawn for each student. `folder` holds the files that it names.
    """

    id: str
    table: Mapping[str, Any]
    changes: Mapping[str, Any]
    folder: Path | None
    weight: Fraction = Fraction(1)
    generate: str | None = None
    size: int | None = None
    used: Path | None = None


@dataclass(eq=False)
class Assignment:
    """A lone exercise is an assignment of one part. `student` is the one named by the setting `student=`."""

    name: str
    origin: str
    parts: list[Part]
    header: Mapping[str, Any] = field(default_factory=dict)
    total: Fraction | None = None
    seed: str = "0"
    student: str = ""
    _common: dict[str, Exercise] = field(default_factory=dict)

    @property
    def ids(self) -> list[str]:
        return [part.id for part in self.parts]

    @property
    def is_personal(self) -> bool:
        return any(part.generate for part in self.parts)

    def exercises(self, student: str | None = None) -> list[Exercise]:
        """The student's own, by id or name. The student "" has the variant that is common to all."""
        return [self._exercise(part, variant_key(self.student if student is None else student)) for part in self.parts]

    def language(self, chosen: str | None = None) -> str:
        first = {**self.parts[0].table, **self.parts[0].changes}
        return chosen or self.header.get("lang") or first.get("lang") or locale.default_language()

    def title(self, lang: str) -> str:
        return " ".join(in_language(self.header.get("title", ""), lang).split()) or self.name

    def files(self) -> Iterator[tuple[Part, str, Path]]:
        """The inputs that name a file, such as the data of a fit: the part, the key and the path."""
        for part in self.parts:
            for key, value in {**part.table, **part.changes}.items():
                is_name = isinstance(value, str) and re.fullmatch(r"[^\0\n]{1,200}\.[A-Za-z]{2,4}", value)
                if is_name and key not in ("title", "statement") and part.folder and (part.folder / value).is_file():
                    yield part, key, part.folder / value

    def sources(self) -> list[Path]:
        """The files that it draws on."""
        return [part.used for part in self.parts if part.used] + [path for _, _, path in self.files()]

    def _exercise(self, part: Part, student: str) -> Exercise:
        is_common = not (part.generate and student)
        if is_common and part.id in self._common:
            return self._common[part.id]
        origin = _place(self.origin, part.id) if self.header else self.origin
        table = part.table
        if part.generate:
            with located(origin):
                table = {**table, **variants.generate(part.generate, f"{self.seed}\0{part.id}\0{student}", part.size)}
        exercise = from_table(part.id, origin, table, part.folder, part.changes)
        exercise.weight = part.weight
        if is_common:
            self._common[part.id] = exercise
        return exercise


def variant_key(student: str) -> str:
    """An id or a name without what a spreadsheet or a typist may change: case, spacing and needless zeros."""
    key = " ".join(unicodedata.normalize("NFC", student).casefold().split())
    number = re.fullmatch(r"([0-9]+)(?:[.,]0)?", key)
    return (number[1].lstrip("0") or "0") if number else key


def load_assignment(source: Source, settings: Mapping[str, Any] | None = None, files: bool = True) -> Assignment:
    """Of an assignment, the settings `id` and `student` choose one exercise and one student's variants."""
    name, origin, table, folder = locate(source, files)
    settings = dict(settings or {})
    if not is_assignment(table):
        return Assignment(name, origin, [Part(name, table, settings, folder)])
    with located(origin):
        _check_header(table)
        student, chosen = str(settings.pop("student", "")), settings.pop("id", None)
        entries = _chosen(_by_id(table["exercise"]), chosen)
        if len(entries) > 1 and (keys := sorted(settings.keys() - {"lang", "grading", "arithmetic"})):
            raise ExerciseError("classroom.assignment.which", key=excerpt(keys[0]), ids=list(entries))
        total = fraction(table["total"], "total") if "total" in table else None
        if total == 0:
            raise ExerciseError("classroom.assignment.zero-total")
    header = {**table, "lang": settings.get("lang", table.get("lang"))}
    parts = []
    for id_, entry in entries.items():
        with located(_place(origin, id_)):
            parts.append(_part(id_, entry, header["lang"], settings, folder))
    return Assignment(name, origin, parts, header, total, str(table.get("seed", 0)), student)


def _place(origin: str, id_: str) -> str:
    return f"{origin} [{id_}]".strip()


def _check_header(table: Mapping[str, Any]) -> None:
    for key in table:
        if key not in _KEYS:
            hint = nearest(str(key), _KEYS)
            raise ExerciseError("classroom.assignment.unknown-key", key=excerpt(str(key)), keys=list(_KEYS), hint=hint)
    check_own_keys({**table, "method": ""})
    if type(table.get("seed", 0)) not in (int, str):
        raise ExerciseError("classroom.assignment.seed")


def _by_id(entries: Any) -> dict[str, Mapping[str, Any]]:
    if not (isinstance(entries, list | tuple) and entries and all(isinstance(entry, Mapping) for entry in entries)):
        raise ExerciseError("classroom.assignment.no-exercises")
    found: dict[str, Mapping[str, Any]] = {}
    for number, entry in enumerate(entries, 1):
        id_ = str(entry.get("id"))
        if type(entry.get("id")) not in (int, str) or not _ID.fullmatch(id_):
            raise ExerciseError("classroom.assignment.bad-id", number=number)
        if squeezed(id_) in map(squeezed, found):
            raise ExerciseError("classroom.assignment.same-id", id=id_)
        found[id_] = entry
    return found


def squeezed(id_: str) -> str:
    """An exercise's id as it is compared: without case or spaces."""
    return "".join(id_.casefold().split())


def _chosen(entries: dict[str, Mapping[str, Any]], id_: Any) -> dict[str, Mapping[str, Any]]:
    if id_ is None:
        return entries
    if str(id_) not in entries:
        raise no_such_exercise(str(id_), list(entries))
    return {str(id_): entries[str(id_)]}


def no_such_exercise(id_: str, ids: list[str]) -> ExerciseError:
    return ExerciseError("classroom.assignment.unknown-id", id=excerpt(id_), ids=ids, hint=nearest(id_, ids))


def _part(id_: str, entry: Mapping[str, Any], lang: Any, settings: Mapping[str, Any], folder: Path | None) -> Part:
    own = {key: value for key, value in entry.items() if key not in ("id", "weight")}
    weight = fraction(entry.get("weight", 1), "weight")
    ways = [way for way in _WAYS if way in own]
    if len(ways) != 1 or not isinstance(own[ways[0]], str):
        raise ExerciseError("classroom.assignment.one-way")
    language = {"lang": lang} if lang else {}
    if "method" in own:
        return Part(id_, language | own, settings, folder, weight)
    if "generate" in own:
        method, size = own.pop("generate"), own.pop("size", None)
        if size is not None and type(size) is not int:
            raise ExerciseError("exercise.variant-size", low=variants.SIZES[0], high=variants.SIZES[-1])
        return Part(id_, language, {**own, **settings}, folder, weight, method, size)
    used = own.pop("use")
    file = folder / used if folder and used.endswith(".toml") else None
    _, _, table, home = locate(file or used, files=folder is not None)
    if is_assignment(table):
        raise ExerciseError("classroom.assignment.nested", name=excerpt(used))
    if isinstance(own.get("grading"), Mapping) and isinstance(table.get("grading"), Mapping):
        own["grading"] = {**table["grading"], **own["grading"]}
    return Part(id_, {**table, **language}, {**own, **settings}, home if file else folder, weight, used=file)
