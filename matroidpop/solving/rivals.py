"""The best rival of a solution."""

from attrs import frozen

from ..base.arrays import Array
from ..base.run import Run
from ..core.instance import Instance, Outcome
from ..core.oracles import contradiction
from .engines import heaviest


@frozen(eq=False)
class Contest:
    """A solution, and per layer its best rival and the net vote that this wins."""

    solution: Array
    rivals: tuple[Outcome, ...]
    wins: tuple[int, ...]

    @property
    def margin(self) -> int:
        return max(self.wins)

    def rival(self, layer: int) -> Array:
        solution = self.rivals[layer].solution
        assert solution is not None
        return solution

    def levels(self) -> tuple[Array, ...]:
        """The levels that prove the best rivals. If the margin is 0, they are the solution's certificate too."""
        return tuple(rival.levels()[0] for rival in self.rivals)

    def outcome(self) -> Outcome:
        return Outcome(self.solution, self.levels)


def contest(instance: Instance, solution: Array, run: Run) -> Contest:
    rivals = []
    wins = []
    for margins in instance.layers:
        votes = margins.against(solution)
        rival = heaviest(instance, votes, run)
        rivals.append(rival)
        if rival.solution is None:
            raise contradiction("the search for a rival found no solution, though one is at hand")
        wins.append(int(votes[rival.solution].sum()))
    return Contest(solution, tuple(rivals), tuple(wins))
