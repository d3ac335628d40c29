"""Random lists as arrays padded with -1, and what can be done to them."""

from typing import Any, NamedTuple

import numpy as np

from ...base import limits
from ...base.arrays import Array, offsets
from ...base.errors import InputError, as_float, integer, quote

Random = np.random.Generator
BLOCK = 4_000_000  # random numbers drawn at a time
MOST_COMPARISONS = 20_000_000  # in all the partial orders of a problem


class Shape(NamedTuple):
    """The size of a random problem."""

    agents: int
    options: int
    length: int


def real(value: Any, name: str, low: float, high: float) -> float:
    number = as_float(value)
    if number is None or not low <= number <= high:
        raise InputError(f"{name}: expected a number from {low:g} to {high:g}, got {quote(value)}")
    return number


def shape(agents: Any, options: Any, ratio: Any, length: Any) -> Shape:
    """Options default to `ratio` times the agents, and lists to all the options."""
    agents = integer(agents, "agents", 0, limits.AGENTS)
    if options is not None and ratio is not None:
        raise InputError("give houses or ratio, not both")
    if options is None:
        options = round(agents * real(1 if ratio is None else ratio, "ratio", 0, limits.OPTIONS))
    options = integer(options, "houses", 0, limits.OPTIONS)
    length = options if length is None else min(integer(length, "length", 0), options)
    limits.within(agents * length, limits.RANKED, "ranked options (set length for shorter lists)")
    return Shape(agents, options, length)


def draw(rng: Random, agents: int, options: int, length: int, weights: Array | None = None) -> Array:
    """Draw lists without replacement, uniformly or in proportion to `weights`."""
    lists = np.empty((agents, length), np.int64)
    heaviest = length / max(options, 1) if weights is None else np.sort(weights)[::-1][:length].sum() / weights.sum()
    if length * length > 4 * options or heaviest > 0.75:  # too many repeats to redraw: sort a key per option
        step = BLOCK // max(options, 1) + 1
        for first in range(0, agents, step):
            keys = rng.exponential(size=(len(lists[first : first + step]), options))
            lists[first : first + step] = np.argsort(keys if weights is None else keys / weights, axis=1)[:, :length]
        return lists
    running = None if weights is None else np.cumsum(weights / weights.sum())
    for column in range(length):
        rows: Any = np.arange(agents)
        while len(rows):
            picks = (
                rng.integers(options, size=len(rows))
                if running is None
                else running[:-1].searchsorted(rng.random(len(rows)))
            )
            lists[rows, column] = picks
            earlier = lists[:, :column] if len(rows) == agents else lists[rows, :column]
            rows = rows[(earlier == picks[:, None]).any(axis=1)]
    return lists


def from_pairs(rng: Random, owner: Array, option: Array, agents: int) -> Array:
    """Each agent's options in random order."""
    sizes = np.bincount(owner, minlength=agents)
    limits.within(agents * int(sizes.max(initial=0)), limits.RANKED, "agents times the longest list")
    order = np.argsort(owner.astype(np.int64) << 32 | rng.permutation(len(owner)))
    lists = np.full((agents, sizes.max(initial=0)), -1, np.int64)
    lists[owner[order], np.arange(len(owner)) - offsets(sizes)[owner[order]]] = option[order]
    return lists


def correlated(rng: Random, lists: Array, profiles: Any, disagreement: Any, last: int | None = None) -> Array:
    """Profiles of the same options. Each sorts them by a blend of their position and fresh noise.

    With `disagreement` 0 all profiles equal `lists`, and with 1 they are independent shuffles.
    The option `last` stays last.
    """
    profiles = integer(profiles, "profiles", 1, limits.PROFILES)
    noise = real(disagreement, "disagreement", 0, 1)
    limits.within(lists.size * profiles, limits.RANKED, "ranked options")
    if profiles == 1:
        return lists
    position = np.arange(lists.shape[1]) / np.maximum((lists >= 0).sum(axis=1, keepdims=True), 1)
    keys = (1 - noise) * position + noise * rng.random((profiles, *lists.shape)) + 4 * (lists < 0) + 2 * (lists == last)
    return np.take_along_axis(lists[None], np.argsort(keys, axis=2), axis=2)


def with_ties(rng: Random, lists: Array, ties: Any) -> Any:
    """The lists as a mapping, in which each option ties with the one before it with probability `ties`."""
    if real(ties, "ties", 0, 1) == 0:
        return lists
    stacked = lists if lists.ndim == 3 else lists[None]
    joins = (rng.random(stacked.shape) < ties).swapaxes(0, 1).tolist()
    agents = {}
    for agent, rows in enumerate(stacked.swapaxes(0, 1).tolist()):
        rankings: list[list[list[int]]] = []
        for row, joining in zip(rows, joins[agent]):
            ranking: list[list[int]] = []
            rankings.append(ranking)
            for option, join in zip(row, joining):
                if option >= 0 and join and ranking:
                    ranking[-1].append(option)
                elif option >= 0:
                    ranking.append([option])
        agents[agent] = {"rankings": rankings}
    return agents


def partial_orders(rng: Random, lists: Array, ties: Any, thinning: float) -> dict[int, Any]:
    """Drop each comparison of each list with probability `thinning`. The order is the transitive closure of the rest.

    Ties are drawn as in `with_ties`, and tied options are not compared.
    """
    if lists.ndim == 3:
        raise InputError("thinning: an agent has one partial order, so it does not go with several profiles")
    agents, length = lists.shape
    limits.within(agents * length * (length - 1) // 2, MOST_COMPARISONS, "thinning: the pairs in all the lists")
    tier = np.cumsum(rng.random(lists.shape) >= ties if real(ties, "ties", 0, 1) else np.ones_like(lists), axis=1)
    better, worse = np.triu_indices(length, 1)
    kept = (rng.random((agents, len(better))) >= thinning) & (tier[:, better] < tier[:, worse]) & (lists[:, worse] >= 0)
    return {
        agent: {
            "options": row[row >= 0].tolist(),
            "prefers": np.column_stack([row[better[own]], row[worse[own]]]).tolist(),
        }
        for agent, (row, own) in enumerate(zip(lists, kept))
    }
