"""Preferences from an integer array, with no Python loop per agent."""

from collections.abc import Iterable

import numpy as np
from attrs import evolve

from ..base import limits
from ..base.arrays import Array
from ..base.errors import InputError, counted, warn
from ..compiled.kernels import Kernel, inline
from ..core.margins import LEFT_OUT_RANK
from ..model.preferences import Preferences

FEW_OPTIONS = 100_000  # so many cost nothing, ranked or not


def from_array(lists: Array, place: str, options: int, *, left_out: bool) -> Preferences:
    """`lists` is [profiles x] agents x choices, padded with -1. There are at least `options` options."""
    if lists.ndim not in (2, 3) or lists.dtype.kind not in "iu" or (lists.ndim == 3 and not len(lists)):
        raise InputError(
            f"{place}: expected an integer array of agents x choices, or profiles x agents x choices; "
            f"got {lists.dtype} of shape {lists.shape}"
        )
    if np.ma.is_masked(lists):
        raise InputError(f"{place}: the array has masked entries; .filled(-1) makes them padding")
    lists = np.asarray(lists)  # a subclass such as np.matrix indexes in its own way
    if lists.dtype.kind == "u" and lists.size and lists.max() == np.iinfo(lists.dtype).max:
        wrapped = lists.max()
        warn(f"{place}: {wrapped} is read as an option; if it was the padding -1, use a signed type, not {lists.dtype}")
    stacked = lists if lists.ndim == 3 else lists[None]
    profiles, agents, width = stacked.shape
    limits.within(lists.size, limits.RANKED, f"{place}: ranked options")
    limits.within(agents, limits.AGENTS, f"{place}: agents")
    limits.within(profiles, limits.PROFILES, f"{place}: profiles")
    options = max(options, int(lists.max()) + 1 if lists.size else 0)
    limits.within(options, limits.OPTIONS, f"{place}: options (the largest number in the array, plus 1)")
    stacked = np.ascontiguousarray(stacked, np.int64)

    start = np.zeros(agents + 1, np.int64)
    option = np.empty(lists.size + agents, np.int32)
    table = np.full((max(2048, 2 << min(profiles * width, options).bit_length()), 2), -1, np.int32)
    element = np.empty(stacked.shape if profiles > 1 else (0, 0, 0), np.int32)
    fault = _collect(stacked, options if left_out else -1, start, option, table, element, size=lists.size)
    if fault >= 0:
        raise _describe(lists, fault, place)
    size = int(start[-1])
    limits.within((size - agents * left_out) * profiles, limits.RANKED, f"{place}: ranked options")
    ranks = np.empty((size, profiles), np.int32)
    lengths = None
    uneven = _rank(element, left_out, start, ranks, size=lists.size)
    if uneven:
        warn_uneven(place, counted(uneven, "agent"))
        lengths = (stacked >= 0).sum(axis=2, dtype=np.int32).T
    counts = np.full(agents, profiles, np.int32)
    weight = np.ones(agents, np.int64)
    return Preferences(
        range(agents), range(options), start, option[:size], ranks, counts, weight, from_array=True, lengths=lengths
    )


def without_idle_options(prefs: Preferences, named: Iterable[int] = ()) -> Preferences:
    """Keep only the options that are ranked or `named`, where the entries are large numbers such as student numbers."""
    if not prefs.from_array or len(prefs.options) <= FEW_OPTIONS + 4 * len(prefs.option):
        return prefs
    used = np.union1d(prefs.option[~prefs.left_out], np.fromiter(named, np.int32))
    return evolve(prefs, options=used.tolist(), option=np.searchsorted(used, prefs.option).astype(np.int32))


def warn_uneven(place: str, who: str) -> None:
    warn(f"{place}: an option that only some of an agent's rankings list is tied last in the others ({who})")


def _describe(lists: Array, fault: int, place: str) -> InputError:
    index = tuple(map(int, np.unravel_index(fault, lists.shape)))
    value = int(lists[index])
    if value < -1:
        cause = f"{value} is no option; options count from 0, and -1 pads a short list"
    elif lists[(*index[:-1], index[-1] - 1)] == -1:
        cause = f"option {value} follows the padding -1"
    else:
        cause = f"option {value} is listed twice"
    return InputError(f"{place}{list(index)}: {cause}")


@inline
def _slot(table: Array, option: Array, first: int, choice: int) -> int:
    """Where a hash table of one agent's elements has `choice`, or room for it.

    It stays in the fastest cache, as an array over all options would not. Entries below `first` are stale.
    """
    slot = ((int(choice) & 0x7FFFFFFF) * 2654435761 >> 8) & (len(table) - 1)
    while table[slot, 0] >= first and option[table[slot, 0]] != choice:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@Kernel
def _collect(lists: Array, nothing: int, start: Array, option: Array, table: Array, element: Array) -> int:
    """List each agent's options in order of first mention, and then `nothing` unless that is -1.

    With several profiles, `element` gets each entry's element, or -1. Returns the flat index of a fault, or -1.
    """
    profiles, agents, width = lists.shape
    size = 0
    for agent in range(agents):
        first = size
        for profile in range(profiles):
            ended = False
            for column in range(width):
                choice = lists[profile, agent, column]
                if choice == -1:
                    ended = True
                    if profiles > 1:
                        element[profile, agent, column] = -1
                    continue
                slot = _slot(table, option, first, choice)
                known = table[slot, 0] >= first
                if choice < 0 or ended or (known and table[slot, 1] == profile):
                    return (profile * agents + agent) * width + column
                if not known:
                    table[slot, 0] = size
                    option[size] = choice
                    size += 1
                table[slot, 1] = profile
                if profiles > 1:
                    element[profile, agent, column] = table[slot, 0]
        if nothing >= 0:
            option[size] = nothing
            size += 1
        start[agent + 1] = size
    return -1


@Kernel
def _rank(element: Array, left_out: bool, start: Array, ranks: Array) -> int:
    """Fill `ranks`. Returns how many agents list different options in different profiles."""
    profiles = ranks.shape[1]
    width = element.shape[2]
    uneven = 0
    for agent in range(len(start) - 1):
        first = start[agent]
        end = start[agent + 1] - int(left_out)
        if left_out:
            for profile in range(profiles):
                ranks[end, profile] = LEFT_OUT_RANK
        if profiles == 1:
            for e in range(first, end):
                ranks[e, 0] = e - first
            continue
        short = False
        for profile in range(profiles):
            length = width
            while length > 0 and element[profile, agent, length - 1] < 0:
                length -= 1
            if length < end - first:
                short = True
                for e in range(first, end):
                    ranks[e, profile] = length
            for column in range(length):
                ranks[element[profile, agent, column], profile] = column
        uneven += int(short)
    return uneven
