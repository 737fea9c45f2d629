"""The sheet of an iterative method, which is worked for a few steps by hand or run in floats to a tolerance."""

from tutor.errors import ExerciseError, PastLimit
from tutor.locale import Message
from tutor.worksheet.inputs import Input, Inputs
from tutor.worksheet.loop import Loop
from tutor.worksheet.records import Breakdown
from tutor.worksheet.sheet import Sheet, as_breakdown
from tutor.worksheet.steps import Single
from tutor.worksheet.terms import Scalar, Vector

MAX_EXACT_ITERATIONS = 200
MAX_ITERATIONS = 1_000_000


class LoopInputs(Inputs):
    iterations = Input.integer(3, least=0, last=True)
    tolerance = Input.number(above=0, last=True).optional()
    max_iterations = Input.integer(1000, least=0, last=True)
    stop = Input.choice("gradient", "relative-gradient", "step", "relative-step", last=True)

    @property
    def by_hand(self) -> bool:
        return self.tolerance is None

    @property
    def limit(self) -> int:
        """The most iterations."""
        return self.iterations if self.by_hand else self.max_iterations

    def check_keys(self) -> None:
        if self.has("iterations") and self.has("tolerance"):
            raise ExerciseError("exercise.only-one", keys=["iterations", "tolerance"])
        self.only_with("tolerance", *(key for key in ("max_iterations", "stop") if key in self.fields()))
        if (self.iterations or 0) > MAX_EXACT_ITERATIONS:
            raise PastLimit("exercise.too-many-iterations", limit=MAX_EXACT_ITERATIONS)
        if self.max_iterations > MAX_ITERATIONS:
            raise PastLimit("exercise.at-most", key="max_iterations", limit=MAX_ITERATIONS)
        super().check_keys()

    def extent(self, catalogue: str = "loop") -> Message:
        """The sentence of the problem that says how far to go."""
        if self.tolerance is not None:
            return Message(f"{catalogue}.until", tolerance=float(self.tolerance))
        if self.iterations is None:
            return Message(f"{catalogue}.to-the-end")
        return Message(f"{catalogue}.by-hand{'-once' * (self.iterations == 1)}", count=self.iterations)


class Iterative(Sheet):
    """`work` ends with the loop. The table of iterates follows, also after a breakdown; then `review`; and then
    `conclude` after work by hand, or `report` after a run to a tolerance.

        loop = s.begin("‖g_k‖")
        x[0] = repeated(x0)
        for k in loop:
            g[k] = gradient(x[k])
            if loop.stops(x[k], g[k]):
                break
            x[k + 1] = x[k] - g[k]
    """

    given: LoopInputs
    iterations = Single(Scalar, asked=True, whole=True, last=True)
    x_final: Single[object] = Single(Vector, asked=True, last=True)
    """What a run to a tolerance ends with: the last iterate, unless the method declares another result."""
    loop: Loop
    _is_looping = _is_broken = False

    def begin(
        self,
        measure: str,
        *,
        iterate: str = "x^{(k)}",
        first: int = 0,
        tests_after: bool = False,
        exact_stop: bool = True,
        relative_to: Vector | None = None,
        order: Message | None = None,
    ) -> Loop:
        """`measure` is the markup of what the tolerance bounds, and `iterate` that of the iterate.

        `first` is the first k. With `tests_after`, the stop test comes after the work of iteration k. `exact_stop`: a
        measure of exactly 0 ends a run by hand. `relative_to` is a vector whose norm the tolerance is a share of.
        `order` is the order of convergence in theory.
        """
        if not self.given.by_hand:
            self.preface()
        self.loop = Loop(self, self.given, measure, iterate, first, tests_after, exact_stop, relative_to, order)
        self._is_looping, self._in_floats = True, not self.given.by_hand
        return self.loop

    @property
    def converged(self) -> bool:
        return self.record.status == "converged"

    def preface(self) -> None:
        """What goes ahead of a run to a tolerance, and so is written even if that breaks down."""

    def review(self) -> None:
        """What follows the table of iterates, however the method was run."""

    def report(self) -> None:
        """What there is to add to the result of a run to a tolerance."""

    def write_results(self, count: int, x: Vector | Scalar | None, f: Scalar | None = None) -> None:
        """The steps that a run to a tolerance ends with."""
        if not self.given.by_hand:
            self.iterations = Scalar(count)
            for name, value in (("x_final", x), ("f_final", f)):
                if value is not None and hasattr(type(self), name):
                    setattr(self, name, value)

    def _carry_out(self) -> None:
        try:
            self.work()
        except (Breakdown, ArithmeticError) as error:
            if not self._is_looping:
                raise
            self._is_broken = True
            self._leave()
            raise as_breakdown(error, "diverged" if self.loop.rows else "not-applicable") from None
        except BaseException:
            if self._is_looping:
                self.loop.release()
            raise
        if self._is_looping:
            self._leave()
            self.review()
            self.conclude() if self.given.by_hand else self.report()

    def _leave(self) -> None:
        loop, self._in_floats = self.loop, False
        loop.release()
        if loop.rows:
            loop.write_table(not self._is_broken)
            self.write_results(loop.rows.done, loop.x, loop.f)


class Minimising(Iterative):
    """An iteration with an objective, whose last value is a result too."""

    f_final = Single(Scalar, asked=True, last=True)


for result in (Iterative.iterations, Iterative.x_final, Minimising.f_final):
    result.asked_if(lambda s: not s._is_broken)
