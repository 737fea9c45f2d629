"""Runs a command in this checkout's own virtual environment, setting that up first if need be.

python bootstrap.py tutor solve exercise16
python bootstrap.py pytest
"""

import compileall
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("TUTOR_VENV", ROOT / ".venv"))
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def install(extras: str) -> None:
    stamp = ENVIRONMENT / f"installed{extras}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing tutor into {ENVIRONMENT} ...", file=sys.stderr)
    if not PROGRAMS.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    pip = [str(PROGRAMS / "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's messages are above.")
    compileall.compile_dir(ROOT / "tutor", quiet=1)
    stamp.write_text(wanted)


def main(command: list) -> int:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036 - this file is what an older Python runs first
        sys.exit("tutor needs Python 3.11 or later.")
    if not command:
        sys.exit(__doc__)
    install("" if command[0] == "tutor" else "[dev]")
    path = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    program = shutil.which(command[0], path=path) or sys.exit(f"There is no command {command[0]}.")
    try:
        return subprocess.call([program, *command[1:]], env={**os.environ, "PATH": path})
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
