"""Graphs from networkx's generators, with their size foreseen so that a huge one is refused before it is built."""

import math
from inspect import signature
from typing import Any

from ...base.errors import InputError, quote, sequence
from .lists import Random

LARGEST_GRAPH = 20_000_000  # vertices and edges
MOST_PAIRS_TRIED = 2_000_000_000

#: About how many edges a family has, where that can be far more than any of its arguments.
_EDGES: dict[str, Any] = {
    "complete_graph gnc_graph turan_graph paley_graph": lambda n, *_: n * n / 2,
    "complete_multipartite_graph": lambda *sizes: (sum(sizes) ** 2 - sum(n * n for n in sizes)) / 2,
    "barbell_graph lollipop_graph": lambda clique, *_: clique * clique / 2,
    "caveman_graph connected_caveman_graph relaxed_caveman_graph ring_of_cliques windmill_graph": (
        lambda cliques, size, *_: cliques * size * size / 2
    ),
    "hypercube_graph": lambda n: n * 2.0 ** (n - 1),
    "binomial_tree random_cograph": lambda n, *_: 2.0**n,
    "mycielski_graph dorogovtsev_goltsev_mendes_graph": lambda n, *_: 3.0**n,
    "balanced_tree": lambda children, height: float(children) ** height,
    "kneser_graph": lambda n, k: _subsets(n, k) * (1 + _subsets(n - k, k) / 2),
    "sudoku_graph": lambda n: 1.5 * n**6,
    "grid_graph": lambda sides, *_: math.prod(sides) * len(sides),
    "grid_2d_graph triangular_lattice_graph hexagonal_lattice_graph": lambda m, n, *_: 2 * m * n,
    "margulis_gabber_galil_graph navigable_small_world_graph": lambda n, *_: 4 * n * n,
    "circulant_graph": lambda n, offsets: n * len(offsets),
    "LCF_graph": lambda n, shifts, repeats: len(shifts) * repeats,
    "gnp_random_graph erdos_renyi_graph binomial_graph fast_gnp_random_graph": lambda n, p, *_: n * n * min(p, 1) / 2,
    "random_geometric_graph soft_random_geometric_graph thresholded_random_geometric_graph": (
        lambda n, radius, *_: n * n * min(radius, 0.5) ** 2
    ),
    "planted_partition_graph": lambda parts, size, inside, across, *_: parts * size**2 * (inside + parts * across) / 2,
    "barabasi_albert_graph dual_barabasi_albert_graph extended_barabasi_albert_graph powerlaw_cluster_graph "
    "random_k_out_graph": lambda n, degree, *_: n * degree,
    "watts_strogatz_graph newman_watts_strogatz_graph connected_watts_strogatz_graph random_regular_graph "
    "hkn_harary_graph random_regular_expander_graph maybe_regular_expander_graph": lambda a, b, *_: a * b / 2,
    "configuration_model directed_configuration_model expected_degree_graph": lambda degrees, *_: sum(degrees) / 2,
}
#: The families that try every two of their vertices, however few edges come of it.
_VERTICES_PAIRED: dict[str, Any] = {
    "gnp_random_graph erdos_renyi_graph binomial_graph dense_gnm_random_graph waxman_graph "
    "geographical_threshold_graph gaussian_random_partition_graph": lambda n, *_: n,
    "stochastic_block_model random_partition_graph": lambda sizes, *_: sum(sizes),
    "planted_partition_graph": lambda parts, size, *_: parts * size,
}


def build_graph(rng: Random, family: Any, arguments: Any) -> Any:
    import networkx as nx

    build = getattr(nx.generators, str(family), None)
    if not callable(build):
        raise InputError(f"family: expected random, ring, scale-free or a generator of networkx, got {quote(family)}")
    arguments = sequence(arguments, "arguments")
    largest = max((number for number in arguments if isinstance(number, int)), default=0)
    too_many = max(largest, _foreseen(_EDGES, family, arguments)) > LARGEST_GRAPH
    if too_many or _foreseen(_VERTICES_PAIRED, family, arguments) > math.sqrt(2 * MOST_PAIRS_TRIED):
        what = f"{LARGEST_GRAPH:,} vertices or edges" if too_many else f"{MOST_PAIRS_TRIED:,} pairs of vertices to try"
        raise InputError(f"family: {family} of {quote(arguments)} is past the limit of {what}")
    seed = {"seed": int(rng.integers(2**32))} if "seed" in signature(build).parameters else {}
    try:
        graph = build(*arguments, **seed)
    except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError, nx.NetworkXException) as error:
        raise InputError(f"arguments: {error}") from None
    if not isinstance(graph, nx.Graph):
        raise InputError(f"family: {build.__name__} gives a {type(graph).__name__}, not a single graph")
    return graph


def _foreseen(formulas: dict[str, Any], family: str, arguments: list[Any]) -> float:
    """0 for another family, and for arguments of the wrong kind, which networkx will name."""
    formula = next((formula for names, formula in formulas.items() if family in names.split()), lambda *_: 0)
    try:
        return float(formula(*arguments))
    except OverflowError:
        return math.inf
    except (TypeError, ValueError, ZeroDivisionError):
        return 0


def _subsets(n: int, k: int) -> float:
    return math.exp(math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)) if 0 <= k <= n else 0
