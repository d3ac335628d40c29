"""Preferences from a table's columns, with no Python loop per agent."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import count, repeat
from typing import Any

import numpy as np
from attrs import evolve, frozen

from ..base import limits
from ..base.arrays import Array, offsets, owners
from ..core.margins import LEFT_OUT_RANK
from ..model.preferences import Preferences


@frozen(eq=False, repr=False)
class Rankings(Mapping[str, list[Any]]):
    """A mapping from agents to rankings, held as arrays until someone looks inside.

    Agent `a` ranks `option[start[a]:start[a + 1]]`, best first, and `rank` has their tie classes from 0.
    """

    agents: list[str]
    options: list[str]  # in order of first mention
    start: Array
    option: Array
    rank: Array

    @classmethod
    def of(cls, agents: list[str], names: Sequence[str], owner: Array, option: Array, rank: Array) -> "Rankings":
        """Make rankings from entries in order of owner, whose options index `names`.

        Names that nobody ranks are dropped.
        """
        mentioned, option = by_first_mention(option, len(names))
        start = offsets(np.bincount(owner, minlength=len(agents)))
        return cls(agents, list(map(names.__getitem__, mentioned.tolist())), start, option, rank)

    def __len__(self) -> int:
        return len(self.agents)

    def __iter__(self) -> Iterator[str]:
        return iter(self.agents)

    def __contains__(self, agent: object) -> bool:
        return agent in self._agent_set

    def __getitem__(self, agent: str) -> list[Any]:
        return self._as_lists[agent]

    def first(self) -> tuple[str, list[Any]]:
        """The first agent and its ranking, without building the others."""
        end = self.start[1]
        alone = evolve(
            self, agents=self.agents[:1], start=self.start[:2], option=self.option[:end], rank=self.rank[:end]
        )
        return self.agents[0], alone[self.agents[0]]

    def top(self, classes: int) -> "Rankings":
        kept = self.rank < classes
        return self.of(self.agents, self.options, owners(self.start)[kept], self.option[kept], self.rank[kept])

    def with_idle(self, agents: list[str]) -> "Rankings":
        """The same rankings with further agents, who rank nothing."""
        return evolve(self, agents=self.agents + agents, start=np.pad(self.start, (0, len(agents)), "edge"))

    def without(self, agent: str) -> "Rankings":
        index = self.agents.index(agent)
        owner = owners(self.start)
        kept = owner != index
        others = self.agents[:index] + self.agents[index + 1 :]
        return self.of(others, self.options, (owner - (owner > index))[kept], self.option[kept], self.rank[kept])

    @cached_property
    def _agent_set(self) -> frozenset[str]:
        return frozenset(self.agents)

    @cached_property
    def _as_lists(self) -> dict[str, list[Any]]:
        rankings: list[list[Any]] = [[] for _ in self.agents]
        for owner, option, rank in zip(owners(self.start).tolist(), self.option.tolist(), self.rank.tolist()):
            ranking = rankings[owner]
            name = self.options[option]
            if rank == len(ranking):
                ranking.append(name)
            elif isinstance(ranking[-1], list):
                ranking[-1].append(name)
            else:
                ranking[-1] = [ranking[-1], name]
        return dict(zip(self.agents, rankings))


def by_first_mention(values: Array, bound: int) -> tuple[Array, Array]:
    """The distinct values, all below `bound`, in order of first mention; and each value's index among them."""
    positions = np.arange(len(values), dtype=np.int32)
    first = np.full(bound, len(values), np.int32)
    np.minimum.at(first, values, positions)
    distinct = values[np.sort(first[first < len(values)])]
    first[distinct] = positions[: len(distinct)]
    return distinct, first[values]


def from_columns(rankings: Rankings, place: str, first_options: Sequence[Any], *, left_out: bool) -> Preferences:
    """Options are numbered from `first_options` on, then by first mention."""
    agents = len(rankings)
    options = list(rankings.options)
    option = rankings.option
    limits.within(agents, limits.AGENTS, f"{place}: agents")
    limits.within(len(option), limits.RANKED, "ranked options")
    if len(first_options):
        index = dict(zip(first_options, count()))
        number = np.fromiter(map(index.get, options, repeat(-1)), np.int32, len(options))
        new = np.flatnonzero(number < 0)
        number[new] = len(index) + np.arange(len(new))
        options = [*index, *map(options.__getitem__, new.tolist())]
        option = number[option]
    limits.within(len(options), limits.OPTIONS, f"{place}: options")
    start = rankings.start
    rank = rankings.rank
    if left_out:
        option = np.insert(option, start[1:], len(options))
        rank = np.insert(rank, start[1:], LEFT_OUT_RANK)
        start = start + np.arange(agents + 1)
    counts = np.ones(agents, np.int32)
    weight = np.ones(agents, np.int64)
    return Preferences(
        rankings.agents, options, start, option.astype(np.int32), rank.astype(np.int32)[:, None], counts, weight
    )
