"""Generators for testing the marking in bulk. The tests run a few hundred cases; as a script it runs any number:

python tests/soundness.py pairs 100000     # equal and unequal pairs: no false verdict, few undecided
python tests/soundness.py texts 100000     # arbitrary answers and exercise inputs: a result or a refusal, quickly
python tests/soundness.py inputs 5000      # every method with awkward inputs: the same
python tests/soundness.py variants 50      # so many variants of every method: full marks, and one slip costs one step
"""

import signal
import sys
import traceback
from collections import Counter
from fractions import Fraction
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from random import Random

from support import marked, sheet_with_slip

import tutor
from tutor.exercise import registry
from tutor.exercise.loading import load
from tutor.notation.plain import plain

_PIECES = r"""
    0 1 2 9 10 999999 0.5 0,5 1e9 1e-9 . x y x1 x_2 t e i pi π α ( ) ( ) [ ] { } | , ; & + - * / ^ ** ² ⁻¹ √ ½
    sqrt exp log sin tan abs root asin acosh \frac \sqrt \left( \right) \begin{pmatrix} \end{pmatrix} \\ $
    = ≈ <= >= ' ^T ∅ true 9^9 ^99 ^(1/3) (x+y) (1+i) ^x x99999999 # _ : k
"""
_LEAVES = "0 1 2 -1 9 1/2 999 1e300 1e-300 0.333 x1 x2 x1 pi e i"
_NUMBERS = "1/3 -5/2 7 1e-30 1e30 1e300 10^-400 10^400 sqrt(2) pi i 1+i 10000000"
FRAGMENTS = [*_PIECES.split(), " ", "\n"]

# Each identity holds over the reals for any A and B, and for positive P and Q.
IDENTITIES = [
    ("(A + B)^2", "A^2 + 2*A*B + B^2"), ("A^2 - B^2", "(A - B)*(A + B)"), ("A*(B + P)", "P*A + B*A"),
    ("A^3 + B^3", "(A + B)*(A^2 - A*B + B^2)"), ("A/P + B/Q", "(A*Q + B*P)/(P*Q)"), ("A/(P/Q)", "A*Q/P"),
    ("1/sqrt(P)", "sqrt(P)/P"), ("sqrt(P*Q)", "sqrt(P)*sqrt(Q)"), ("sqrt(A^2)", "abs(A)"), ("sqrt(4*P)", "2*sqrt(P)"),
    ("1/(sqrt(P + 1) + sqrt(P))", "sqrt(P + 1) - sqrt(P)"), ("sqrt(P + Q + 2*sqrt(P*Q))", "sqrt(P) + sqrt(Q)"),
    ("exp(A + B)", "exp(A)*exp(B)"), ("exp(2*A)", "exp(A)^2"), ("log(P*Q)", "log(P) + log(Q)"),
    ("log(P/Q)", "log(P) - log(Q)"), ("log(P^3)", "3*log(P)"), ("exp(log(P))", "P"), ("abs(A*B)", "abs(A)*abs(B)"),
    ("sin(2*A)", "2*sin(A)*cos(A)"), ("cos(2*A)", "1 - 2*sin(A)^2"), ("sin(A + B)", "sin(A)*cos(B) + cos(A)*sin(B)"),
    ("cosh(A)", "(exp(A) + exp(-A))/2"), ("(A + B*i)*(A - B*i)", "A^2 + B^2"), ("1/(P + Q*i)", "(P - Q*i)/(P^2 + Q^2)"),
]  # fmt: skip


def _rational(draw):
    return Fraction(draw.choice((-1, 1)) * draw.randint(1, 12), draw.choice((1, 1, 2, 3, 5, 7)))


def _real(draw, symbolic):
    a, b, n = _rational(draw), _rational(draw), draw.choice((2, 3, 5, 6, 7))
    x, y = draw.sample(("x", "y", "x1", "x2"), 2)
    return draw.choice(
        (f"({a}*{x} + {b})", f"({a}*{x}*{y})", f"({x}^2 + {b}*{y})", f"({a})")
        if symbolic
        else (f"({a})", f"({a} + {b}*sqrt({n}))", f"({a}*sqrt({n}))", f"({a}*pi/4)")
    )


def _positive(draw, symbolic):
    a, b = abs(_rational(draw)), abs(_rational(draw))
    return draw.choice(
        (f"({a}*{draw.choice('xy')}^2 + {b})", f"({a})") if symbolic else (f"({a})", f"({a} + sqrt({b}))")
    )


def pair(draw):
    """An expected value, an answer, and whether they are equal. The truth is by construction, not by computing."""
    symbolic = draw.random() < 0.5
    parts = {name: (_real if name in "AB" else _positive)(draw, symbolic) for name in "ABPQ"}
    expected, given = ("".join(parts.get(c, c) for c in side) for side in draw.sample(draw.choice(IDENTITIES), 2))
    if draw.random() < 0.5:
        return expected, given, True
    tiny = f"10^(-{draw.choice((1, 3, 9, 17, 40, 120))})"
    changes = [tiny, f"{tiny}*sqrt(3)", f"{tiny}*log(2)"]
    changes += [f"{tiny}*x", f"{tiny}*x*(x^2 - 1)*(x - 2)", f"{tiny}*sin(pi*x)", "(abs(x - 40) + x - 40)"] * symbolic
    return expected, f"{given} {draw.choice('+-')} {draw.choice(changes)}", False


def pairs(count, seed=0):
    """How many pairs got the right verdict, the wrong one, or none; and the pairs that were not right."""
    draw, tally, faults = Random(seed), Counter(), []
    for _ in range(count):
        expected, given, same = pair(draw)
        verdict = tutor.check(expected, given).verdict
        outcome = (
            "right" if verdict == ("correct" if same else "incorrect") else "wrong" if "correct" in verdict else verdict
        )
        tally[outcome] += 1
        faults += [(outcome, expected, given)] * (outcome != "right")
    return tally, faults


def _text(draw):
    return "".join(draw.choice(FRAGMENTS) for _ in range(draw.randint(1, 10)))


def _formula(draw, depth=3):
    """Well formed, and often undefined or huge."""
    if depth == 0 or draw.random() < 0.2:
        return draw.choice(_LEAVES.split())
    a, b = _formula(draw, depth - 1), _formula(draw, depth - 1)
    function = draw.choice(["sqrt", "exp", "log", "sin", "tan", "abs", "asin", "atan", "cosh", "acosh"])
    return draw.choice((f"({a} + {b})", f"({a})*({b})", f"({a})/({b})", f"({a})^({b})", f"{function}({a})"))


class _Slow(BaseException):
    pass


def _give_up(*_):
    raise _Slow


def texts(count, seed=0, patience=0):
    """Feeds arbitrary text to the comparison, the marking and the exercise reader. A refusal is a fine outcome."""
    draw, tally, faults = Random(seed), Counter(), []
    for _ in range(count):
        text = draw.choice((_text, _formula))(draw)
        name = draw.choice(("gradient", "g_0", "d_0", "phi_0", "alpha_0", "x_1", "Q", "kappa"))
        value = f"({text}, 1)" if name[0] in "gdx" else text
        call = draw.choice(
            [("check", draw.choice(("1/3", "[1, 2]", "x1^2", "{1, 2}", "sqrt(2)", "1 + i")), text)] * 5
            + [("grade", "exercise16", f"{name} = {value}\nalpha_1 = 7\nx_2 = (1, 2)\nrate = 3")] * 2
            + [("solve", {"method": "derivatives", "f": text, "at": [1, 2]})]
        )
        outcome = _outcome(lambda: str(getattr(tutor, call[0])(*call[1:])), patience)
        tally[outcome] += 1
        faults += [(outcome, *call)] * (outcome not in ("result", "refusal"))
    return tally, faults


def inputs(count, seed=0, patience=0):
    """Solves each method's example with one or two of its inputs replaced by something awkward."""
    draw, tally, faults = Random(seed), Counter(), []
    for _ in range(count):
        method = registry.find(draw.choice(registry.names()))
        table = {"method": method.name, **method.example}
        for declared in draw.choices(
            [*method.inputs, *[i for i in method.inputs if i.name in table] * 4], k=draw.randint(1, 2)
        ):
            table[declared.name] = _awkward(draw, declared)
        outcome = _outcome(lambda: (str(solution := tutor.solve(table)), solution.to_dict()), patience)
        tally[outcome] += 1
        faults += [(outcome, table)] * (outcome not in ("result", "refusal"))
    return tally, faults


def _awkward(draw, declared):
    def number():
        return draw.choice(["0", "1", "-1", "2"] * 4 + _NUMBERS.split())

    def row(n):
        return "[" + ", ".join(number() for _ in range(n)) + "]"

    n = draw.choice((1, 2, 2, 2, 3, 3, 4))
    if draw.random() < 0.1:
        return _text(draw)
    if declared.kind == "choice" or (declared.choices and draw.random() < 0.7):
        return draw.choice(declared.choices)
    matrix = "[" + ", ".join(row(n) for _ in range(draw.choice((n, n, n, 3)))) + "]"
    return {
        "formula": _formula(draw, 2),
        "formulas": f"[{_formula(draw, 2)}, {_formula(draw, 2)}]",
        "relations": f"{_formula(draw, 2)} {draw.choice(('<=', '>=', '='))} {_formula(draw, 1)}",
        "vector": row(n),
        "operand": row(n),
        "matrix": matrix,
        "operator": matrix,
        "flag": "true",
    }.get(declared.kind, number())


def _outcome(action, patience):
    """With `patience`, taking more seconds than that is a fault."""
    try:
        if patience:
            signal.signal(signal.SIGVTALRM, _give_up)
            signal.setitimer(signal.ITIMER_VIRTUAL, patience)
        action()
    except tutor.TutorError:
        return "refusal"
    except _Slow:
        return "slow"
    except Exception as error:
        place = [frame for frame in traceback.extract_tb(error.__traceback__) if "site-packages" not in frame.filename][
            -1
        ]
        return f"{type(error).__name__} in {Path(place.filename).name}:{place.lineno}"
    finally:
        if patience:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return "result"


@cache
def oracles():
    """For each method, a check of a solution by NumPy and SciPy."""
    names = sorted(path.stem for path in Path(__file__).with_name("independent").glob("*_oracles.py"))
    modules = (import_module(f"independent.{name}") for name in names)
    return {method: oracle for module in modules for method, oracle in getattr(module, "ORACLES", {}).items()}


def variants(count, seed=0, methods=None):
    draw, tally, faults = Random(seed), Counter(), []
    for method in methods or registry.names():
        for number in range(count):
            exercise = load(table := tutor.generate(method, seed=number))
            oracles()[method](table, tutor.solve(table))
            tally["agrees with the independent check"] += 1
            own = {name: plain(exercise.reference.steps[name].value) for name in exercise.points}
            outcomes = ["full marks" if set(marked(exercise, own).values()) == {"correct"} else "marks lost"]
            slipped = ((name, sheet_with_slip(exercise, name)) for name in draw.sample(list(own), len(own)))
            name, answers = next((one for one in slipped if one[1]), (None, None))
            if answers:
                lost = [
                    step
                    for step, verdict in marked(exercise, answers).items()
                    if verdict not in ("correct", "follow-through")
                ]
                outcomes.append("slip costs one" if lost == [name] else "slip misjudged")
            tally.update(outcomes)
            faults += [(one, method, number, name) for one in outcomes if one in ("marks lost", "slip misjudged")]
    return tally, faults


if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (2 * 1024**3,) * 2)
    counts, found = {
        "pairs": pairs,
        "texts": partial(texts, patience=4),
        "inputs": partial(inputs, patience=10),
        "variants": variants,
    }[sys.argv[1]](*map(int, sys.argv[2:]))
    print(*found[:200], dict(counts), sep="\n")
