"""Every slip that a method declares is made by some student on some exercise, and is then named.

The exercises tried are the method's example, its bundled ones, a few variants, and those in its family's file here.
`python tests/slips/test_slips_fire.py METHOD...` lists the slips of those methods that do not fire.
"""

import json
import sys
from functools import cache
from pathlib import Path

import pytest

import tutor
from tutor.exercise import registry
from tutor.exercise.loading import load
from tutor.exercise.sources import bundled, bundled_folder, read_toml
from tutor.grading.replay import outcomes
from tutor.notation.plain import plain


@cache
def tables():
    files = sorted(Path(__file__).parent.glob("*.jsonl"))
    listed = [json.loads(line) for file in files for line in file.read_text("utf-8").splitlines()]
    return [*listed, *(read_toml(bundled_folder() / f"{name}.toml") for name in bundled())]


def sources(method):
    yield {"method": method.name, **method.example}
    yield from (table for table in tables() if table["method"] == method.name)
    yield from (tutor.generate(method.name, seed=seed) for seed in range(3))


def declared(method):
    """Each slip as its class, step and name."""
    markings = ((owner, vars(owner).get("markings", {})) for owner in method.sheet.__mro__)
    return {(owner, step, name) for owner, said in markings for step, one in said.items() for name in one.slips}


def is_named(source, exercise, name, slip):
    """Whether a sheet that is right up to a step, and makes the slip there, has that slip named."""
    run = exercise.replay({}, name)
    before = {one: plain(step.value) for one, step in run.steps.items() if one in exercise.points and one != name}
    for wrong in outcomes(lambda: [run.steps[name].slips[slip]()]):
        report = tutor.grade({**source, "grading": {"ask": [name]}}, before | {name: plain(wrong.value)})
        return any(step["name"] == name and step["mistake"] == slip for step in report.to_dict()["steps"])
    return False


def unfired(methods):
    waiting = {slip for method in methods for slip in declared(method)}
    for method in methods:
        for source in sources(method):
            if not (open_here := waiting & declared(method)):
                break
            exercise = load(source)
            for owner, attribute, slip in open_here:
                is_own = method.markings[attribute].slips[slip] is owner.markings[attribute].slips[slip]
                steps = [
                    s for s in exercise.reference.steps.values() if s.declared and s.declared.attribute == attribute
                ]
                if is_own and any(is_named(source, exercise, step.name, slip) for step in steps):
                    waiting.remove((owner, attribute, slip))
    return sorted(f"{owner.__name__}.{attribute}: {slip}" for owner, attribute, slip in waiting)


def test_every_declared_slip_fires_and_is_named():
    methods = [registry.find(name) for name in registry.names()]
    assert len({slip for method in methods for slip in declared(method)}) > 200
    assert unfired(methods) == []


def test_a_slip_that_raises_is_no_secret(monkeypatch):
    slips = registry.find("lu").markings["L"].slips
    monkeypatch.setitem(slips, "multipliers-negated", lambda s: s.L + "a fault")
    with pytest.raises(TypeError):
        tutor.grade("lu", "L = [1 0; 7 1]", A="[2 1; 4 5]")


def test_a_slip_that_is_never_made_is_found(monkeypatch):
    method = registry.find("lu")
    for slips in (method.sheet.markings["L"].slips, method.markings["L"].slips):
        monkeypatch.setitem(slips, "multipliers-negated", lambda s: s.L)
    assert unfired([method]) == ["LU.L: multipliers-negated"]


if __name__ == "__main__":
    print(*unfired([registry.find(name) for name in sys.argv[1:]]) or ["all fire"], sep="\n")
