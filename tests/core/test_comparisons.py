"""The answer syntax, exact equality and the rounding rule, through `tutor.check`."""

import pytest

import tutor

CORRECT = [
    # spellings
    ("[1/10^30, 2/10^30]", "[10^-30,2*10^-30]"),
    ("1/2", "½"), ("3/2", "1½"), ("1/2", r"\frac12"), ("1/2", "0{,}5"), ("x^2/2", r"\frac{x^{2}}{2}"),
    ("2*pi", r"2\pi"), ("2*pi", "2π"), ("x*(1 - x)", "x(1-x)"), ("sqrt(2)*x", "√2x"), ("sin(2*x)", "sin 2x"),
    ("sin(x)^2", "sin²x"), ("sin(x)^2", r"\sin^2(x)"), ("asin(x)", r"\sin^{-1}(x)"), ("tan(x)", "tg x"),
    ("atan(x)", "arctg(x)"), ("log(2)/log(10)", "log10(2)"), ("3", r"\log_2(8)"), ("2", r"\sqrt[3]{8}"),
    ("-2", "(-8)^(1/3)"), ("x*exp(x)", "xe^x"), ("exp(-1)", "1/e"), ("abs(abs(x) - 1)", "||x|-1|"),
    ("2*abs(x)*abs(y)", "2|x||y|"), ("lambda1*x1", "λ₁x₁"), ("lambda1*x1", "lambda1x1"), ("1/8", "2^-3"),
    ("-4", "-2^2"), ("alpha^2", "t^2"), ("exp(1)", r"\mathrm{e}"), ("x1", "x_{1}"), ("1/1000", "10⁻³"),
    ("1/5", "2/10 = 0,2"), ("5/18", "5/18 ≈ 0.28"), ("5/18", "g'g/g'Qg ≈ 0.278"), ("1/5", "1/5."),
    ("true", "Sì"), ("false", "no"), ("positive-definite", "Definita positiva"), ("none", "nessuno"),
    # arrays and sets
    ("{[1, 0], [-1, 0]}", "(1,0),(-1,0)"),
    ("[1, 2]", "(1,2)"), ("[1, 2]", "[1; 2]"), ("[1, 2]", "(1 2)"), ("[1, 2]", "1, 2"), ("[1, 2]", "(1, 2)'"),
    ("[1, 2]", "(1, 2)ᵀ"), ("[1/5, 2/5]", "1/5 (1, 2)"), ("[1/5, 2/5]", "(1, 2)/5"), ("[-1, -2]", "-(1, 2)"),
    ("[3/2, 5/2]", "[1,5; 2,5]"), ("[1/2, 6/5]", "(0,5, 1,2)"), ("[3/2, 5/2]", "[1,5 2,5]"), ("-1", "[1 - 2]"),
    ("[2*x1, 3*x2]", "[2 x1; 3 x2]"), ("[x1 - 1, -x2]", "[x1 - 1  -x2]"), ("[[1, 2], [3, 4]]", "[1 2\n 3 4]"),
    ("[[1, 2], [3, 4]]", "[[1, 3], [2, 4]]^T"), ("[[1, 2], [3, 4]]", "((1, 2), (3, 4))"),
    ("[[1, -2], [3, 4]]", "⎡ 1  −2 ⎤\n⎣ 3   4 ⎦"), ("[[1/2, 1], [2, 7/2]]", "[0,5 1; 2 3,5]"),
    ("[[1, 2], [3, 4]]", r"\left(\begin{array}{cc} 1 & 2 \\ 3 & 4 \\ \end{array}\right)"),
    ("{1, 2}", "{2,1}"), ("{1/2, 2}", "{0,5; 2}"), ("{1/2, 2}", r"\{2; 0,5\}"), ("{}", "∅"), ("{}", "{ }"),
    ("{[1/2, 1], [0, 0]}", "{(0; 0), (0,5; 1)}"), ("{[0, 0]}", "(0, 0)"), ("{1, 2}", "{1, 2, 2}"), ("[7]", "7"),
    # identities
    ("2*log(x)", "log(x^2)"), ("log(x^2)", "2 log|x|"), ("x + 1", "(x^2 - 1)/(x - 1)"), ("log(6)", "ln 2 + ln 3"),
    ("sqrt(x^2 - 2*x + 1)", "|1 - x|"), ("sqrt(x)*sqrt(x + 1)", "sqrt(x^2 + x)"), ("2^x", "e^(x ln 2)"),
    ("4^x", "2^(2x)"), ("tan(x)^2 + 1", "1/cos(x)^2"), ("sinh(2*x)", "2 sinh(x) cosh(x)"), ("x/abs(x)", "|x|/x"),
    ("asinh(x)", "ln(x + sqrt(x^2 + 1))"), ("pi/4", "atan(1/2) + atan(1/3)"), ("sin(1)^2", "(1 - cos(2))/2"),
    ("1/(x^2 + 1)^(3/2)", "1/sqrt(x^2 + 1) - x^2/(x^2 + 1)^(3/2)"), ("1/2", "cos(pi/7) - cos(2pi/7) + cos(3pi/7)"),
    ("root(x^3 - x - 1, 1)^3", "root(x^3 - x - 1, 1) + 1"), ("2*root(x^3 - x - 1, 1)", "root(x^3 - 4x - 8, 1)"),
    ("1", "(2 + sqrt(5))^(1/3) + (2 - sqrt(5))^(1/3)"), ("i", "((1 + i)/sqrt(2))^2"),
    ("(x + y)^30", "(y + x)^15 (x + y)^15"),
    # rounding
    ("2/3", "0.666"), ("2/3", "0.6667"), ("2/3", "0.6666666666666666"), ("1/3000", "3.33×10^-4"), ("2499/2500", "1.00"),
    ("[1/3000, 1]", "(0.000, 1)"), ("[1/30, 1]", "(0.033, 1)"), ("1/2 + sqrt(3)*i/2", "0.5 + 0.866i"),
    ("[sqrt(2)/2, -sqrt(2)/2]", "0.707 (1, -1)"), ("{sqrt(2), -sqrt(2)}", "{-1.41, 1.41}"),
    ("exp(2*pi*i/5)", "0.309 + 0.951i"),
    ("root(x^5 - x - 1, 1)", "1.167"), ("x^2/3 - x/2", "0.333x^2 - 0.5x"),
]  # fmt: skip

INCORRECT = [
    ("1/3", "333/1000"), ("1/30", "0.033"), ("1000/3", "333"), ("1", "3*0.333"), ("4/3", "1 + 0.333"),
    ("-2/3", "-0.668"),
    ("log(x^2)", "2*log(x)"), ("abs(x - 50)", "50 - x"), ("sqrt(x*y)", "sqrt(x)*sqrt(y)"), ("x", "asin(sin(x))"),
    ("atan(x) + atan(1/x)", "pi/2"), ("x", "x + 10^(-500)"), ("sqrt(2)", "sqrt(2) + 10^(-2000)"),
    ("pi", "pi + exp(-3000)"),
    ("{1, 2}", "{1}"), ("{1, 2}", "{1, 2, 3}"), ("{}", "{0}"), ("{1/2}", "{0,5}"), ("{1/3, 3331/10000}", "{0.333}"),
    ("[1, 2]", "[1, 2, 3]"), ("true", "1"), ("1", "true"), ("optimal", "unbounded"), ("[1, 2]", "{1, 2}"), ("x", "X"),
    ("x^2/3", "0.333x^2 + 0.001x"), ("1/2 + sqrt(3)*i/2", "0.5 - 0.866i"), ("exp(x)", "exp(exp(exp(exp(x))))"),
]  # fmt: skip

UNREADABLE = [
    ("6", "2 3"), ("3/2", "1 1/2"), ("1", "1/0"), ("1", "log(0)"), ("1", "one"), ("x*y", "xz y!"),
    ("[1, 2]", "(1,5,2)"), ("[1, 2]", "[[1, 2], [3]]"), ("1", "__import__('os')"), ("1", "x.real"),
    ("1", "root(x^2 + 1, 1)"),
    ("1", "1" * 20_001), ("1", "10^10000"), ("1", "exp(10^9)"), ("1", "x^(10^9)"), ("1", "((x^100)^100)^100"),
    ("1", "(a+b+c+d+f+g+h+j+k)^40"), ("1", "-" * 200 + "1"), ("1", "2^" * 200 + "2"), ("1", "√" * 500 + "2"),
    ("1", "sqrt(" + "7" * 5000 + ")"), ("1", "exp(10^9 log(2))"), ("1", "(1 + sqrt(2))^(10^7)"), ("1", "2^(x + 10^9)"),
    ("1", "+".join(f"x{k}" for k in range(3000))), ("1", "asin(sin(10^5000))"), ("1", "1/999^(1e-300)"),
    ("1", "(999/x)^(1/2 + 1e-300)"),
    ("1", "root(x^100 - 2(10^40 x - 1)^2, 2)"),
]  # fmt: skip


@pytest.mark.parametrize(
    ("expected", "given", "verdict"),
    [
        pytest.param(expected, given, verdict, id=f"{expected}|{given[:30]}")
        for verdict, pairs in (("correct", CORRECT), ("incorrect", INCORRECT), ("unreadable", UNREADABLE))
        for expected, given in pairs
    ],
)
def test_verdict(expected, given, verdict):
    assert tutor.check(expected, given).verdict == verdict


@pytest.mark.parametrize(
    ("expected", "given", "mistake"),
    [
        ("1/3", "0.33", "too-few-digits"),
        ("1/(2*x)", "1/2x", "missing-brackets"),
        ("2/7", "-2/7", "wrong-sign"),
        ("2/7", "3.5", "upside-down"),
        ("[1, 3]", "(2, 6)", "factor-two"),
        ("[[1, 2], [3, 4]]", "[1 3; 2 4]", "transposed"),
        ("{1, 2}", "{2}", "missed-member"),
        ("1/3", "17", None),
    ],
)
def test_the_slip_is_named(expected, given, mistake):
    assert tutor.check(expected, given).mistake == mistake


def test_feedback_says_how_it_was_read_and_which_entry_is_off():
    assert tutor.check("[1, 77/3]", "(1; 2,5)").feedback == "Read as [1, 5/2]. Entry 2 is off."


def test_an_ambiguous_answer_shows_both_readings():
    feedback = tutor.check("[3/2, 2]", "(1,5,2)").feedback
    assert "[3/2, 2]" in feedback and "[1, 26/5]" in feedback


def test_only_an_inexact_decimal_is_rounded():
    assert (tutor.check("1/3", "0.333").rounded, tutor.check("1/4", "0.250").rounded) == (True, False)


def test_an_unreadable_expected_value_is_the_authors_error():
    with pytest.raises(tutor.TutorError, match="expected value"):
        tutor.check("1/", "1")
