"""Margins: `w(f, e)`, the vote of an agent for its element `f` over its element `e`.

The algorithms need only `w(e, e) = 0` and `w(e, f) + w(f, e) >= 0`.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np
from attrs import evolve, field, frozen

from ..base import limits
from ..base.arrays import Array, offsets, owners, per_segment
from ..compiled.votes import LEFT_OUT_RANK, MAX, SCORE, SUM, Votes, votes_of

__all__ = ["LEFT_OUT_RANK", "MAX", "SCORE", "SUM", "Margins", "Votes"]

MOST_SWAPS = 2**29  # more than any list allows, yet too few to move LEFT_OUT_RANK


@frozen(eq=False)
class Margins:
    """The votes of all agents. Agent `a` owns the elements `start[a]:start[a + 1]`.

    Rankings stay ranks, one column per profile. `in_order` says that an agent's elements are
    sorted by the first column, which some kernels exploit. In a profile, `f` wins against an `e`
    of another rank unless it is more than `swaps` ranks below.
    The `rule` takes the `SUM` of the profiles' votes or their `MAX`; or it is `SCORE`, a difference of scores.
    An agent with an entry in `tables` votes by that instead.
    """

    start: Array
    ranks: Array
    weight: Array
    tables: dict[int, Array] = field(factory=dict)
    rule: int = SUM
    swaps: int = 0
    in_order: bool = True
    score: Array = field(factory=lambda: np.zeros(0, np.int64))

    def __attrs_post_init__(self) -> None:
        limits.within(self.bound * len(self.weight), limits.VOTE_SUM, "the agents times the largest vote or cost")

    @classmethod
    def of_scores(cls, start: Array, score: Array) -> "Margins":
        """The margins under which the popular solutions are those of highest total score."""
        no_ranks = np.zeros((len(score), 0), np.int32)
        return cls(start, no_ranks, np.ones(len(start) - 1, np.int64), rule=SCORE, score=score.astype(np.int64))

    @cached_property
    def owner(self) -> Array:
        return owners(self.start)

    @cached_property
    def agent_bounds(self) -> Array:
        """Per agent, a bound on the size of its votes."""
        if self.rule == SCORE:
            return per_segment(np.maximum, self.score, self.start) - per_segment(np.minimum, self.score, self.start)
        bounds = self.weight * (self.ranks.shape[1] if self.rule == SUM else 1)
        for agent, table in self.tables.items():
            largest = int(self.weight[agent]) * int(np.abs(table).max(initial=0))
            limits.within(largest, limits.VOTE_SUM, "an agent's weight times its largest vote")
            bounds[agent] = largest
        return bounds

    @cached_property
    def bound(self) -> int:
        """The paper's W."""
        return int(self.agent_bounds.max(initial=0))

    @property
    def has_one_ranking(self) -> bool:
        """Does every agent vote by one ranking, in whose order its elements are?"""
        return self.in_order and self.ranks.shape[1] == 1 and not self.swaps and not self.tables

    @property
    def is_ordinal(self) -> bool:
        """Every agent gives full votes, and abstains only between options it treats alike."""
        return not self.tables and (self.rule == MAX or self.ranks.shape[1] == 1)

    @property
    def is_skew_symmetric(self) -> bool:
        return (
            self.rule != MAX and not self.swaps and not any((table + table.T).any() for table in self.tables.values())
        )

    @cached_property
    def flat_tables(self) -> tuple[Array, Array]:
        """Per agent, where its table starts, or -1; and all the tables, one after the other."""
        table_start = np.full(len(self.weight), -1, np.int64)
        table_start[list(self.tables)] = offsets([table.size for table in self.tables.values()])[:-1]
        return table_start, np.concatenate([np.zeros(0, np.int64), *(table.ravel() for table in self.tables.values())])

    @cached_property
    def votes(self) -> Votes:
        """The same margins for the engines' kernels."""
        swaps = min(self.swaps, MOST_SWAPS)
        return votes_of(
            self.start, self.rule, swaps, self.ranks, self.weight, self.flat_tables, self.score, in_order=self.in_order
        )

    @cached_property
    def as_lists(self) -> list[list[tuple[int, int]]]:
        """Per element `e`, the pairs `(f, w(f, e))` for the elements of its owner. For tiny instances."""
        lists: list[list[tuple[int, int]]] = []
        start = self.start.tolist()
        if not self.has_one_ranking:
            pairs = [(f, e) for first, end in pairwise(start) for e in range(first, end) for f in range(first, end)]
            votes = iter(self.vote(*np.array(pairs, np.int64).reshape(-1, 2).T).tolist())
            return [[(f, next(votes)) for f in range(*ends)] for ends in pairwise(start) for _ in range(*ends)]
        rank = self.ranks[:, 0].tolist()
        for (first, end), weight in zip(pairwise(start), self.weight.tolist()):
            elements = range(first, end)
            lists += [[(f, weight * ((rank[f] < rank[e]) - (rank[f] > rank[e]))) for f in elements] for e in elements]
        return lists

    def vote(self, f: Array, e: Array) -> Array:
        """`w(f[i], e[i])` for each pair of elements with one owner."""
        if self.rule == SCORE:
            return self.score[f] - self.score[e]
        table_start, tables = self.flat_tables
        total = np.full(len(f), 0 if self.rule == SUM else -1, np.int64)
        for ranks in self.ranks.T:
            below = ranks[f] - ranks[e]
            one = (below <= min(self.swaps, MOST_SWAPS)).astype(np.int8) * 2 - 1 - (below == 0)
            (np.add if self.rule == SUM else np.maximum)(total, one, out=total)
        agent = self.owner[f]
        if self.tables:
            tabled = table_start[agent] >= 0
            who = agent[tabled]
            first = self.start[who]
            size = self.start[who + 1] - self.start[who]
            total[tabled] = tables[table_start[who] + (f[tabled] - first) * size + e[tabled] - first]
        total *= self.weight[agent]
        return total

    def against(self, solution: Array) -> Array:
        """Per element, its owner's vote for it over the element held in `solution`."""
        return self.vote(np.arange(len(self.owner), dtype=np.int32), solution[self.owner])

    def select(self, agents: Array, start: Array, elements: Array) -> "Margins":
        """The margins of `agents`, in that order, where element `i` is this one's `elements[i]`."""
        tables = {}
        for new in np.flatnonzero(self.flat_tables[0][agents] >= 0).tolist():
            kept = elements[start[new] : start[new + 1]] - self.start[agents[new]]
            tables[new] = self.tables[agents[new]][np.ix_(kept, kept)]
        score = self.score[elements] if self.rule == SCORE else self.score
        return evolve(
            self, start=start, ranks=self.ranks[elements], weight=self.weight[agents], tables=tables, score=score
        )
