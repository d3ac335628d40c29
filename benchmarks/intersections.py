"""The toolbox's intersections: beside SageMath, and at sizes that it does not reach."""

from importlib import import_module

import numpy as np

import matroidpop as mp
from matroidpop.plugins.generators import lists

from .matroids import union_find
from .timing import header, row, seconds, timed

PEER_SECONDS = 30
KINDS = "graphic", "binary", "transversal"


def _drawn(kind, rng, rank):
    """What defines a matroid of about this rank, on four times as many elements."""
    if kind == "binary":
        return rng.integers(0, 2, (rank, 4 * rank)) * (rng.random((rank, 4 * rank)) < 6 / rank)
    return dict(enumerate(lists.draw(rng, 4 * rank, rank, 2).tolist()))


def _ours(kind, drawn):
    return (
        mp.Linear(2, drawn) if kind == "binary" else {"graphic": mp.Graphic, "transversal": mp.Transversal}[kind](drawn)
    )


def _theirs(kind, drawn):
    sage = import_module("sage.all__sagemath_modules")
    if kind == "binary":
        return sage.Matroid(sage.matrix(sage.GF(2), drawn.tolist()))
    if kind == "graphic":
        graph = import_module("sage.graphs.graph").Graph([(*ends, e) for e, ends in drawn.items()], multiedges=True)
        return sage.Matroid(graph=graph)
    slots = sorted({slot for own in drawn.values() for slot in own})
    sets = [[element for element, own in drawn.items() if slot in own] for slot in slots]
    return import_module("sage.matroids.transversal_matroid").TransversalMatroid(sets, groundset=list(drawn))


def _case(kind, rank, seed):
    rng = np.random.default_rng(seed)
    return [_drawn(kind, rng, rank) for _ in range(2)], dict(enumerate(rng.integers(1, 10**6, 4 * rank).tolist()))


def _timed(kind, pair, weights):
    """Our time includes building the matroids."""
    if weights is None:
        return timed(lambda: mp.intersection(*(_ours(kind, drawn) for drawn in pair)))
    return timed(lambda: mp.weighted_intersection(*(_ours(kind, drawn) for drawn in pair), weights), 1)


def beside_sage():
    """Sage's matroids are built beforehand, and it gets its own method for the case with no weights."""
    try:
        import_module("sage.all__sagemath_graphs")
        alarms = import_module("cysignals.alarm")
    except ImportError:
        print("Skipped: the extra `sage` is not installed.")
        return
    header("Two matroids of rank 100", "Ours", "SageMath", "Ratio")
    for kind in KINDS:
        pair, drawn_weights = _case(kind, 100, seed=0)
        first, second = (_theirs(kind, drawn) for drawn in pair)
        for weights in None, drawn_weights:
            time, common = _timed(kind, pair, weights)
            arguments = (second, weights) if weights else (second,)
            method = first.intersection if weights else first.intersection_unweighted
            alarms.alarm(PEER_SECONDS)
            try:
                other, theirs = timed(lambda method=method, arguments=arguments: method(*arguments), 1)
                assert _total(theirs, weights) == _total(common, weights)
                stopped = ""
            except alarms.AlarmInterrupt:
                other = PEER_SECONDS
                stopped = ", stopped"
            alarms.cancel_alarm()
            name = f"{kind}, weighted" if weights else kind
            row(name, seconds(time), seconds(other) + stopped, f"1/{other / time:,.0f}")


def _total(elements, weights):
    return sum(map(weights.get, elements)) if weights else len(elements)


def run():
    """A cell has the range over three seeds, as a ratio to one union-find pass."""
    edges = np.random.default_rng(0).integers(30_000, size=(240_000, 2)).tolist()
    unit = timed(lambda: union_find(edges, 30_000))[0]
    header("Two matroids", "Largest", "Heaviest")
    for kind, rank in ("graphic", 1000), ("graphic", 2000), ("transversal", 1000), ("binary", 250):
        cases = [_case(kind, rank, seed) for seed in range(3)]
        plain = [_timed(kind, pair, None)[0] / unit for pair, _ in cases]
        weighted = [_timed(kind, pair, weights)[0] / unit for pair, weights in cases]
        row(f"{kind}, rank {rank:,}", *(f"{min(ratios):.1f} to {max(ratios):.1f}" for ratios in (plain, weighted)))
