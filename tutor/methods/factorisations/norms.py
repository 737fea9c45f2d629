"""Norms of a vector or a matrix, condition numbers, and the effect of an error in the right-hand side."""

from tutor.algebra.matrices.elimination import pseudoinverse, rank
from tutor.algebra.matrices.spectra import spectral_radius
from tutor.algebra.matrices.structure import modulus
from tutor.algebra.readable import tidy
from tutor.errors import ExerciseError
from tutor.methods.shared.gram import Gram
from tutor.methods.shared.matrix_norms import length, norm_inf
from tutor.methods.shared.matrix_variants import with_plain_singular_values
from tutor.methods.shared.verifying import verify
from tutor.worksheet import MAX_ROWS, Breakdown, Input, Inputs, Sheet, Single, method
from tutor.worksheet.operations import adjoint, identity, is_zero, maximum, sqrt, total
from tutor.worksheet.rewriting import is_complex, named, rewritten
from tutor.worksheet.terms import Matrix, Scalar, Vector
from tutor.worksheet.working import label


class Given(Inputs):
    A = Input.matrix("m", "n", most=MAX_ROWS, complex=True).optional()
    x = Input.vector(most=MAX_ROWS, complex=True).optional()
    b = Input.vector("m", complex=True).optional()
    db = Input.vector("m", symbol="δb", complex=True).optional()

    def check_keys(self) -> None:
        self.one_of("A", "x")
        self.only_with("b", "db")
        self.only_with("A", "b")
        if self.A is not None and self.b is not None and not self.A.value.is_square:
            raise ExerciseError("exercise.not-square", key="A", rows=len(self.A), columns=self.A.shape[1])

    def check(self) -> None:
        if self.b is not None and self.db is not None and is_zero(self.b):
            raise ExerciseError("norms.zero-b")


def norm_step(name: str, p: str) -> Single[Scalar]:
    aliases = [f"{bars}{letter}{bars}_{p}" for bars in ("‖", "||") for letter in "Ax"]
    return Single(Scalar, f"‖A‖_{p}", asked=True, vital=True, aliases=(*aliases, f"norm_{p}", f"norma_{name}"))


def cond_step(name: str, p: str) -> Single[Scalar]:
    aliases = tuple(f"{letter}_{name}{of}" for letter in ("K", "kappa", "mu") for of in ("", "(A)"))
    return Single(Scalar, f"\\mathrm{{cond}}_{p}(A)", asked=True, vital=True, aliases=aliases)


class Measures(Sheet):
    norm_1 = norm_step("1", "1")
    norm_2 = norm_step("2", "2")
    norm_inf = norm_step("inf", "∞")
    norm_fro = norm_step("fro", "F")
    cond_1 = cond_step("1", "1")
    cond_2 = cond_step("2", "2")
    cond_inf = cond_step("inf", "∞")


@method({"A": "[[2, 2], [-1, 1]]", "b": "(4, 0)", "db": "(0, 1/10)"}, with_plain_singular_values)
class Norms(Measures, Gram):
    given: Given
    inverse = Single(Matrix, "A^{-1}", vital=True, aliases=("inv(A)", "inversa"))
    x = Single(Vector, vital=True)
    dx = Single(Vector, "δx")
    error_bound = Single(Scalar, "\\text{error bound}", asked=True, aliases=("bound",))
    error = Single(Scalar, asked=True, aliases=("errore",))

    def work(s) -> None:
        s.heading("norms.heading")
        if s.given.x is not None:
            s.measure_vector(s.given.x)
        elif s.given.A is not None:
            s.measure(s.given.A)

    def measure_vector(s, x: Vector) -> None:
        s.write(Norms.norm_1, total(map(abs, x)), "‖x‖_1")
        s.write(Norms.norm_2, length(x), "‖x‖_2")
        s.write(Norms.norm_inf, maximum(*map(abs, x)), "‖x‖_∞")

    def measure(s, A: Matrix) -> None:
        s.A = A
        s.lead("norms.lead.1")
        s.norm_1 = norm_1(A)
        s.lead("norms.lead.inf")
        s.norm_inf = norm_inf(A)
        s.lead("norms.lead.fro")
        s.norm_fro = sqrt(total(Scalar(tidy(modulus(z) ** 2)) for z in A.value))
        s.say("norms.lead.2")
        squares = s.spectrum(A)
        s.norm_2 = sqrt(named("λ_{\\max}", squares[0]))
        if not A.value.is_square:
            return
        s.heading("norms.conditioning")
        if rank(A.value) == len(A):
            s.condition(A, named("λ_{\\min}", squares[-1]))
        elif s.given.b is None:
            s.say("norms.singular")
        else:
            raise Breakdown("singular", "norms.singular-system")

    def condition(s, A: Matrix, least: Scalar) -> None:
        s.lead("norms.lead.inverse")
        s.inverse = Matrix(pseudoinverse(A.value))
        verify(s, A, s.inverse, identity(A))
        s.cond_1 = s.norm_1 * s.let("‖A^{-1}‖_1", norm_1(s.inverse))
        s.cond_inf = s.norm_inf * s.let("‖A^{-1}‖_∞", norm_inf(s.inverse))
        other = s.let("‖A^{-1}‖_2", rewritten(1 / sqrt(least), sqrt(1 / least)))
        s.cond_2 = rewritten(s.norm_2 * other, sqrt(s.norm_2**2 / least))
        if s.given.b is not None:
            s.perturb(s.given.b, s.given.db)

    def perturb(s, b: Vector, db: Vector | None) -> None:
        s.heading("norms.perturbation")
        s.b, s.x = b, s.inverse @ b
        if db is not None:
            s.error_bound = s.cond_inf * (largest(db) / largest(b))
            s.dx = s.inverse @ db
            s.error = largest(s.dx) / largest(s.x)
            s.remark("norms.within", s.error < s.error_bound)

    def state(s) -> None:
        A, x, b, db = s.given.A, s.given.x, s.given.b, s.given.db
        if x is not None:
            s.say("norms.problem.vector", x=x.value)
        if A is not None:
            s.say("norms.problem.square", A.value.is_square)
            s.show(A)
        if b is not None and db is not None:
            s.say("norms.problem.perturbed", b=b.value, db=db.value)
        elif b is not None:
            s.say("factorising.and-solve", b=b.value)

    def idea(s) -> None:
        s.say("norms.idea" if s.given.x is None else "norms.idea-vector")


def norm_1(A: Matrix) -> Scalar:
    return norm_inf(adjoint(A))


def largest(v: Vector) -> Scalar:
    return named(f"‖{label(v)}‖_∞", max(map(abs, v)))


def signed_columns(s: Norms) -> Scalar:
    x = s.given.x
    return max(abs(total(s.A[:, j])) for j in range(s.A.shape[1])) if x is None else total(x)


def signed_rows(s: Norms) -> Scalar | None:
    x = s.given.x
    if x is None:
        return max(abs(total(s.A[i, :])) for i in range(len(s.A)))
    return None if is_complex(x) else max(x)


def radius(s: Norms) -> Scalar | None:
    return Scalar(spectral_radius(s.A.value)) if s.has(Norms.gram) and s.A.value.is_square else None


Norms.norm_1.slip("rows-for-columns", lambda s: norm_inf(s.A) if s.given.x is None else None)
Norms.norm_1.slip("moduli-dropped", signed_columns)
Norms.norm_inf.slip("rows-for-columns", lambda s: norm_1(s.A) if s.given.x is None else None)
Norms.norm_inf.slip("moduli-dropped", signed_rows)
Norms.norm_fro.slip("root-not-taken", lambda s: s.norm_fro**2)
Norms.norm_2.slip("root-not-taken", lambda s: s.norm_2**2)
Norms.norm_2.slip("frobenius-for-two", lambda s: s.own(Norms.norm_fro) if s.given.x is None else None)
Norms.norm_2.slip("spectral-radius", radius)
Norms.cond_1.slip("rows-for-columns", lambda s: s.norm_1 * norm_inf(s.inverse))
Norms.cond_1.slip("norms-divided", lambda s: s.norm_1 / norm_1(s.inverse))
Norms.cond_inf.slip("rows-for-columns", lambda s: s.norm_inf * norm_1(s.inverse))
Norms.cond_inf.slip("norms-divided", lambda s: s.norm_inf / norm_inf(s.inverse))
Norms.cond_2.slip("root-not-taken", lambda s: s.cond_2**2)
Norms.error_bound.slip("not-relative", lambda s: s.error_bound * largest(s.b))
Norms.error.slip("not-relative", lambda s: largest(s.dx))
