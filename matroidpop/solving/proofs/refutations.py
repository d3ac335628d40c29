"""The proofs of "none" and "infeasible" for common base problems. docs/proofs.md gives their formats."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np
from attrs import field, frozen

from ...base.arrays import FAR, Array, dense_ranks, per_segment, rising_order
from ...base.errors import PluginError, counted, listing
from ...base.run import Run, Stopped, side_run
from ...core.algorithm.steps import Groups, Move, Repeat, Solved, Step
from ...core.checker import proves_popular
from ...core.instance import Instance
from ...core.refutation_checker import LowerBounds, Unsound, check_refutation, check_shortage, expect
from ...model.preferences import Preferences
from ...model.problem import MatroidProblem
from ...model.refutation import Refutation
from . import wording


class Remainder(NamedTuple):
    """What the layers leave to a solution that is popular in all of them."""

    usable: Array
    #: The height of each element, and the total that such a solution has.
    height: Array
    total_height: int


@frozen(eq=False, repr=False)
class LevelRefutation(Refutation):
    """Levels that any certificate would have to reach, and that are too high. It has two forms: steps, and groups."""

    problem: MatroidProblem
    bound: int
    layer: int | None
    allowed: Array | None
    #: Gives the moves afresh, so that a long proof is never held whole.
    moves: Callable[[Run], Iterable[Move]]
    #: Builds the compact form, which needs no moves.
    compact: Callable[[Run], Groups] | None = None
    #: The groups that a stored proof opens with. Its moves follow on from them.
    opening: Groups | None = None
    _built: list[Groups] = field(factory=list, init=False)

    @property
    def instance(self) -> Instance:
        return self.problem.instance.layer(self.layer or 0)

    def _check(self, run: Run) -> None:
        moves, groups = (self.moves(run), self.opening) if self.compact is None else ((), self._groups(run))
        check_refutation(self.instance, self.bound, self.allowed, moves, run, groups)

    def _groups(self, run: Run) -> Groups:
        if not self._built:
            assert self.compact is not None
            self._built.append(self.compact(run))
        return self._built[0]

    def _head(self) -> dict[str, Any]:
        forbidden = _forbidden(self.problem.preferences, self.allowed)
        return {"bound": self.bound, "layer": self.layer, "forbidden": forbidden}

    def _as_compact_dict(self) -> dict[str, Any]:
        with _blaming_the_engine():
            groups = self._groups(side_run())
        return self._head() | {"steps": [], "solved": None, "groups": _written_groups(self.problem.preferences, groups)}

    def _as_dict(self) -> dict[str, Any]:
        prefs = self.problem.preferences
        fields = self._head()
        with _blaming_the_engine():
            moves = list(self.moves(side_run()))
        fields["steps"] = [_written(prefs, move) for move in moves if not isinstance(move, Solved)]
        for solved in (move for move in moves if isinstance(move, Solved)):
            fields["solved"] = {"level": solved.level, "assignment": dict(prefs.pairs(solved.elements))}
        return fields

    def explain(self) -> list[str] | None:
        with suppress(Stopped), side_run().briefly(wording.MOST_SECONDS):
            return wording.of_levels(self.problem, self.layer, self.allowed)
        return None


@frozen(eq=False, repr=False)
class Shortage(Refutation):
    """Agents whose elements have a rank below their number."""

    problem: MatroidProblem
    agents: Array
    status = "infeasible"

    def _check(self, run: Run) -> None:
        check_shortage(self.problem.instance, self.agents)

    def _as_dict(self) -> dict[str, Any]:
        return {"agents": [self.problem.preferences.agents[agent] for agent in self.agents.tolist()]}

    def explain(self) -> list[str] | None:
        instance = self.problem.instance
        names = self._as_dict()["agents"]
        if instance.matroid.is_void:  # the reason has said it all
            return None
        theirs = np.flatnonzero(np.isin(instance.owner, self.agents))
        who = f"{counted(len(names), 'agent')} ({listing(names, 12)})"
        fit = instance.matroid.as_defined.rank_up_to(theirs, len(names))
        return [f"{who} can between them be given only {fit:,}."]


@frozen(eq=False)
class SolvedLayer:
    """A popular solution of one layer, with its levels or with the steps up to the least ones."""

    solution: Array
    levels: Array | None = None
    bound: int = 1
    steps: tuple[Step | Repeat, ...] = ()


@frozen(eq=False, repr=False)
class LayersRefutation(Refutation):
    """Each layer's certificate leaves some elements, and a solution of them must be lightest in every layer.

    Either `agents` cannot all be served from what is left, or `prices` show that no solution there is light enough.
    """

    problem: MatroidProblem
    allowed: Array | None
    layers: tuple[SolvedLayer, ...]
    agents: Array | None = None
    prices: Array | None = field(default=None)

    def _check(self, run: Run) -> None:
        instance = self.problem.instance
        left, height, least = what_layers_leave(instance, self.allowed, self.layers, run)
        if self.agents is not None:
            check_shortage(instance, self.agents, left)
            return
        assert self.prices is not None
        least_costs = per_segment(np.minimum, np.where(left, height - self.prices, 2 * FAR), instance.start)
        elements = np.flatnonzero(left)
        cheapest = instance.matroid.as_defined.greedy_array(
            elements[rising_order(self.prices[elements])], instance.agents
        )
        expect(sum(least_costs.tolist()) + sum(self.prices[cheapest].tolist()) > least, "its prices rule nothing out")

    def _as_dict(self) -> dict[str, Any]:
        prefs = self.problem.preferences
        layers = []
        for layer in self.layers:
            steps = {"bound": layer.bound, "steps": [_written(prefs, step) for step in layer.steps]}
            proof = steps if layer.levels is None else {"levels": prefs.triples(layer.levels)}
            layers.append({"assignment": prefs.assignment(layer.solution), **proof})
        fields = {"forbidden": _forbidden(prefs, self.allowed), "layers": layers}
        if self.agents is not None:
            return fields | Shortage(self.problem, self.agents)._as_dict()
        return fields | {"prices": prefs.triples(np.asarray(self.prices))}

    def explain(self) -> list[str] | None:
        if self.problem.instance.size > wording.MOST_ELEMENTS:
            return None
        with suppress(Stopped), side_run().briefly(wording.MOST_SECONDS) as run:
            left, _, _ = what_layers_leave(self.problem.instance, self.allowed, self.layers, run)
            return wording.of_layers(self.problem.preferences, left, self.agents)
        return None


def what_layers_leave(
    instance: Instance, allowed: Array | None, layers: tuple[SolvedLayer, ...], run: Run
) -> Remainder:
    """Check the layers, and return what they leave."""
    expect(len(layers) == len(instance.layers), "it must solve every layer")
    left = np.ones(instance.size, bool) if allowed is None else allowed.copy()
    height = np.zeros(instance.size, np.int64)
    least = 0
    for index, solved in enumerate(layers):
        layer = instance.layer(index)
        levels = solved.levels
        solution = solved.solution
        if levels is None:
            expect(layer.free_exit and layer.margins.is_ordinal, "here the least certificate need not cover all")
            bounds = LowerBounds(layer, solved.bound, allowed, run)
            for step in solved.steps:
                bounds.follow(step)
            levels = bounds.levels
            usable = bounds.usable(np.arange(layer.size))
            expect(usable[solution].all() and not bounds.are_too_high(), f"layer {index}: its solution is not usable")
            left &= usable
        expect(proves_popular(layer, solution, (levels,)), f"layer {index}: its solution is not proved popular")
        left &= layer.margins.against(solution) == levels[solution][layer.owner] - levels
        ranked = dense_ranks(levels)
        height += ranked
        least += int(ranked[solution].sum())
    return Remainder(left, height, least)


@contextmanager
def _blaming_the_engine() -> Iterator[None]:
    try:
        yield
    except Unsound as flaw:
        raise PluginError(f"the engine's answer has no refutation: {flaw}") from None


def _forbidden(prefs: Preferences, allowed: Array | None) -> list[list[Any]]:
    return [] if allowed is None else list(map(list, prefs.pairs(np.flatnonzero(~allowed))))


def _written(prefs: Preferences, move: Step | Repeat) -> dict[str, Any]:
    if isinstance(move, Repeat):
        return {"repeat": move.times, "steps": [_written(prefs, inner) for inner in move.steps]}
    raised = list(map(list, prefs.pairs(move.raised)))
    return {"raise": raised, "by": move.by, "surplus": _surplus(prefs, move.held, move.spare)}


def _surplus(prefs: Preferences, held: Array, spare: Array) -> list[list[Any]]:
    return [[*pair, other] for pair, other in zip(prefs.pairs(held), prefs.option_labels(spare))]


def _written_groups(prefs: Preferences, groups: Groups) -> list[dict[str, Any]]:
    written: list[dict[str, Any]] = [{"levels": [], "surplus": []} for _ in range(groups.group.max(initial=-1) + 1)]
    for pair, level, number in zip(prefs.pairs(groups.raised), groups.levels.tolist(), groups.group.tolist()):
        written[number]["levels"].append([*pair, level])
    numbers = groups.group[groups.raised.searchsorted(groups.held)].tolist()
    for entry, number in zip(_surplus(prefs, groups.held, groups.spare), numbers):
        written[number]["surplus"].append(entry)
    return written
