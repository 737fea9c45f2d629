"""`kkt` beside the usual script, which calls `sympy.solve` on each active set and takes the lowest point it gets.

The problems are Hock and Schittkowski's. Each side runs each problem in a fresh process, so that no cache helps, and
is timed in processor seconds after its imports. The script is stopped at `PATIENCE`, which understates its time.
"""

import gc
import multiprocessing
import signal
import time
from collections.abc import Callable, Iterator
from itertools import combinations

import sympy as sp

import tutor
from benchmarks.harness import Result
from tutor.exercise.loading import load
from tutor.exercise.sources import bundled

PATIENCE = 15
ROSENBROCK = "100*(x2 - x1^2)^2 + (1 - x1)^2"
PROBLEMS = {
    2: (ROSENBROCK, "x2 >= 3/2", 0.0504261879),
    10: ("x1 - x2", "3x1^2 - 2x1x2 + x2^2 <= 1", -1),
    12: ("x1^2/2 + x2^2 - x1x2 - 7x1 - 7x2", "4x1^2 + x2^2 <= 25", -30),
    14: ("(x1 - 2)^2 + (x2 - 1)^2", "x1^2/4 + x2^2 <= 1, x1 - 2x2 + 1 = 0", 1.3934649807),
    16: (ROSENBROCK, "x1 + x2^2 >= 0, x1^2 + x2 >= 0, -1/2 <= x1 <= 1/2, x2 <= 1", 0.25),
    18: ("x1^2/100 + x2^2", "x1x2 >= 25, x1^2 + x2^2 >= 25, 2 <= x1 <= 50, 0 <= x2 <= 50", 5),
    20: (ROSENBROCK, "x1 + x2^2 >= 0, x1^2 + x2 >= 0, x1^2 + x2^2 >= 1, -1/2 <= x1 <= 1/2", 38.1987298108),
    22: ("(x1 - 2)^2 + (x2 - 1)^2", "x1 + x2 <= 2, x2 >= x1^2", 1),
    27: ("(x1 - 1)^2/100 + (x2 - x1^2)^2", "x1 + x3^2 + 1 = 0", 0.04),
    29: ("-x1x2x3", "x1^2 + 2x2^2 + 4x3^2 <= 48", -22.627416998),
    31: ("9x1^2 + x2^2 + 9x3^2", "x1x2 >= 1, -10 <= x1 <= 10, 1 <= x2 <= 10, -10 <= x3 <= 1", 6),
    33: (
        "(x1 - 1)(x1 - 2)(x1 - 3) + x3",
        "x3^2 >= x1^2 + x2^2, x1^2 + x2^2 + x3^2 >= 4, x1 >= 0, x2 >= 0, 0 <= x3 <= 5",
        -4.5857864376,
    ),
    35: (
        "9 - 8x1 - 6x2 - 4x3 + 2x1^2 + 2x2^2 + x3^2 + 2x1x2 + 2x1x3",
        "x1 + x2 + 2x3 <= 3, x1 >= 0, x2 >= 0, x3 >= 0",
        1 / 9,
    ),
    37: ("-x1x2x3", "0 <= x1 + 2x2 + 2x3 <= 72, 0 <= x1 <= 42, 0 <= x2 <= 42, 0 <= x3 <= 42", -3456),
    40: ("-x1x2x3x4", "x1^3 + x2^2 = 1, x1^2x4 = x3, x4^2 = x2", -0.25),
    42: ("(x1 - 1)^2 + (x2 - 2)^2 + (x3 - 3)^2 + (x4 - 4)^2", "x1 = 2, x3^2 + x4^2 = 2", 13.8578643763),
    44: (
        "x1 - x2 - x3 - x1x3 + x1x4 + x2x3 - x2x4",
        "x1 + 2x2 <= 8, 4x1 + x2 <= 12, 3x1 + 4x2 <= 12, 2x3 + x4 <= 8, x3 + 2x4 <= 8, x3 + x4 <= 5, "
        "x1 >= 0, x2 >= 0, x3 >= 0, x4 >= 0",
        -15,
    ),
    61: ("4x1^2 + 2x2^2 + 2x3^2 - 33x1 + 16x2 - 24x3", "3x1 - 2x2^2 = 7, 4x1 - x3^2 = 11", -143.6461422),
    65: (
        "(x1 - x2)^2 + (x1 + x2 - 10)^2/9 + (x3 - 5)^2",
        "x1^2 + x2^2 + x3^2 <= 48, -9/2 <= x1 <= 9/2, -9/2 <= x2 <= 9/2, -5 <= x3 <= 5",
        0.9535288567,
    ),
    76: (
        "x1^2 + x2^2/2 + x3^2 + x4^2/2 - x1x3 + x3x4 - x1 - 3x2 + x3 - x4",
        "x1 + 2x2 + x3 + x4 <= 5, 3x1 + x2 + 2x3 - x4 <= 4, x2 + 4x3 >= 3/2, x1 >= 0, x2 >= 0, x3 >= 0, x4 >= 0",
        -103 / 22,
    ),
}


def with_tutor(exercise: dict[str, str] | str) -> float | None:
    """The whole worked solution, as text."""
    solution = tutor.solve(exercise)
    return float(solution["f_star"]) if str(solution) and solution["outcome"] == "optimal" else None


def with_sympy_solve(exercise: dict[str, str]) -> float | None:
    problem = load(exercise).inputs
    f, c = problem.objective.formula, problem.constraints
    values = []
    for active in (subset for size in range(len(c.g) + 1) for subset in combinations(range(len(c.g)), size)):
        tight, lambdas = [*(c.g[i] for i in active), *c.h], [c.lambdas[i] for i in active]
        L = f + sum(m * constraint for m, constraint in zip([*lambdas, *c.mus], tight, strict=True))
        for found in sp.solve([*(L.diff(x) for x in c.variables), *tight], [*c.variables, *lambdas, *c.mus], dict=True):
            numbers = [e.subs(found).evalf(chop=True) for e in (f, *lambdas, *(-g for g in c.g))]
            if all(number.is_Number for number in numbers) and min(numbers[1:], default=0) >= -1e-9:
                values.append(float(numbers[0]))
    return min(values, default=None)


class OutOfPatience(BaseException):
    pass


def give_up(*_: object) -> None:
    raise OutOfPatience


def timed(solver: Callable, exercise: dict[str, str] | str) -> tuple[float, float | None]:
    start = time.process_time()
    signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    try:
        value = solver(exercise)
    except (NotImplementedError, OutOfPatience):
        value = None
    signal.setitimer(signal.ITIMER_PROF, 0)
    return time.process_time() - start, value


def each_alone(solver: Callable, exercises: list) -> list[tuple[float, float | None]]:
    with multiprocessing.get_context("fork").Pool(1, maxtasksperchild=1) as pool:
        return [pool.apply(timed, (solver, exercise)) for exercise in exercises]


def measure() -> Iterator[Result]:
    warm_up = {"method": "kkt", "minimize": "u", "subject_to": "u^2 <= 1"}
    for solver in (with_tutor, with_sympy_solve):
        solver(warm_up)
    gc.freeze()  # or each fresh process would copy the whole heap at its first collection
    exercises = [{"method": "kkt", "minimize": f, "subject_to": c} for f, c, _ in PROBLEMS.values()]
    runs = [each_alone(solver, exercises) for solver in (with_tutor, with_sympy_solve)]
    ours, theirs = (sum(seconds for seconds, _ in run) for run in runs)
    yield Result(f"`kkt` on {len(PROBLEMS)} published problems / `sympy.solve` on each active set", ours, theirs, 0.1)

    def found(run: list[tuple[float, float | None]]) -> int:
        pairs = zip(run, PROBLEMS.values(), strict=True)
        return sum(value is not None and abs(value - published) < 1e-6 for (_, value), (*_, published) in pairs)

    yield Result("global minima found among them", *map(found, runs), None, "")
    course = [name for name in bundled() if name.startswith("kkt-") and load(name).method.name == "kkt"]
    yield Result("slowest bundled `kkt` exercise / one second", max(each_alone(with_tutor, course))[0], 1, 1)
