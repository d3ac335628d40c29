"""The best rival in a market with capacities: a min-cost flow, and branching where that overstates a vote.

A new partner takes the place of an old one or a vacancy, and each old one that nobody replaces costs a vote. The flow
lets one agent both fill a vacancy and leave an old place empty, which the vote does not allow. Such an agent is made
to do without the one, and then without the other.
"""

from typing import Any, NamedTuple, cast

import numpy as np

from ...base.arrays import Array, mask_of
from ...base.child import in_child_if_large
from ...base.flows import min_cost_flow, require_or_tools
from ...base.run import Run
from ...model.preferences import Preferences
from ...model.result import Verdict
from .capacitated import CapacitatedMarket
from .deferred_acceptance import Levels

WORTH_A_PROCESS = 100_000  # arcs
FREE, FILLS_NO_VACANCY, LEAVES_NO_PLACE = range(3)


def verify(market: CapacitatedMarket, solution: Array, run: Run) -> Verdict:
    matched = market.matched(solution)
    prefs = market.preferences
    blocking = (
        prefs.pairs(market.envious_pairs(Levels(matched, np.zeros_like(matched), 0))[:1])
        if market.goal == "stable"
        else []
    )
    if market.has_matroids:  # A stable matching is popular. The margin of any other is not sought.
        return Verdict(
            not blocking, cast(int, None) if blocking else 0, blocking_pair=blocking[0] if blocking else None
        )
    network = _Network(market, matched)
    size = network.most_pairs(run) if market.goal == "maximum" else 0
    margin, rival = network.best(size, None if size > len(matched) else 0, run)
    if market.goal == "dominant" and rival is None:
        _, rival = network.best(len(matched) + 1, -1, run)
    shown = None if rival is None else market.assignment(market.completed(rival))
    holds = not blocking if market.goal == "stable" else rival is None
    return Verdict(holds, max(margin, 0), shown, blocking_pair=blocking[0] if blocking else None)


class _Side(NamedTuple):
    """The vertices and arcs of one side, in the direction from the pairs to its end of the network."""

    entry: Array  # per new pair
    place: Array  # per old pair


class _Network:
    """Vertices 0 and 1 are the ends of the left and the right. Gains count from every old pair being lost."""

    def __init__(self, market: CapacitatedMarket, matched: Array) -> None:
        self._vertices = 2
        self._count = 0
        self._parts: list[list[Array]] = []
        self._owners: list[Array] = []
        self._places: list[Array] = []
        self._vacancies: list[Array] = []
        new = np.flatnonzero((market.mirror >= 0) & ~mask_of(matched, len(market.mirror)))
        left = self._side(0, market.preferences, matched, new, market.left_places, market.left_minimums)
        right = self._side(
            1, market.right, market.mirror[matched], market.mirror[new], market.right_places, market.minimums
        )
        self._pairs = np.append(new, matched)
        self._picks = np.append(self._add(left.entry, right.entry, 1), self._add(left.place, right.place, 1, gain=2))
        self._size = self._add(np.ones(1, int), np.zeros(1, int), len(self._pairs))
        self._tail, self._head, self._low, self._high, self._gain = map(np.concatenate, zip(*self._parts))
        self._owner, self._place, self._vacancy = map(np.concatenate, (self._owners, self._places, self._vacancies))
        self._baseline = 2 * len(matched)

    def most_pairs(self, run: Run) -> int:
        flow = self._flow(self._low, self._high, mask_of(self._size, len(self._gain)).astype(np.int64), run)
        assert flow is not None
        return int(flow[self._size].sum())

    def best(self, size: int, to_beat: int | None, run: Run) -> tuple[int, Array | None]:
        """Of the rivals with at least `size` pairs, the one of highest net vote, if that passes `to_beat`."""
        best = -2 * self._baseline - 1 if to_beat is None else to_beat
        rival = None
        stack = [(np.full(len(self._vacancy), FREE, np.int8), True, self._baseline + 2 * len(self._pairs))]
        while stack:
            rules, is_guess, bound = stack.pop()
            if bound <= best:
                continue
            flow = self._flow_under(rules, size, run)
            if flow is None:
                continue
            bound = int(flow @ self._gain) - self._baseline
            if bound <= best:
                continue
            filled = flow[self._vacancy]
            left = np.bincount(self._owner, 1 - flow[self._place], len(rules))
            both = np.flatnonzero((filled > 0) & (left > 0))
            if not len(both):
                best = bound
                rival = np.sort(self._pairs[flow[self._picks] > 0])
                continue
            likelier = np.where(filled > left, LEAVES_NO_PLACE, FILLS_NO_VACANCY)
            agent = both[np.minimum(filled, left)[both].argmax()]
            for rule in LEAVES_NO_PLACE + FILLS_NO_VACANCY - likelier[agent], likelier[agent]:
                stack.append((_ruled(rules, agent, rule), False, bound))
            if is_guess:  # settling them all at once soon gives a rival to prune by
                stack.append((_ruled(rules, both, likelier[both]), True, bound))
            run.report(f"the best rival so far wins {best:,}; {len(stack):,} cases are open")
        return best, rival

    def _flow_under(self, rules: Array, size: int, run: Run) -> Array | None:
        low = self._low.copy()
        high = self._high.copy()
        low[self._size] = size
        low[self._place[rules[self._owner] == LEAVES_NO_PLACE]] = 1
        high[self._vacancy[rules == FILLS_NO_VACANCY]] = 0
        return self._flow(low, high, self._gain, run) if (low <= high).all() else None

    def _flow(self, low: Array, high: Array, gain: Array, run: Run) -> Array | None:
        require_or_tools("the search for a rival in a market with capacities")
        supply = np.bincount(self._head, low, self._vertices) - np.bincount(self._tail, low, self._vertices)
        network = self._tail, self._head, high - low, -gain, supply
        flow = in_child_if_large(min_cost_flow, network, run, "seeking a rival", is_large=len(low) > WORTH_A_PROCESS)
        return None if flow is None else flow + low

    def _new_vertices(self, count: int) -> Array:
        self._vertices += count
        return np.arange(self._vertices - count, self._vertices)

    def _add(self, tail: Array, head: Any, high: Any, gain: int = 0, low: Any = 0, *, backwards: bool = False) -> Array:
        self._parts.append(list(np.broadcast_arrays(*((head, tail) if backwards else (tail, head)), low, high, gain)))
        self._count += len(tail)
        return np.arange(self._count - len(tail), self._count)

    def _side(self, end: int, side: Preferences, old: Array, new: Array, places: Array, minimums: Any) -> _Side:
        """An agent's old places form a chain from best to worst. A new partner joins it where its vote is the same."""

        def add(tail: Array, head: Any, high: Any, gain: int = 0, low: Any = 0) -> Array:
            return self._add(tail, head, high, gain, low, backwards=end == 0)

        key = side.owner.astype(np.int64) << 31 | side.ranks[:, 0]
        order = np.argsort(key[old])
        agents = len(side.agents)
        plenty = len(key)
        held = key[old][order]
        owner = side.owner[old][order]
        first = np.searchsorted(owner, np.arange(agents + 1))
        # New partners that compare alike with all the old ones share an entry.
        tied = np.searchsorted(held, key[new])
        worse = np.searchsorted(held, key[new], side="right")
        _, sample, kind = np.unique(tied + worse + 2 * side.owner[new], return_index=True, return_inverse=True)
        chain, place, entry, vacancy, total = map(self._new_vertices, (len(old), len(old), len(sample), agents, agents))
        agent = side.owner[new][sample]
        links = np.flatnonzero(np.diff(owner) == 0)
        for joint, gain in (first[agent], 0), (tied[sample], 1), (worse[sample], 2):
            exists = joint < first[agent + 1]
            add(entry[exists], chain[joint[exists]], plenty, gain)
        add(entry, vacancy[agent], plenty, 1)
        add(chain[links], chain[links + 1], plenty)
        add(chain, place, 1)
        add(total, end, plenty, low=minimums)
        self._owners.append(owner + sum(map(len, self._vacancies)))
        self._places.append(add(place, total[owner], 1))
        self._vacancies.append(add(vacancy, total, np.minimum(places, plenty) - np.diff(first)))
        return _Side(entry[kind], place[np.argsort(order)])


def _ruled(rules: Array, agents: Any, rule: Any) -> Array:
    rules = rules.copy()
    rules[agents] = rule
    return rules
