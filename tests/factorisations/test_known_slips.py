"""Slips that spoil a whole matrix, and rounding carried through a back substitution."""

import pytest
from support import marks, verdicts

PIVOTED = {"method": "lu", "A": [[1, 2, 1], [3, 4, 0], [2, 1, 5]], "pivoting": "partial"}
CHOLESKY = {"method": "cholesky", "A": [[4, 2], [2, 10]]}


@pytest.mark.parametrize(
    ("exercise", "name", "value", "slip"),
    [
        (PIVOTED, "M_1", "[[1, 0, 0], [-3, 1, 0], [-2, 0, 1]]", "exchange-forgotten"),
        (PIVOTED, "A_2", "[[1, 2, 1], [0, -2, -3], [0, -3, 3]]", "exchange-forgotten"),
        (PIVOTED, "P", "[[1, 0, 0], [0, 1, 0], [0, 0, 1]]", "exchange-forgotten"),
        (PIVOTED, "L", "[[1, 0, 0], [3, 1, 0], [2, 3/2, 1]]", "exchange-forgotten"),
        (PIVOTED, "U", "[[1, 2, 1], [0, -2, -3], [0, 0, 15/2]]", "exchange-forgotten"),
        (CHOLESKY, "L", "[[4, 0], [1/2, 39/4]]", "root-not-taken"),
        (CHOLESKY, "L", "[[2, 0], [1, 9]]", "last-root-not-taken"),
    ],
)
def test_the_slip_is_named(exercise, name, value, slip):
    mark = marks(exercise, {name: value})[name]
    assert (mark["verdict"], mark["mistake"]) == ("incorrect", slip)


@pytest.mark.parametrize(("x", "verdict"), [("(-5.660; 0.333)", "correct"), ("(-5.640; 0.333)", "incorrect")])
def test_qr_may_go_on_from_a_rounded_unknown(x, verdict):
    assert verdicts({"method": "qr", "A": [[1, 20], [0, 3]], "b": [1, 1]}, {"x": x}) == {"x": verdict}
