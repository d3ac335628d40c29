"""Preferences from a mapping of agents to rankings, orders, tables and the like."""

from array import array
from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from itertools import chain, count
from typing import Any

import numpy as np

from .. import registry
from ..base import limits
from ..base.arrays import Array, numbered, offsets
from ..base.errors import (
    InputError,
    are_plain,
    integer,
    label,
    labels,
    listing,
    mapping,
    ordered,
    quote,
    record,
    sequence,
    warn,
)
from ..base.frames import is_frame
from ..core.margins import LEFT_OUT_RANK
from ..hookspecs import PreferenceForm
from ..model.preferences import Preferences
from .from_array import warn_uneven
from .probabilities import probabilities

_LEFT_OUT = -1


def from_mapping(
    agents: Any, place: str, options: Iterable[Any], is_name: Callable[[Any], bool] | None = None, *, left_out: bool
) -> Preferences:
    """Options are numbered from `options` on, then by first mention. `is_name` knows the tuples that are options."""
    agents = mapping(agents, place)
    limits.within(len(agents), limits.AGENTS, f"{place}: agents")
    if _are_strict_lists(agents, place):
        prefs = _from_strict_lists(agents, place, options, left_out=left_out)
    else:
        options = list(options)
        prefs = _from_entries(agents, place, options, left_out=left_out)
        _warn_of_tuples(prefs, len(options), is_name or agents.__contains__, place)
    _warn_of_twins(agents, f"{place}: the agents")
    _warn_of_twins(prefs.options, f"{place}: the options")
    return prefs


def _are_strict_lists(agents: Mapping[Any, Any], place: str) -> bool:
    """The usual case, which needs no call per agent."""
    rankings = agents.values()
    if not set(map(type, rankings)) <= {list} or not are_plain(agents):
        return False
    ranked = sum(map(len, rankings))
    limits.within(ranked, limits.RANKED, "ranked options")
    return are_plain(chain.from_iterable(rankings)) and sum(map(len, map(set, rankings))) == ranked


def _from_strict_lists(agents: Mapping[Any, Any], place: str, first: Iterable[Any], *, left_out: bool) -> Preferences:
    options, numbers = numbered(list(chain.from_iterable(agents.values())), first)
    limits.within(len(options), limits.OPTIONS, f"{place}: options")
    sizes = np.fromiter(map(len, agents.values()), np.int64, len(agents)) + left_out
    start = offsets(sizes)
    ranks = (np.arange(start[-1]) - start[:-1].repeat(sizes)).astype(np.int32)
    if left_out:
        ranks[start[1:] - 1] = LEFT_OUT_RANK
    option = np.full(len(ranks), len(options), np.int32)
    option[ranks != LEFT_OUT_RANK] = numbers
    ones = np.ones(len(agents), np.int32)
    return Preferences(list(agents), options, start, option, ranks[:, None], ones, ones.astype(np.int64))


def _from_entries(agents: Mapping[Any, Any], place: str, options: Iterable[Any], *, left_out: bool) -> Preferences:
    builder = _Builder(options, left_out=left_out)
    for agent, entry in agents.items():
        builder.add(label(agent, place), entry, place)
    if builder.uneven:
        warn_uneven(place, "agents " + listing(map(quote, builder.uneven)))
    return builder.finish(list(agents), place)


def _warn_of_twins(names: Collection[Any], what: str) -> None:
    if len(set(map(type, names))) < 2:
        return
    known = set(names)
    twins = (name for name in names if not isinstance(name, str) and str(name) in known)
    shown = listing(f"{quote(name)} and {quote(str(name))}" for name in twins)
    if shown:
        warn(f"{what} {shown} differ here, but a file would have them as one")


def _warn_of_tuples(prefs: Preferences, declared: int, is_name: Callable[[Any], bool], place: str) -> None:
    """Warn of a tuple that holds options. The first options were `declared` elsewhere, so those are names."""
    ties = [
        option
        for option in prefs.options[declared:]
        if isinstance(option, tuple | frozenset)
        and not is_name(option)
        and any(member is not None and member in prefs.option_index for member in option)
    ]
    if ties:
        warn(
            f"{place}: a tuple is the name of one option, but there are other options in {listing(map(quote, ties))}; "
            "write a tie as a list"
        )


def tie_classes(ranking: Any, place: str) -> dict[Any, int]:
    """Each option of a ranking, with its tie class."""
    if isinstance(ranking, set | frozenset):
        raise InputError(f"{place}: a ranking needs an order; put a set inside a list to make it a tie")
    if type(ranking) is list and are_plain(ranking):
        classes = dict(zip(ranking, count()))
        if len(classes) == len(ranking):
            return classes
    classes = {}
    for rank, item in enumerate(sequence(ranking, place)):
        tie = item if isinstance(item, list) else ordered(item) if isinstance(item, set) else [item]
        if not tie:
            raise InputError(f"{place}: the tie at position {rank + 1} is empty")
        for option in tie:
            if label(option, place) in classes:
                raise InputError(f"{place}: the option {quote(option)} is listed twice")
            classes[option] = rank
    return classes


class _Builder:
    def __init__(self, options: Iterable[Any], *, left_out: bool) -> None:
        self.left_out = left_out
        self.index = {option: number for number, option in enumerate(options)}
        self.option = array("i")
        self.first_ranks = array("i")
        self.sizes: list[int] = []
        self.more_ranks: dict[int, list[list[int]]] = {}
        self.weights: dict[int, int] = {}
        self.probabilities: dict[int, tuple[Fraction, ...]] = {}
        self.tables: dict[int, Array] = {}
        self.written: dict[int, dict[str, Any]] = {}
        self.uneven: list[Any] = []
        self.lengths: dict[int, list[int]] = {}
        self.forms = {form.name: form for form in registry.current().all(PreferenceForm)}
        self.cells = 0
        self.profiles = 1

    def add(self, agent: Any, entry: Any, place: str) -> None:
        if type(entry) is list and are_plain(entry) and len(set(entry)) == len(entry):
            self._append(entry, range(len(entry)))
        elif isinstance(entry, Mapping):
            self._add_record(agent, entry, f"{place}[{quote(agent)}]")
        else:
            classes = tie_classes(entry, f"{place}[{quote(agent)}]")
            self._append(classes, classes.values())
        ranked = (len(self.option) - len(self.sizes) * self.left_out) * self.profiles
        limits.within(ranked, limits.RANKED, "ranked options")

    def _append(self, options: Iterable[Any], ranks: Iterable[int]) -> None:
        index = self.index
        before = len(self.option)
        self.option.extend([index.setdefault(option, len(index)) for option in options])
        self.first_ranks.extend(ranks)
        if self.left_out:
            self.option.append(_LEFT_OUT)
            self.first_ranks.append(LEFT_OUT_RANK)
        self.sizes.append(len(self.option) - before)

    def _add_record(self, agent: Any, entry: Mapping[Any, Any], place: str) -> None:
        forms = self.forms
        record(entry, place, (), ["rankings", "options", *forms, "weight", "probabilities"])
        kinds = [key for key in entry if key == "rankings" or key in forms]
        if len(kinds) != 1:
            raise InputError(f"{place}: give exactly one of rankings, {', '.join(forms)}")
        if "weight" in entry:
            self.weights[len(self.sizes)] = integer(entry["weight"], f"{place}.weight", 1, limits.WEIGHT)
        if kinds == ["rankings"]:
            rankings = sequence(
                record(entry, place, kinds, ["weight", "probabilities"])["rankings"], f"{place}.rankings"
            )
            self._add_rankings(agent, rankings, f"{place}.rankings")
            if "probabilities" in entry:
                given = probabilities(entry["probabilities"], len(rankings), f"{place}.probabilities")
                self.probabilities[len(self.sizes) - 1] = given
        else:
            self._add_table(forms[kinds[0]], record(entry, place, ["options", *kinds], ["weight"]), place)

    def _add_rankings(self, agent: Any, given: list[Any], place: str) -> None:
        if not given:
            raise InputError(f"{place}: needs at least one ranking; [[]] is an agent who accepts nothing")
        limits.within(len(given), limits.PROFILES, f"{place}: profiles")
        rankings = [tie_classes(ranking, f"{place}[{number}]") for number, ranking in enumerate(given)]
        options = {option: None for ranking in rankings for option in ranking}
        self.profiles = max(self.profiles, len(rankings))
        limits.within(len(options) * self.profiles, limits.RANKED, f"{place}: ranked options")
        lengths = [max(ranking.values(), default=-1) + 1 for ranking in rankings]
        if any(len(ranking) < len(options) for ranking in rankings):
            self.uneven.append(agent)
            self.lengths[len(self.sizes)] = lengths
        columns = [[ranking.get(option, last) for option in options] for ranking, last in zip(rankings, lengths)]
        if len(columns) > 1:
            self.more_ranks[len(self.sizes)] = columns
        self._append(options, columns[0])

    def _add_table(self, form: PreferenceForm, entry: Mapping[str, Any], place: str) -> None:
        options = labels(entry["options"], f"{place}.options")
        self.cells += len(options) ** 2
        limits.within(self.cells, limits.TABLE_CELLS, f"{place}: cells in the agents' tables")
        table = _skew_symmetric(
            form.build(options, entry[form.name], f"{place}.{form.name}"), options, f"{place}.{form.name}"
        )
        value = entry[form.name]
        has_written_form = not (callable(value) or is_frame(value) or (form.name == "margins" and _has_floats(value)))
        written = {form.name: _copied(value)} if has_written_form else {"margins": table.tolist()}
        self.written[len(self.sizes)] = {"options": options, **written}
        if self.left_out:
            loss = max(1, table.max(initial=0))
            table = np.pad(table, (0, 1))
            table[:-1, -1] = loss
            table[-1, :-1] = -loss
        self.tables[len(self.sizes)] = table
        self._append(options, [0] * len(options))

    def finish(self, agents: list[Any], place: str) -> Preferences:
        limits.within(len(self.index), limits.OPTIONS, f"{place}: options")
        start = offsets(self.sizes)
        option = np.array(self.option, np.int32)
        option[option == _LEFT_OUT] = len(self.index)
        ranks = np.repeat(np.array(self.first_ranks, np.int32)[:, None], self.profiles, axis=1)
        counts = np.ones(len(agents), np.int32)
        weight = np.ones(len(agents), np.int64)
        for agent, columns in self.more_ranks.items():
            counts[agent] = len(columns)
            padded = columns + columns[-1:] * (self.profiles - len(columns))
            ranks[start[agent] : start[agent] + len(columns[0])] = np.array(padded, np.int32).T
        weight[list(self.weights)] = list(self.weights.values())
        stated = agents, list(self.index), start, option, ranks, counts, weight, self.tables, self.written
        lengths = self._lengths() if self.lengths else None
        return Preferences(*stated, lengths=lengths, probabilities=self.probabilities)

    def _lengths(self) -> Array:
        lengths = np.full((len(self.sizes), self.profiles), -1, np.int32)
        for agent, listed in self.lengths.items():
            lengths[agent] = listed + listed[-1:] * (self.profiles - len(listed))
        return lengths


def _has_floats(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind == "f"


def _copied(value: Any) -> Any:
    """Pairs and rows as lists of our own, which the caller cannot change later."""
    if isinstance(value, list | tuple | set | np.ndarray):
        return [sequence(row, "") if isinstance(row, list | tuple | np.ndarray) else row for row in value]
    return value


def _skew_symmetric(table: Array, options: list[Any], place: str) -> Array:
    table = np.asarray(table)
    if table.shape != (len(options),) * 2 or table.dtype.kind != "i" or np.abs(table).max(initial=0) > limits.WEIGHT:
        raise InputError(f"{place}: expected a square table of integers up to {limits.WEIGHT:,}, a row per option")
    skewed = np.argwhere(table != -table.T)
    if len(skewed):
        i, j = skewed[0].tolist()
        raise InputError(
            f"{place}: not skew-symmetric: the vote for {quote(options[i])} over {quote(options[j])} "
            f"is {table[i, j]}, and the other way round {table[j, i]}"
        )
    return table.astype(np.int64)
