"""Operations, gammoids, sparsity and users' own classes: building, solving and proving."""

import random
import tracemalloc
from collections import Counter

import numpy as np

import matroidpop as mp
from matroidpop.core.flow_network import FlowNetwork
from matroidpop.plugins.generators import lists
from matroidpop.plugins.matroids import (
    DirectSum,
    Dual,
    Gammoid,
    Graphic,
    Sparsity,
    Transversal,
    Truncation,
    Uniform,
    Union,
)

from .matroids import union_find
from .timing import checked, header, in_turn, row, seconds, timed

AGENTS = 4000


def _gammoid(pairs, n):
    arcs = [[("hub", hub), element] for element, hubs in pairs(1.5).items() for hub in hubs]
    arcs += [[-1 - source, ("hub", hub)] for hub, sources in pairs(1).items() if hub < 1.5 * n for source in sources]
    return Gammoid(range(4 * n), arcs, range(-n, 0))


#: Each gets the number of agents, and a function that gives every element two of so many ends per agent.
MATROIDS = {
    "`Dual` of `Transversal`": lambda pairs, n: Dual(Transversal(pairs(3))),
    "`Union` of two `Transversal`": lambda pairs, n: Union(Transversal(pairs(0.5)), Transversal(pairs(0.501))),
    "`Gammoid`": _gammoid,
    "`Truncation` of `Graphic`": lambda pairs, n: Truncation(Graphic(pairs(1.25)), n * 7 // 8),
    "`DirectSum` of `Graphic` and `Uniform`": lambda pairs, n: DirectSum(
        Graphic({e: ends for e, ends in pairs(0.5).items() if e < 2 * n}), Uniform(range(2 * n, 4 * n), n // 2)
    ),
    "`Dual` of `Graphic`": lambda pairs, n: Dual(Graphic(pairs(3))),
    "`Union` of two `Graphic`": lambda pairs, n: Union(Graphic(pairs(0.5)), Graphic(pairs(0.501))),
    "`Union` of `Graphic` and `Transversal`": lambda pairs, n: Union(Graphic(pairs(0.5)), Transversal(pairs(0.501))),
    "`Sparsity(edges, 2, 3)`": lambda pairs, n: Sparsity(pairs(0.5), 2, 3),
    "`Dual` of a `Truncation` of `Graphic`": lambda pairs, n: Dual(Truncation(Graphic(pairs(3.2)), 11 * n // 4)),
    "`Dual` of `Sparsity(edges, 2, 3)`": lambda pairs, n: Dual(Sparsity(pairs(1.5), 2, 3)),
    "`Dual` of a `Union` of two `Graphic`": lambda pairs, n: Dual(Union(Graphic(pairs(1.5)), Graphic(pairs(1.501)))),
}


def workload(build, agents):
    """Each agent ranks 4 of 4 times as many elements. The work returns the checked status."""
    rng = np.random.default_rng(0)
    drawn = {}
    prefs = dict(enumerate(lists.draw(rng, agents, 4 * agents, 4).tolist()))

    def pairs(share):
        if share not in drawn:
            drawn[share] = dict(enumerate(lists.draw(rng, 4 * agents, int(share * agents), 2).tolist()))
        return drawn[share]

    build(pairs, agents)
    return lambda: checked(mp.solve(mp.common_base(prefs, build(pairs, agents), optional=True), time_limit=300))


def _peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def run():
    edges = np.random.default_rng(0).integers(30_000, size=(240_000, 2)).tolist()
    header("Matroid", "Answer", "Time", "Ratio to union-find", "Time, at 4 times the size", "Memory, likewise")
    for name, build in MATROIDS.items():
        small = workload(build, AGENTS // 4)
        work = workload(build, AGENTS)
        (time, status), (other, _) = in_turn(work, lambda: union_find(edges, 30_000), 3)
        growth = time / timed(small)[0]
        memory = f"{_peak_bytes(work) / _peak_bytes(small):.1f}" if time < 10 else "not traced"
        row(name, status, seconds(time), f"{time / other:.1f}", f"{growth:.1f}", memory)


class Rooms(mp.Matroid):
    """A partition matroid with blocks of two elements, as a user would write it: by its rank alone."""

    def _rank(self, elements):
        return len(Counter(element // 2 for element in elements))


class RoomsBySet(Rooms):
    def independent_set(self):
        return _Occupants()


class _Occupants(mp.IndependentSet):
    def circuit(self, element):
        return [element ^ 1] if element ^ 1 in self.members else None


class RoomsByForm(Rooms):
    def network_form(self):
        rooms = len(self.ground) // 2
        return FlowNetwork(np.arange(2 * rooms) // 2, np.arange(rooms), [rooms] * rooms, [1] * rooms, rooms)


class TrustedRooms(RoomsByForm):
    trusted = True


def own_matroids():
    header("Agents", "Oracle alone", "With `independent_set`", "With `network_form`", "And `trusted`")
    for agents in 500, 2000, 10_000:
        rng = random.Random(0)
        prefs = {agent: rng.sample(range(4 * agents), 4) for agent in range(agents)}

        def solved(kind, agents=agents, prefs=prefs):
            assert checked(mp.solve(mp.common_base(prefs, kind(range(4 * agents)), optional=True))) == "found"

        kinds = [Rooms] * (agents < 5000) + [RoomsBySet, RoomsByForm, TrustedRooms]
        times = [timed(lambda kind=kind: solved(kind))[0] for kind in kinds]
        cells = [f"{seconds(time)} ({time / times[-1]:.1f})" for time in times]
        row(f"{agents:,}", *["not run"] * (4 - len(cells)), *cells)
