"""What makes an allocation a solution, in integers: the bounds of houses and groups, and the fixed places."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from ...base.arrays import Array, first_true, mask_of, offsets
from ...base.errors import counted, quote
from ...model.preferences import Preferences
from ..matroids.laminar import UNLIMITED


class Group(NamedTuple):
    name: Any
    houses: list[int]
    agents: Array | None  # those who count, unless all do


@frozen(eq=False)
class Bounds:
    """A *row* is a house or, after the houses, a group. An agent whose house is `len(houses)` or more has none."""

    agents: Sequence[Any]
    houses: Sequence[Any]
    groups: list[Group]
    minimum: Array  # per row
    capacity: Array
    fixed: Array  # per agent, its house
    #: In an assignment, how many agents cannot be placed.
    most_left_out: int = UNLIMITED

    @classmethod
    def of(cls, given: Mapping[str, Any], prefs: Preferences, named: list[Any]) -> "Bounds":
        """Unless the preferences are an array, the `named` houses are their first options."""
        houses = prefs.options
        stated = given.get("groups", {})
        number = {house: bisect_left(houses, house) if prefs.from_array else at for at, house in enumerate(named)}

        def per_row(key: str, of_groups: str, of_a_house: int, of_a_group: int) -> Array:
            value = given.get(key, of_a_house)
            numbers = np.full(len(houses), value if isinstance(value, int) else of_a_house, np.int64)
            if isinstance(value, dict):
                numbers[[number[house] for house in value]] = list(value.values())
            elif isinstance(value, np.ndarray):
                numbers[: len(value)] = value
            return np.append(
                numbers, np.array([group.get(of_groups, of_a_group) for group in stated.values()], np.int64)
            )

        def counted_in(name: Any) -> Array | None:
            agents = stated[name].get("agents")
            place = f"groups[{quote(name)}].agents"
            return None if agents is None else np.array([prefs.agent_index(a, place) for a in agents], np.int64)

        groups = [Group(name, [number[h] for h in group["houses"]], counted_in(name)) for name, group in stated.items()]
        fixed = np.full(len(prefs.agents), len(houses), np.int32)
        for agent, house in given.get("fixed", {}).items():
            fixed[prefs.agent_index(agent, "fixed")] = number[house]
        least = per_row("minimums", "minimum", 0, 0)
        most = per_row("capacities", "capacity", 1, UNLIMITED)
        return cls(prefs.agents, houses, groups, least, most, fixed)

    def name(self, row: int) -> Any:
        return self.houses[row] if row < len(self.houses) else self.groups[row - len(self.houses)].name

    def title(self, row: int) -> str:
        return quote(self.name(row)) if row < len(self.houses) else f"the group {quote(self.name(row))}"

    @cached_property
    def is_fixed(self) -> Array:
        return self.fixed < len(self.houses)

    @cached_property
    def fixed_loads(self) -> Array:
        agents = np.flatnonzero(self.is_fixed)
        return self.loads(agents, self.fixed[agents])

    def members(self, agents: Array, houses: Array) -> list[Array]:
        """Per row, the indices of the (agent, house) pairs that count towards it."""
        order = np.argsort(houses, kind="stable")
        first = offsets(np.bincount(houses, minlength=len(self.houses)))
        rows = [order[first[house] : first[house + 1]] for house in range(len(self.houses))]
        for group in self.groups:
            group_rows = np.concatenate([order[:0], *(rows[house] for house in group.houses)])
            rows.append(
                group_rows
                if group.agents is None
                else group_rows[mask_of(group.agents, len(self.agents))[agents[group_rows]]]
            )
        return rows

    def loads(self, agents: Array, houses: Array, amounts: Array | None = None) -> Array:
        """Per row, how many of these pairs count towards it; with `amounts`, how much."""
        loads = np.bincount(houses, amounts, len(self.houses))[: len(self.houses)]
        if len(houses) and any(group.agents is not None for group in self.groups):
            members = self.members(agents, houses)[len(loads) :]
            in_groups = [len(group_rows) if amounts is None else amounts[group_rows].sum() for group_rows in members]
        else:
            in_groups = [loads[group.houses].sum() for group in self.groups]
        return np.append(loads, np.array(in_groups, loads.dtype))

    def displaced(self, houses: Array) -> str | None:
        """Words for an agent who is not in its fixed place, if there is one."""
        agent = first_true(self.is_fixed & (houses != self.fixed))
        if agent is not None:
            return f"agent {quote(self.agents[agent])} is fixed in {self.title(self.fixed[agent])}"
        return None

    def fault(self, houses: Array) -> str | None:
        """Why the allocation that gives each agent its house is no solution, if it is none."""
        loads = self.loads(np.arange(len(houses)), houses)
        left_out = int((houses >= len(self.houses)).sum())
        row = first_true(loads > self.capacity)
        if row is not None:
            return f"{self.title(row)} has {counted(loads[row], 'agent')} but a capacity of {self.capacity[row]:,}"
        displaced = self.displaced(houses)
        if displaced:
            return displaced
        row = first_true(loads < self.minimum)
        if row is not None:
            return f"{self.title(row)} has {counted(loads[row], 'agent')} but a minimum of {self.minimum[row]:,}"
        if left_out > self.most_left_out:
            return (
                f"it leaves out {counted(left_out, 'agent')}, but an assignment places as many as can be and "
                f"leaves out {self.most_left_out:,}"
            )
        return None
