"""The fast Fourier transform of Cooley and Tukey, radix 2, one butterfly at a time."""

from typing import Any

from tutor.methods.fourier import convention
from tutor.methods.fourier.roots import has_radicals, root, worked_out
from tutor.notation.values import vector
from tutor.worksheet import Breakdown, Declared, Draw, Inputs, Math, Message, Sheet, Term, form, method, named, term


def variant(draw: Draw, size: int) -> dict[str, Any]:
    return {"x": draw.vector(4 if size < 4 else 8, 3 * size), "inverse": draw.integer(0, 3) == 0}


@method(
    "fft",
    catalogue="fourier",
    inputs=convention.TRANSFORM_INPUTS,
    steps=(
        Declared("bit_reversal", "\\text{order}", asked=True, whole=True, aliases=("permutation", "ordine")),
        Declared("butterfly_*", "B_{k}", aliases=("farfalla_*",)),
        Declared("even", "E", asked=True, aliases=("pari",)),
        Declared("odd", "O", asked=True, aliases=("dispari",)),
        Declared("transform", "z", asked=True, aliases=("fft", "ifft", "dft", "idft", "DFT(x)", "trasformata")),
        Declared("multiplications", asked=True, whole=True, aliases=("moltiplicazioni",)),
        Declared("additions", asked=True, whole=True, aliases=("addizioni",)),
    ),
    example={"x": "(2, 0, -1, 3)"},
    variant=variant,
    prepare=convention.require_entries,
)
def fft(sheet: Sheet, inputs: Inputs) -> None:
    x, n = named("x", inputs.x), len(inputs.x)
    convention.state(sheet, "fourier.fft.problem", x)
    sheet.idea("fourier.fft.idea", **_formulas(inputs))
    stages = n.bit_length() - 1
    if n != 2**stages:
        raise Breakdown("not-applicable", "fourier.fft.length", n=n, padded=2 ** (stages + 1))
    order = _bit_reversal(sheet, stages)
    parts = [Term(vector([x.value[j]]), "constant", (), True) for j in order]
    for stage in range(1, stages + 1):
        m = 2**stage
        sheet.heading("fourier.fft.stage", stage=stage, m=m)
        if not has_radicals(m):
            sheet.announce_floats("fourier.no-radicals", n=m)
        if m > 2:
            sheet.show(f"ω_{{{m}}}", f"e^{{2πi/{m}}}", term(root(m, 1)))
        if m == n:
            parts = _halves(sheet, x, *parts)
        merged = []
        for at, (E, O) in enumerate(zip(parts[::2], parts[1::2], strict=True)):
            indices = sorted(order[at * m : (at + 1) * m])
            if 2 < m < n:
                sheet.say("fourier.fft.block", entries=[Math(f"x_{{{j}}}") for j in indices], E=E.value, O=O.value)
            merged.append(_merge(sheet, E, O, indices, first=((stage - 1) * n + at * m) // 2 + 1))
        parts = merged
    sheet.say("fourier.fft.gathered" if stages else "fourier.fft.single")
    z = sheet.step("transform", parts[0], slips=convention.transform_slips(x, inputs) | _merge_slips(parts[0]))
    convention.check(sheet, x, z)
    _count(sheet, n, stages)


def _formulas(inputs: Inputs) -> dict[str, Math]:
    template = "(E_k {} t)/2" if convention.is_scaled(inputs) else "E_k {} t"
    return {
        "t": Math("ω_m^k \\, O_k" if inputs.inverse else "ω_m^{-k} \\, O_k"),
        "upper": Math(template.format("+")),
        "lower": Math(template.format("-")),
    }


def _bit_reversal(sheet: Sheet, bits: int) -> list[int]:
    """Writes the order in which the entries meet. The butterflies go on from the true one."""
    digits = [format(j, f"0{bits}b") for j in range(2**bits)]
    order = [int(word[::-1], 2) for word in digits]
    sheet.heading("fourier.fft.reordering")
    sheet.say("fourier.fft.reversal")
    if 1 < bits <= 3:
        header = ["j", Message("fourier.fft.bits"), Message("fourier.fft.reversed"), Message("fourier.fft.index")]
        sheet.table(header, ([j, word, word[::-1], order[j]] for j, word in enumerate(digits)))
    slips = {
        "indices-from-one": lambda: [j + 1 for j in order],
        "split-once": lambda: sorted(order, key=lambda j: (j % 2, j)),
    }
    sheet.step("bit_reversal", order, slips=slips)
    return order


def _halves(sheet: Sheet, x: Term, E: Term, O: Term) -> list[Term]:
    half, inputs = len(x) // 2, sheet.inputs
    written = []
    for at, (name, value) in enumerate((("even", E), ("odd", O))):
        own, contiguous = (
            named("x", x.value[rows, :]) for rows in (slice(at, None, 2), slice(at * half, (at + 1) * half))
        )
        slips: dict[str, Any] = {
            "not-transformed": lambda own=own: own,
            "scale-of-whole": lambda value=value: value / 2,
            "halves-not-parity": lambda contiguous=contiguous: convention.transform_of(contiguous, inputs),
        }
        slips |= convention.transform_slips(own, inputs)
        written.append(sheet.step(name, value, lead=Message(f"fourier.fft.{name}"), slips=slips))
    return written


def _merge(sheet: Sheet, E: Term, O: Term, indices: list[int], first: int) -> Term:
    """The transform of length m from its two of length m/2. The butterflies are numbered from `first`."""
    m, pairs = len(indices), []
    for k in range(m // 2):
        names = [f"x_{{{j}}}" for j in indices] if m == 2 else [f"E_{{{k}}}", f"O_{{{k}}}"]
        e, t = (Term(part.value[k], "name", (name,), part.exact) for part, name in zip((E, O), names, strict=True))
        if k:
            power = convention.direction(sheet.inputs) * k
            t = sheet.let("t", worked_out(sheet, named(f"ω_{{{m}}}^{{{power}}}", root(m, power)) * t, t.value))
        pair = form("({upper}, {lower})", vector([(e + t).value, (e - t).value]), upper=e + t, lower=e - t)
        if convention.is_scaled(sheet.inputs):
            pair = form("\\frac{1}{2}" + pair.parts[0], pair.value / 2, **pair.parts[1])
        pairs.append(sheet.step(f"butterfly_{first + k}", worked_out(sheet, pair, vector([e.value, t.value]))))
    value = vector(pair.value[side] for side in (0, 1) for pair in pairs)
    return Term(value, "constant", (), all(pair.exact for pair in pairs))


def _merge_slips(z: Term) -> dict[str, Any]:
    half = len(z) // 2
    return {"outputs-interleaved": lambda: [z.value[k + side * half] for k in range(half) for side in (0, 1)] or None}


def _count(sheet: Sheet, n: int, stages: int) -> None:
    sheet.heading("fourier.cost")
    sheet.say("fourier.fft.count")
    sheet.step(
        "multiplications",
        n // 2 * stages,
        via=[Math("\\frac{n}{2} \\log_2 n"), Math(f"{n // 2} · {stages}")],
        slips={"direct-count": lambda: n * n, "counts-exchanged": lambda: n * stages},
    )
    sheet.step(
        "additions",
        n * stages,
        via=[Math("n \\log_2 n"), Math(f"{n} · {stages}")],
        slips={"direct-count": lambda: n * (n - 1), "counts-exchanged": lambda: n // 2 * stages},
    )
    sheet.say("fourier.fft.direct", products=n * n, sums=n * (n - 1))
