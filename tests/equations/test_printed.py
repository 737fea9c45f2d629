"""The printed M⁻¹N is the work that was done, so a false working on the page is found."""

import pytest
from printed.page import read
from printed.test_terms import faults
from support import every_exercise

from tutor.exercise.loading import load
from tutor.methods.equations import splitting
from tutor.worksheet.rewriting import folded, rewritten
from tutor.worksheet.terms import Matrix


def exchanged(product):
    """Shows M⁻¹N as N M⁻¹, and keeps its value."""
    if isinstance(product, Matrix):
        M_inverse, N = product.parts
        product = rewritten(N @ M_inverse, product)
    return folded(product)


def false_relations(work):
    return ["".join(str(finding.relation).split()) for finding in read(work) if finding.verdict == "false"]


@pytest.mark.parametrize("method", ["jacobi", "gauss-seidel"])
def test_factors_shown_in_the_wrong_order_are_found(monkeypatch, method):
    right = load(every_exercise()[method]).solve()
    assert not list(faults(right.blocks)) and not false_relations(right)

    monkeypatch.setattr(splitting, "folded", exchanged)
    wrong = load(every_exercise()[method]).solve()
    assert wrong.steps["P"].value == right.steps["P"].value
    assert "@" in [fault[0] for fault in faults(wrong.blocks)]
    assert any("NM⁻¹" in relation for relation in false_relations(wrong))
