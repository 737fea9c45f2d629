"""Compass search: no derivatives, only the values of f a step away along each axis."""

from collections.abc import Iterator

from tutor.methods.descent import variants
from tutor.methods.shared.unconstrained import StartInputs, Unconstrained
from tutor.worksheet import Draw, Family, Free, Input, Math, Message, Proposal, method, narration
from tutor.worksheet.functions import defined
from tutor.worksheet.operations import identity, is_zero
from tutor.worksheet.rewriting import named, repeated
from tutor.worksheet.terms import Scalar, Vector


class Given(StartInputs):
    t0 = Input.number(1, above=0)


def variant(draw: Draw, size: int) -> Proposal:
    return variants.quadratic(draw, size, 3, t0=draw.choice((1, 2)))


@method({"f": "(x1 - 1)^2 + 2*(x2 + 1)^2", "x0": "(0, 0)", "iterations": 3}, variant)
class CompassSearch(Unconstrained):
    given: Given
    x = Family(Vector, asked=True)
    f = Family(Scalar, aliases=("f(x_*)",))
    t = Family(Scalar, asked=True, aliases=("alpha_*",), vital=True)

    def work(s) -> None:
        x, f, t = s.x, s.f, s.t
        loop = s.begin("t_k", exact_stop=False, order=Message("compass_search.theory"))
        x[0] = repeated(s.given.start)
        t[0] = repeated(s.given.t0)
        I = identity(x[0])
        s.axes = [named(f"e_{{{i + 1}}}", I[:, i]) for i in range(len(I))]
        for k in loop:
            f[k] = s.given.objective.f(x[k])
            if s.stops(x[k], t[k], f[k]):
                break
            s.show_trials(k)
            y = next(s.lower_points(k), None)
            x[k + 1] = x[k] if y is None else y
            t[k + 1] = t[k] / 2 if y is None else t[k]

    def trials(s, k: int) -> Iterator[tuple[Vector, Scalar | None, str]]:
        """The points x + t e₁, ..., x + t eₙ, x - t e₁, ..., x - t eₙ, each with f there and the verdict."""
        x, t = s.x[k], s.t[k]
        for y in [x + t * e for e in s.axes] + [x - t * e for e in s.axes]:
            f = defined(s.given.objective.f, y)
            yield y, f, "outside" if f is None else "lower" if f < s.f[k] else "not-lower"

    def lower_points(s, k: int) -> Iterator[Vector]:
        return (y for y, _, verdict in s.trials(k) if verdict == "lower")

    @narration
    def show_trials(s, k: int) -> None:
        s.loop.note("t_k", s.t[k])
        rows = []
        for y, f, verdict in s.trials(k):
            rows.append((Math("{y}", y=y), y, f, Message(f"line.trial.{verdict}")))
            if verdict == "lower":
                break
        s.table((Message("compass_search.trial"), "x", "f", None), rows)
        s.say("compass_search.moves", verdict == "lower")

    def state(s) -> None:
        s.given.objective.state(s)
        s.say("compass_search.from", x0=s.given.x0.value, t0=s.given.t0.value)
        s.say(s.given.extent("descent"))


CompassSearch.x.free(lambda s, k: Free(options=lambda: s.lower_points(k - 1)) if k else None)
CompassSearch.x.slip("stayed", lambda s, k: s.x[k - 1], since=1)
CompassSearch.t.also(lambda s, k: (s.t[k - 1] / 2 if is_zero(s.x[k] - s.x[k - 1]) else s.t[k - 1]) if k else None)
CompassSearch.t.slip("halved-after-move", lambda s, k: s.t[k - 1] / 2, since=1)
CompassSearch.t.slip("not-halved", lambda s, k: s.t[k - 1], since=1)
