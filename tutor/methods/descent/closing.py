"""How a descent ends: the picture of its path, and what can be said of its last iterate."""

from tutor.algebra.equality import Undecided
from tutor.algebra.formulas import Undefined, evaluate
from tutor.methods.objective import Objective
from tutor.notation.values import entries
from tutor.worksheet import Loop, Math, Message, Quantity, Sheet, is_zero
from tutor.worksheet.figures import Curve, Figure, Graph, Plane, Series


def draw_path(sheet: Sheet, objective: Objective, loop: Loop) -> None:
    def figure() -> Figure:
        variables, path, label = objective.variables, loop.path, Message("common.figure.iterates")
        if len(variables) == 2:
            return Plane(Message("common.figure.path"), variables, objective.formula, [Series(label, path)])
        points = [(x, float(row[loop.rows.value])) for (x,), row in zip(path, loop.rows, strict=True)]
        curve = Curve(Math("f"), objective.formula, variables[0])
        axis = Math("{x}", x=variables[0])
        return Graph(Message("descent.figure.graph"), axis, Math("f"), [curve], [Series(label, points)])

    if objective.formula is not None and len(objective.variables) <= 2 and len(loop.rows) > 1:
        sheet.picture(figure)


def conclude(sheet: Sheet, objective: Objective, loop: Loop, g: Quantity) -> None:
    """By hand. A run to a tolerance has its own result."""
    if not sheet.narrating or loop.tolerance is not None:
        return
    sheet.heading("common.conclusion")
    x, first = loop.x, loop.rows[0][loop.rows.value]
    sheet.say("descent.ends", x=x, point=x.value, f=loop.f.value, first=first)
    if float(loop.f) > float(first):
        sheet.say("descent.risen")
    if loop.reason is not None:
        sheet.say("common.text", text=loop.reason)
    elif g is not None:
        sheet.say(f"descent.nature.{_nature(objective, x) if is_zero(g) else 'unfinished'}")


def _nature(objective: Objective, x: Quantity) -> str:
    """What the Hessian proves of a stationary point."""
    from tutor.algebra.matrices.spectra import definiteness

    try:
        word = definiteness(evaluate(objective.hessian, objective.variables, tuple(entries(x.value))))
    except (Undefined, OverflowError, Undecided):
        return "open"
    if objective.quadratic is not None and word.startswith("positive"):
        return "global"
    return {"positive-definite": "minimum", "negative-definite": "maximum", "indefinite": "saddle"}.get(word, "open")
