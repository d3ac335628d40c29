"""What summaries, tables and pictures ask of a problem."""

from typing import TYPE_CHECKING, Any, NamedTuple

from ..base.arrays import Array
from ..base.errors import counted
from ..base.showing import ROWS_SHOWN, first_few, option_text
from .preferences import Preferences

if TYPE_CHECKING:
    from networkx import Graph


class Quota(NamedTuple):
    name: Any
    is_group: bool
    minimum: int
    load: float
    capacity: int | None


class Reporting:
    """The part of `Problem` that describes its answers. A setting overrides what differs from these defaults."""

    __slots__ = ()
    preferences: Preferences

    def first_rows(self, solution: Array, chosen: Array | None = None) -> list[list[object]]:
        """The first rows of a solution: each agent, its option, and that option's rank in the first profile."""
        prefs = self.preferences
        first = solution[:ROWS_SHOWN]
        options = prefs.labels((prefs.chosen(solution) if chosen is None else chosen)[:ROWS_SHOWN])
        agents = (prefs.agents[agent] for agent in prefs.owner[first].tolist())
        return [[a, option_text(o), prefs.rank_text(e)] for a, o, e in zip(agents, options, first.tolist())]

    def summary(self, solution: Array, chosen: Array | None = None) -> str:
        """A solution's size, and its first few pairs."""
        size = int((~self.preferences.left_out[solution]).sum())
        rows = self.first_rows(solution, chosen)
        pairs = first_few((f"{agent} -> {option}" for agent, option, _ in rows), len(solution))
        return counted(size, "pair") + (f": {pairs}" if pairs else "")

    @property
    def sides(self) -> tuple[Preferences, ...]:
        """The preferences of all who vote, one side after the other."""
        return (self.preferences,)

    @property
    def profile_count(self) -> int:
        return max(side.profiles for side in self.sides)

    @property
    def goal(self) -> str:
        """What a found solution is, in one word."""
        return "popular"

    @property
    def meaning(self) -> str:
        """The goal in a sentence, for a report."""
        vote = "no other would win a vote against it, where everyone votes for the one that they like better"
        return f"A solution is popular if {vote}." if self.goal == "popular" else ""

    @property
    def remark(self) -> str:
        """A sentence that every summary of an answer should have, if any."""
        return ""

    @property
    def sizes_may_differ(self) -> bool:
        """Could one answer place more agents than another?"""
        return self.goal == "popular"

    def their_rank_text(self, element: int, profile: int) -> str:
        """Where options vote too, the rank that an element's option gives its owner."""
        return ""

    def places(self) -> Array | None:
        """Per option, how many agents it can take, where the setting has such a number."""
        return None

    def quotas(self, agents: Array, options: Array, amounts: Array) -> list[Quota]:
        """The minimums and groups, with the load that these pairs put on each."""
        return []

    def to_networkx(self, solution: Array) -> "Graph":
        """A solution as a graph with an edge from each agent to its option."""
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from(self.preferences.agents)
        graph.add_edges_from(pair for pair in self.preferences.assignment(solution).items() if pair[1] is not None)
        return graph
