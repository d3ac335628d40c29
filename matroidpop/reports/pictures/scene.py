"""What a picture of pairs shows: a problem, perhaps with a solution and a rival."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.errors import InputError
from ...model.problem import MatroidProblem, Problem
from .shapes import name_text

MOST_PAIRS = 400  # in a problem's picture
FEW_PAIRS = 40  # the most that are drawn behind a solution


class Scene(NamedTuple):
    problem: Problem
    solution: Array | None
    rival: Array | None

    def edges(self) -> dict[int, str]:
        """Elements, each with the name of its pen."""
        listed = np.flatnonzero(~self.problem.preferences.left_out)
        if self.solution is None and len(listed) > MOST_PAIRS:
            raise InputError(f"a picture holds up to {MOST_PAIRS} pairs, and this problem has {len(listed):,}")
        behind = listed if self.solution is None or len(listed) <= FEW_PAIRS else None
        sets = {"listed": behind, "rival": self.rival, "solution": self.solution}
        return {e: pen for pen, subset in sets.items() if subset is not None for e in subset.tolist()}

    def captions(self, profile: int) -> list[str]:
        """Each agent's name, with its vote for the rival where that is one number."""
        names = list(map(name_text, self.problem.preferences.agents))
        problem = self.problem
        if self.rival is None or not isinstance(problem, MatroidProblem):
            return names
        layer = problem.instance.layers[min(profile, problem.layer_count - 1)]
        votes = layer.vote(self.rival, np.asarray(self.solution)).tolist()
        return [f"{name} ({vote:+,})" if vote else name for name, vote in zip(names, votes)]

    def notes(self) -> list[str]:
        lines = ["Numbers are ranks." if self.solution is None else "Numbers are ranks. Solid blue is the solution."]
        if self.rival is not None:
            votes = "; in brackets, the votes for it" * isinstance(self.problem, MatroidProblem)
            is_merged = bool(votes) and self.problem.preferences.profiles > self.problem.layer_count
            lines.append(f"Dashed orange is the rival{votes}{' over all profiles' * is_merged}.")
        return lines
