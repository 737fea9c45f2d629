"""Sorts the files of folders and archives into submissions, and sees whose each is from its name."""

import json
import os
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath

from tutor.answers.containers import is_attachment
from tutor.answers.handed_in import Script
from tutor.answers.vocabulary import Vocabulary
from tutor.classroom.roster import Roster
from tutor.errors import FileError, excerpt
from tutor.files.archives import Member, archive_members, folder_members, on_disk
from tutor.files.tables import TABLE_ENDINGS, TABLE_LIMIT
from tutor.files.text import MEGABYTE, read_text
from tutor.locale import Message

_MOODLE = re.compile(r"(?P<name>.*)_(?P<account>[0-9]+)_assignsubmission_(?:file|onlinetext)(?:_(?P<file>.*))?")
_CANVAS = re.compile(
    r"(?:LATE_)?(?P<name>[^\W\dA-Z_]+)(?:_LATE|_late)?_(?P<account>[0-9]+)_(?:[0-9]+_|(?=text\.html|link\.html))(?P<file>.+)"
)
_ANONYMOUS = ("anon", "participant", "partecipante", "")
_GENERIC = re.compile(
    r"(?:my)?(?:answers?|rispost[ae]|solutions?|soluzion[ei]|template|submission|homework|compito|parte?|"
    r"exercise|esercizio|onlinetext)([\W_]*\d*\W*)",
    re.IGNORECASE,
)
"""Names of files that say nothing of their author."""
_SHEETS = ("sheet.txt", "sheet.md", "sheet.tex", "sheet.html", "sheet.ipynb")
"""The problems as `assign` hands them out, which may come back beside the answers."""
_MOST_FILES = 100


@dataclass
class Submission:
    """`source` says where it is. `name`, `account` and `ids` are a platform's word on whose it is; `guesses` are the
    names of its file and folder. A row of a class table comes as a `script`, already read."""

    source: str
    guesses: tuple[str, ...] = ()
    name: str = ""
    account: str = ""
    ids: tuple[str, ...] = ()
    members: list[Member] = field(default_factory=list)
    script: Script | None = None
    contents: list[tuple[str, bytes | Message]] = field(default_factory=list)
    """For each file its name, and its bytes or why it cannot be read."""
    is_personal: bool = False
    """Whether it is known to be one student's."""

    @property
    def may_be_class_table(self) -> bool:
        return not self.is_personal and len(self.members or self.contents) == 1

    def loaded(self) -> "Submission":
        """With its files' bytes, ready to be sent to another process."""
        contents = list(self.contents)
        if len(self.members) > _MOST_FILES:
            contents.append(("", Message("classroom.archive.too-many", file=self.source, limit=_MOST_FILES)))
        for member in self.members if len(self.members) <= _MOST_FILES else ():
            name = excerpt(member.parts[-1], 300)
            limit = TABLE_LIMIT if self.may_be_class_table and name.lower().endswith(TABLE_ENDINGS) else MEGABYTE
            try:
                contents.append((name, b"" if is_attachment(name) else member.read(limit)))
            except FileError as error:
                contents.append((name, error.message))
        return replace(self, members=[], contents=contents)


class Collector:
    """`own` are the teacher's files and the folder of feedback, which are passed over where a folder holds them."""

    def __init__(self, vocabulary: Vocabulary, roster: Roster | None = None, own: Iterable[Path] = ()) -> None:
        self.vocabulary = vocabulary
        self.roster = roster
        self.own = {os.path.abspath(path) for path in own}
        self.files: list[str] = []
        """Those that were found in folders."""

    def collect(self, paths: Sequence[str]) -> list[Submission]:
        found: dict[object, Submission] = {}
        stems = Counter(PurePath(path).stem for path in dict.fromkeys(paths))
        for path in dict.fromkeys(paths):
            if os.path.isdir(path) or path.lower().endswith(".zip") and not _platform(PurePath(path).parts):
                self._add_container(found, path)
                continue
            member = Member(("answers",), _read_input) if path == "-" else on_disk((PurePath(path).name,), path)
            folder, stem = Path(os.path.abspath(path)).parent.name, PurePath(member.parts[0]).stem
            guesses = (folder, stem) if stems[stem] > 1 else (stem, folder)
            if not _add_platform(found, "", member, PurePath(path).parts):
                found[path] = Submission(path, guesses, members=[member])
        return list(found.values())

    def _add_container(self, found: dict[object, Submission], path: str) -> None:
        title = Path(os.path.abspath(path)).name.removesuffix(".zip")
        try:
            members = folder_members(Path(path)) if os.path.isdir(path) else archive_members(Path(path), path)
            templates = {member.parts[:-1] for member in members if member.parts[-1] == "answers.txt"}
            members = [
                member
                for member in members
                if not self._is_own(member) and not (member.parts[-1] in _SHEETS and member.parts[:-1] in templates)
            ]
            if not members:
                raise FileError("classroom.archive.empty", file=path)
        except FileError as error:
            found[path] = Submission(path, (title,), contents=[("", error.message)])
            return
        self.files += [member.path for member in members if member.path]
        above = (title,) if os.path.isdir(path) else ()
        loose = []
        for member in members:
            if _add_platform(found, path, member, (*above, *member.parts)):
                continue
            if member.path and member.path.lower().endswith(".zip"):
                self._add_container(found, member.path)
            else:
                loose.append(member)
        for parts, guesses, member in self._owners(loose, title):
            source = os.path.join(path, *parts)
            found.setdefault(source, Submission(source, guesses)).members.append(member)

    def _is_own(self, member: Member) -> bool:
        path = os.path.abspath(member.path) if member.path and self.own else ""
        return path in self.own or (path.endswith(".html") and os.path.dirname(path) in self.own)

    def _owners(self, members: list[Member], title: str) -> Iterator[tuple[tuple[str, ...], tuple[str, ...], Member]]:
        """A folder is one student's if the roster has its name, or if its files' names are no one's."""
        readable: dict[tuple[str, ...], list[Member]] = {member.parts[:-1]: [] for member in members}
        for member in members:
            readable[member.parts[:-1]] += [] if is_attachment(member.parts[-1]) else [member]
        by_stem = {(m.parts[:-1], PurePath(m.parts[-1]).stem): m for files in readable.values() for m in files}
        personal = {
            folder: self._is_personal(folder[-1] if folder else title, files, bool(folder) and len(readable) > 1)
            for folder, files in readable.items()
        }
        for member in members:
            folder, stem = member.parts[:-1], PurePath(member.parts[-1]).stem
            owner = folder[-1] if folder else title
            if personal[folder]:
                yield folder, (owner, *(PurePath(one.parts[-1]).stem for one in readable[folder][:1])), member
            else:
                main = by_stem.get((folder, stem), member) if is_attachment(member.parts[-1]) else member
                yield main.parts, (stem, owner), member

    def _is_personal(self, folder: str, files: list[Member], is_one_of_many: bool) -> bool:
        if self.roster and self.roster.matching(folder):
            return True
        if is_one_of_many and len(files) <= 1:
            return True
        stems = [PurePath(member.parts[-1]).stem for member in files]
        generic = (
            self.vocabulary.exercise(stem) or ((match := _GENERIC.fullmatch(stem)) and (is_one_of_many or not match[1]))
            for stem in stems
        )
        return bool(stems) and all(generic) and (is_one_of_many or len(set(stems)) == len(stems))


def _read_input(limit: int) -> bytes:
    return sys.stdin.buffer.read(limit + 1)


def _platform(parts: Sequence[str]) -> re.Match[str] | None:
    moodle = (_MOODLE.fullmatch(part) for part in parts if "_assignsubmission_" in part)
    return next(filter(None, moodle), None) or (_CANVAS.fullmatch(parts[-1]) if parts else None)


def _add_platform(found: dict[object, Submission], container: str, member: Member, parts: Sequence[str]) -> bool:
    """Adds the file to its author's submission, if it is named as Moodle or Canvas names them."""
    match = _platform(parts)
    if match is None:
        return False
    name = "" if match["name"].casefold() in _ANONYMOUS else excerpt(match["name"], 200)
    source = os.path.join(container, *member.parts) if container else member.path or ""
    new = Submission(source, (f"{match['name']} {match['account']}".strip(),), name, match["account"], is_personal=True)
    file = match["file"] if match.string == parts[-1] and match["file"] else parts[-1]
    found.setdefault((container, name, match["account"]), new).members.append(member._replace(parts=(file,)))
    return True


def as_one(submissions: list[Submission], path: str) -> Submission:
    """All the files as one student's."""
    members = [member for submission in submissions for member in submission.members]
    contents = [content for submission in submissions for content in submission.contents]
    return replace(submissions[0], source=path, members=members, contents=contents, is_personal=True)


def gradescope_identity(submission: Submission) -> Submission:
    """Gradescope says whose a submission is in a file beside its folder."""
    try:
        text = read_text(Path(submission.source).absolute().parent / "submission_metadata.json", 100 * MEGABYTE)
        user = json.loads(text)["users"][0]
        name, *ids = (excerpt(str(user.get(key) or ""), 200) for key in ("name", "sid", "email"))
    except (FileError, ValueError, LookupError, TypeError, AttributeError):
        return submission
    return replace(submission, name=name, account="", ids=tuple(filter(None, ids)))
