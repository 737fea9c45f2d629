import os
import select
import signal
import subprocess
import sys

import pytest
from support import example, run

from tutor.exercise import registry
from tutor.exercise.loading import load
from tutor.notation.linear import linear
from tutor.notation.plain import plain
from tutor.notation.typeset import Style
from tutor.practice.engine import Practice


def said(hint):
    return "\n".join("".join(run if isinstance(run, str) else linear(run) for run in line) for line in hint.lines)


def test_hints_come_in_stages_and_only_the_last_has_the_answer():
    practice = Practice(load("exercise16", {"grading": {"ask": ["alpha_1", "x_2"]}}), Style())
    assert practice.answer("1/5").verdict == "correct"
    hints = [practice.hint() for _ in range(4)]
    assert [hint.stage for hint in hints] == ["idea", "formula", "numbers", "answer"]
    assert ["(−4/5, 6/5)" in said(hint) for hint in hints] == [False, False, False, True]
    assert "(−1, 1) + (1/5)(1, 1)" in said(hints[2])
    assert practice.step is None


def test_a_wrong_answer_is_asked_again_and_never_followed():
    practice = Practice(load("exercise16", {"grading": {"ask": ["alpha_0", "x_1"]}}), Style())
    assert [practice.answer(text).verdict for text in ("1/3", "1/", "1", "(-1/3, 1/3)", "(-1, 1)")] == [
        "incorrect",
        "unreadable",
        "correct",
        "incorrect",
        "correct",
    ]


def test_a_free_choice_is_followed():
    table = {"method": "gradient-descent", "f": "x1^2/4 + x2^2/2", "x0": [2, 1], "step": "wolfe", "iterations": 1}
    practice = Practice(load({**table, "grading": {"ask": ["alpha_0", "x_1"]}}), Style())
    assert practice.answer("1/2").verdict == "correct"
    assert said(practice.skip()).endswith("(3/2, 1/2)")


@pytest.mark.parametrize("method", registry.names())
def test_every_method_can_be_practised_by_answers_or_by_hints(method):
    alone, helped = (Practice(load(example(method)), Style(lang)) for lang in ("en", "it"))
    while alone.step:
        assert alone.answer(plain(alone.step.value)).verdict == "correct"
    with_formula = set()
    while helped.step:
        name, hint = helped.step.name, helped.hint()
        assert said(hint)
        if hint.stage == "formula":
            with_formula.add(name)
    assert with_formula == set(alone.exercise.points)
    assert (
        [step.name for step in helped.settled] == [step.name for step in alone.settled] == list(alone.exercise.points)
    )


def test_answers_can_be_piped_in_and_another_is_offered():
    result = run("practice", "descent-direction", "--seed", "3", "--lang", "it", stdin="salta\n" * 3 + "s\nesci\n")
    assert result.exit_code == 0
    assert result.stdout.count("Riepilogo") == 2 and "--seed 3" in result.stdout


def heed_interrupts():
    """Tests that run in the background pass on an order to ignore them."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class Terminal:
    """`tutor practice` on a pseudo-terminal."""

    def __init__(self, *words):
        pty = pytest.importorskip("pty", reason="this system has no pseudo-terminals")
        self.screen, theirs = pty.openpty()
        command = [sys.executable, "-m", "tutor", "practice", *words]
        environment = {**os.environ, "TERM": "dumb", "PYTHONIOENCODING": "utf-8"}
        self.process = subprocess.Popen(
            command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment, preexec_fn=heed_interrupts
        )
        os.close(theirs)

    def type(self, keys, until):
        os.write(self.screen, keys.encode())
        seen = b""
        while until.encode() not in seen:
            assert select.select([self.screen], [], [], 60)[0], seen
            seen += os.read(self.screen, 4096)
        return " ".join(seen.decode(errors="replace").split())


def test_a_dialogue_on_a_terminal():
    pytest.importorskip("readline", reason="this Python has no line editing")
    terminal = Terminal("exercise16", "grading.ask=d_0 alpha_0")
    terminal.type("", "d_0 = ")
    assert "points uphill" in terminal.type("(1, -1)\n", "d_0 = ")
    assert "The idea" in terminal.type("hint\n", "d_0 = ")
    two_back, to_start = "\x10\x10", "\x01"
    assert "Right." in terminal.type(f"{two_back}{to_start}-\n", "alpha_0 = ")
    assert "d_0: wrong tries: 1, hints: 1" in terminal.type("1\n", "[y/N]")
    os.write(terminal.screen, b"n\n")
    assert terminal.process.wait(60) == 0


def test_ctrl_c_ends_with_the_summary():
    terminal = Terminal("exercise16")
    terminal.type("", "d_0 = ")
    for _ in range(5):  # readline misses a signal that comes before it waits
        if not select.select([terminal.screen], [], [], 2)[0]:
            terminal.process.send_signal(signal.SIGINT)
    assert "Traceback" not in terminal.type("", "Not reached")
    assert terminal.process.wait(60) == 0
