"""A minimisation without constraints: the ways to give its objective, and what is said of its iterates."""

from tutor.errors import ExerciseError
from tutor.methods.shared.fitted_model import Fit
from tutor.methods.shared.integral_equation import Integral
from tutor.methods.shared.objective import Objective, ObjectiveInputs
from tutor.methods.shared.residuals import Listed, ResidualInputs, Squares
from tutor.worksheet import Math, Message, Minimising, Single, narration
from tutor.worksheet.figures import Curve, Figure, Graph, Plane, Series
from tutor.worksheet.loop import ERROR
from tutor.worksheet.operations import is_zero, norm
from tutor.worksheet.rewriting import constant
from tutor.worksheet.terms import Scalar, Vector

_SOURCES = {"residuals": Listed, "model": Fit, "kernel": Integral}
_BELONG_TO = {
    ("Q",): ("b",),
    ("model",): ("data", "response"),
    ("kernel",): ("interval", "points", "solution", "noise", "seed"),
    tuple(_SOURCES): ("tikhonov", "discrepancy", "noise_norm"),
}


class SquaresInputs(ResidualInputs):
    """`source` is the input that gives the objective."""

    sources = tuple(_SOURCES)
    objective: Objective
    squares: Squares | None = None
    sampled: Squares | None = None
    """The same, if they have no formulas."""
    start: Vector

    def check_keys(self) -> None:
        super().check_keys()
        self.source = self.one_of(*self.sources)
        for owners, keys in _BELONG_TO.items():
            strays = [key for key in keys if key in self.fields() and self.has(key)]
            if strays and self.source not in owners:
                raise ExerciseError("exercise.needs-other", key=strays[0], other=" / ".join(owners))

    def check(self) -> None:
        self.objective, self.start = self.read_problem()

    def read_problem(self) -> tuple[Objective, Vector]:
        self.squares = _SOURCES[self.source](self)
        self.sampled = self.squares if self.squares.residuals is None else None
        return self.squares, self.squares.start


class StartInputs(ObjectiveInputs, SquaresInputs):
    sources = ("f", "maximize", "Q", *_SOURCES)

    def read_problem(self) -> tuple[Objective, Vector]:
        return super().read_problem() if self.source in _SOURCES else (self.read_objective(self.x0), self.x0)


class Unconstrained(Minimising):
    given: SquaresInputs
    error_final = Single(Scalar, last=True)
    error_min = Single(Scalar, last=True)
    iteration_min = Single(Scalar, whole=True, last=True)

    def stops(s, x: Vector, measure: Vector | Scalar, f: Scalar) -> bool:
        """The loop's own test, and the discrepancy principle."""
        loop, squares = s.loop, s.given.squares
        is_last = loop.stops(x, measure, f)
        if squares is None:
            return is_last
        if (truth := squares.truth) is not None:
            loop.note(ERROR, norm(x - truth) if is_zero(truth) else norm(x - truth) / norm(truth))
        if (bound := squares.bound) is None:
            return is_last
        s.show(size := norm(squares.r(x)))
        s.remark("unconstrained.within-noise", is_met := size <= bound, bound=bound)
        if is_met:
            loop.converge(Message("unconstrained.stopped", k=loop.k, size=float(size), bound=float(bound)))
        return is_last or bool(is_met)

    def review(s) -> None:
        s.picture(s.path)
        if (squares := s.given.squares) and isinstance(x := s.loop.x, Vector):
            if squares.truth is not None:
                s.write_errors([constant(row[ERROR]) for row in s.loop.rows], bool(squares.noise))
            s.picture(lambda: squares.picture(x.floats))

    def write_errors(s, errors: list[Scalar], is_noisy: bool) -> None:
        sizes = list(map(float, errors))
        best = sizes.index(min(sizes))
        s.say("unconstrained.errors")
        s.error_final = errors[-1]
        s.error_min = errors[best]
        s.iteration_min = Scalar(best)
        s.say("unconstrained.semiconvergence", is_noisy and sizes[-1] > 1.1 * sizes[best])
        s.picture(lambda: _graph_of_errors(sizes, best) if len(sizes) > 2 else None)

    def path(s) -> Figure | None:
        objective, loop, label = s.given.objective, s.loop, Message("common.figure.iterates")
        variables = objective.variables
        if objective.formula is None or len(variables) > 2 or len(loop.rows) < 2:
            return None
        if len(variables) == 2:
            return Plane(Message("common.figure.path"), variables, objective.formula, [Series(label, loop.path)])
        points = [(x, float(row[loop.rows.value])) for (x,), row in zip(loop.path, loop.rows, strict=True)]
        curve, axis = Curve(Math("f"), objective.formula, variables[0]), Math("{x}", x=variables[0])
        return Graph(Message("unconstrained.figure.graph"), axis, Math("f"), [curve], [Series(label, points)])

    @narration
    def conclude(s) -> None:
        loop = s.loop
        assert loop.x is not None and loop.f is not None
        first = loop.rows[0][loop.rows.value]
        s.heading("common.conclusion")
        s.say("unconstrained.ends", x=loop.x, point=loop.x.value, f=loop.f.value, first=first.value)
        s.say("unconstrained.risen", float(loop.f) > float(first))
        if loop.reason is not None:
            s.say(loop.reason)


def _graph_of_errors(errors: list[float], best: int) -> Graph:
    caption, axis, least = (Message(f"unconstrained.figure.{key}") for key in ("errors", "error", "least"))
    curve = Series(None, list(enumerate(errors)), "path" if len(errors) < 40 else "line")
    return Graph(caption, Math("k"), axis, series=[curve, Series(least, [(best, errors[best])], "star")], log=True)
