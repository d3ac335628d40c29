"""The manual of 0.1 imports these from here. They are defined in `model/problem.py`."""

from ..model.problem import FORMAT, MatroidProblem, Problem, Quota

__all__ = ["FORMAT", "MatroidProblem", "Problem", "Quota"]
