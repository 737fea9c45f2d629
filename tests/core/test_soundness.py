import traceback

import pytest
import soundness
from sympy.parsing import sympy_parser


@pytest.fixture(autouse=True)
def no_text_reaches_sympy(monkeypatch):
    """SymPy would run any text that it was handed, and does so through this one function."""
    handed, parse = [], sympy_parser.parse_expr

    def watched(text, *rest, **options):
        if all(frame.name != "nsimplify" for frame in traceback.extract_stack()):  # that one parses its own guesses
            handed.append(text)
        return parse(text, *rest, **options)

    monkeypatch.setattr(sympy_parser, "parse_expr", watched)
    yield
    assert handed == []


def test_no_pair_gets_a_false_verdict():
    tally, faults = soundness.pairs(400)
    assert (faults, tally["right"]) == ([], 400)


def test_awkward_inputs_give_a_result_or_a_refusal():
    tally, faults = soundness.inputs(60, seed=1)
    assert faults == []
    assert tally["result"] and tally["refusal"]


def test_any_text_gives_a_result_or_a_refusal():
    tally, faults = soundness.texts(400)
    assert faults == []
    assert tally["result"] and tally["refusal"]
