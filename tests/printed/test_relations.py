"""Every relation that a worked solution prints is true, as a reader of the page would work it out."""

from collections import Counter
from functools import cache
from types import SimpleNamespace

import pytest
from printed.page import read
from support import every_exercise

from tutor import locale
from tutor.exercise.loading import load
from tutor.notation.linear import linear
from tutor.notation.markup import markup
from tutor.worksheet import prose
from tutor.worksheet.records import Paragraph

EXERCISES = every_exercise()


@cache
def solved(name):
    return load(EXERCISES[name]).solve()


@cache
def findings(name, lang):
    return read(solved(name), lang)


def false(found):
    return [finding.relation for finding in found if finding.verdict == "false"]


@pytest.mark.parametrize("lang", locale.LANGUAGES)
@pytest.mark.parametrize("name", EXERCISES)
def test_no_printed_relation_is_false(name, lang):
    assert false(findings(name, lang)) == []


@pytest.mark.parametrize("lang", locale.LANGUAGES)
def test_few_relations_escape_the_reader(lang):
    counts = Counter((finding.place, finding.verdict) for name in EXERCISES for finding in findings(name, lang))
    assert counts["line", "unevaluated"] < 0.035 * counts["line", "true"]
    assert counts["line", "condition"] < 0.07 * counts["line", "true"]
    assert counts["sentence", "unevaluated"] < 0.35 * counts["sentence", "true"]


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("jacobi", "M⁻¹N", "N M^{-1}"),
        ("jacobi", "M⁻¹b", "M b"),
        ("conjugate-gradient", "r₀−α₀Ap₀", "r_0 + α_0 A p_0"),
        ("least-squares", "AᵀA", "A A^T"),
        ("svd", "VΣ⁺Uᵀ", "U Σ^+ V^T"),
        ("steepest-descent", "f(x⁽⁰⁾+αd₀)", "f(x^{(0)} - α d_0)"),
        ("lu", "LU", "U L"),
    ],
)
def test_a_fault_planted_in_a_line_is_found(monkeypatch, name, right, wrong):
    chain = prose.chain

    def spoiled(block, style):
        sides = chain(block, style)
        return [(sign, markup(wrong) if "".join(linear(box).split()) == right else box) for sign, box in sides]

    work = solved(name)
    monkeypatch.setattr(prose, "chain", spoiled)
    assert any(linear(markup(wrong)) in relation for relation in false(read(work)))


def with_sentence(monkeypatch, name, sentence, is_first):
    """The findings with one more sentence of the catalogue, printed before or after a solution."""
    work, template = solved(name), locale.template
    monkeypatch.setattr(locale, "template", lambda key, lang: sentence if key == "planted" else template(key, lang))
    planted = Paragraph(locale.Message("planted"))
    blocks = [planted, *work.blocks] if is_first else [*work.blocks, planted]
    return read(SimpleNamespace(problem=work.problem, blocks=blocks))


@pytest.mark.parametrize("is_first", [True, False], ids=["before", "after"])
@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("jacobi", "P = M^{-1} N", "P = N M^{-1}"),
        ("jacobi", "A = M - N", "A = M + N"),
        ("jacobi", "x^{(k+1)} = P x^{(k)} + q", "x^{(k+1)} = P x^{(k)} - q"),
        ("newton-raphson", "J_k d_k = -F_k", "J_k d_k = F_k"),
        ("newton", "H_k d = -g_k", "H_k d = g_k"),
        ("qr", "A = Q R", "A = Q R^T"),
        ("least-squares", "N = A^T A", "N = A A^T"),
    ],
)
def test_a_fault_planted_in_a_sentence_is_found(monkeypatch, name, right, wrong, is_first):
    assert false(with_sentence(monkeypatch, name, f"So ${right}$.", is_first)) == []
    assert linear(markup(wrong)) in false(with_sentence(monkeypatch, name, f"So ${wrong}$.", is_first))


@pytest.mark.parametrize(
    ("name", "relation", "verdict"),
    [
        ("jacobi", "ρ(P) < 1", "true"),
        ("jacobi", "ρ(P) > 1", "false"),
        ("jacobi", "ρ(P) < 1/4", "false"),
        ("jacobi", "A^T ≠ A", "true"),
        ("jacobi", "M^T ≠ M", "false"),
        ("jacobi", "a_{12} - a_{21} = -1", "true"),
        ("jacobi", "\\sqrt{2} ≈ 1.4142", "true"),
        ("jacobi", "\\sqrt{2} ≈ 1.4144", "false"),
        ("jacobi", "W Z = A", "unevaluated"),
        ("descent-direction", "6α - 2 = 0", "condition"),
        ("descent-direction", "φ'(α) = 6α - 2", "true"),
        ("descent-direction", "φ'(α) = 6α + 2", "false"),
        ("kkt", "g_1(x) ≤ 0", "condition"),
    ],
)
def test_the_verdict_on_a_relation(monkeypatch, name, relation, verdict):
    before = Counter(findings(name, "en"))
    added = Counter(with_sentence(monkeypatch, name, f"So ${relation}$.", is_first=False)) - before
    assert [finding.verdict for finding in added] == [verdict]
