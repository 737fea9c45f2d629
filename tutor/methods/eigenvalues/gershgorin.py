"""Gershgorin's discs, and what his three theorems say of the eigenvalues."""

from collections import Counter
from itertools import combinations

import sympy as sp
from sympy.utilities.iterables import connected_components

from tutor.algebra.equality import sign
from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.definiteness import is_hermitian
from tutor.algebra.matrices.structure import is_reducible, modulus, off_diagonal_sums
from tutor.algebra.noise import NOISE, as_complex, is_noise, size
from tutor.algebra.readable import tidy, to_float
from tutor.methods.eigenvalues.spectrum import legibly
from tutor.methods.shared.factorising import SquareInputs
from tutor.notation.values import entries, symbol
from tutor.worksheet import Draw, Free, Math, Message, Proposal, Sheet, Single, method, narration
from tutor.worksheet.figures import Discs, Series
from tutor.worksheet.operations import total
from tutor.worksheet.rewriting import constant, folded, is_complex, named
from tutor.worksheet.steps import About
from tutor.worksheet.terms import Entries, Scalar, Vector

Disc = tuple[sp.Expr, sp.Expr]
_LARGEST_SUMMED = 6


def variant(draw: Draw, size: int) -> Proposal:
    c = draw.shuffled([c for c in range(-4 * size, 5 * size) if c])
    A = Entries(size, size, lambda i, j: c[i] if i == j else draw.nonzero(3) if size == 2 else draw.integer(-2, 2))
    rows, columns = off_diagonal_sums(A), off_diagonal_sums(A.T)
    return {"A": A} if rows != columns and 0 not in rows + columns else {}


@method({"A": "[[8, 1, 0], [1, 3, -1], [0, 2, -4]]"}, variant)
class Gershgorin(Sheet):
    given: SquareInputs
    centers = Single(Vector, "c", asked=True, aliases=("centres", "centri"))
    radii = Single(Vector, "r", asked=True, aliases=("raggi", "row_radii"))
    column_radii = Single(Vector, "s", asked=True, aliases=("raggi_colonne",))
    components = Single(Scalar, asked=True, whole=True, aliases=("componenti",))
    counts = Single(Vector, asked=True, whole=True)
    column_components = Single(Scalar, "\\text{column components}", whole=True)
    column_counts = Single(Vector, "\\text{column counts}", whole=True)
    zero_excluded = Single(bool, "\\text{zero excluded}", asked=True)
    rho_bound = Single(Scalar, "ρ_{\\max}")

    def work(s) -> None:
        s.A = A = s.given.A.value
        s.heading("gershgorin.first")
        s.centers = Vector(list(A.diagonal()))
        s.radii = Vector(off_diagonal_sums(A))
        s.column_radii = Vector(off_diagonal_sums(A.T))
        s.K = K = list(zip(s.centers.value, s.radii.value, strict=True))
        s.H = H = list(zip(s.centers.value, s.column_radii.value, strict=True))
        s.rho_bound = Scalar(min(reach(K), reach(H), key=float))
        s.heading("gershgorin.second")
        s.say("gershgorin.second-theorem")
        s.components, s.counts = s.count(K, "K")
        s.say("gershgorin.same-by-columns" if H == K else "gershgorin.by-columns")
        s.column_components, s.column_counts = s.count(H, "" if H == K else "H")
        s.heading("gershgorin.zero")
        s.zero_excluded = s.excludes_zero()

    def count(s, discs: list[Disc], letter: str) -> tuple[Scalar, Vector]:
        """The number of connected parts, and for each disc the size of its part."""
        s.parts = parts = connected(discs)
        for part in parts if letter else ():
            union = Math(" ∪ ".join(f"{letter}_{{{i + 1}}}" for i in part))
            kind = "connected" if len(parts) == 1 else "part" if part[1:] else "isolated"
            s.say(f"gershgorin.{kind}", union=union, count=len(part))
        return Scalar(len(parts)), Vector([len(part) for i in range(len(discs)) for part in parts if i in part])

    def excludes_zero(s) -> bool:
        """By the first theorem or else the third, on the rows or else the columns."""
        both = {"rows": s.K, "columns": s.H}
        sides = {kind: [side(sp.S.Zero, *disc) for disc in discs] for kind, discs in both.items()}
        s.outside = [kind for kind in both if min(sides[kind]) > 0]
        on_boundary = [kind for kind in both if min(sides[kind]) == 0]
        not_on_all = [kind for kind in on_boundary if max(sides[kind]) > 0]
        if s.outside:
            s.say("gershgorin.outside", discs=Message(f"gershgorin.{s.outside[0]}"))
            return True
        if not_on_all and not is_reducible(s.A):
            kind = not_on_all[0]
            s.say("gershgorin.third-theorem", discs=Message(f"gershgorin.{kind}"), i=sides[kind].index(1) + 1)
            return True
        s.say("gershgorin.reducible" if not_on_all else "gershgorin.on-all" if on_boundary else "gershgorin.inside")
        return False

    def state(s) -> None:
        s.say("gershgorin.problem")
        s.show(s.given.A)

    @narration
    def conclude(s) -> None:
        values = spectra.repeated_eigenvalues(s.A)
        s.heading("common.check")
        s.say("gershgorin.check")
        header = ["λ", Message("gershgorin.rows"), Message("gershgorin.columns")]
        s.table(header, ([legibly(z), holding(z, s.K), holding(z, s.H)] for z in values))
        stars = Series(Message("gershgorin.eigenvalues"), [(z.real, z.imag) for z in map(as_complex, values)], "star")
        s.picture(lambda: Discs(Message("gershgorin.figure"), [(as_complex(c), float(r)) for c, r in s.K], [stars]))


def reach(discs: list[Disc]) -> sp.Expr:
    return max((modulus(c) + r for c, r in discs), key=float)


def side(z: sp.Expr, c: sp.Expr, r: sp.Expr) -> int:
    """-1, 0 or 1, as z is inside, on or outside a circle. A float that only its noise keeps off the circle is on it."""
    gap = tidy(modulus(z - c) - r)
    return 0 if gap.is_Float and is_noise(float(gap), size(z) + size(r), NOISE / 10) else sign(gap)


def connected(discs: list[Disc]) -> list[list[int]]:
    """The connected parts of the union, each as its discs. Discs that touch are connected."""
    pairs = combinations(enumerate(discs), 2)
    meeting = [(i, j) for (i, (c, r)), (j, (d, t)) in pairs if side(c, d, r + t) <= 0]
    return sorted(map(sorted, connected_components((range(len(discs)), meeting))))


def holding(z: sp.Expr, discs: list[Disc]) -> list[int]:
    return [i for i, disc in enumerate(discs, 1) if side(to_float(z), *disc) <= 0]


def show_discs(s: Gershgorin) -> None:
    def inequality(c: sp.Expr, r: sp.Expr) -> Math:
        z = Scalar(symbol("z"))
        return Math("|{gap}| ≤ {r}", gap=z if c == 0 else z + -c if c.could_extract_minus_sign() else z - c, r=r)

    header = ["i", Message("gershgorin.row-disc"), Message("gershgorin.column-disc")]
    s.table(header, ([i + 1, inequality(*s.K[i]), inequality(*s.H[i])] for i in range(len(s.K))))
    s.say("gershgorin.first-theorem")
    if is_hermitian(s.A):
        ends = sorted((end for c, r in s.K for end in (c - r, c + r)), key=float)
        s.say("gershgorin.real", low=tidy(ends[0]), high=tidy(ends[-1]))
    s.lead("gershgorin.reach")


def mark_radii(step: About[Gershgorin, Vector], letter: str, by_rows: bool) -> None:
    def rows(s: Gershgorin) -> list[list[sp.Expr]]:
        """The entries off the diagonal."""
        return [row[:i] + row[i + 1 :] for i, row in enumerate((s.A if by_rows else s.A.T).tolist())]

    def show_sums(s: Gershgorin) -> None:
        s.say("gershgorin.radii" if by_rows else "gershgorin.column_radii")
        for i, row in enumerate(rows(s) if 1 < s.A.rows <= _LARGEST_SUMMED else (), 1):
            r = total(abs(Scalar(z)) for z in row)
            s.show(named(f"{letter}_{i}", r), folded(r), constant(r))

    step.before(show_sums)
    step.follows(lambda s, radii: not is_complex(radii) and all(r >= 0 for r in radii))
    step.slip("diagonal-included", lambda s: s.own(step) + Vector([modulus(c) for c in s.A.diagonal()]))
    step.slip("rows-for-columns", lambda s: Vector(off_diagonal_sums(s.A.T if by_rows else s.A)))
    step.slip("moduli-dropped", lambda s: Vector([sum(row) for row in rows(s)]))
    step.slip("modulus-of-sum", lambda s: Vector([modulus(sp.Add(*row)) for row in rows(s)]))


def one_for_each_part(s: Gershgorin) -> Free | None:
    """As good an answer as one count for each disc, and in any order."""
    sizes = [len(part) for part in s.parts]
    free = Free(conditions=lambda c: [Counter(entries(c.value)) == Counter(sizes)], shapes=((len(sizes), 1),))
    return free if max(sizes) > 1 else None


G = Gershgorin
G.centers.before(lambda s: s.lead("gershgorin.centres"))
G.rho_bound.before(show_discs)
mark_radii(G.radii, "r", by_rows=True)
mark_radii(G.column_radii, "s", by_rows=False)
for counts in (G.counts, G.column_counts):
    counts.before(lambda s: s.lead("gershgorin.for-each-disc"))
    counts.free(one_for_each_part)
G.zero_excluded.slip("third-theorem-missed", lambda s: False if s.zero_excluded and not s.outside else None)
G.zero_excluded.slip("columns-missed", lambda s: False if s.outside == ["columns"] else None)
