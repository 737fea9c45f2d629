"""The public functions, and the objects that they return."""

from tutor.api.checking import check
from tutor.api.marking import grade
from tutor.api.solving import generate, solve

__all__ = ["check", "generate", "grade", "solve"]
