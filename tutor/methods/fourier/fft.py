"""The fast Fourier transform of Cooley and Tukey, radix 2, one butterfly at a time."""

from tutor.methods.fourier.roots_of_unity import announce, omega, root, worked_out
from tutor.methods.fourier.transform import Transforming, declare_slips
from tutor.worksheet import Breakdown, Draw, Family, Math, Message, Proposal, Single, method
from tutor.worksheet.operations import listed, operation, stacked
from tutor.worksheet.rewriting import chain, named
from tutor.worksheet.steps import About
from tutor.worksheet.terms import Scalar, Vector


def variant(draw: Draw, size: int) -> Proposal:
    return {"x": draw.vector(4 if size < 4 else 8, 3 * size), "inverse": draw.integer(0, 3) == 0}


@method({"x": "(2, 0, -1, 3)"}, variant)
class FFT(Transforming):
    bit_reversal = Single(Vector, "\\text{order}", asked=True, whole=True, aliases=("permutation", "ordine"))
    butterfly = Family(Vector, "B_{k}", aliases=("farfalla_*",))
    even = Single(Vector, "E", asked=True, aliases=("pari",))
    odd = Single(Vector, "O", asked=True, aliases=("dispari",))
    z = Single(
        Vector, "z", name="transform", asked=True, aliases=("fft", "ifft", "dft", "idft", "DFT(x)", "trasformata")
    )
    multiplications = Single(Scalar, asked=True, whole=True, aliases=("moltiplicazioni",))
    additions = Single(Scalar, asked=True, whole=True, aliases=("addizioni",))

    def work(s) -> None:
        x = s.given.x
        s.n = n = len(x)
        stages = n.bit_length() - 1
        if n != 2**stages:
            raise Breakdown("not-applicable", "fft.length", n=n, padded=2 ** (stages + 1))
        order = s.reorder(stages)
        parts = [x[[j]] for j in order]
        for stage in range(1, stages + 1):
            m = 2**stage
            s.heading("fft.stage", stage=stage, m=m)
            announce(s, m)
            if m > 2:
                s.show(named(f"ω_{{{m}}}", omega(m)), omega(m))
            if m == n:
                s.even, s.odd = parts
                parts = [s.even, s.odd]
            blocks = [sorted(order[j : j + m]) for j in range(0, n, m)]
            parts = list(map(s.merge, parts[::2], parts[1::2], blocks))
        s.say("fft.gathered", stages > 0)
        s.z = parts[0]
        s.verify(s.z)
        s.count(n, stages)

    def reorder(s, bits: int) -> list[int]:
        """Writes the order in which the entries meet. The butterflies go on from the true one."""
        words = [format(j, f"0{bits}b") for j in range(2**bits)]
        order = [int(word[::-1], 2) for word in words]
        s.heading("fft.reordering")
        s.say("fft.reversal")
        if 1 < bits <= 3:
            header = ["j", Message("fft.bits"), Message("fft.reversed"), Message("fft.index")]
            s.table(header, ([j, word, word[::-1], order[j]] for j, word in enumerate(words)))
        s.bit_reversal = Vector(order)
        return order

    def merge(s, E: Vector, O: Vector, indices: list[int]) -> Vector:
        """The transform of the m entries of x with these indices, from its two of length m/2."""
        m, by, B, first = len(indices), s.given.by, s.butterfly, len(s.butterfly) + 1
        symbols = [f"x_{{{j}}}" for j in indices]
        s.say("fft.block", 2 < m < s.n, entries=list(map(Math, symbols)), E=E.value, O=O.value)
        for k in range(m // 2):
            e, t = map(named, symbols if m == 2 else (f"E_{{{k}}}", f"O_{{{k}}}"), (E[k], O[k]))
            if power := by.sign * k:
                twiddle = named(f"ω_{{{m}}}^{{{power}}}", Scalar(root(m, power)))
                t = s.let("t", worked_out(s, twiddle * t, t))
            outputs = halved(e + t, e - t) if by.is_scaled else listed([e + t, e - t])
            B[first + k] = worked_out(s, outputs, stacked([e, t]))
        return stacked(B[first + k][side] for side in (0, 1) for k in range(m // 2))

    def count(s, n: int, stages: int) -> None:
        s.heading("transform.cost")
        s.say("fft.count")
        products, sums = Scalar(n // 2) * stages, Scalar(n) * stages
        s.multiplications = chain(named("\\frac{n}{2} \\log_2 n", products), products)
        s.additions = chain(named("n \\log_2 n", sums), sums)
        s.say("fft.direct", products=n * n, sums=n * (n - 1))

    def idea(s) -> None:
        output = "(E_k {} t)/2" if s.given.by.is_scaled else "E_k {} t"
        t = Math("ω_m^k \\, O_k" if s.given.inverse else "ω_m^{-k} \\, O_k")
        s.say("fft.idea", t=t, upper=Math(output.format("+")), lower=Math(output.format("-")))


@operation("\\frac{1}{2}({upper}, {lower})")
def halved(upper: Scalar, lower: Scalar) -> Vector:
    return stacked([upper, lower]) / 2


def declare_half(step: About[FFT, Vector], at: int, lead: str) -> None:
    """The transform of the entries at, at + 2, ..."""
    step.before(lambda s: s.lead(lead))
    step.slip("not-transformed", lambda s: s.given.x[at::2])
    step.slip("scale-of-whole", lambda s: s.own(step) / 2)
    step.slip("halves-not-parity", lambda s: s.given.by(s.given.x[at * s.n // 2 : (at + 1) * s.n // 2]))
    declare_slips(step, slice(at, None, 2))


FFT.bit_reversal.slip("indices-from-one", lambda s: stacked(j + 1 for j in s.bit_reversal))
FFT.bit_reversal.slip("split-once", lambda s: Vector([*range(0, s.n, 2), *range(1, s.n, 2)]))
declare_half(FFT.even, 0, "fft.even")
declare_half(FFT.odd, 1, "fft.odd")
declare_slips(FFT.z)
FFT.z.slip("outputs-interleaved", lambda s: s.z[[j // 2 + j % 2 * s.n // 2 for j in range(s.n)]])
FFT.multiplications.slip("direct-count", lambda s: s.n * s.n)
FFT.multiplications.slip("counts-exchanged", lambda s: 2 * s.multiplications)
FFT.additions.slip("direct-count", lambda s: s.n * (s.n - 1))
FFT.additions.slip("counts-exchanged", lambda s: s.additions / 2)
