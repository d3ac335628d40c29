"""Proposals by levels, for one strict ranking each, under capacities, minimums or matroids.

A proposer that has room and has been through its list goes up a level and starts again. A receiver prefers a higher
level, and then its own ranking; if a proposal closes a circuit, it refuses that circuit's worst pair. Up to the `top`
level a proposer fills all its places, and above it only its minimum. Below the `bottom` level, a receiver fills only
its minimum. If the two levels are equal the matching is stable, and if they differ by 1 it is a largest popular one.

A path that would gain a pair, or help an agent to its minimum, goes down one level at a time. So levels are added only
until one holds no pair: that shows the matching to be a largest one, or the minimums to be out of reach.
"""

from collections.abc import Mapping
from functools import cache
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, offsets
from ...base.run import check_clock
from ...core.elements import ElementMatroid
from ...core.forms.tree_matroid import TreeMatroid
from ...model.preferences import Preferences
from .matroids import PartnerMatroids
from .proposal_loop import GENERAL, PLACES, ROOM, WORST, State, displace, propose, receive
from .sides import Sides


class Levels(NamedTuple):
    """The matched left elements, in rising order, with their levels as if the right had proposed."""

    matched: Array
    levels: Array
    top: int
    bottom: int = 0


class Short(NamedTuple):
    """Agents of one side whose minimums cannot all be met."""

    agents: Array
    is_left: bool = False


class _Side(NamedTuple):
    prefs: Preferences
    places: Array
    minimums: Array
    matroids: PartnerMatroids | None


def stable(market: Sides) -> Levels:
    """The proposers' best stable matching, whatever the minimums. A proposer takes the earlier of two that tie."""
    is_left = market.details.get("proposing", "left") == "left"
    proposals = _Proposals(market, is_left=is_left, with_minimums=False)
    proposals.run(0, 0)
    return proposals.levels(0, 0)


def popular(market: Sides, *, among_the_largest: bool) -> Levels | Short:
    """Unless the problem says who proposes, the right does; or the left, if only the right has matroids."""
    default = "left" if market.right_matroids and not market.left_matroids else "right"
    is_left = market.details.get("proposing", default) == "left"
    bottom = 0
    while True:
        proposals = _Proposals(market, is_left=is_left, bottom=bottom)
        found = proposals.until_settled(among_the_largest=among_the_largest)
        if isinstance(found, Short) or proposals.serves_all_receivers:
            return found
        # If each side's minimums can be met, then both can, by the theorem of Mendelsohn and Dulmage.
        if not bottom:
            found = _Proposals(market, is_left=not is_left).until_settled(among_the_largest=False)
            if isinstance(found, Short):
                return found
        bottom = max(2 * bottom, 1)


def _side(market: Sides, *, is_left: bool) -> _Side:
    if is_left:
        return _Side(market.preferences, market.left_places, market.left_minimums, market.left_matroids)
    return _Side(market.right, market.right_places, market.minimums, market.right_matroids)


class _Proposals:
    def __init__(self, market: Sides, bottom: int = 0, *, is_left: bool, with_minimums: bool = True) -> None:
        self._market = market
        self._is_left = is_left
        self._bottom = bottom
        ours = _side(market, is_left=is_left)
        theirs = _side(market, is_left=not is_left)
        self._ours = ours
        self._theirs = theirs
        mirror = market.mirror
        if not is_left:
            pairs = market.pairs
            mirror = np.full(len(market.right.option), -1, np.int32)
            mirror[market.mirror[pairs]] = pairs
        count = len(ours.prefs.agents)
        places = ours.places.copy()
        bound = _proposers_matroids(ours)
        places[list(bound)] = GENERAL
        self._state = State(
            ours.prefs.start,
            places,
            ours.minimums * with_minimums,
            load=np.zeros(count, np.int64),
            level=np.zeros(count, np.int64),
            cursor=ours.prefs.start[:-1].copy(),
            waiting=np.zeros(count, bool),
            queue=np.empty(count, np.int32),
            ends=np.zeros(2, np.int64),
            receiver=ours.prefs.option,
            theirs=mirror,
            proposer=theirs.prefs.option,
            held=np.full(len(theirs.prefs.option), -1, np.int32),
            **_receivers(theirs, bottom),
        )
        #: The independent sets of the agents whose matroids the loop does not know, made when they are first needed.
        self._offered = cache(lambda agent: bound[agent].independent_set())
        general = theirs.matroids.general if theirs.matroids else {}
        self._kept = cache(lambda agent: general[agent].independent_set())
        self._refusals = np.zeros(len(mirror) if bound else 0, np.int64)  # per element, its next level

    def run(self, top: int, ceiling: int) -> None:
        state = self._state
        state.waiting[:] = True
        state.queue[:] = np.arange(len(state.queue))
        state.ends[:] = (0, len(state.queue))
        while state.ends[0] < state.ends[1]:
            if not propose(state, self._bottom, top, ceiling, size=len(state.held)):
                continue
            agent = state.queue.item(state.ends[0] % len(state.queue))
            if state.places[agent] == GENERAL:
                self._propose_greedily(agent, top)
                state.ends[0] += 1
                state.waiting[agent] = False
            else:
                self._receive_by_circuit(state.cursor.item(agent), state.level.item(agent))
                state.cursor[agent] += 1

    def _propose_greedily(self, agent: int, top: int) -> None:
        """Let a proposer with a matroid offer its best independent set of what is not refused, lowest level first."""
        state = self._state
        offered = self._offered(agent)
        first = self._state.start.item(agent)
        entries, refusals = (values[first : state.start[agent + 1] - 1] for values in (state.theirs, self._refusals))
        for at in [at for at in offered.members if state.held[entries[at]] < 0]:
            offered.remove(at)
            refusals[at] += 1
        waiting = sorted((level, at) for at, level in enumerate(refusals.tolist()) if level <= top)  # a heap
        while waiting:
            check_clock()
            level, at = heappop(waiting)
            if at in offered.members or not offered.fits(at):
                continue
            if not receive(state, agent, first + at, level, 0):
                self._receive_by_circuit(first + at, level)
            if state.held[entries[at]] >= 0:
                offered.add(at)
            else:
                refusals[at] += 1
                if level < top:
                    heappush(waiting, (level + 1, at))

    def _receive_by_circuit(self, element: int, level: int) -> None:
        state = self._state
        entry = self._state.theirs.item(element)
        receiver = self._ours.prefs.option.item(element)
        kept = self._kept(receiver)
        first = self._theirs.prefs.start.item(receiver)
        if state.held[entry] < 0:
            circuit = kept.circuit(entry - first)
            if circuit is not None:
                worst = max([(-level, entry), *((-state.held.item(first + at), first + at) for at in circuit)])[1]
                if worst == entry:
                    return
                kept.remove(worst - first)
                displace(state, worst)
            kept.add(entry - first)
            state.load[state.proposer[entry]] += 1
        state.held[entry] = level

    def until_settled(self, *, among_the_largest: bool) -> Levels | Short:
        """Add levels until the proposers have their minimums and, if asked for, the matching is a largest one."""
        state = self._state
        bottom = self._bottom
        overfull = np.flatnonzero(self._ours.minimums > self._ours.places)
        if len(overfull):
            return Short(overfull, self._is_left)
        top = ceiling = bottom + 1
        while True:
            self.run(top, ceiling)
            short = state.load < state.minimum
            if not short.any() and not among_the_largest:
                return self.levels(top, ceiling)
            empty = np.flatnonzero(np.bincount(state.held[state.held >= 0], minlength=ceiling + 1) == 0)
            if short.any():
                if (empty > top).any():
                    short[state.proposer[state.held > empty[-1]]] = True
                    return Short(np.flatnonzero(short), self._is_left)
                ceiling += 1 + (ceiling - bottom) // 4
            elif not ((empty > bottom) & (empty <= top)).any():
                top += 1 + (top - bottom) // 4
                ceiling = max(ceiling, top)
            else:
                return self.levels(top, ceiling)

    @property
    def serves_all_receivers(self) -> bool:
        prefs = self._theirs.prefs
        minimums = self._theirs.minimums
        return not minimums.any() or bool(
            (np.bincount(prefs.owner[self._state.held >= 0], minlength=len(minimums)) >= minimums).all()
        )

    def levels(self, top: int, ceiling: int) -> Levels:
        held = np.append(self._state.held, -1)[self._market.mirror] if self._is_left else self._state.held
        matched = np.flatnonzero(held >= 0)
        levels = held[matched].astype(np.int64)
        if self._is_left:
            return Levels(matched, ceiling - levels, ceiling - self._bottom, ceiling - top)
        return Levels(matched, levels, top, self._bottom)


def _proposers_matroids(side: _Side) -> Mapping[int, ElementMatroid]:
    """The matroid of each proposer who has more than a capacity, on its own elements."""
    if side.matroids is None:
        return {}
    tree, general, top = side.matroids
    start = side.prefs.start
    nested = np.unique(side.prefs.owner[tree.node < top[0]]).tolist() if len(top) else []
    return {agent: TreeMatroid(tree).select(np.arange(start[agent], start[agent + 1] - 1)) for agent in nested} | dict(
        general
    )


def _receivers(side: _Side, bottom: int) -> dict[str, Array]:
    """The fields of the loop's state that describe the receivers."""
    start = side.prefs.start
    places = side.places
    none = np.zeros(0, np.int32)
    fields = {"extra": none, "above": none, "entries": none, "row_of": none}
    if side.matroids is not None:
        tree = side.matroids.tree
        entries, blocks = tree.incidence()
        start = offsets(np.bincount(blocks, minlength=tree.root))
        places = tree.capacity[:-1]
        entries = entries[np.argsort(blocks.astype(np.int64) << 32 | entries)].astype(np.int32)
        fields |= {
            "above": np.where(tree.parent == tree.root, -1, tree.parent),
            "entries": entries,
            "row_of": tree.node,
        }
    rows = np.zeros((len(start), 4), np.int32)
    places = np.minimum(places, np.diff(start))
    if bottom:
        least = np.minimum(side.minimums, places)
        fields["extra"] = (places - least).astype(np.int32)
        places = least
    rows[:-1, ROOM] = rows[:-1, PLACES] = places
    if side.matroids is not None:
        rows[:-1, WORST] = start[1:] - 1
        rows[side.matroids.top[list(side.matroids.general)], PLACES] = GENERAL
    return fields | {"their_start": start, "rows": rows}
