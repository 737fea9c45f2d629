"""A claim of convexity is tested on chords, and a witness by NumPy's eigenvalues of SymPy's own Hessian."""

from random import Random

import numpy as np
import pytest
import sympy as sp
from support import marks, verdicts

import tutor
from tutor.algebra.analysis.convexity import convexity
from tutor.notation.values import symbol

x, y = symbol("x"), symbol("y")


@pytest.mark.parametrize(
    ("f", "convex", "concave", "strict"),
    [
        ("2x - y", True, True, False),
        ("(x - y)^2", True, False, False),
        ("x1 - x2^2", False, True, None),
        ("x^4", True, False, True),
        ("x^2 + sin(x)", True, False, True),
        ("abs(x) + x^2", True, False, True),
        ("abs(x)^3 + cosh(y)", True, False, None),
        ("sqrt(x^2 + y^2)", True, False, None),
        ("(x^4 + y^4)^(1/4)", True, False, None),
        ("log(exp(x) + exp(y) + exp(z) + exp(w))", True, False, None),
        ("x^4 + x^3 y + x^2 y^2 + y^4", True, False, True),
        ("x^4 - 40x^3 + 599.99x^2", False, False, None),
        ("x^2 - abs(x)", False, False, None),
        ("sqrt(abs(x))", False, False, None),
        ("1/x", False, False, None),
        ("-log(x)", "unknown", False, None),
        ("1/x^2", False, False, None),
    ],
)
def test_known_functions(f, convex, concave, strict):
    solution = tutor.solve("convexity", f=f)
    assert (solution["convex"], solution["concave"], solution.get("strictly_convex")) == (convex, concave, strict)


def random_formula(draw):
    def affine():
        return draw.choice((1, 2, -1)) * x + draw.randint(-2, 2) * y + draw.randint(-1, 1)

    parts = (
        lambda: affine() ** draw.choice((2, 2, 3, 4)),
        lambda: sp.exp(affine()),
        lambda: abs(affine()),
        lambda: sp.sqrt(affine() ** 2 + draw.randint(0, 2)),
        lambda: sp.log(1 + sp.exp(affine())),
        lambda: affine() * affine(),
        lambda: (affine() ** 2 - draw.randint(0, 1)) ** 2,
        lambda: sp.sin(affine()),
    )
    return sum(draw.choice((1, 2, 3, 1, 2, -1)) * draw.choice(parts)() for _ in range(2))


def test_no_claim_is_contradicted():
    draw, rng, seen = Random(0), np.random.default_rng(0), []
    for _ in range(40):
        formula = random_formula(draw)
        found, f = convexity(formula, (x, y)), sp.lambdify((x, y), formula)
        seen.append(found.holds)
        a, b = rng.normal(size=(2, 2, 2000)) * rng.choice([0.1, 1, 4], 2000)
        if found.holds:
            mean = (f(*a) + f(*b)) / 2
            assert (f(*(a + b) / 2) <= mean + 1e-9 * (1 + abs(mean))).all(), formula
        elif found.holds is False and not formula.has(sp.Abs):
            H = sp.hessian(formula, (x, y)).subs(dict(zip((x, y), found.witness, strict=True)))
            assert np.linalg.eigvalsh(np.array(H, float))[0] < 0, formula
    assert min(seen.count(True), seen.count(False)) >= 5 and seen.count(None) <= 4


def test_any_witness_counts_and_what_is_unknown_is_not_asked():
    cubic = {"method": "convexity", "f": "x^3 + y^2"}
    assert verdicts(cubic, {"not_convex_at": "(-7, 3)"}) == {"not_convex_at": "correct"}
    assert verdicts(cubic, {"not_convex_at": "(0, 3)"}) == {"not_convex_at": "incorrect"}
    steps = tutor.solve("convexity", f="-log(x)").to_dict()["steps"]
    assert [step["name"] for step in steps if step["asked"]] == ["hessian", "concave"]


def test_the_verdict_follows_a_wrong_constant_hessian_and_leading_minors_are_a_named_slip():
    found = verdicts({"method": "convexity", "f": "x^2 + x y + y^2"}, {"hessian": "[[1, 2], [2, 1]]", "convex": "no"})
    assert found == {"hessian": "incorrect", "convex": "follow-through"}
    mark = marks({"method": "convexity", "f": "x1 - x2^2"}, {"convex": "yes"})["convex"]
    assert mark["mistake"] == "leading-minors-only"
