"""The recurrences that conjugate gradients and CGLS share, and the slips that they are known for."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import combinations

from tutor.methods.equations.linear_system import System
from tutor.worksheet import Family, Iterative, LoopInputs
from tutor.worksheet.operations import dot, sqrt
from tutor.worksheet.rewriting import real
from tutor.worksheet.terms import Scalar, Vector

_PAIRS_SHOWN = 6


class KrylovInputs(LoopInputs):
    iterations = replace(LoopInputs.iterations, default=None, is_optional=True)
    n: int
    """The number of unknowns."""

    @property
    def limit(self) -> int:
        return self.n if (limit := super().limit) is None else limit


class Krylov(Iterative):
    system: System
    x = Family(Vector, asked=True)
    r = Family(Vector, asked=True, vital=True)
    z = Family(Vector, asked=True, vital=True)
    p = Family(Vector, asked=True, aliases=("d_*",), vital=True)
    alpha = Family(Scalar, asked=True, aliases=("t_*",), vital=True)
    beta = Family(Scalar, asked=True, vital=True)

    def downhill(s, k: int) -> Vector:
        """What p_k is made from."""
        return s.z[k] if k in s.z else s.r[k]

    def image(s, k: int) -> Vector:
        return s.system.A @ s.p[k]

    def show_conjugacy(s, key: str, product: Callable[[Vector, Vector], Scalar], vectors: Iterable[Vector]) -> None:
        """The product, 0 in theory, of the first few pairs."""
        if pairs := list(combinations(vectors, 2))[:_PAIRS_SHOWN]:
            s.heading("common.check")
            s.say(key)
            for p, q in pairs:
                s.show(product(q, p))


def inner(u: Vector, v: Vector) -> Scalar:
    """u'v where that is real in theory."""
    return real(dot(u, v))


Krylov.beta.slip("norms-not-squared", lambda s, k: sqrt(s.beta[k]))
Krylov.p.slip("beta-subtracted", lambda s, k: s.downhill(k) - s.beta[k - 1] * s.p[k - 1], since=1)
Krylov.p.slip("no-beta", Krylov.downhill, since=1)
Krylov.p.slip("stale-direction", lambda s, k: s.downhill(k) + s.beta[k - 1] * s.p[k - 2], since=2)
Krylov.x.slip("stepped-backwards", lambda s, k: s.x[k - 1] - s.alpha[k - 1] * s.p[k - 1], since=1)
Krylov.x.slip("step-length-dropped", lambda s, k: s.x[k - 1] + s.p[k - 1], since=1)
Krylov.x.slip("stale-iterate", lambda s, k: s.x[k - 2] + s.alpha[k - 1] * s.p[k - 1], since=2)
Krylov.x.slip("stale-direction", lambda s, k: s.x[k - 1] + s.alpha[k - 1] * s.p[k - 2], since=2)
Krylov.r.also(lambda s, k: s.system.residual(s.x[k]))
Krylov.r.slip("residual-added", lambda s, k: s.r[k - 1] + s.alpha[k - 1] * s.image(k - 1), since=1)
Krylov.r.slip("residual-sign", lambda s, k: s.system.A @ s.x[k] - s.system.b)
Krylov.r.slip("start-ignored", lambda s, k: None if k else s.system.b)
Krylov.r.slip("stale-direction", lambda s, k: s.r[k - 1] - s.alpha[k - 1] * s.image(k - 2), since=2)
Krylov.r.slip("a-dropped", lambda s, k: s.r[k - 1] - s.alpha[k - 1] * s.p[k - 1], since=1)
