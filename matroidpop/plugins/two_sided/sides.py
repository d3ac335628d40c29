"""What every two-sided market has."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import field, frozen

from ...base.arrays import Array
from ...base.plain import savable
from ...core.matroid import Matroid
from ...model.preferences import Preferences
from ...model.problem import Problem
from .matroids import PartnerMatroids
from .ties import has_ties

if TYPE_CHECKING:
    from networkx import Graph

MEANINGS = {
    "dominant": "A matching is dominant if none would win a vote against it, and every larger one would lose.",
    "stable": "A matching is stable if no two agents would both rather have each other.",
    "maximum": "A maximum matching here is as large as any, and no other so large would win a vote against it.",
}


@frozen(eq=False, repr=False)
class Sides(Problem):
    """`preferences` are the left side's. A solution has its matched elements, and the last of each single agent."""

    right: Preferences
    mirror: Array  # per left element, the right side's element for the same pair, or -1
    listed: tuple[Preferences, Preferences]  # both sides, before any tie was broken
    left_places: Array
    right_places: Array
    minimums: Array  # per right agent
    left_minimums: Array = field(kw_only=True)
    left_matroids: PartnerMatroids | None = field(default=None, kw_only=True)
    right_matroids: PartnerMatroids | None = field(default=None, kw_only=True)

    @left_minimums.default
    def _none_on_the_left(self) -> Array:
        return np.zeros(len(self.preferences.agents), np.int64)

    @property
    def has_matroids(self) -> bool:
        return self.left_matroids is not None or self.right_matroids is not None

    @property
    def remark(self) -> str:
        if "unlisted" not in self.details or "break_ties" not in self.details:
            return ""
        return "The right side ranks applicants by lot, and that lot votes too: this is not one-sided popularity."

    def to_dict(self) -> dict[str, Any]:
        document = super().to_dict()
        for key in filter(document.__contains__, ("matroids", "left_matroids")):
            described = {
                a: m._as_document() or m if isinstance(m, Matroid) else m for a, m in self.details[key].items()
            }
            document[key] = savable(described, self.preferences.is_name)
        return document

    @property
    def sides(self) -> tuple[Preferences, ...]:
        return self.preferences, self.right

    @property
    def goal(self) -> str:
        return str(self.details["goal"])

    @property
    def meaning(self) -> str:
        return MEANINGS.get(self.goal, super().meaning)

    @property
    def pairs(self) -> Array:
        """The left elements that are pairs."""
        return np.flatnonzero(self.mirror >= 0)

    @cached_property
    def has_ties(self) -> bool:
        return has_ties(self.preferences) or has_ties(self.right)

    @property
    def goal_implies_popularity(self) -> bool:
        """Whether a matching that meets the goal is popular. With ties, a stable matching may lose a vote."""
        return not (self.goal == "stable" and self.has_ties)

    def _agents(self) -> dict[str, Any]:
        return {"left": self.listed[0].as_written(), "right": self.listed[1].as_written()}

    def rankings_in_force(self) -> dict[str, Any]:
        return {"left": self.preferences.as_written(), "right": self.right.as_written()}

    def their_rank_text(self, element: int, profile: int) -> str:
        return self.right.rank_text(self.mirror[element], profile) if self.mirror[element] >= 0 else ""

    def places(self) -> Array:
        return self.right_places

    def matched(self, solution: Array) -> Array:
        return solution[self.mirror[solution] >= 0]

    def completed(self, matched: Array) -> Array:
        """The solution of these pairs."""
        prefs = self.preferences
        single = np.bincount(prefs.owner[matched], minlength=len(prefs.agents)) == 0
        return np.sort(np.append(matched, prefs.start[1:][single] - 1))

    def to_networkx(self, solution: Array) -> "Graph":
        """Vertices are ("left", name) and ("right", name), since a name may be on both sides."""
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from(("left", name) for name in self.preferences.agents)
        graph.add_nodes_from(("right", name) for name in self.right.agents)
        graph.add_edges_from((("left", a), ("right", b)) for a, b in self.preferences.pairs(self.matched(solution)))
        return graph
