import re
import shlex
from pathlib import Path

from support import run

GUIDE = Path(__file__).parents[2] / "docs" / "teachers-guide.md"


def test_the_guide_command_by_command(desk):
    """Saves each file, runs each command, and looks for each line of output in what the last command printed."""
    blocks = re.findall(r"(?:Save this as `([^`]+)`:\n\n)?```(\w+)\n(.*?)```", GUIDE.read_text("utf-8"), re.DOTALL)
    printed = ""
    for file, kind, text in blocks:
        if file:
            desk.write(file, text)
            continue
        for line in text.splitlines():
            if kind == "sh":
                result = run(*shlex.split(line)[1:])
                assert result.exit_code == 0, (line, result.stderr)
                printed = " ".join((result.stdout + result.stderr).split())
            else:
                assert kind == "output" and " ".join(line.split()) in printed
    assert len(list(Path("feedback").iterdir())) == len(list(Path("week3/students").glob("*/sheet.html"))) == 4
    assert [row["step"] for row in desk.table("review.csv")] == ["alpha_0"]
