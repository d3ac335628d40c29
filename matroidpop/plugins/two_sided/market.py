"""A one-to-one market."""

from typing import Any

import numpy as np
from attrs import frozen

from ...base.arrays import Array
from ...base.errors import quote
from ...core.checker import proves_popular
from ...core.forms.tree_matroid import TreeMatroid, with_leaves
from ...core.instance import Instance
from ...core.margins import Margins
from ...model.judging import VotingSide
from ..matroids.laminar import nest
from .sides import Sides


@frozen(eq=False, repr=False)
class Market(Sides):
    """A solution is an element per left agent."""

    layers: tuple[tuple[Margins, Margins], ...]  # per layer, the left's votes and the right's

    def refusal(self, call: str) -> str | None:
        seeks = {"closest": "seeks the least margin", "probability": "is the chance of being popular"}
        return f"it {seeks[call]}, so its goal is popular" if call in seeks and self.goal != "popular" else None

    def voting_sides(self, solution: Array) -> list[VotingSide]:
        left = VotingSide(self.preferences, solution, np.arange(len(self.mirror)))
        return [left, VotingSide(self.right, self.right_solution(solution), self.mirror)]

    def net_vote(self, rival: Array, solution: Array) -> int:
        theirs = self.right_solution(rival), self.right_solution(solution)
        return max(int(left.vote(rival, solution).sum() + right.vote(*theirs).sum()) for left, right in self.layers)

    def right_solution(self, solution: Array) -> Array:
        """The same matching as an element per right agent."""
        held = self.right.start[1:] - 1
        matched = self.mirror[solution]
        held[self.right.owner[matched[matched >= 0]]] = matched[matched >= 0]
        return held

    def confirms(self, solution: Array, certificates: tuple[Any, ...]) -> bool:
        complete = len(certificates) == len(self.layers) and self.fault(solution) is None
        return complete and all(certificate.proves(solution) for certificate in certificates)

    def is_proved_by(self, solution: Array, levels: tuple[Array | None, ...]) -> bool:
        return len(levels) == len(self.layers) and all(self.proves(solution, *layer) for layer in enumerate(levels))

    def proves(self, solution: Array, layer: int, levels: Array | None) -> bool:
        """Do the levels show the matching to be its own best rival? Stability needs none."""
        if self.goal == "stable":
            return not len(self.blocking_pairs(solution, layer))
        instance = self.rival_problem(solution, layer, dominant=self.goal == "dominant")
        return levels is not None and proves_popular(instance, solution, (levels,))

    def blocking_pairs(self, solution: Array, layer: int) -> Array:
        left, right = self.layers[layer]
        pairs = self.pairs
        theirs = right.against(self.right_solution(solution))
        return pairs[(left.against(solution)[pairs] > 0) & (theirs[self.mirror[pairs]] > 0)]

    def weighing(self, *, dominant: bool = False) -> tuple[int, int]:
        """What a vote is worth in a rival's score, and what a pair is.

        For dominance, votes count twice and each pair once. The best net vote is concave in the size,
        so some matching then outscores the solution exactly if one beats it or a larger one ties.
        For `maximum`, a pair outweighs all the votes that a path to it could cost.
        """
        if self.goal != "maximum":
            return (2, 1) if dominant else (1, 0)
        vote = max(1, *(side.bound for layer in self.layers for side in layer))
        return 1, 4 * vote * (min(len(self.preferences.agents), len(self.right.agents)) + 1)

    def rival_problem(self, solution: Array, layer: int, *, dominant: bool = False) -> Instance:
        """House allocation for the left side, scored so that a matching's total is its net vote plus a constant."""
        left, right = self.layers[layer]
        score = left.against(solution)
        theirs = right.against(self.right_solution(solution))
        theirs -= np.repeat(theirs[right.start[1:] - 1], np.diff(right.start))  # as a change from being single
        score += np.append(theirs, 0)[self.mirror]
        factor, bonus = self.weighing(dominant=dominant)
        if bonus:
            score = factor * score + bonus * (self.mirror >= 0)
        return Instance(self.solution_matroid, (Margins.of_scores(left.start, score),), free_exit=True)

    @property
    def layer_count(self) -> int:
        return len(self.layers)

    @property
    def solution_matroid(self) -> TreeMatroid:
        return TreeMatroid(with_leaves(nest([], len(self.right.agents)), self.places(), self.preferences.option))

    def fault(self, solution: Array) -> str | None:
        partners = np.bincount(self.preferences.option[solution], minlength=len(self.right.agents) + 1)[:-1]
        shared = np.flatnonzero(partners > 1)
        return f"{quote(self.right.agents[shared[0]])} has {partners[shared[0]]} partners" if len(shared) else None
