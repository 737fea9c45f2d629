"""Linear least squares: by the normal equations, by QR or by the singular value decomposition."""

import sympy as sp

from tutor.algebra.matrices.elimination import echelon, null_space, product, pseudoinverse
from tutor.algebra.matrices.entries import eye
from tutor.algebra.matrices.fields import tractable
from tutor.methods.least_squares.svd import Decomposing
from tutor.methods.shared.exact_results import accept_either
from tutor.methods.shared.factorising import RectangularInputs
from tutor.methods.shared.matrix_norms import length
from tutor.methods.shared.radicals import workable
from tutor.methods.shared.singular_vectors import left_null_vectors, orthogonalised
from tutor.methods.shared.triangular import backward
from tutor.methods.shared.triangularising import Triangularising
from tutor.methods.shared.verifying import verify_minimiser
from tutor.notation.values import symbol
from tutor.worksheet import Breakdown, Draw, Input, Math, Message, Proposal, Sheet, Single, method
from tutor.worksheet.figures import Curve, Graph, Series
from tutor.worksheet.operations import adjoint, dot, identity, is_zero, outer, sqrt, stacked, total, zeros
from tutor.worksheet.rewriting import constant, denoised, named
from tutor.worksheet.terms import Entries, Matrix, Scalar, Vector


class Given(RectangularInputs):
    b = Input.vector("m", complex=True)
    via = Input.choice("normal", "qr", "svd")
    tikhonov = Input.number(0, least=0, symbol="λ")

    def minimiser(self, lam: sp.Expr) -> Entries:
        A, b = self.A.value, self.b.value
        if lam == 0:
            return product(pseudoinverse(A), b)
        return product(pseudoinverse(product(A.H, A) + lam * eye(A.cols)), product(A.H, b))


def variant(draw: Draw, size: int) -> Proposal:
    """One equation more than unknowns, and b = A x + r with a small r orthogonal to the columns."""
    for _ in range(20):
        A = draw.matrix(size + 1, size, 2 if size < 4 else 1)
        others = left_null_vectors(A)
        if len(others) == 1 and all(0 < abs(entry) <= 4 for entry in others[0]) and not (A.T * A).is_diagonal():
            return {"A": A, "b": A * draw.vector(size, 3) + draw.nonzero(1) * others[0]}
    return {}


class NormalEquations(Sheet):
    normal_matrix = Single(Matrix, "N", asked=True, vital=True, aliases=("A^T A", "A'A", "A^H A"))
    normal_rhs = Single(Vector, "q", asked=True, vital=True, aliases=("A^T b", "A'b", "A^H b"))


@method({"A": "[[1, -1], [1, 0], [1, 1], [1, 2]]", "b": "(0, 1, 3, 4)"}, variant)
class LeastSquares(NormalEquations, Triangularising, Decomposing):
    given: Given
    x_star = Single(Vector, asked=True, vital=True, aliases=("x",))
    residual = Single(Vector, "r", aliases=("residuo",))
    residual_norm = Single(Scalar, "‖r‖", asked=True, aliases=("||r||", "‖r‖_2", "||r||_2"))

    def work(s) -> None:
        A, b, lam = s.given.A, s.given.b, s.given.tikhonov
        way = {"normal": s.by_normal_equations, "qr": s.by_qr, "svd": s.by_svd}[s.given.via]
        s.x_star = s.exactly(way(A, b, lam), lambda: s.given.minimiser(lam.value))
        s.heading("least_squares.residual")
        s.residual = denoised(A @ s.x_star - b, b)
        s.residual_norm = length(s.residual)
        s.heading("common.check")
        s.say("least_squares.orthogonal", is_zero(lam))
        verify_minimiser(s, A, s.x_star, s.residual, None if is_zero(lam) else -lam * s.x_star)
        s.picture(lambda: fitted(A.value, b.value, s.x_star.value))

    def by_normal_equations(s, A: Matrix, b: Vector, lam: Scalar) -> Vector:
        basic, I = s.basic_columns(A, lam), identity(A.shape[1])
        s.heading("least_squares.normal")
        s.normal_matrix = normal_matrix(A, lam)
        s.normal_rhs = adjoint(A) @ b
        if not basic:
            return s.of_least_norm(zeros(len(I)))
        unknown = "x" if len(basic) == len(I) else "w"
        s.say("least_squares.basic", unknown == "w", columns=[j + 1 for j in basic])
        T, c = eliminated(s.normal_matrix[basic, basic], s.normal_rhs[basic])
        s.say("least_squares.eliminated", system=Math(f"T {unknown} = c"))
        w = backward(s, s.let("T", T), s.let("c", c), unknown)
        return w if unknown == "x" else s.of_least_norm(I[:, basic] @ w)

    def by_qr(s, A: Matrix, b: Vector, lam: Scalar) -> Vector:
        basic, n = s.basic_columns(A, lam), A.shape[1]
        if not is_zero(lam):
            s.say("least_squares.stacked")
            A = s.let("B", Matrix(A.value.col_join(sqrt(lam).value * eye(n))))
            b = s.let("f", stacked([*b, *zeros(n)]))
        r, order = len(basic), basic + [j for j in range(n) if j not in basic]
        Pi = named("Π", identity(n)[:, order])
        if order != sorted(order):
            s.say("least_squares.reordered", columns=[j + 1 for j in basic])
            A = s.let("B", A @ Pi)
        s.say("least_squares.start", A=A)
        s.factorise(A, b)
        if r == n:
            return s.substitute(b, "x", n, "triangularising.tall")
        return s.of_least_norm(Pi[:, :r] @ s.substitute(b, "w", r, "least_squares.leading"))

    def by_svd(s, A: Matrix, b: Vector, lam: Scalar) -> Vector:
        s.decompose(A)
        s.heading("least_squares.solution")
        if is_zero(lam) or not s.roots:
            s.say("least_squares.by-pseudoinverse")
            return s.pseudoinverse @ b
        s.say("least_squares.filtered")
        parts = []
        for j, sigma in enumerate(s.roots):
            u, v = s.u_v(j)
            t = s.let(f"t_{{{j + 1}}}", sigma * dot(u, b) / (sigma**2 + lam))
            parts.append(workable(t) * v)
        return denoised(total(parts), stacked(part[0] for part in parts))

    def basic_columns(s, A: Matrix, lam: Scalar) -> list[int]:
        """Those to solve for: all of them if the minimiser is unique."""
        (rows, pivots), n = echelon(tractable(A.value)), A.shape[1]
        s.heading("least_squares.rank")
        s.lead("least_squares.echelon")
        s.show(Matrix(rows))
        s.rank = Scalar(len(pivots))
        reason = "full" if len(pivots) == n else "deficient" if is_zero(lam) else "regularised"
        s.remark(f"least_squares.{reason}", n=n)
        return list(pivots if reason == "deficient" else range(n))

    def of_least_norm(s, minimiser: Vector) -> Vector:
        """One minimiser, less its components along the null space of A."""
        s.heading("least_squares.least-norm")
        s.say("least_squares.null-space")
        x = p = s.let("p", constant(minimiser))
        for j, direction in enumerate(orthogonalised(null_space(tractable(s.given.A.value))), 1):
            k = s.let(f"k_{{{j}}}", Vector(direction))
            x -= s.let(f"t_{{{j}}}", dot(k, p) / dot(k, k)) * k
        return denoised(x, p)

    def state(s) -> None:
        lam, via = s.given.tikhonov, Message(f"least_squares.via.{s.given.via}")
        s.say("least_squares.plain", is_zero(lam), lam=lam.value, via=via)
        s.show(s.given.A)
        s.show(s.given.b)

    def idea(s) -> None:
        s.say(f"least_squares.idea.{s.given.via}")


def normal_matrix(A: Matrix, lam: Scalar) -> Matrix:
    G = adjoint(A) @ A
    return G if is_zero(lam) else G + lam * identity(G)


def eliminated(N: Matrix, q: Vector) -> tuple[Matrix, Vector]:
    """A positive definite system after Gaussian elimination."""
    system, I = Matrix(tractable(N.value.row_join(q.value))), identity(N)
    for k in range(len(N)):
        if is_zero(system[k, k]):
            raise Breakdown("singular", "least_squares.lost")
        m = stacked(system[i, k] / system[k, k] if i > k else 0 for i in range(len(N)))
        system = (I - outer(m, I[:, k])) @ system
    return system[:, :-1], system[:, -1]


def fitted(A: Entries, b: Entries, x: Entries) -> Graph | None:
    """The data and the curve, where the columns of A are the powers of one column, rising or falling."""
    if A.cols < 2 or not all(entry.is_real for entry in (*A, *b)):
        return None
    t = symbol("t")
    for powers in (range(A.cols), range(A.cols)[::-1]):
        nodes = A[:, powers.index(1)]
        if len(set(nodes)) > 1 and all(A[i, j] == nodes[i] ** p for i in range(A.rows) for j, p in enumerate(powers)):
            curve = Curve(Message("least_squares.curve"), sum(c * t**p for c, p in zip(x, powers, strict=True)), t)
            points = [(float(node), float(value)) for node, value in zip(nodes, b, strict=True)]
            data = Series(Message("least_squares.data"), points, "points")
            return Graph(Message("least_squares.fit"), Math("t"), Math("b"), [curve], [data])
    return None


LeastSquares.normal_matrix.slip("factors-exchanged", lambda s: s.given.A @ adjoint(s.given.A))
LeastSquares.normal_matrix.slip("tikhonov-dropped", lambda s: normal_matrix(s.given.A, Scalar(0)))
LeastSquares.normal_matrix.slip("tikhonov-squared", lambda s: normal_matrix(s.given.A, s.given.tikhonov**2))
accept_either(LeastSquares.x_star)
LeastSquares.x_star.slip("tikhonov-dropped", lambda s: Vector(s.given.minimiser(sp.S.Zero)))
LeastSquares.residual.also(lambda s: -s.residual)
LeastSquares.residual_norm.slip("root-not-taken", lambda s: (adjoint(s.residual) @ s.residual)[0])
