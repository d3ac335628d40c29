"""A popular lottery on any matroid: solve the game among some solutions, add the best reply, and repeat."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ...base.arrays import Array
from ...base.errors import TooLarge
from ...base.run import Run
from ...core.instance import Instance
from ...core.margins import Margins
from ..engines import any_solution
from .linear_program import linear_program, unit_of_votes
from .replies import Graded, Mixture, Reply, best_reply, chances_of, evened

LARGEST_EXACT_GAME = 200  # solutions


class _Game:
    """`wins[i, j]` is the net vote for solution `i` over solution `j`, in which each of the `classes` takes turns."""

    def __init__(self, margins: Margins, solutions: list[Array], classes: Sequence[Array] = ()) -> None:
        self._classes = classes
        self._margins = margins
        self.solutions = list[Array]()
        self.wins = np.zeros((0, 0), np.int64)
        self._votes: list[Array] = []
        for solution in solutions:
            self.add(solution)

    def add(self, solution: Array) -> None:
        self.solutions.append(solution)
        votes = self._margins.against(solution)
        self._votes.append(evened(votes.astype(float), self._classes) if self._classes else votes)
        self.wins = np.pad(self.wins, (0, 1)).astype(self._votes[-1].dtype)
        self.wins[-1] = [against[solution].sum() for against in self._votes]
        self.wins[:, -1] = -self.wins[-1]


def play_in_floats(instance: Instance, tolerance: float, run: Run, classes: Sequence[Array] = ()) -> Mixture:
    """The answer may miss the tolerance by rounding, so the caller must check it. The `classes` must take turns."""
    game = _Game(instance.margins, [np.asarray(any_solution(instance, run))], classes)
    while True:
        # The game is skew-symmetric, so its value is 0 and any unbeaten mixture will do.
        count = len(game.solutions)
        wins = game.wins / unit_of_votes(instance.margins)
        zeros = np.zeros(count)
        ones = np.ones((1, count))
        mixture = Mixture(linear_program(zeros, wins, zeros, ones, np.ones(1), (0, None), run), game.solutions)
        reply = Reply(instance, evened(chances_of(instance, mixture), classes), run)
        if reply.margin <= tolerance / 2 or any((reply.solution == known).all() for known in game.solutions):
            return mixture
        game.add(reply.solution)
        run.report(f"{count:,} solutions in play; the best rival still wins by {reply.margin:.3g}")


def play_exactly(instance: Instance, start: Sequence[Array], tolerance: float, run: Run) -> Graded:
    """Return a mixture of Fractions and its margin, which is within the tolerance. `start` has likely outcomes."""
    game = _Game(instance.margins, [*start[: LARGEST_EXACT_GAME // 2]] or [np.asarray(any_solution(instance, run))])
    while len(game.solutions) <= LARGEST_EXACT_GAME:
        mixture = Mixture(unbeaten_mixture(game.wins, run), game.solutions).likeliest_first()
        reply, margin = best_reply(instance, mixture, run)
        if margin <= tolerance:
            return Graded(mixture, margin)
        game.add(reply)
        run.report(f"{len(game.solutions):,} solutions in exact play; the best rival wins by {float(margin):.3g}")
    raise TooLarge(
        "the votes differ too much in size for floating point, and exact arithmetic would need more than "
        f"{LARGEST_EXACT_GAME} solutions"
    )


def unbeaten_mixture(wins: Array, run: Run) -> Array:
    """Fractions `p` with `wins @ p <= 0`, by the simplex method on integers.

    With every entry shifted above 0, it maximises the sum of `y` under `shifted @ y <= 1`, and `p` is `y` scaled.
    The tableau is kept times the last pivot, which makes each division exact. After a pivot that gains nothing,
    Bland's rule chooses the next, so that the method cannot cycle.
    """
    from flint import fmpz, fmpz_mat

    size = len(wins)
    shift = int(np.abs(wins).max()) + 1
    tableau = fmpz_mat([[win + shift for win in row] + [1] for row in wins.tolist()] + [[-1] * size + [0]])
    nonbasic = list(range(size))
    basic = list(range(size, 2 * size))
    scale = fmpz(1)
    is_stalled = False
    while gaining := {j: -tableau[size, j] for j in range(size) if tableau[size, j] < 0}:
        run.check()
        column = min(gaining, key=nonbasic.__getitem__) if is_stalled else max(gaining, key=gaining.__getitem__)
        entering = [tableau[i, column] for i in range(size + 1)]
        limiting = (i for i in range(size) if entering[i] > 0)
        row = min(limiting, key=lambda i: (Fraction(int(tableau[i, size]), int(entering[i])), basic[i]))
        leaving = [tableau[row, j] for j in range(size + 1)]
        pivot = entering[row]
        entering[row] -= scale
        leaving[column] += scale
        tableau = (tableau * pivot - fmpz_mat(size + 1, 1, entering) * fmpz_mat(1, size + 1, leaving)) / scale
        nonbasic[column], basic[row] = basic[row], nonbasic[column]
        scale = pivot
        is_stalled = leaving[size] == 0
    amounts = {variable: int(tableau[i, size]) for i, variable in enumerate(basic)}
    return np.array([Fraction(amounts.get(j, 0), int(tableau[size, size])) for j in range(size)])
