"""An autograder for Gradescope: the assignment, the roster, this very tutor, and the two scripts that run it."""

import io
import re
import sys
import zipfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

from tutor.classroom.roster import Roster
from tutor.exercise.assignment import Assignment
from tutor.exercise.inputs import canonical
from tutor.exercise.sources import bundled_folder, read_toml
from tutor.files.escaping import csv_text
from tutor.files.tables import TABLE_LIMIT
from tutor.files.text import read_bytes
from tutor.files.toml import toml_text

_SETUP = """#!/usr/bin/env bash
# The machine's own Python is too old for the tutor, so uv fetches the version that made this bundle.
set -euo pipefail
cd "$(dirname "$0")"
python3 -m pip --version || {{ apt-get update && apt-get install -y python3-pip; }}
python3 -m pip install uv
python3 -m uv venv --python {python} venv
python3 -m uv pip install --python venv/bin/python -r requirements.txt
"""
_RUN = """#!/usr/bin/env bash
set -u
root="$(cd "$(dirname "$0")" && pwd)"
[ -d "$root/source" ] || root="$(dirname "$root")"
cd "$root/source"
python=venv/bin/python
[ -x "$python" ] || python=python3
rm -f "$root/results/results.json"
"$python" -m tutor grade assignment.toml "$root/submission" {options} \\
    --format gradescope --jobs 1 -o "$root/results/results.json"
# A submission that cannot be read is a result, not a failure of the autograder.
[ -s "$root/results/results.json" ]
"""


def bundle(assignment: Assignment, roster: Roster | None, lang: str) -> bytes:
    files: dict[str, str | bytes] = {
        "setup.sh": _SETUP.format(python="{}.{}".format(*sys.version_info)),
        "run_autograder": _RUN.format(options=f"--lang {lang}" + " --roster roster.csv" * bool(roster)),
        "requirements.txt": "".join(f"{line}\n" for line in _requirements()),
    }
    files["assignment.toml"] = toml_text(_self_contained(assignment, files))
    if roster:
        files["roster.csv"] = csv_text([("name", "id", "email"), *((s.name, s.id, s.email) for s in roster.students)])
    files.update(_package())
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.compress_type = 3, zipfile.ZIP_DEFLATED
            entry.external_attr = (0o100755 if name in ("setup.sh", "run_autograder") else 0o100644) << 16
            archive.writestr(entry, content)
    return packed.getvalue()


def _self_contained(assignment: Assignment, files: dict[str, str | bytes]) -> dict[str, Any]:
    """The assignment with the exercises that it uses written out. The files that it names are added to `files`."""
    moved: dict[str, dict[str, str]] = {id_: {} for id_ in assignment.ids}
    for number, (part, key, path) in enumerate(assignment.files(), 1):
        moved[part.id][key] = f"data/{number}{path.suffix}"
        files[moved[part.id][key]] = read_bytes(path, TABLE_LIMIT)
    entries = []
    for part, exercise in zip(assignment.parts, assignment.exercises(), strict=True):
        drawn = {"generate": part.generate, **({"size": part.size} if part.size else {}), **part.changes}
        id_ = part.id if assignment.header else re.sub(r"\W+", "-", part.id)[:60].strip("-") or "exercise"
        own = {**(drawn if part.generate else exercise.source), **canonical(exercise.method, moved[part.id])}
        entries.append({"id": id_, "weight": str(part.weight), **own})
    total = assignment.total and str(assignment.total)
    return {"title": assignment.header.get("title"), "total": total, "seed": assignment.seed, "exercise": entries}


def _requirements() -> Iterator[str]:
    """The versions in use here, so that the marks are the same there."""
    project = Path(__file__).parents[2] / "pyproject.toml"
    is_checkout = bundled_folder().parent == project.parent and project.exists()
    declared = read_toml(project)["project"]["dependencies"] if is_checkout else metadata.requires("numopt-tutor")
    for requirement in declared or ():
        if "extra ==" not in requirement:
            name = re.split(r"[^\w.-]", requirement)[0]
            yield f"{name}=={metadata.version(name)}"


def _package() -> Iterator[tuple[str, bytes]]:
    """The tutor is on no package index, so it travels in the bundle."""
    for folder, name in ((Path(__file__).parents[1], "tutor"), (bundled_folder(), "tutor/exercise/bundled")):
        for path in sorted(folder.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                yield f"{name}/{path.relative_to(folder).as_posix()}", path.read_bytes()
