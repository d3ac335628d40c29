"""Equal chances where no structure says which agents are interchangeable, so that it must be tried."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from ...base.arrays import Array, mask_of
from ...base.run import Run
from ...core.checker import is_solution
from ...core.instance import Instance
from ..engines import heaviest
from ..reductions.equal_agents import votes_among
from .replies import Mixture, best_reply, tolerance_of

#: Agents who are known to be interchangeable.
Unit = list[int]


class Rotation(NamedTuple):
    chance: Fraction
    #: For each agent who moves, the one to whom it passes its place.
    moved: dict[int, int]


def rotations(classes: list[list[int]]) -> Iterator[Rotation]:
    """Pass each class's places round by lot. One number from 0 to 1 decides for all, so that the outcomes stay few."""
    ends = {Fraction(step, size) for size in {1, *map(len, classes)} for step in range(size + 1)}
    for begin, end in pairwise(sorted(ends)):
        moved: dict[int, int] = {}
        for members in classes:
            steps = int(begin * len(members))
            moved.update(zip(members, members[steps:] + members[:steps]))
        yield Rotation(end - begin, moved)


class Rotations:
    """Agents who seem alike pass their options round, if the outcomes are then solutions and the lottery is popular.

    Where options are agents, they rotate too.
    """

    def __init__(
        self, instance: Instance, option: Array, mixture: Mixture, run: Run, *, options_are_agents: bool
    ) -> None:
        self._instance = instance
        self._option = option.tolist()
        self._owner = instance.owner.tolist()
        self._element = {pair: element for element, pair in enumerate(zip(self._owner, self._option))}
        self._options_are_agents = options_are_agents
        self._mixture = mixture
        self._run = run
        self._probes: dict[int, list[int]] = {}

    def of_all(self, units: list[Unit]) -> Mixture:
        """Return the mixture with as many of these units rotated together as can be."""
        for are_alike in self._vote_alike, self._seem_alike:
            classes = self._classes(units, are_alike)
            rotated = self._rotated(classes) if classes else self._mixture
            if rotated is not None:
                return rotated
        return self._one_by_one(classes)

    def _classes(self, units: list[Unit], are_alike: Callable[[int, int], bool]) -> list[list[Unit]]:
        """The classes of two or more units. Agents who may choose each other have the same options with themselves."""
        classes: list[list[Unit]] = []
        for with_itself in (False, True) if self._options_are_agents else (False,):
            alone = []
            for group in _grouped(units, partial(self._options, with_itself=with_itself), self._run):
                found: list[list[Unit]] = []
                for unit in group:
                    home = next((members for members in found if are_alike(members[0][0], unit[0])), None)
                    if home is None:
                        found.append([unit])
                    else:
                        home.append(unit)
                classes += [members for members in found if len(members) > 1]
                alone += [members[0] for members in found if len(members) == 1]
            units = sorted(alone)
        return classes

    def _one_by_one(self, candidates: list[list[Unit]]) -> Mixture:
        """Let each unit join the first class, among those that it seems like, with which the rotation still works."""
        mixture = self._mixture
        classes: list[list[Unit]] = []
        for candidate in candidates:
            first = len(classes)
            for unit in candidate:
                for members in classes[first:]:
                    members.append(unit)
                    rotated = self._rotated([own for own in classes if len(own) > 1])
                    if rotated is not None:
                        mixture = rotated
                        break
                    members.pop()
                else:
                    classes.append([unit])
        return mixture

    def _elements_of(self, agent: int) -> range:
        return range(self._instance.start[agent], self._instance.start[agent + 1])

    def _options(self, unit: Unit, *, with_itself: bool) -> frozenset[int]:
        options = frozenset(self._option[element] for element in self._elements_of(unit[0]))
        return options | {unit[0]} if with_itself else options

    def _vote_alike(self, agent: int, other: int) -> bool:
        self._run.check()
        elements = np.array(self._elements_of(agent))
        images = np.array([self._image(element, {agent: other, other: agent}) for element in elements.tolist()])
        if (images < 0).any():
            return False
        return votes_among(self._instance, elements) == votes_among(self._instance, images)

    def _seem_alike(self, agent: int, other: int) -> bool:
        """Whether they vote alike, and can change places in a solution with each element that either can have."""
        if not self._vote_alike(agent, other):
            return False
        swap = {agent: other, other: agent}
        elements = (*self._elements_of(agent), *self._elements_of(other))
        return all(is_solution(self._instance, self._moved(self._solution_with(e), swap)) for e in elements)

    def _solution_with(self, element: int) -> list[int]:
        """A solution that has the element, if any has."""
        if element not in self._probes:
            score = mask_of(np.array([element]), self._instance.size).astype(np.int64)
            self._probes[element] = np.asarray(heaviest(self._instance, score, self._run).solution).tolist()
        return self._probes[element]

    def _moved(self, solution: list[int], moved: dict[int, int]) -> Array:
        return np.sort([self._image(element, moved) for element in solution])

    def _image(self, element: int, moved: dict[int, int]) -> int:
        """An element's image when agents are moved, or -1.

        One who stays follows its parent if it likes the new one as much.
        """
        owner = self._owner[element]
        option = self._option[element]
        new_option = moved.get(option, option) if self._options_are_agents else option
        image = self._element.get((moved.get(owner, owner), new_option), -1)
        if owner in moved or image == element:
            return image
        is_indifferent = image >= 0 and not any(votes_among(self._instance, np.array([element, image])))
        return image if is_indifferent else element

    def _rotated(self, classes: list[list[Unit]]) -> Mixture | None:
        """Return the mixture with these classes rotated, or None if that is infeasible or no longer popular."""
        instance = self._instance
        outcomes = defaultdict[bytes, Fraction](Fraction)
        for probability, solution in zip(*self._mixture):
            for chance, moved in rotations([list(chain.from_iterable(units)) for units in classes]):
                self._run.check()
                rotated = self._moved(solution.tolist(), moved)
                if not is_solution(instance, rotated):
                    return None
                outcomes[rotated.tobytes()] += probability * chance
        mixture = Mixture(np.array(list(outcomes.values())), [np.frombuffer(key, np.int64) for key in outcomes])
        return mixture if best_reply(instance, mixture, self._run).margin <= tolerance_of(instance.margins) else None


def _grouped(units: list[Unit], key: Callable[[Unit], Hashable], run: Run) -> list[list[Unit]]:
    groups = defaultdict(list)
    for unit in units:
        run.check()
        groups[key(unit)].append(unit)
    return list(groups.values())
