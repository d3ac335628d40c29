"""The level algorithm on nested capacities, as a flow whose levels sit on the tree's nodes.

Deficits below the root are filled first; where a search fails, the nodes that it reached rise.
Then the root owes one unit per unplaced agent. If that search fails and there are free exits,
no popular solution exists. Without them the root rises too, and it all repeats.
`network.py` states the invariants, and docs/algorithms.md has the proof.
"""

from functools import partial

import numpy as np
from attrs import evolve

from ...base.arrays import FAR, Array
from ...base.run import Run
from ...compiled.kernels import Kernel, subroutine
from ...core.instance import Instance, Outcome
from ...core.levels import LARGE_VOTES, Climb, has_gap
from ...core.margins import SCORE, Votes
from .crowds import small_crowd
from .filling import explore, fill
from .leaping import leap
from .matcher import TreeMatcher
from .min_cost import heaviest_by_cost_scaling
from .network import BATCH, CHECKED_AT, FRONT, IDLE, PENDING, ROUNDS, WORK, Network, Scratch, build, owe, refresh_region

PAUSED, FOUND, NONE, CHECK_GAPS, OUT_OF_ROUNDS = range(5)
SMALL_VOTES = 8  # up to here, single steps beat Dijkstra's heap
ROUNDS_PER_NODE = 10  # past this, light agents may be chasing each other
WORK_BETWEEN_PAUSES = {False: 50_000, True: 20_000_000}  # interpreted and compiled


def applies(instance: Instance) -> bool:
    return instance.matroid.capacity_tree() is not None


def solve(instance: Instance, allowed: Array | None, run: Run) -> Outcome:
    margins = instance.margins
    # With many distinct scores, each would cost a search of the whole network.
    many_scores = margins.rule == SCORE and margins.bound > SMALL_VOTES and allowed is None
    if many_scores and (outcome := heaviest_by_cost_scaling(instance, run)):
        return outcome
    tree = instance.matroid.capacity_tree()
    assert tree is not None
    net, scratch = build(instance, tree, allowed)
    could_chase = margins.bound > LARGE_VOTES and margins.rule != SCORE
    rounds, climb = ROUNDS_PER_NODE * (instance.agents + tree.root) + 100 if could_chase else FAR, None
    while (status := _run(instance, net, scratch, rounds, run)) == OUT_OF_ROUNDS:
        # Perhaps a chase, which takes repeats. The two methods get about equal work, and the first to end answers.
        climb = climb or Climb(instance, allowed, run, TreeMatcher)
        if outcome := climb.round():
            return outcome
        rounds += 1 + instance.size // 100
    run.counts["rounds"] += int(net.tally[ROUNDS]) + 1
    held = net.held.astype(np.int64)
    if status == FOUND:
        return Outcome(held, partial(element_levels, net.level, net.node), least=instance.free_exit)
    return Outcome(None, crowd=partial(small_crowd, instance, net.level, net.usable, held))


def most_placed(instance: Instance, allowed: Array) -> int:
    """How many agents can hold allowed elements at once: with no votes, the engine is a maximum flow."""
    indifferent = evolve(instance.scored(np.zeros(instance.size, np.int64)), free_exit=False)
    tree = instance.matroid.capacity_tree()
    assert tree is not None
    net, scratch = build(indifferent, tree, allowed)
    _run(indifferent, net, scratch, FAR, Run())
    return int((net.held >= 0).sum())


def _run(instance: Instance, net: Network, scratch: Scratch, most_rounds: int, run: Run) -> int:
    margins, status = instance.margins, PAUSED
    while status not in (FOUND, NONE, OUT_OF_ROUNDS):
        run.check()
        until = int(net.tally[WORK]) + WORK_BETWEEN_PAUSES[_advance.compiles(instance.size)]
        status = _advance(
            net, scratch, margins.votes, margins.bound, instance.free_exit, until, most_rounds, size=instance.size
        )
        if status == CHECK_GAPS and has_gap(np.append(net.level[net.level >= 0], -margins.bound), margins.bound):
            status = NONE
        elif status == PAUSED:
            run.report(f"round {net.tally[ROUNDS]:,}: {(net.held < 0).sum():,} agents still to place")
    return status


def element_levels(level: Array, node: Array) -> tuple[Array, ...]:
    return (level[node],)


@Kernel
def _advance(
    net: Network, scratch: Scratch, votes: Votes, bound: int, free_exit: bool, until: int, most_rounds: int
) -> int:
    """Run rounds until the answer is known, or the count of work reaches `until`."""
    tally, region, root = net.tally, scratch.region, len(net.parent) - 1
    while tally[WORK] < until:
        if tally[ROUNDS] > most_rounds:
            return OUT_OF_ROUNDS
        taken = sources = min(tally[PENDING], tally[BATCH])
        tally[PENDING] -= taken
        for index in range(taken):
            region[index] = net.pending[tally[FRONT]]
            tally[FRONT] = (tally[FRONT] + 1) % len(net.pending)
        if taken == 0:
            net.deficit[root] = _unplaced(net)
            if net.deficit[root] == 0:
                return FOUND
            region[0], sources = root, 1

        reached, spare = explore(net, scratch, sources)
        progress = spare
        while spare and sources > 0:
            sources = fill(net, scratch, sources)
            if sources > 0:
                reached, spare = explore(net, scratch, sources)
        tally[IDLE] = 0 if progress else tally[IDLE] + 1
        if bound > SMALL_VOTES and taken > 0:
            _resize_batch(net, taken, sources)
        if sources == 0:
            continue

        if taken == 0:
            if free_exit or bound == 0:
                return NONE
            if tally[CHECKED_AT] >= 0 and (bound > SMALL_VOTES or tally[WORK] > tally[CHECKED_AT] + root):
                tally[CHECKED_AT] = -1
                return CHECK_GAPS
            if tally[CHECKED_AT] < 0:
                tally[CHECKED_AT] = tally[WORK]
        for index in range(sources if taken > 0 else 0):  # back to the front, to be filled once raised
            tally[FRONT] = (tally[FRONT] + root) % len(net.pending)
            net.pending[tally[FRONT]] = region[index]
            tally[PENDING] += 1
        if bound > SMALL_VOTES and taken == 0:
            _lift_root(net, root, bound)
            reached = 1
        elif bound > SMALL_VOTES or tally[IDLE] > 3:
            reached = leap(net, scratch, votes, reached)
            if reached == 0:
                return NONE
        else:
            for index in range(reached):
                net.level[region[index]] += 1
        refresh_region(net, scratch, votes, reached)
        tally[ROUNDS] += 1
    return PAUSED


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
        if child >= 0 and net.flow[child] < net.capacity[child]:
            owe(net, child, net.capacity[child] - net.flow[child])
            net.flow[child] = net.capacity[child]


@subroutine
def _resize_batch(net: Network, taken: int, owing: int) -> None:
    """A leap serves only its first source to succeed. Where few succeed together, take fewer at a time."""
    if 8 * (taken - owing) < taken:
        net.tally[BATCH] = max(1, taken // 4)
    elif owing == 0:
        net.tally[BATCH] = min(2 * net.tally[BATCH], len(net.parent))
