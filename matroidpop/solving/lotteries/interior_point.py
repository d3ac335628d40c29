"""A popular point among a few elements per agent, by Mehrotra's interior-point method.

A point `x` is popular if there are gains `u` per agent and prices `p` on the bounds `A x <= b`, such that each
element's slack `u + p A - votes(x)` is 0 or more, and is 0 wherever `x` is not; and a bound with room has no price.
That is a monotone complementarity problem. Its Newton system has a small dense block per agent and one row per bound,
which an LP solver cannot exploit.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array, grouped
from ...base.run import Run
from ...core.instance import Instance

MOST_STEPS = 80
NEAR_THE_EDGE = 0.995  # A step goes this share of the way to the nearest 0.
NEARLY_EXACT = 1e-8
EXACT = 1e-12
REGULARISATION = 1e-12  # This keeps the system regular where the bounds depend on each other.


class Equilibrium(NamedTuple):
    """Votes, gains and prices are in units of the largest vote."""

    point: Array
    gains: Array
    prices: Array
    slacks: Array


class _System:
    """The conditions as `matrix @ z + constant`, where `z` has the point, the gains and the prices."""

    def __init__(self, instance: Instance, uses: Any, limit: Array) -> None:
        from scipy import sparse

        self._inner = instance.size + instance.agents
        self._uses = sparse.hstack([uses, sparse.csr_array((len(limit), instance.agents))], format="csr")
        #: For the agents of each number of elements: their places in `z`, and their blocks of the matrix.
        self._places = list[Array]()
        self._blocks = list[Array]()
        sizes = instance.sizes
        for agents in grouped(np.arange(instance.agents), sizes):
            width = sizes[agents[0]]
            own = instance.start[agents, None] + np.arange(width)
            votes = instance.margins.vote(own.repeat(width, axis=1).ravel(), np.tile(own, width).ravel())
            blocks = np.zeros((len(agents), width + 1, width + 1))
            blocks[:, :-1, :-1] = -votes.reshape(-1, width, width) / instance.margins.bound
            blocks[:, :-1, -1] = 1
            blocks[:, -1, :-1] = -1
            self._places.append(np.column_stack([own, instance.size + agents]))
            self._blocks.append(blocks)
        rows = np.concatenate([own.repeat(own.shape[1], axis=1).ravel() for own in self._places])
        columns = np.concatenate([np.tile(own, own.shape[1]).ravel() for own in self._places])
        self._pattern = sparse.csr_array((np.arange(len(rows)), (rows, columns)))
        self.matrix = sparse.block_array([[self._joined(self._blocks), self._uses.T], [-self._uses, None]]).tocsr()
        self.constant = np.concatenate([np.zeros(instance.size), np.ones(instance.agents), limit])

    def _joined(self, blocks: list[Array]) -> Any:
        joined = self._pattern.astype(float)
        joined.data = np.concatenate([block.ravel() for block in blocks])[self._pattern.data]
        return joined

    def solver(self, diagonal: Array) -> Callable[[Array], Array]:
        """Factor the matrix with this diagonal added: the agents' blocks first, and then what is left of the prices."""
        from scipy.linalg.lapack import dgetrf, dgetrs

        inner = self._inner
        uses = self._uses
        pairs = zip(self._places, self._blocks)
        inverse = self._joined([np.linalg.inv(own + diagonal[at, None] * np.eye(at.shape[1])) for at, own in pairs])
        rest = (uses @ inverse @ uses.T).toarray()
        np.fill_diagonal(rest, rest.diagonal() * (1 + REGULARISATION / 100) + diagonal[inner:])
        factors, pivots, failure = dgetrf(rest)
        if failure:
            raise ArithmeticError("the interior-point method has met a singular system")

        def roughly(right: Array) -> Array:
            prices = dgetrs(factors, pivots, right[inner:] + uses @ (inverse @ right[:inner]))[0]
            return np.append(inverse @ (right[:inner] - prices @ uses), prices)

        def refined(right: Array) -> Array:
            first = roughly(right)
            return first + roughly(right - self.matrix @ first - diagonal * first)

        return refined


def equilibrium(instance: Instance, uses: Any, limit: Array, gap: float, run: Run) -> Equilibrium:
    """Return a point that misses the conditions by at most `gap` in all, or raise `ArithmeticError`.

    Below `NEARLY_EXACT`, it goes on for as long as that helps, so that unused elements stand out clearly.
    """
    size = instance.size
    agents = instance.agents
    system = _System(instance, uses, limit)
    z = np.concatenate([1 / instance.sizes[instance.owner], np.zeros(agents), np.ones(len(limit))])
    signed = np.append(np.arange(size), np.arange(size + agents, len(z)))  # all but the gains
    slack = np.ones(len(signed))
    best = None
    least_error = np.inf
    for _ in range(MOST_STEPS):
        run.check()
        value = z[signed]
        residual = system.matrix @ z + system.constant
        residual[signed] -= slack
        total = value @ slack
        error = float(max(total, np.abs(residual).max()))
        if best is not None and error > least_error / 2:
            return best
        if error <= gap:
            best = Equilibrium(z[:size], z[size : size + agents], z[size + agents :], slack[:size])
            least_error = error
            if gap > NEARLY_EXACT or error <= EXACT:
                return best
        diagonal = np.full(len(z), REGULARISATION)
        diagonal[signed] += slack / value
        solve = system.solver(diagonal)
        target = np.zeros(len(signed))
        for is_corrector in False, True:  # The first direction aims at 0, and shows where the second should aim.
            right = -residual
            right[signed] += target / value - slack
            step = solve(right)
            slack_step = (target - slack * step[signed]) / value - slack
            length = 1 / max((-step[signed] / value).max(), (-slack_step / slack).max(), NEAR_THE_EDGE)
            if not is_corrector:
                reached = (value + min(length, 1) * step[signed]) @ (slack + min(length, 1) * slack_step)
                target = (reached / total) ** 3 * total / len(signed) - step[signed] * slack_step
        z = z + NEAR_THE_EDGE * length * step
        slack = slack + NEAR_THE_EDGE * length * slack_step
    raise ArithmeticError("the interior-point method has not converged")
