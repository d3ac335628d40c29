"""Equal chances for interchangeable agents.

Exchanging such agents turns a popular lottery into another, and a mixture of popular lotteries is popular.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import pairwise

import numpy as np

from ...base.arrays import FAR, Array, mask_of
from ...base.run import Run
from ...core.checker import is_solution
from ...core.forms.capacity_tree import CapacityTree
from ...core.instance import Instance
from ...model.problem import MatroidProblem
from ..engines import heaviest
from .linear_program import decompose
from .replies import Mixture, best_reply, chances_of, evened, tolerance_of


def made_fair(problem: MatroidProblem, mixture: Mixture, options_are_agents: bool, run: Run) -> Mixture:
    """Return a mixture that is as popular as this one of Fractions, and treats interchangeable agents alike."""
    instance = problem.instance
    option = problem.preferences.unified(problem.preferences.option)
    if (tree := instance.tree) is None:
        if not options_are_agents:
            point = chances_of(instance, mixture.in_floats())
            if _are_close(point, evened(point, _alike(instance, option[:, None], range(instance.agents), run))):
                return mixture
        return _Rotations(instance, option, options_are_agents, mixture, run).of_all_that_can_be()
    classes = interchangeable(problem, tree, run)
    with suppress(ArithmeticError):
        if (quick := _averaged(instance, tree, floats := mixture.in_floats(), classes, run)) is floats:
            return mixture
        if best_reply(instance, quick.rounded(), run)[1] <= tolerance_of(instance.margins):
            return quick.rounded()
    return _averaged(instance, tree, mixture, classes, run)


def interchangeable(problem: MatroidProblem, tree: CapacityTree, run: Run) -> list[Array]:
    """For each class of interchangeable agents, a table with a row of elements per agent."""
    kind = np.column_stack([problem.preferences.unified(problem.preferences.option), lowest_bound(tree)])
    return _alike(problem.instance, kind, range(problem.instance.agents), run)


def turns(classes: list[list[int]]) -> Iterator[tuple[Fraction, dict[int, int]]]:
    """Pass each class's places round by lot. Yield each chance, with the agent whose place each agent then takes.

    One number from 0 to 1 decides how far every class turns, so that the outcomes stay few.
    """
    ends = {Fraction(step, size) for size in {1, *map(len, classes)} for step in range(size + 1)}
    for turn, end in pairwise(sorted(ends)):
        moved: dict[int, int] = {}
        for members in classes:
            steps = int(turn * len(members))
            moved.update(zip(members, members[steps:] + members[:steps]))
        yield end - turn, moved


def _averaged(instance: Instance, tree: CapacityTree, mixture: Mixture, classes: list[Array], run: Run) -> Mixture:
    point = chances_of(instance, mixture)
    return mixture if _are_close(even := evened(point, classes), point) else decompose(instance, tree, even, run)


def _are_close(point: Array, other: Array) -> bool:
    return bool(np.abs(point - other).max(initial=0) < 1e-12)


def lowest_bound(tree: CapacityTree) -> Array:
    """Per element, the first node above it whose bounds do not follow from others, or -1 if it has no room at all.

    Elements with the same can stand for each other.
    """
    least, parent, nodes = tree.least_loads, tree.parent, len(tree.parent)
    owed = np.bincount(parent[:-1], least[:-1], nodes).astype(np.int64)  # to a node's children
    room, caps = np.full(nodes, FAR), np.zeros(nodes, bool)
    for generation in reversed(tree.generations):
        from_above = room[parent[generation]] - owed[parent[generation]] + least[generation]
        room[generation], caps[generation] = (
            np.minimum(from_above, tree.capacity[generation]),
            tree.capacity[generation] < from_above,
        )
    supply = np.bincount(tree.node, minlength=nodes)
    for generation in tree.generations:
        caps[generation] &= tree.capacity[generation] < supply[generation]
        np.add.at(supply, parent[generation], np.where(caps[generation], tree.capacity[generation], supply[generation]))
    lowest = np.arange(nodes)
    for generation in reversed(tree.generations):
        lowest[generation] = np.where(
            caps[generation] | (least[generation] > owed[generation]), generation, lowest[parent[generation]]
        )
    return np.where(room > 0, lowest, -1)[tree.node]


def _grouped(agents: Iterable[int], key: Callable[[int], Hashable], run: Run) -> list[list[int]]:
    groups = defaultdict(list)
    for agent in agents:
        run.check()
        groups[key(agent)].append(agent)
    return [group for group in groups.values() if len(group) > 1]


def _votes(instance: Instance, elements: Array) -> bytes:
    return instance.margins.vote(elements.repeat(len(elements)), np.tile(elements, len(elements))).tobytes()


def _alike(instance: Instance, kind: Array, agents: Iterable[int], run: Run) -> list[Array]:
    """For each set of agents with the same kinds of elements and the same votes on them: agents x elements."""
    order, start = np.lexsort((*kind.T, instance.owner)), instance.start.tolist()

    def elements_of(agent: int) -> Array:
        return order[start[agent] : start[agent + 1]]

    same_kinds = _grouped(agents, lambda agent: kind[elements_of(agent)].tobytes(), run)
    classes = (
        same for group in same_kinds for same in _grouped(group, lambda a: _votes(instance, elements_of(a)), run)
    )
    return [np.array(list(map(elements_of, same))) for same in classes]


class _Rotations:
    """For any matroid. A class of agents passes its options round, by a number of steps that is drawn by lot.

    No oracle tells cheaply which agents can be exchanged. So one that seems like the others joins their class if the
    rotated outcomes are solutions, and the lottery is still popular. Where options are agents, they rotate too.
    """

    def __init__(self, instance: Instance, option: Array, are_agents: bool, mixture: Mixture, run: Run) -> None:
        self._instance, self._option, self._are_agents = instance, option.tolist(), are_agents
        self._owner, self._mixture, self._run = instance.owner.tolist(), mixture, run
        self._element = {pair: element for element, pair in enumerate(zip(self._owner, self._option))}
        self._probes: dict[int, list[int]] = {}

    def of_all_that_can_be(self) -> Mixture:
        classes: list[list[int]] = []
        mixture, unplaced = self._mixture, set(range(self._instance.agents))
        for with_itself in sorted({False, self._are_agents}):
            for group in _grouped(sorted(unplaced), partial(self._options, with_itself=with_itself), self._run):
                first = len(classes)
                for agent in group:
                    for members in classes[first:]:
                        members.append(agent)
                        if self._seem_alike(members[0], agent) and (fairer := self._rotated(classes)):
                            mixture = fairer
                            unplaced -= set(members)
                            break
                        members.pop()
                    else:
                        classes.append([agent])
        return mixture

    def _elements_of(self, agent: int) -> range:
        return range(self._instance.start[agent], self._instance.start[agent + 1])

    def _options(self, agent: int, with_itself: bool) -> frozenset[int]:
        return frozenset([*(self._option[element] for element in self._elements_of(agent)), *[agent] * with_itself])

    def _seem_alike(self, agent: int, other: int) -> bool:
        """Whether they vote alike, and can change places in a solution with each element that either can have."""
        if not self._vote_alike(agent, other):
            return False
        swap = {agent: other, other: agent}
        for element in (*self._elements_of(agent), *self._elements_of(other)):
            swapped = np.sort([self._image(member, swap) for member in self._solution_with(element)])
            if not is_solution(self._instance, swapped):
                return False
        return True

    def _solution_with(self, element: int) -> list[int]:
        """A solution that has the element, if any has."""
        if element not in self._probes:
            score = mask_of(np.array([element]), self._instance.size).astype(np.int64)
            self._probes[element] = np.asarray(heaviest(self._instance, score, self._run).solution).tolist()
        return self._probes[element]

    def _vote_alike(self, agent: int, other: int) -> bool:
        elements = np.array(self._elements_of(agent))
        images = np.array([self._image(element, {agent: other, other: agent}) for element in elements.tolist()])
        return bool((images >= 0).all()) and _votes(self._instance, elements) == _votes(self._instance, images)

    def _image(self, element: int, moved: dict[int, int]) -> int:
        """An element's image when agents are moved, or -1.

        One who stays follows its parent if it likes the new one as much.
        """
        owner, option = self._owner[element], self._option[element]
        new_option = moved.get(option, option) if self._are_agents else option
        image = self._element.get((moved.get(owner, owner), new_option), -1)
        if owner in moved or image == element:
            return image
        return image if image >= 0 and not any(_votes(self._instance, np.array([element, image]))) else element

    def _rotated(self, classes: list[list[int]]) -> Mixture | None:
        """Return the mixture with these classes rotated, or None if that is infeasible or no longer popular."""
        instance, outcomes = self._instance, defaultdict[bytes, Fraction](Fraction)
        for chance, moved in turns([members for members in classes if len(members) > 1]):
            self._run.check()
            for probability, solution in zip(*self._mixture):
                rotated = np.sort([self._image(element, moved) for element in solution.tolist()])
                if not is_solution(instance, rotated):
                    return None
                outcomes[rotated.tobytes()] += probability * chance
        mixture = Mixture(np.array(list(outcomes.values())), [np.frombuffer(key, np.int64) for key in outcomes])
        return mixture if best_reply(instance, mixture, self._run)[1] <= tolerance_of(instance.margins) else None
