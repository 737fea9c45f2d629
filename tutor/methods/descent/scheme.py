"""The loop of every descent method. A method adds only its direction."""

from collections.abc import Callable, Mapping
from typing import Any

from tutor.methods.descent.closing import conclude, draw_path
from tutor.methods.descent.line import Line
from tutor.methods.descent.problem import DefaultStep, Problem, descent_inputs, read_problem, state, state_length
from tutor.methods.descent.step_rules import Rule
from tutor.methods.objective import GRADIENT, MAX_VARIABLES
from tutor.worksheet import (
    LOOP_STEPS,
    Breakdown,
    Declared,
    Draw,
    Input,
    Inputs,
    Loop,
    Message,
    Method,
    Quantity,
    Sheet,
    is_zero,
    method,
)

ITERATE = Declared("x_*", asked=True)
VALUE = Declared("f_*", aliases=("f(x_*)",))
STEPS = (
    GRADIENT,
    ITERATE,
    VALUE,
    Declared("g_*", asked=True, aliases=("∇f(x_*)", "∇f_*"), vital=True),
    Declared("d_*", asked=True, aliases=("p_*",), vital=True),
    Declared("phi_*", "φ_{k}(α)", aliases=("phi_*(t)",)),
    Declared("alpha_*", asked=True, aliases=("t_*",), vital=True),
)
RESULTS = (*LOOP_STEPS, Declared("error_final"), Declared("error_min"), Declared("iteration_min", whole=True))
MOVE = (Declared("delta_*", aliases=("s_*",), vital=True), Declared("gamma_*", aliases=("y_*",), vital=True))


class Direction:
    """One run's way of choosing d. As it stands it is the antigradient; `theory` names its order of convergence."""

    theory = "linear"
    needs_residuals = False

    def __init__(self, sheet: Sheet, problem: Problem) -> None:
        self.sheet, self.problem, self.inputs = sheet, problem, sheet.inputs
        self.gradient = problem.objective.write_gradient(sheet)
        self.last: Any = None
        """The line of the iteration before."""

    @staticmethod
    def check(inputs: Inputs, problem: Problem) -> None:
        """Refuses what is wrong with the method's own inputs."""

    @staticmethod
    def state(sheet: Sheet) -> None:
        """States the method's own inputs."""

    def evaluate(self, k: int, x: Quantity) -> tuple[Quantity, Quantity]:
        return self.sheet.step(f"f_{k}", self.problem.objective.f(x)), self.sheet.step(f"g_{k}", self.gradient(x))

    def learn(self, x: Quantity, g: Quantity, is_last: bool) -> None:
        """Takes in the new iterate, at the end of the line `self.last`."""

    def direction(self, k: int, x: Quantity, g: Quantity) -> Quantity:
        return self.sheet.step(f"d_{k}", -g, slips={"gradient-not-negated": lambda: g})

    def length(self, line: Line) -> Quantity:
        return self.problem.rule(self.sheet, line)

    def review(self) -> None:
        """What there is to add after the table of iterates."""

    def write_move(self, x: Quantity, g: Quantity) -> tuple[Quantity, Quantity]:
        """δ and γ: how x and g have changed along the last line."""
        last, step = self.last, self.sheet.step
        return step(f"delta_{last.k}", x - last.x), step(f"gamma_{last.k}", g - last.g)


def descend(sheet: Sheet, problem: Problem, way: Direction) -> None:
    objective, squares = problem.objective, problem.squares
    with Loop(sheet, "‖g_k‖", order=Message(f"descent.theory.{way.theory}")) as loop:
        x = before = loop.start("x_0", problem.x0) if len(problem.x0) <= MAX_VARIABLES else loop.use(problem.x0)
        for k in loop:
            f, g = way.evaluate(k, x)
            if sheet.narrating:
                sheet.remark("descent.stationary" if is_zero(g) else "descent.not-stationary", x=x)
            is_last = loop.stops(x, g, f)
            is_last |= squares is not None and squares.watch(sheet, loop, x)
            if k:
                way.learn(x, g, is_last)
            if is_last:
                break
            if sheet.bare and k and isinstance(problem.step, str) and f == way.last.f and is_zero(x - before):
                raise Breakdown("line-search-failed", "searches.stalled")
            d = way.direction(k, x, g)
            line = Line(objective, way.gradient, k, x, f, g, d)
            alpha, way.last = way.length(line), line
            loop.note("α_k", alpha)
            before, x = x, line.write_step(sheet, alpha, before)
    draw_path(sheet, objective, loop)
    if squares is not None:
        squares.review(sheet, loop)
    way.review()
    conclude(sheet, objective, loop, g)


def descent_method(
    name: str,
    direction: type[Direction],
    *,
    step: DefaultStep,
    inputs: tuple[Input, ...] = (),
    steps: tuple[Declared, ...] = (),
    rules: Mapping[str, Rule] | None = None,
    example: Mapping[str, Any],
    variant: Callable[[Draw, int], Mapping[str, Any]],
) -> Method:
    """`step` is the default step rule. `inputs`, `steps` and `rules` are the method's own, besides the family's."""

    def prepare(given: Inputs) -> Problem:
        problem = read_problem(given, step, rules or {}, direction.needs_residuals)
        direction.check(given, problem)
        return problem

    def work(sheet: Sheet, problem: Problem) -> None:
        state(sheet, problem)
        direction.state(sheet)
        state_length(sheet)
        sheet.idea(f"descent.{name}.idea")
        descend(sheet, problem, direction(sheet, problem))

    return method(
        name,
        catalogue="descent",
        inputs=descent_inputs(step, inputs, direction.needs_residuals),
        steps=(*STEPS, *steps, *RESULTS),
        example=example,
        variant=variant,
        prepare=prepare,
    )(work)
