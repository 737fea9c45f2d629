"""What must hold for every registered method and every bundled exercise, with no code of the method's own."""

import re
import shlex
from functools import cache

import pytest
import sympy as sp
from support import every_exercise, marked, run, sheet_with_slip, spoiled

import tutor
from tutor import locale
from tutor.answers.lines import read_answers
from tutor.exercise import registry
from tutor.exercise.loading import load
from tutor.grading.marking import mark_sheet
from tutor.notation.linear import linear
from tutor.notation.plain import plain
from tutor.notation.typeset import Style
from tutor.notation.values import each, symbol, to_value
from tutor.render.documents import text
from tutor.render.page import problem_page, solution_page
from tutor.render.reference import example_command
from tutor.render.teaching.template import template
from tutor.worksheet import prose

WILD = (lambda z: -z - 1, lambda z: 0 * z, lambda z: z + sp.I, lambda z: z + symbol("x1"), lambda z: z * 10**200 + 1)
SOURCES = every_exercise()
for_every_exercise = pytest.mark.parametrize("name", SOURCES)
for_every_method = pytest.mark.parametrize("method", registry.names())


@cache
def solved(name):
    exercise = load(SOURCES[name])
    return exercise, exercise.solve(pictures=True)


@for_every_exercise
def test_its_own_values_are_correct(name):
    exercise, work = solved(name)
    answers = {step.name: plain(step.value) for step in work.steps.values() if step.declared}
    assert marked(exercise, answers) == dict.fromkeys(answers, "correct")
    assert exercise.points or work.status != "done"


@for_every_exercise
@pytest.mark.parametrize(("lang", "unicode"), [("en", True), ("it", True), ("en", False)])
def test_its_printed_answers_are_correct(name, lang, unicode):
    exercise, work = solved(name)
    printed = {step: linear(prose.chain(work.steps[step], Style(lang))[-1][1], unicode) for step in exercise.points}
    assert marked(exercise, printed) == dict.fromkeys(printed, "correct"), printed


@for_every_exercise
def test_a_spoiled_answer_is_incorrect(name):
    exercise, work = solved(name)
    for step in (work.steps[asked] for asked in exercise.points):
        wrong = not step.value if isinstance(step.value, bool) else spoiled(step.value, 10009)
        if wrong is not None and not step.free:
            assert marked(exercise, {step.name: plain(wrong)})[step.name] == "incorrect", step.name


@for_every_exercise
def test_one_slip_costs_one_step(name):
    exercise, _ = solved(name)
    for step in list(exercise.points)[:8]:
        if answers := sheet_with_slip(exercise, step):
            lost = [
                other
                for other, verdict in marked(exercise, answers).items()
                if verdict not in ("correct", "follow-through")
            ]
            assert lost == [step], answers


@for_every_exercise
def test_a_blank_template_is_all_missing(name):
    exercise, _ = solved(name)
    for lang in locale.LANGUAGES:
        marks = mark_sheet([exercise], read_answers(template([exercise], lang)))
        assert [(mark.name, mark.verdict) for mark in marks.marks] == [(step, "missing") for step in exercise.points]
        assert not marks.warnings


@for_every_exercise
@pytest.mark.parametrize("lang", locale.LANGUAGES)
def test_the_text_is_fit_to_read(name, lang):
    exercise, work = solved(name)
    page = solution_page(exercise, work, Style(lang))
    unicode, ascii_only = text.render(page), text.render(page, unicode=False)
    assert max(map(len, (unicode + ascii_only).splitlines())) <= 80
    assert ascii_only.isascii() and ascii_only.count("?") == unicode.count("?")
    assert not re.findall(r".*(?:[+−] −|\\[a-z]|\$|\*\*|Term\(|Matrix\(|\bnan\b|\bzoo\b).*", unicode)
    assert unicode.startswith(text.render(problem_page(exercise, Style(lang))))
    assert work.problem


@for_every_method
def test_every_slip_is_explained(method):
    found = registry.find(method)
    slips = {slip for marking in found.markings.values() for slip in marking.slips}
    assert [slip for slip in slips if not locale.exists(found.meaning("slip", slip).key)] == []


@for_every_exercise
def test_a_wild_answer_is_marked_without_a_fault(name):
    """Replay hides none of a method's own errors, so it must cope with anything that has the right shape."""
    exercise, work = solved(name)
    right = {step: plain(work.steps[step].value) for step in exercise.points}
    last = {step: plain(wrong) for step in list(right)[-1:] if (wrong := spoiled(work.steps[step].value)) is not None}
    first_of_each = {step.declared: step for step in reversed(work.steps.values()) if not step.repeats_input}
    for step in (step for declared, step in first_of_each.items() if declared and spoiled(step.value) is not None):
        for change in WILD:
            answers = right | last | {step.name: plain(each(change, to_value(step.value)))}
            assert set(answers) <= set(marked(exercise, answers))


@for_every_method
def test_its_reference_is_complete_and_its_example_runs(method):
    assert method in run("methods", method, "--lang", "it").stdout
    result = run(*shlex.split(example_command(registry.find(method)))[1:], "--format", "json")
    assert result.exit_code == 0, result.stderr


@for_every_method
def test_it_runs_in_floats_too(method):
    exact, floats = (tutor.solve(SOURCES[method], arithmetic=kind) for kind in ("exact", "float"))
    assert floats.status in (exact.status, "done")
    assert str(floats)


@for_every_method
def test_its_variants_differ_and_are_solved(method):
    variants = [tutor.generate(method, seed=seed) for seed in range(4)]
    assert len({str(variant) for variant in variants}) >= 3
    for variant in variants:
        exercise = load(variant)
        answers = {step: plain(exercise.reference.steps[step].value) for step in exercise.points}
        assert set(marked(exercise, answers).values()) == {"correct"}
