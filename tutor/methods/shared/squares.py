"""The start of a minimisation whose objective may be given by residuals, and what is watched and said of its run."""

from tutor.errors import ExerciseError
from tutor.methods.shared.objective import Objective, ObjectiveInputs
from tutor.worksheet import Input, LoopInputs, Math, Message, Minimising, Single
from tutor.worksheet.figures import Curve, Figure, Graph, Plane, Series
from tutor.worksheet.terms import Scalar, Vector


class StartInputs(ObjectiveInputs, LoopInputs):
    x0 = Input.vector()

    objective: Objective
    squares = None
    start: Vector

    def check(self) -> None:
        self.objective, self.start = self.read_objective(self.x0), self.x0


class Watching(Minimising):
    given: StartInputs

    def stops(s, x: Vector, measure: Vector | Scalar, f: Scalar) -> bool:
        return s.loop.stops(x, measure, f)

    def review(s) -> None:
        s.picture(s.path)

    def path(s) -> Figure | None:
        objective, loop, label = s.given.objective, s.loop, Message("common.figure.iterates")
        variables = objective.variables
        if objective.formula is None or len(variables) > 2 or len(loop.rows) < 2:
            return None
        if len(variables) == 2:
            return Plane(Message("common.figure.path"), variables, objective.formula, [Series(label, loop.path)])
        points = [(x, float(row[loop.rows.value])) for (x,), row in zip(loop.path, loop.rows, strict=True)]
        curve, axis = Curve(Math("f"), objective.formula, variables[0]), Math("{x}", x=variables[0])
        return Graph(Message("squares.graph"), axis, Math("f"), [curve], [Series(label, points)])

    def say_where_it_ended(s) -> None:
        loop = s.loop
        assert loop.x is not None and loop.f is not None
        first = loop.rows[0][loop.rows.value]
        s.heading("common.conclusion")
        s.say("squares.ends", x=loop.x, point=loop.x.value, f=loop.f.value, first=first.value)
        s.say("squares.risen", float(loop.f) > float(first))
        if loop.reason is not None:
            s.say(loop.reason)
