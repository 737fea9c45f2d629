"""Single comparisons, from text to verdict, beside `simplify(a - b)` and Math-Verify (the `bench` extra).

Every cache is emptied before each one. The peers get only the trusted strings below.
"""

import gc
import re
import statistics
from collections.abc import Callable, Iterator
from functools import _lru_cache_wrapper

import sympy as sp

import tutor
from benchmarks.harness import Result, seconds
from tutor.exercise.sources import bundled

ALGEBRAIC = [
    ("5/18", "10/36", True), ("1/5", "0.2", True), ("-4/5", "4/5", False), ("17/66", "(1 + 16)/(2 + 64)", True),
    ("81/121", "(9/11)^2", True), ("3/7", "7/3", False), ("1/sqrt(5)", "sqrt(5)/5", True),
    ("6*sqrt(2)", "sqrt(72)", True),
    ("1 + sqrt(2)", "1 - sqrt(2)", False), ("7/2 + 3*sqrt(5)/2", "(7 + 3*sqrt(5))/2", True),
    ("sqrt(3)/2", "sqrt(3/2)", False),
    ("4*x1 + 2*x2 + 1", "1 + 2*x2 + 4*x1", True), ("4*x1 + 2*x2 + 1", "4*x1 + 2*x2 - 1", False),
    ("5*t^2 - 2*t - 1", "5*t^2 - t - 1", False), ("x1^2 - x2^2", "(x1 - x2)*(x1 + x2)", True),
    ("2*x*exp(x^2)", "exp(x^2)", False), ("124*t^2 - 52*t + 7", "(2 - 4*t)^2 + 3*(1 - 6*t)^2", True),
    ("1 - 1/x", "(x - 1)/x", True), ("2*log(2)", "log(4)", True), ("x/sqrt(x^2 + 1)", "1/sqrt(x^2 + 1)", False),
]  # fmt: skip
HARD = [
    ("sqrt(11 + 6*sqrt(2))", "3 + sqrt(2)", True), ("sqrt(11 + 6*sqrt(2))", "3 + sqrt(2) + 10^(-30)", False),
    ("sqrt(15 + sqrt(221))", "(sqrt(34) + sqrt(26))/2", True), ("(7 + 5*sqrt(2))^(1/3)", "1 + sqrt(2)", True),
    ("(sqrt(10) - 1)/(sqrt(10) + 1)", "(11 - 2*sqrt(10))/9", True), ("640320^3 + 744", "exp(pi*sqrt(163))", False),
    ("1/(sqrt(2) + sqrt(3) + sqrt(5))", "(3*sqrt(2) + 2*sqrt(3) - sqrt(30))/12", True),
    ("cos(pi/7) - cos(2*pi/7) + cos(3*pi/7)", "1/2", True), ("cos(pi/9)*cos(2*pi/9)*cos(4*pi/9)", "1/8", True),
    ("2*sqrt(10^6)", "sqrt(10^6 + 1) + sqrt(10^6 - 1)", False), ("atan(1/2) + atan(1/3)", "pi/4", True),
    ("sin(3*x)", "3*sin(x) - 4*sin(x)^3", True), ("sin(3*x)", "3*sin(x) - 4*sin(x)^2", False),
    ("log(1 + exp(x))", "x + log(1 + exp(-x))", True), ("sin(x)", "sqrt(1 - cos(x)^2)", False),
    ("1/(x^2 + 1)^(3/2)", "1/sqrt(x^2 + 1) - x^2/(x^2 + 1)^(3/2)", True), ("tanh(x)", "1 - 2/(exp(2*x) + 1)", True),
    ("(x + y + 1)^12", "(x + y + 1)^6*(x^2 + y^2 + 1 + 2*x*y + 2*x + 2*y)^3", True),
    ("(x + y + 1)^12", "(x + y + 1)^6*(x^2 + y^2 + 1 + 2*x*y + 2*x + y)^3", False),
    ("2*x*y^3/(x^2 + y^2)^2", "2*x*y/(x^2 + y^2) - 2*x^3*y/(x^2 + y^2)^2", True),
    ("exp(x/100)", "1 + x/100 + x^2/20000 + x^3/6000000", False),
]  # fmt: skip
_REAL = {name: sp.Symbol(name, real=True) for name in ("x", "y", "t", "x1", "x2")}

Judge = Callable[[str, str], bool]


def _ours(expected: str, given: str) -> bool:
    return tutor.check(expected, given).verdict == "correct"


def _sympified(text: str, evaluate: bool = True) -> sp.Basic:
    value = sp.sympify(re.sub(r"\blambda\b", "lamda", text), _REAL, rational=True, evaluate=evaluate)
    return sp.Matrix(value) if isinstance(value, list) else value


def _simplify(expected: str, given: str) -> bool:
    difference = sp.simplify(_sympified(expected) - _sympified(given))
    return difference.is_zero_matrix if difference.is_Matrix else difference == 0


def _math_verify(pairs: list[tuple[str, str, bool]]) -> Judge | None:
    """It reads LaTeX, which is prepared outside the timing."""
    try:
        from math_verify import parse, verify
    except ImportError:
        return None
    texts = {text for expected, given, _ in pairs for text in (expected, given)}
    latex = {text: f"${sp.latex(_sympified(text, evaluate=text[0] == '['), ln_notation=True)}$" for text in texts}
    return lambda expected, given: verify(parse(latex[expected]), parse(latex[given]))


def _times(judge: Judge, pairs: list[tuple[str, str, bool]]) -> tuple[list[float], int]:
    """The best of three cold times for each pair, and the number of wrong verdicts."""
    wrong = sum(judge(expected, given) != truth for expected, given, truth in pairs)
    caches = [
        thing for thing in gc.get_objects() if isinstance(thing, _lru_cache_wrapper) and thing.cache_info().maxsize
    ]

    def cold(expected: str, given: str) -> float:
        for cache in caches:
            cache.cache_clear()
        return seconds(lambda: judge(expected, given))

    return [min(cold(expected, given) for _ in range(3)) for expected, given, _ in pairs], wrong


def _bundled() -> list[tuple[str, str, bool]]:
    """Every exact number, formula, vector and matrix that the bundled exercises ask for; each fifth answer is off."""
    steps = [
        step for name in bundled() for step in tutor.solve(name).to_dict()["steps"] if step["asked"] and step["exact"]
    ]
    values = [
        step["value"]
        for step in steps
        if re.search("[0-9]", step["value"]) and not re.search("{|root|i", step["value"])
    ]
    return [
        (value, value if at % 5 else re.sub(r"(\]*)$", r" + 1/7\1", value, count=1), bool(at % 5))
        for at, value in enumerate(values)
    ]


def measure() -> Iterator[Result]:
    for title, pairs, summary, target in (
        ("hard identities and near misses, total", HARD, sum, 1 / 3),
        ("everyday answers, from the bundled exercises, median", _bundled(), statistics.median, 1 / 10),
        ("answers that are mostly radicals and formulas, median", ALGEBRAIC, statistics.median, None),
    ):
        ours, our_faults = _times(_ours, pairs)
        for name, judge in {"`simplify`": _simplify, "Math-Verify": _math_verify(pairs)}.items():
            if judge:
                theirs, faults = _times(judge, pairs)
                label = f"{len(pairs)} {title} / {name} (wrong verdicts: {our_faults} and {faults})"
                wanted = target if judge is _simplify else None
                yield Result(label, 1000 * summary(ours), 1000 * summary(theirs), wanted, "ms")
