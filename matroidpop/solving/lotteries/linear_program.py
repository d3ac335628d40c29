"""For nested bounds: a popular fractional solution by one LP, and the lottery behind it."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from ...base.arrays import Array, mask_of
from ...base.child import in_child
from ...base.run import Run
from ...core.forms.capacity_tree import CapacityTree
from ...core.instance import Instance
from ...core.margins import Margins
from ..engines import heaviest_within
from .replies import Mixture, smallest_vote, tolerance_of

LARGE_PROGRAM = 2000  # variables
#: The least that HiGHS allows. A heavy agent may need a chance of 1e-9 to hold off light ones.
TIGHTEST_TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


def unit_of_votes(margins: Margins) -> float:
    """An LP counts votes in this unit, midway between the smallest and the largest. HiGHS drops entries below 1e-9."""
    return math.sqrt(smallest_vote(margins) * max(margins.bound, 1))


def linear_program(cost: Array, below: Any, limits: Array, equal: Any, totals: Array, bounds: Any, run: Run) -> Array:
    return _solved(_highs, (cost, below, limits, equal, totals, bounds), len(cost), run)


def popular_point(margins: Margins, tree: CapacityTree, run: Run, copies: Array | None = None) -> Array:
    """With `copies`, each agent stands for so many alike, and the point has the chances of each one of them."""
    copies = np.ones(len(margins.weight), np.int64) if copies is None else copies
    return _solved(_popular_point, (margins, tree, copies), 2 * len(margins.owner), run)


def _solved(solver: Callable[..., Array], arguments: tuple[Any, ...], variables: int, run: Run) -> Array:
    """HiGHS looks at its own time limit too seldom, and scipy's matrices are built with none."""
    run.check()
    run.engines["highs"] = None
    if variables > LARGE_PROGRAM:
        return in_child(solver, arguments, run, "solving an LP")
    return run.wait_for(lambda: solver(*arguments), "solving an LP")


def _highs(cost: Array, *constraints: Any) -> Array:
    from scipy.optimize import linprog

    method = "highs-ipm" if len(cost) > LARGE_PROGRAM else "highs-ds"
    answer = linprog(cost, *constraints, method, options=TIGHTEST_TOLERANCES)
    if answer.status != 0:
        raise ArithmeticError(f"the LP solver failed: {answer.message}")
    return answer.x


def _popular_point(margins: Margins, tree: CapacityTree, copies: Array) -> Array:
    """Minimise the dual of the best rival's problem, whose weights are linear in the point.

    The variables are the point, the running totals of `_vote_rows`, agents' gains and nodes' prices.
    """
    from scipy import sparse

    size = len(margins.owner)
    agents = len(margins.weight)
    votes, running = _vote_rows(margins)
    votes = votes / unit_of_votes(margins)
    totals = running.shape[0]
    elements, rows, sign, limit = tree.inequalities()
    binding = limit[rows] < copies.sum()
    limited, row = np.unique(rows[binding], return_inverse=True)
    uses = sparse.csr_array((1.0 * sign[rows[binding]], (row, elements[binding])), shape=(len(limited), size + totals))
    owns = sparse.csr_array((np.ones(size), (margins.owner, np.arange(size))), shape=(agents, size + totals))
    duals = sparse.vstack([owns, uses]).tocsc()[:, :size].T.tocsr()
    capacity = limit[limited]

    loads = uses * np.append(copies[margins.owner], np.zeros(totals))
    below = sparse.block_array([[votes, -duals[:, :agents], -duals[:, agents:]], [loads, None, None]])
    cost = np.concatenate([np.zeros(size + totals), copies, capacity])
    equal = sparse.hstack(
        [sparse.vstack([owns, running]), sparse.csr_array((agents + totals, len(cost) - size - totals))]
    )
    bounds = np.tile([0, np.inf], (len(cost), 1))
    bounds[size + totals : size + totals + agents, 0] = -np.inf
    limits = np.zeros(below.shape[0])
    sums = np.append(np.ones(agents), np.zeros(totals))
    limits[size : size + len(capacity)] = capacity
    return _highs(cost, below, limits, equal, sums, bounds)[:size]


def _vote_rows(margins: Margins) -> tuple[Any, Any]:
    """Each element's expected vote against the point as a sparse row, and equations for running totals.

    In a ranking, the vote for a tie class is the mass below it minus the mass above it. Running
    totals of the mass, one per class, keep the rows short however long the list.
    """
    from scipy import sparse

    size = len(margins.owner)
    owner = margins.owner
    votes: list[tuple[Any, ...]] = []  # rows, columns, values
    running: list[tuple[Any, ...]] = []
    ranked = np.flatnonzero(margins.flat_tables[0][owner] < 0)
    totals = 0
    weight = margins.weight[owner[ranked]]
    for ranks in margins.ranks.T:
        keys, tie = np.unique(owner[ranked].astype(np.int64) << 32 | ranks[ranked], return_inverse=True)
        sums = totals + np.arange(len(keys))
        later = np.flatnonzero(np.diff(keys >> 32) == 0) + 1
        running += [(sums, size + sums, 1), (sums[later], size + sums[later] - 1, -1), (sums[tie], ranked, -1)]
        last = np.searchsorted(keys >> 32, owner[ranked], side="right") - 1
        has_above = np.isin(tie, later)
        votes += [(ranked, size + sums[last], weight), (ranked, size + sums[tie], -weight)]
        votes.append((ranked[has_above], size + sums[tie[has_above]] - 1, -weight[has_above]))
        totals += len(keys)
    for agent, table in margins.tables.items():
        rows, columns = np.nonzero(table)
        votes.append(
            (margins.start[agent] + rows, margins.start[agent] + columns, margins.weight[agent] * table[rows, columns])
        )

    def matrix(parts: list[tuple[Any, ...]], height: int) -> Any:
        rows, columns, values = (
            np.concatenate(column) for column in zip(*(np.broadcast_arrays(*part) for part in parts))
        )
        return sparse.csr_array(
            (values.astype(float), (rows, columns)), shape=(height, size + totals)
        )  # duplicates add up

    return matrix(votes, size), matrix(running, totals)


def decompose(instance: Instance, tree: CapacityTree, point: Array, run: Run) -> Mixture:
    """Write a point, in floats or in Fractions, as a mixture of solutions.

    Each solution that is peeled off lies in the point's support and fills what the point fills. So taking as much of it
    as possible empties another element or meets another bound.
    """
    margins = instance.margins
    is_exact = point.dtype == object
    negligible = 0 if is_exact else min(1e-10, max(1e-4 * tolerance_of(margins) / max(margins.bound, 1), 1e-15))
    support = np.flatnonzero(point > negligible)
    instance = instance.restricted(support)
    point = point[support]
    left = Fraction(1) if is_exact else 1.0
    elements, rows, sign, limit = tree.select(support).inequalities()

    def used(amounts: Array) -> Array:
        total = np.zeros(len(limit), amounts.dtype)
        np.add.at(total, rows, amounts[elements])
        return sign * total

    probabilities = []
    solutions = []
    while left > 10 * negligible:
        run.check()
        slack = limit.astype(point.dtype) * left - used(point)
        full = slack <= 10 * negligible
        filling = np.bincount(elements, (sign * full)[rows], len(point)).astype(np.int64)
        solution = heaviest_within(instance, point > negligible, filling, run)
        if solution is None:  # Only rounding errors are left.
            break
        unused = limit - used(mask_of(solution, len(point)).astype(np.int64))
        limiting = ~full & (unused > 0)
        share = min(left, point[solution].min(), (slack[limiting] / unused[limiting]).min(initial=1))
        point[solution] -= share
        left -= share
        probabilities.append(share)
        solutions.append(support[solution])
        run.report(f"decomposing: {float(1 - left):.0%} of the probability placed")
    if not solutions:
        raise ArithmeticError("the LP solver's point is no mixture of solutions")
    return Mixture(np.array(probabilities), solutions)
