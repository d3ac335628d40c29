"""Rounds that follow one filler each and touch only what it reaches; with large votes, many such rounds at once.

The search is that of `augmenting_paths.py`, on the graph itself. It runs in time, by Dijkstra's method: an edge of the
forest rises by one per unit from the moment that it is cut, and any other edge is as high as the highest on its path.
So an edge's level is the larger of its old one and its *key* plus the time. A heap holds lower bounds on the times at
which rising edges become admissible. The leap ends when one does for an agent who holds nothing, or when a cut reaches
the `top`. If that is at time 0, it has found an augmenting path.
"""

from typing import NamedTuple

import numpy as np

from ....base.arrays import FAR, Array
from ....compiled.heap import new_heap, pop, push
from ....compiled.kernels import Kernel, inline
from ....compiled.votes import Votes, vote
from ....core.forms.graph_matroid import GraphMatroid
from ....core.instance import Instance
from .incidence import INDEX, Incidence, incidence_of, is_in_forest, smaller_side, toggle

# The slots of `_State.tally`. A search looks no further ahead than REACH, and the leap ends by END at the latest.
REACH, END, FOUND, RISING, QUEUED, WORK = range(6)


class _State(NamedTuple):
    owner: Array
    allowed: Array
    level: Array
    in_forest: Array
    held: Array


class _Search(NamedTuple):
    key: Array  # per edge; -FAR unless it is among the `rising`
    cause: Array  # per edge, the cut that gave it its key
    rising: Array
    offers: Array  # the edges to look at now
    escape: Array  # per agent, the edge that freed it
    rival: Array  # per agent, the edge that last blocked another
    queue: Array  # of the edges to cut now
    heap: Array
    fillers: Array  # a ring-shaped queue
    tally: Array


class Dijkstra:
    def __init__(self, instance: Instance, allowed: Array) -> None:
        assert isinstance(instance.matroid, GraphMatroid)
        self._instance = instance
        self._allowed = allowed
        self._graph = incidence_of(instance.matroid)
        self._owner = instance.owner.view(INDEX)
        size = instance.size
        vertices = instance.matroid.vertices
        self._search = _Search(
            key=np.full(size, -FAR),
            cause=np.empty(size, np.int32),
            rising=np.empty(size + 1, INDEX),
            offers=np.empty(size + 1, INDEX),
            escape=np.full(instance.agents, -1, np.int32),
            rival=instance.start[:-1].astype(INDEX),
            queue=np.empty(vertices, INDEX),
            heap=new_heap(size),
            fillers=np.empty(vertices, np.int32),
            tally=np.zeros(WORK + 1, np.int64),
        )

    def take(
        self, levels: Array, in_forest: Array, held: Array, top: int, work: int, *, is_fatal: bool, long: bool
    ) -> None:
        """Change the arrays in place until no filler is below `top`, or the work is done.

        `held` must be admissible. It stops as soon as a level reaches the top, if that `is_fatal`.
        """
        state = _State(self._owner, self._allowed, levels, in_forest, held)
        votes = self._instance.margins.votes
        _take_turns(self._graph, state, self._search, votes, top, is_fatal, long, work, size=len(levels))


@inline
def _opening(state: _State, search: _Search, votes: Votes, e: int, f: int) -> int:
    """The time from which `f` does not block `e`, as far as their keys tell."""
    margin = vote(votes, state.owner[e], f, e)
    return FAR if search.key[f] + margin > search.key[e] else state.level[f] + margin - search.key[e]


@inline
def _is_blocked(state: _State, search: _Search, votes: Votes, held: int, time: int) -> bool:
    """Whether a rising edge blocks this one. No other edge could block what was admissible."""
    agent = state.owner[held]
    blocked = False
    for f in range(votes.start[agent], votes.start[agent + 1]):
        blocked |= search.key[f] + time + vote(votes, agent, f, held) > state.level[held]
    return blocked


@inline
def _offer(state: _State, search: _Search, votes: Votes, e: int, time: int, top: int) -> None:
    """Free the owner if the edge is rising and admissible by now, or note when that may be."""
    agent = state.owner[e]
    tally = search.tally
    held = state.held[agent]
    if held == e or search.escape[agent] >= 0 or not state.allowed[e]:
        return
    opening = _opening(state, search, votes, e, held if held >= 0 else search.rival[agent])
    opening = max(opening, state.level[e] - search.key[e])
    f = votes.start[agent]
    enough = time + 1 if held >= 0 else tally[END]
    while f < votes.start[agent + 1] and opening < enough:
        offered = _opening(state, search, votes, e, f)
        if offered > opening:
            opening = offered
            search.rival[agent] = f
        f += 1
    if opening <= time:
        search.escape[agent] = e
        if held < 0 or state.level[held] >= top or (time > 0 and _is_blocked(state, search, votes, held, time)):
            tally[END] = time
            tally[FOUND] = agent
        else:
            search.queue[tally[QUEUED]] = held
            tally[QUEUED] += 1
    elif held < 0 or search.heap[0, 0] + 1 == len(search.heap):
        tally[END] = min(tally[END], opening)
    elif opening < min(tally[END], tally[REACH]):
        push(search.heap, opening, e)


@inline
def _cut(graph: Incidence, state: _State, search: _Search, cut: int, time: int, top: int) -> int:
    """Lists the edges whose keys this raises as `offers`, and returns how many."""
    key = state.level[cut] - time
    tally = search.tally
    tally[END] = min(tally[END], top - key)
    below = key + min(tally[END], tally[REACH])
    side, vertices, cost = smaller_side(graph, cut, state.level, below, search.key, key)
    search.offers[0] = cut
    count = 1
    stamp = graph.stamp[0] + side
    tally[WORK] += cost
    for index in range(vertices):
        vertex = graph.walks[side, index]
        for row in range(graph.beyond[vertex], graph.first[vertex + 1]):  # no branches, as they could not be foreseen
            e = search.offers[count] = graph.ends[row, 0]
            count += int((graph.side[graph.ends[row, 1]] != stamp) & (state.level[e] < below) & (search.key[e] < key))
    for index in range(count):
        e = search.rising[tally[RISING]] = search.offers[index]
        tally[RISING] += int(search.key[e] == -FAR)
        search.key[e] = key
        search.cause[e] = cut
    return count


@inline
def _explore(graph: Incidence, state: _State, search: _Search, votes: Votes, filler: int, top: int) -> int:
    """Returns how far the rising edges may rise."""
    tally = search.tally
    heap = search.heap
    time = 0
    done = 0
    offers = 0
    search.queue[0] = filler
    tally[QUEUED] = 1
    heap[0, 0] = 0
    while time < tally[END]:
        if offers > 0:
            offers -= 1
            _offer(state, search, votes, search.offers[offers], time, top)
        elif done < tally[QUEUED]:
            offers = _cut(graph, state, search, search.queue[done], time, top)
            done += 1
        elif heap[0, 0] > 0 and heap[1, 0] < min(tally[END], tally[REACH]):
            (time, search.offers[0]) = pop(heap)
            offers = 1
            tally[WORK] += 4
        else:
            break
    return min(tally[END], tally[REACH])


@inline
def _exchange(graph: Incidence, state: _State, search: _Search) -> None:
    """Augment along the path that the search found, which changes `held`, `in_forest` and the incidence lists."""
    agent = search.tally[FOUND]
    vacated = state.held[agent]
    while state.held[agent] == vacated:
        entering = state.held[agent] = search.escape[agent]
        vacated = search.cause[entering]
        if vacated == entering:
            return
        state.in_forest[vacated] = False
        state.in_forest[entering] = True
        toggle(graph, vacated)
        toggle(graph, entering)
        agent = state.owner[vacated]


@inline
def _raise(state: _State, search: _Search, votes: Votes, time: int, end: int) -> int:
    """Held edges that this blocks join the fillers at `end`. Returns their new end."""
    for index in range(search.tally[RISING]):
        e = search.rising[index]
        state.level[e] = max(state.level[e], search.key[e] + time)
    for index in range(search.tally[RISING]):
        e = search.rising[index]
        held = state.held[state.owner[e]]
        if held >= 0 and state.level[e] + vote(votes, state.owner[e], e, held) > state.level[held]:
            search.fillers[end % len(search.fillers)] = held
            state.held[state.owner[e]] = -1
            end += 1
    return end


@Kernel
def _take_turns(
    graph: Incidence, state: _State, search: _Search, votes: Votes, top: int, is_fatal: bool, long: bool, work: int
) -> None:
    """A turn first looks for a path. A `long` one then leaps as far as that search saw fit; any other rises by 1."""
    tally = search.tally
    front = 0
    end = 0
    reach = 1
    for e in range(len(state.level)):
        if state.in_forest[e] != is_in_forest(graph, e):
            toggle(graph, e)
        if state.in_forest[e] and state.held[state.owner[e]] != e:
            search.fillers[end] = e
            end += 1
    tally[WORK] = 0
    while front < end and tally[WORK] < work:
        filler = search.fillers[front % len(search.fillers)]
        if state.level[filler] >= top:
            if is_fatal:
                return
            front += 1
            continue
        tally[REACH] = reach
        tally[END] = FAR if long else 1
        tally[RISING] = 0
        time = _explore(graph, state, search, votes, filler, top)
        reach = tally[END] if time == reach == 1 else 1
        if time == 0:
            _exchange(graph, state, search)
            front += 1
        elif reach == 1:
            end = _raise(state, search, votes, time, end)
            search.fillers[end % len(search.fillers)] = filler
            front += 1
            end += 1
        for index in range(tally[RISING]):
            search.key[search.rising[index]] = -FAR
            search.escape[state.owner[search.rising[index]]] = -1
        tally[WORK] += 2 * tally[RISING] + 10
