"""Worked solutions and fair marking for numerical optimisation and numerical linear algebra.

    solution = tutor.solve("exercise16")
    report = tutor.grade("exercise16", "alpha_0 = 1")

The names in `__all__` are the whole public interface. Nothing heavy is imported until one of them is used.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tutor.api import check, generate, grade, solve
    from tutor.errors import TutorError

__version__ = "0.1.0"
__all__ = ["TutorError", "check", "generate", "grade", "solve"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'tutor' has no attribute {name!r}")
    from importlib import import_module

    globals()[name] = getattr(import_module("tutor.errors" if name == "TutorError" else "tutor.api"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
