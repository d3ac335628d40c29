"""Everyone's preferences as flat arrays, with the labels that they came under."""

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from attrs import field, frozen

from ..base import limits
from ..base.arrays import Array, owners, per_segment
from ..base.errors import InputError, callable_of, integer, quote
from ..core.margins import LEFT_OUT_RANK, Margins


@frozen(eq=False)
class Preferences:
    """Agent `a` owns the elements `start[a]:start[a + 1]`, one for each acceptable option.

    Where agents may be left out, each has one more element, its last, whose option is
    `len(options)`. `ranks[e, i]` is the tie class of `e` in its owner's ranking `i`, from 0.
    An agent with fewer rankings than `ranks` has columns repeats its last. The rank of being left out is
    huge, so arithmetic on ranks should use `positions`.
    """

    agents: Sequence[Any]
    options: Sequence[Any]
    start: Array
    option: Array
    ranks: Array
    counts: Array  # per agent, how many rankings it gave
    weight: Array
    tables: dict[int, Array] = field(factory=dict)  # the votes of agents who gave no ranking
    written: dict[int, dict[str, Any]] = field(factory=dict)  # what those agents gave instead
    from_array: bool = False
    #: Where some agent's rankings list different options: per agent and profile, the tie classes as given, or -1.
    lengths: Array | None = None
    #: A mask of the elements whose option the agent did not list, if there are any.
    unlisted: Array | None = None
    #: For the agents who gave them, the probabilities of their rankings.
    probabilities: dict[int, tuple[Fraction, ...]] = field(factory=dict)
    #: Where an option has two spellings, as an undirected edge has: each with the other. Both may be in `options`.
    twins: dict[Any, Any] = field(factory=dict, kw_only=True)

    #: A subclass may let one element stand for several options. These name its options, numbered after being left out.
    stand_ins: ClassVar[tuple[str, ...]] = ()

    @property
    def profiles(self) -> int:
        return int(self.ranks.shape[1])

    @cached_property
    def owner(self) -> Array:
        return owners(self.start)

    @cached_property
    def left_out(self) -> Array:
        """A mask of the elements that stand for being left out."""
        return self.option == len(self.options)

    @cached_property
    def positions(self) -> Array:
        """`ranks` that are safe to add and subtract: being left out is one below its owner's last tie class."""
        positions = np.where(self.left_out[:, None], -1, self.ranks).astype(np.int64)
        for column in positions.T:
            column[self.left_out] = per_segment(np.maximum, column, self.start)[self.owner[self.left_out]] + 1
        positions.flags.writeable = False
        return positions

    @cached_property
    def chances(self) -> Array:
        """Per agent, a tuple with the probability of each of its rankings."""
        equal = {count: (Fraction(1, count),) * count for count in np.unique(self.counts).tolist()}
        chances = (self.probabilities.get(agent) or equal[count] for agent, count in enumerate(self.counts.tolist()))
        return np.fromiter(chances, object, len(self.counts))

    def ranks_from_one(self) -> Array:
        """Per element and profile, its tie class from 1. Without a ranking, it is 1 plus the options that beat it."""
        ranks = self.ranks + 1
        for agent, table in self.tables.items():
            ranks[self.start[agent] : self.start[agent + 1]] = 1 + (table > 0).sum(axis=0)[:, None]
        return ranks

    def rank_text(self, element: int, profile: int = 0) -> str:
        """One element's rank, or nothing if its owner did not list it."""
        agent = int(self.owner[element])
        if self.left_out[element] or (self.unlisted is not None and self.unlisted[element]):
            return ""
        if agent in self.tables:
            return str(1 + (self.tables[agent][:, element - self.start[agent]] > 0).sum())
        return str(self.ranks[element, min(profile, self.profiles - 1)] + 1)

    @cached_property
    def _agent_index(self) -> dict[Any, int]:
        return {agent: index for index, agent in enumerate(self.agents)}

    @cached_property
    def option_index(self) -> dict[Any, int]:
        index = {option: number for number, option in enumerate((*self.options, None, *self.stand_ins))}
        for name, twin in self.twins.items():
            if name not in index:
                index[name] = index[twin]
        return index

    @cached_property
    def _first_spelling(self) -> Array:
        first = np.arange(len(self.options) + 1 + len(self.stand_ins))
        for name, twin in self.twins.items():
            first[self.option_index[name]] = min(self.option_index[name], self.option_index[twin])
        return first

    def unified(self, options: Array) -> Array:
        """The options' numbers, with one number for both spellings of an option."""
        return self._first_spelling[options] if self.twins else options

    def is_name(self, value: Any) -> bool:
        try:
            return not isinstance(value, str | int) and (value in self.option_index or value in self._agent_index)
        except TypeError:  # a tuple of lists
            return False

    def agent_index(self, agent: Any, place: str) -> int:
        try:
            return self._agent_index[agent]
        except (KeyError, TypeError):
            raise InputError(f"{place}: there is no agent {quote(agent)}") from None

    def option_number(self, option: Any) -> int:
        """An option's `unified` number. An unknown option raises `KeyError`."""
        number = self.option_index[option]
        return int(self._first_spelling[number]) if self.twins else number

    def refuse_both_spellings(self, options: Collection[Any], place: str) -> None:
        """Refuse values that are given for an option under both of its spellings."""
        for option in options if self.twins else ():
            if option in self.twins and self.twins[option] in options:
                raise InputError(f"{place}: {quote(option)} is also given as {quote(self.twins[option])}")

    def element(self, agent: Any, option: Any, place: str) -> int | None:
        """The element of an (agent, option) pair, or None if the agent does not accept the option."""
        index = self.agent_index(agent, place)
        listed = self.unified(self.option[self.start[index] : self.start[index + 1]]).tolist()
        try:
            return int(self.start[index]) + listed.index(self.option_number(option))
        except (KeyError, TypeError, ValueError):
            return None

    def elements(self, options: Array) -> Array:
        """Per agent, the element of its option, or -1."""
        found = np.full(len(options), -1)
        hits = np.flatnonzero(self.unified(self.option) == self.unified(options)[self.owner])
        found[self.owner[hits]] = hits
        return found

    def chosen(self, solution: Array) -> Array:
        """Per agent, the number of the option that a solution gives it. That is never a stand-in."""
        return self.option[solution]

    def settled(self, solution: Array) -> Array:
        """The elements of the options that `chosen` gives, which differ from the solution only through stand-ins."""
        return solution

    def option_labels(self, elements: Array) -> list[Any]:
        return self.labels(self.option[elements])

    def labels(self, options: Array) -> list[Any]:
        count = len(self.options)
        names = self.options
        others = (None, *self.stand_ins)
        return [names[index] if index < count else others[index - count] for index in options.tolist()]

    def pairs(self, elements: Array) -> list[tuple[Any, Any]]:
        return list(zip((self.agents[a] for a in self.owner[elements].tolist()), self.option_labels(elements)))

    def triples(self, values: Array) -> list[list[Any]]:
        """Each element's agent, option and value, as files hold levels."""
        return [[*pair, value] for pair, value in zip(self.pairs(np.arange(len(values))), values.tolist())]

    def assignment(self, solution: Array) -> dict[Any, Any]:
        return dict(zip(self.agents, self.labels(self.chosen(solution))))

    def choices(self, solution: Array) -> Array:
        """Per agent its option's number, or -1. An array's options are their own numbers."""
        return self.as_choices(self.chosen(solution))

    def as_choices(self, chosen: Array) -> Array:
        chosen = chosen.astype(np.int64)
        if self.skips_numbers:
            return np.array([*self.options, -1])[chosen]
        return np.where(chosen == len(self.options), -1, chosen)

    @property
    def skips_numbers(self) -> bool:
        """Is it an array's, whose options are only the numbers in use?"""
        return self.from_array and not isinstance(self.options, range)

    def is_skipped(self, option: Any) -> bool:
        """Such a number is still an option, which nobody accepts."""
        is_number = self.skips_numbers and isinstance(option, int | np.integer) and option >= 0
        return bool(is_number and option not in self.option_index)

    def ranking(self, agent: int, profile: int = 0) -> list[Any]:
        """A ranking as a user writes it."""
        entries = slice(self.start[agent], self.start[agent + 1])
        ties: dict[int, list[Any]] = {}
        for rank, option in zip(self.ranks[entries, profile].tolist(), self.labels(self.option[entries])):
            if rank != LEFT_OUT_RANK:
                ties.setdefault(rank, []).append(option)
        return [tie if len(tie) > 1 else tie[0] for _, tie in sorted(ties.items())]

    def entry(self, agent: int) -> Any:
        """An agent as a problem document has it."""
        rankings = [self.ranking(agent, profile) for profile in range(self.counts[agent])]
        entry = dict(self.written.get(agent, {"rankings": rankings}))
        if self.weight[agent] != 1:
            entry["weight"] = int(self.weight[agent])
        if agent in self.probabilities:
            entry["probabilities"] = list(map(str, self.probabilities[agent]))
        return rankings[0] if entry == {"rankings": rankings[:1]} else entry

    def as_written(self) -> dict[Any, Any]:
        """The `agents` of a problem document."""
        return {agent: self.entry(index) for index, agent in enumerate(self.agents)}

    def select(self, agents: Array, elements: Array) -> "Preferences":
        """The names and ranks of some agents and of some of their elements, both in rising order. It has no tables."""
        numbers = np.unique(self.option[elements][~self.left_out[elements]])
        options = self.labels(numbers)
        twins = {name: self.twins[name] for name in options if name in self.twins}
        return Preferences(
            [self.agents[agent] for agent in agents.tolist()],
            options,
            np.append(self.owner[elements].searchsorted(agents), len(elements)),
            numbers.searchsorted(self.option[elements]),
            self.ranks[elements],
            self.counts[agents],
            self.weight[agents],
            twins=twins | {twin: name for name, twin in twins.items()},
        )

    def margins(self, **changes: Any) -> Margins:
        """The profiles' votes, summed. Keywords replace fields of `Margins`."""
        fields: dict[str, Any] = {
            "start": self.start,
            "ranks": self.ranks,
            "weight": self.weight,
            "tables": self.tables,
        }
        fields["in_order"] = "ranks" not in changes
        return Margins(**(fields | changes))

    def tabulate(self, vote: Callable[[int, int], int]) -> Margins:
        """Build margins from a function that gives an agent's vote between two of its elements.

        Parameters
        ----------
        vote : callable
            `vote(f, e)` gets the numbers of two elements with one owner. It returns that agent's vote for `f` over `e`,
            a whole number of size at most 10^9. It is called once for each ordered pair, being left out included.
            It must have `vote(e, e) == 0` and `vote(e, f) + vote(f, e) >= 0`. The agent's weight multiplies it later.

        Returns
        -------
        Margins
            With a table per agent, so time and memory grow with the square of each list's length.

        Raises
        ------
        InputError
            If a vote breaks those rules, or the tables would have more than 100,000,000 cells.
        """
        callable_of(vote, 2, "tabulate", "two elements")
        limits.within(int((np.diff(self.start) ** 2).sum()), limits.TABLE_CELLS, "cells in the agents' tables")
        tables = {}
        for index, agent in enumerate(self.agents):
            elements = range(self.start[index], self.start[index + 1])
            place = f"the votes of agent {quote(agent)}"
            votes = [integer(vote(f, e), place) for f in elements for e in elements]
            largest = max(map(abs, votes), default=0)
            if largest > limits.WEIGHT:
                raise InputError(
                    f"{place}: {largest:,} is past the limit of {limits.WEIGHT:,}; "
                    "to add or subtract ranks, use preferences.positions"
                )
            tables[index] = table = np.array(votes, np.int64).reshape(len(elements), len(elements))
            if table.diagonal().any() or (table + table.T < 0).any():
                raise InputError(f"{place}: need vote(e, e) = 0 and vote(e, f) + vote(f, e) >= 0")
        return self.margins(tables=tables)
