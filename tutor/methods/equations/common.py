"""What all the methods for equations share."""

from tutor.worksheet import LOOP_STEPS, Declared, Message, Sheet

ITERATE = Declared("x_*", asked=True)
FINAL_STEPS = tuple(step for step in LOOP_STEPS if step.pattern != "f_final")


def state_extent(sheet: Sheet, most: int | None = None) -> None:
    """The last sentence of the problem. `most` is the method's own bound, where the exercise sets no number."""
    inputs = sheet.inputs
    if inputs.tolerance is not None:
        sheet.say("equations.until", tolerance=float(inputs.tolerance))
    elif most and not inputs.has("iterations"):
        sheet.say("equations.to-the-end")
    else:
        sheet.say("equations.by-hand-once" if inputs.iterations == 1 else "equations.by-hand", count=inputs.iterations)


def order(key: str, **parts: object) -> Message:
    """The order of convergence in theory."""
    return Message(f"equations.order.{key}", **parts)
