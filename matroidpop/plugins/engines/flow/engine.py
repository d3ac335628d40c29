"""The level algorithm on nested capacities, as a flow whose levels sit on the tree's nodes.

Deficits below the root are filled first; where a search fails, the nodes that it reached rise.
Then the root owes one unit per unplaced agent. If that search fails and there are free exits,
no popular solution exists. Without them the root rises too, and it all repeats. A node with a
minimum may rise above its parent, where it owes just that minimum.
`state.py` states the invariants, and docs/algorithms.md has the proof.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from attrs import evolve

from ....base.arrays import FAR, Array, mask_of
from ....base.run import Run, side_run
from ....compiled.kernels import Kernel, inline, subroutine
from ....core.algorithm.heaviest import has_many_scores, heaviest_by_shortest_paths
from ....core.algorithm.levels import FEW_ELEMENTS, LARGE_VOTES, LevelAlgorithm, Matcher, general_matcher, has_gap
from ....core.forms.capacity_tree import CapacityTree
from ....core.forms.network_matroid import NetworkMatroid
from ....core.forms.quota_tree import QuotaTree
from ....core.instance import Instance, Outcome
from ....core.margins import SCORE, Votes
from .dijkstra import leap
from .dinic import explore, fill
from .hall_violator import no_crowd, small_crowd
from .min_cost import heaviest_by_cost_scaling
from .network_matcher import NetworkMatcher, network_of
from .state import (
    BATCH,
    CHECKED_AT,
    FRONT,
    IDLE,
    PENDING,
    ROUNDS,
    STAMP,
    WORK,
    Network,
    Scratch,
    build,
    owe,
    refresh_region,
)
from .tree_matcher import TreeMatcher

PAUSED, FOUND, NONE, CHECK_GAPS, OUT_OF_ROUNDS = range(5)
# Up to these votes, single steps beat Dijkstra's heap: where the root stays at its level, and where it rises.
SMALL_VOTES_IF_ANCHORED = 100
SMALL_VOTES = 8
ROUNDS_PER_NODE = 10  # past this, light agents may be chasing each other
WORTH_A_FLOW = 500  # elements; on fewer, the general rounds beat a maximum flow each
WORK_BETWEEN_PAUSES = {False: 50_000, True: 20_000_000}  # interpreted and compiled


def applies(instance: Instance) -> bool:
    return instance.tree is not None or network_of(instance) is not None


def pays(instance: Instance) -> bool:
    return not isinstance(instance.matroid, NetworkMatroid) or instance.size > FEW_ELEMENTS


def new_matcher(instance: Instance, levels: Array) -> Matcher:
    if network_of(instance) is None:
        return TreeMatcher(instance, levels)
    return (NetworkMatcher if instance.size >= WORTH_A_FLOW else general_matcher)(instance, levels)


def solve(instance: Instance, allowed: Array | None, run: Run) -> Outcome:
    margins = instance.margins
    tree = instance.tree
    # With many distinct scores, each would cost a search of the whole network.
    if has_many_scores(instance, allowed):
        outcome = heaviest_by_cost_scaling(instance, run)
        if outcome or tree is None:
            return outcome or heaviest_by_shortest_paths(instance, run)
    if tree is None:
        return LevelAlgorithm(instance, allowed, run, new_matcher).to_the_end()
    if lacks_elements(tree):
        return Outcome(None)
    flow = _Flow(instance, tree, allowed)
    could_chase = margins.bound > LARGE_VOTES and margins.rule != SCORE
    rounds = ROUNDS_PER_NODE * (instance.agents + tree.root) + 100 if could_chase else FAR
    algorithm = None
    while (status := flow.advance(rounds, run)) == OUT_OF_ROUNDS:
        # Perhaps a chase, which takes repeats. The two methods get about equal work, and the first to end answers.
        algorithm = algorithm or LevelAlgorithm(instance, allowed, run, new_matcher)
        outcome = algorithm.round()
        if outcome:
            return outcome
        rounds += 1 + instance.size // 100
    net = flow.net
    run.counts["rounds"] += int(net.tally[ROUNDS]) + 1
    held = net.held.astype(np.int64)
    if status == FOUND:
        return Outcome(held, partial(element_levels, net.level, net.node), least=instance.free_exit)
    reached = partial(np.take, flow.final_levels(), net.node)
    if flow.has_minimums and net.deficit[:-1].any():
        return Outcome(None, crowd=no_crowd, reached=reached)
    return Outcome(None, crowd=partial(small_crowd, instance, net.level, net.usable, held), reached=reached)


def most_placed(instance: Instance, tree: CapacityTree, allowed: Array) -> int:
    """How many agents can hold allowed elements at once."""
    return int((_most_flow(instance, tree, allowed).net.held >= 0).sum())


def unmet_minimums(instance: Instance, tree: QuotaTree) -> tuple[Array, int]:
    """A mask of nodes whose minimums cannot be met together, and how many agents they lack."""
    flow = _most_flow(instance, tree, None)
    net = flow.net
    scratch = flow.scratch
    return (scratch.seen == net.tally[STAMP]) & (net.flow == net.minimum), int(net.deficit[:-1].sum())


def _most_flow(instance: Instance, tree: CapacityTree, allowed: Array | None) -> "_Flow":
    """The size of a maximum flow that meets the minimums first, which is what the engine finds when nobody votes."""
    indifferent = evolve(instance.scored(np.zeros(instance.size, np.int64)), free_exit=False)
    flow = _Flow(indifferent, tree, allowed)
    flow.advance(FAR, side_run())
    return flow


class _Plan(NamedTuple):
    """How one call of the kernel runs."""

    bound: int
    anchored: bool
    #: Whether levels always rise by Dijkstra's method, and not by single steps.
    leaps: bool
    most_work: int
    most_rounds: int


class _Flow:
    """Runs the kernel, and between its calls looks for the gaps in the levels that show a "none"."""

    def __init__(self, instance: Instance, tree: CapacityTree, allowed: Array | None) -> None:
        self._instance = instance
        self.has_minimums = isinstance(tree, QuotaTree)
        self._anchored = is_anchored(instance, tree)
        is_ranked = instance.margins.rule != SCORE
        self._leaps = instance.margins.bound > (
            SMALL_VOTES_IF_ANCHORED if self._anchored and is_ranked else SMALL_VOTES
        )
        self.net, self.scratch = build(instance, tree, allowed, anchored=self._anchored)
        self._earlier = self.net.level.copy() if self.has_minimums else self.net.level

    def advance(self, most_rounds: int, run: Run) -> int:
        net = self.net
        margins = self._instance.margins
        size = self._instance.size
        status = PAUSED
        while status not in (FOUND, NONE, OUT_OF_ROUNDS):
            run.check()
            work = WORK_BETWEEN_PAUSES[_advance.compiles(size)]
            until = int(net.tally[WORK]) + (min(work, 10 * size + 1) if self.has_minimums else work)
            plan = _Plan(margins.bound, self._anchored, self._leaps, until, most_rounds)
            status = _advance(net, self.scratch, margins.votes, plan, size=size)
            if status == CHECK_GAPS:
                below_the_root = net.level[(net.level >= 0) & (net.level <= net.level[-1])]
                status = NONE if has_gap(np.append(below_the_root, -margins.bound), margins.bound) else status
            elif status == PAUSED:
                run.report(f"round {net.tally[ROUNDS]:,}: {(net.held < 0).sum():,} agents still to place")
                status = NONE if self.has_minimums and self._rises_for_ever() else status
        return status

    def final_levels(self) -> Array:
        """Per node, its level after a "none". With free exits, that includes the last rise, past the ceiling."""
        net = self.net
        return net.level + (self.scratch.seen == net.tally[STAMP]) if self._instance.free_exit else net.level

    def _rises_for_ever(self) -> bool:
        if self.net.level[-1] != self._earlier[-1]:
            self._earlier = self.net.level.copy()
        owing = np.append(self.net.deficit[:-1] > 0, False)
        return have_drawn_away(self.net.level, owing, self._earlier, self._instance.margins.bound)


def have_drawn_away(level: Array, owing: Array, earlier: Array, bound: int) -> bool:
    """Is all that owes something beyond a gap above the root, where all has risen since the root last did?

    Then it would rise for ever.
    """
    heights = np.unique(level[level >= level[-1]])
    above_gaps = heights[1:][np.diff(heights) > bound]
    above_gaps = above_gaps[above_gaps <= level[owing].min(initial=heights[-1])]
    return bool(owing.any() and len(above_gaps) and (level > earlier)[level >= above_gaps[-1]].all())


def lacks_elements(tree: CapacityTree) -> bool:
    """Has a house fewer elements than its minimum? The levels would take many rounds to show that."""
    if not isinstance(tree, QuotaTree):
        return False
    elements = np.bincount(tree.node, minlength=tree.root + 1)
    is_leaf = ~mask_of(tree.parent[:-1], tree.root + 1)
    return bool((elements < tree.need)[is_leaf].any())


def is_anchored(instance: Instance, tree: CapacityTree) -> bool:
    """Under minimums not everyone may leave, yet being left out may still have no price of its own."""
    if instance.free_exit or not isinstance(tree, QuotaTree):
        return instance.free_exit
    exits = tree.node[instance.start[1:] - 1] if np.diff(instance.start).all() else tree.node[:0]
    if not len(exits) or np.ptp(exits) or tree.parent[exits[0]] != tree.root:
        return False
    leaf = exits[0]
    return bool(tree.capacity[leaf] > instance.agents and tree.need[leaf] == 0 and not tree.closed()[leaf])


def element_levels(level: Array, node: Array) -> tuple[Array, ...]:
    return (level[node],)


@Kernel
def _advance(net: Network, scratch: Scratch, votes: Votes, plan: _Plan) -> int:
    """Run rounds until the answer is known, or the count of work reaches the plan's limit."""
    tally = net.tally
    root = len(net.parent) - 1
    while tally[WORK] < plan.most_work:
        if tally[ROUNDS] > plan.most_rounds:
            return OUT_OF_ROUNDS
        taken = sources = _take_batch(net, scratch)
        if taken == 0:
            net.deficit[root] = _unplaced(net)
            if net.deficit[root] == 0:
                return FOUND
            scratch.region[0] = root
            sources = 1

        reached, spare = explore(net, scratch, sources)
        tally[IDLE] = 0 if spare else tally[IDLE] + 1
        while spare and sources > 0:
            sources = fill(net, scratch, sources)
            if sources > 0:
                reached, spare = explore(net, scratch, sources)
        if plan.leaps and taken > 0:
            _resize_batch(net, taken, sources)
        if sources == 0:
            continue

        if plan.bound == 0 or (plan.anchored and taken == 0):
            return NONE
        if taken > 0:
            _put_back(net, scratch, sources)
        elif _is_time_to_check_gaps(net, plan):
            return CHECK_GAPS
        reached = _raise(net, scratch, votes, plan, reached, taken)
        if reached == 0:
            return NONE
        refresh_region(net, scratch, votes, reached)
        tally[ROUNDS] += 1
    return PAUSED


@inline
def _take_batch(net: Network, scratch: Scratch) -> int:
    """Move the next nodes that owe places from the queue to the region, and return their number."""
    taken = min(net.tally[PENDING], net.tally[BATCH])
    net.tally[PENDING] -= taken
    for index in range(taken):
        scratch.region[index] = net.pending[net.tally[FRONT]]
        net.tally[FRONT] = (net.tally[FRONT] + 1) % len(net.pending)
    return taken


@inline
def _put_back(net: Network, scratch: Scratch, sources: int) -> None:
    """Return the sources to the front of the queue, so that they are filled as soon as they have risen."""
    for index in range(sources):
        net.tally[FRONT] = (net.tally[FRONT] + len(net.parent) - 1) % len(net.pending)
        net.pending[net.tally[FRONT]] = scratch.region[index]
        net.tally[PENDING] += 1


@inline
def _is_time_to_check_gaps(net: Network, plan: _Plan) -> bool:
    """The check is a pass over the nodes, so with single steps it waits until as much other work has been done."""
    tally = net.tally
    if tally[CHECKED_AT] < 0:
        tally[CHECKED_AT] = tally[WORK]
        return False
    if plan.leaps or tally[WORK] > tally[CHECKED_AT] + len(net.parent) - 1:
        tally[CHECKED_AT] = -1
        return True
    return False


@inline
def _raise(net: Network, scratch: Scratch, votes: Votes, plan: _Plan, reached: int, taken: int) -> int:
    """Raise the region of a failed search. Return its new size, or 0 if it could rise for ever."""
    if plan.leaps and taken == 0:
        _lift_root(net, len(net.parent) - 1, plan.bound)
        return 1
    if plan.leaps or net.tally[IDLE] > 3:
        return leap(net, scratch, votes, reached)
    for index in range(reached):
        net.level[scratch.region[index]] += 1
    return reached


@subroutine
def _unplaced(net: Network) -> int:
    """With no other deficit, what reaches the root is what the agents hold."""
    root = len(net.parent) - 1
    placed = 0
    for at in range(net.first[root], net.live[root]):
        arc = net.arcs[at]
        placed += net.flow[~arc] if arc < 0 else int(net.held[net.owner[arc]] == arc)
    return len(net.held) - placed


@subroutine
def _lift_root(net: Network, root: int, bound: int) -> None:
    """Double the root's level at once, and let each empty place follow by a search of its own.

    A certificate shifted upwards is still one, so the root may stand higher than it must.
    """
    net.level[root] += max(bound, net.level[root])
    for at in range(net.first[root], net.live[root]):
        child = ~net.arcs[at]
        if child >= 0 and net.flow[child] < net.capacity[child] and net.level[child] < net.level[root]:
            owe(net, child, net.capacity[child] - net.flow[child])
            net.flow[child] = net.capacity[child]


@subroutine
def _resize_batch(net: Network, taken: int, owing: int) -> None:
    """A leap serves only its first source to succeed. Where few succeed together, take fewer at a time."""
    if 8 * (taken - owing) < taken:
        net.tally[BATCH] = max(1, taken // 4)
    elif owing == 0:
        net.tally[BATCH] = min(2 * net.tally[BATCH], len(net.parent))
