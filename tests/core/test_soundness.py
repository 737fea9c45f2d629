import soundness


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
