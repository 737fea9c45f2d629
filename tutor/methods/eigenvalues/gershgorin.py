"""Gershgorin's discs, and what his three theorems say of the eigenvalues."""

from collections import Counter
from typing import Any

import sympy as sp

from tutor.algebra.equality import sign
from tutor.algebra.matrices import spectra
from tutor.algebra.matrices.definiteness import is_hermitian
from tutor.algebra.matrices.structure import is_reducible, modulus, off_diagonal_sums
from tutor.algebra.noise import as_complex
from tutor.algebra.readable import tidy
from tutor.methods.eigenvalues.spectrum import legibly
from tutor.methods.factorisations.inputs import MATRIX, require_square
from tutor.notation.values import Matrix, entries, vector
from tutor.worksheet import Declared, Draw, Free, Inputs, Math, Message, Sheet, Term, method, term
from tutor.worksheet.figures import Discs, Series

Disc = tuple[sp.Expr, sp.Expr]
_LARGEST_SUMMED = 6


def variant(draw: Draw, size: int) -> dict[str, Any]:
    centres = draw.shuffled([c for c in range(-4 * size, 5 * size) if c])
    A = Matrix(size, size, lambda i, j: centres[i] if i == j else draw.nonzero(3) if size == 2 else draw.integer(-2, 2))
    rows, columns = off_diagonal_sums(A), off_diagonal_sums(A.T)
    return {"A": A} if rows != columns and 0 not in rows + columns else {}


@method(
    "gershgorin",
    catalogue="gershgorin",
    inputs=(MATRIX,),
    steps=(
        Declared("centers", "c", asked=True, aliases=("centres", "centri")),
        Declared("radii", "r", asked=True, aliases=("raggi", "row_radii")),
        Declared("column_radii", "s", asked=True, aliases=("raggi_colonne",)),
        Declared("components", asked=True, whole=True, aliases=("componenti",)),
        Declared("counts", asked=True, whole=True),
        Declared("column_components", "\\text{column components}", whole=True),
        Declared("column_counts", "\\text{column counts}", whole=True),
        Declared("zero_excluded", "\\text{zero excluded}", asked=True),
        Declared("rho_bound", "ρ_{\\max}"),
    ),
    example={"A": "[[8, 1, 0], [1, 3, -1], [0, 2, -4]]"},
    variant=variant,
    prepare=require_square,
)
def gershgorin(sheet: Sheet, inputs: Inputs) -> None:
    A = inputs.A
    sheet.say("gershgorin.gershgorin.problem")
    sheet.show("A", A)
    sheet.idea("gershgorin.gershgorin.idea")
    sheet.heading("gershgorin.first")
    centres = sheet.step("centers", vector(A.diagonal()), lead=Message("gershgorin.centres"))
    rows = list(zip(centres.value, _radii(sheet, "radii", A, "r").value, strict=True))
    columns = list(zip(centres.value, _radii(sheet, "column_radii", A.T, "s").value, strict=True))
    _describe(sheet, A, rows, columns)
    sheet.heading("gershgorin.second")
    sheet.say("gershgorin.second-theorem")
    _count(sheet, "", rows, "K")
    sheet.say("gershgorin.by-columns" if columns != rows else "gershgorin.same-by-columns")
    _count(sheet, "column_", columns, "H" if columns != rows else "")
    sheet.heading("gershgorin.zero")
    _exclude_zero(sheet, A, rows, columns)
    if sheet.narrating:
        _check(sheet, A, rows, columns)


def _radii(sheet: Sheet, name: str, A: Matrix, letter: str) -> Term:
    sums = off_diagonal_sums(A)
    sheet.say(f"gershgorin.{name}")
    for i in range(A.rows if sheet.narrating and 1 < A.rows <= _LARGEST_SUMMED else 0):
        parts = {f"a{j}": A[i, j] for j in range(A.rows) if j != i}
        sheet.show(
            f"{letter}_{i + 1}", Math(" + ".join(f"|{{{part}}}|" for part in parts), **parts), term(tidy(sums[i]))
        )
    return sheet.step(
        name,
        vector(sums),
        follows=lambda radii: all(not r.has(sp.I) and sign(r) >= 0 for r in radii.value),
        slips={
            "diagonal-included": lambda: [r + modulus(A[i, i]) for i, r in enumerate(sums)],
            "rows-for-columns": lambda: off_diagonal_sums(A.T),
            "moduli-dropped": lambda: [sum(A[i, :]) - A[i, i] for i in range(A.rows)],
            "modulus-of-sum": lambda: [modulus(sum(A[i, :]) - A[i, i]) for i in range(A.rows)],
        },
    )


def _against(distance: sp.Expr, radius: sp.Expr) -> int:
    """The sign of the difference. Floats that differ only by their noise are equal."""
    gap = tidy(distance - radius)
    return 0 if gap.is_Float and abs(gap) <= 1e-12 * max(abs(as_complex(radius)), 1e-3) else sign(gap)


def _describe(sheet: Sheet, A: Matrix, rows: list[Disc], columns: list[Disc]) -> None:
    if sheet.narrating:
        header = ["i", Message("gershgorin.row-disc"), Message("gershgorin.column-disc")]
        pairs = enumerate(zip(rows, columns, strict=True), 1)
        sheet.table(header, ([i, _inequality(*row), _inequality(*column)] for i, (row, column) in pairs))
        sheet.say("gershgorin.first-theorem")
        if is_hermitian(A):
            low, high = (end((c + side * r for c, r in rows), key=float) for end, side in ((min, -1), (max, 1)))
            sheet.say("gershgorin.real", low=tidy(low), high=tidy(high))
    reaches = (max((modulus(c) + r for c, r in discs), key=float) for discs in (rows, columns))
    sheet.step("rho_bound", min(reaches, key=float), lead=Message("gershgorin.reach"))


def _inequality(centre: sp.Expr, radius: sp.Expr) -> Math:
    if centre == 0:
        return Math("|z| ≤ {r}", r=radius)
    z = Term(sp.S.Zero, "name", ("z",), True)
    return Math("|{gap}| ≤ {r}", gap=z + -centre if centre.could_extract_minus_sign() else z - centre, r=radius)


def components(discs: list[Disc]) -> list[list[int]]:
    """The connected parts of the union, each as its discs. Discs that touch are connected."""
    found: list[list[int]] = []
    for i, (c, r) in enumerate(discs):
        met = [part for part in found if any(_against(modulus(c - discs[j][0]), r + discs[j][1]) <= 0 for j in part)]
        found = [part for part in found if part not in met] + [sorted(sum(met, [i]))]
    return sorted(found)


def _count(sheet: Sheet, prefix: str, discs: list[Disc], letter: str) -> None:
    parts = components(discs)
    for part in parts if letter else ():
        union = Math(" ∪ ".join(f"{letter}_{{{i + 1}}}" for i in part))
        key = "gershgorin.connected" if len(parts) == 1 else "gershgorin.part" if part[1:] else "gershgorin.isolated"
        sheet.say(key, union=union, count=len(part))
    sheet.step(f"{prefix}components", len(parts))
    counts = [next(len(part) for part in parts if i in part) for i in range(len(discs))]
    sizes = [len(part) for part in parts]  # as good an answer: one count for each part, in any order
    free = Free(
        conditions=lambda c: [Counter(entries(c.value)) == Counter(sizes)],
        shapes=((len(sizes), 1),),
    )
    lead = Message("gershgorin.for-each-disc")
    sheet.step(f"{prefix}counts", counts, lead=lead, free=free if sizes != counts else None)


def _exclude_zero(sheet: Sheet, A: Matrix, rows: list[Disc], columns: list[Disc]) -> None:
    """By the first theorem or else the third, on the rows or else the columns."""
    sides = {
        kind: [_against(modulus(c), r) for c, r in discs] for kind, discs in (("rows", rows), ("columns", columns))
    }
    outside = [kind for kind, places in sides.items() if min(places) > 0]
    on_boundary = [kind for kind, places in sides.items() if min(places) == 0]
    not_on_all = [kind for kind in on_boundary if max(sides[kind]) > 0]
    by_third = not outside and bool(not_on_all) and not is_reducible(A)
    if outside:
        sheet.say("gershgorin.outside", discs=Message(f"gershgorin.{outside[0]}"))
    elif by_third:
        kind = not_on_all[0]
        sheet.say("gershgorin.third-theorem", discs=Message(f"gershgorin.{kind}"), i=sides[kind].index(1) + 1)
    else:
        sheet.say("gershgorin.reducible" if not_on_all else "gershgorin.on-all" if on_boundary else "gershgorin.inside")
    slips = {"third-theorem-missed": lambda: False} if by_third else {}
    if outside == ["columns"]:
        slips = {"columns-missed": lambda: False}
    sheet.step("zero_excluded", bool(outside) or by_third, slips=slips)


def _check(sheet: Sheet, A: Matrix, rows: list[Disc], columns: list[Disc]) -> None:
    def holding(z: sp.Expr, discs: list[Disc]) -> list[int]:
        gaps = ((abs(as_complex(z) - as_complex(c)), float(r)) for c, r in discs)
        return [i for i, (gap, r) in enumerate(gaps, 1) if gap <= r + 1e-13 * (r + abs(as_complex(z)))]

    values = spectra.repeated_eigenvalues(A)
    sheet.heading("common.check")
    sheet.say("gershgorin.check")
    header = ["λ", Message("gershgorin.in-rows"), Message("gershgorin.in-columns")]
    sheet.table(header, ([legibly(z), holding(z, rows), holding(z, columns)] for z in values))
    points = [(as_complex(z).real, as_complex(z).imag) for z in values]
    series = [Series(Message("gershgorin.eigenvalues"), points, "star")]
    sheet.picture(lambda: Discs(Message("gershgorin.figure"), [(as_complex(c), float(r)) for c, r in rows], series))
