"""A descent that evaluates the Hessian at each iterate."""

from tutor.methods.shared.descent import Descent
from tutor.methods.shared.objective import hessian_step
from tutor.methods.shared.squares import Sampled
from tutor.worksheet import Family, Function
from tutor.worksheet.terms import Matrix


class SecondOrder(Descent):
    hessian = hessian_step()
    H = Family(Matrix, asked=True, aliases=("∇^2f(x_*)", "H(x_*)", "hessian_*"))
    hess: Function[Matrix]

    def differentiate(s) -> None:
        super().differentiate()
        if isinstance(objective := s.given.objective, Sampled):
            s.hess = objective.hess
        else:
            s.hessian = objective.derivative(s.gradient)
            s.hess = Function("∇^2 f", s.hessian, objective.variables)


SecondOrder.hessian.also(lambda s: s.given.objective.hessian)
