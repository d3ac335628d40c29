"""The outcomes of a lottery in which equal agents take turns. There may be one per agent, so each is made on demand."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array, offsets


class _Wheel(NamedTuple):
    """A class's places, which move on by `stride` members whenever its own clock passes one of the `ticks`."""

    table: Array
    places: Array  # the table's columns
    ticks: Array
    stride: int


class Turns(Sequence[Array]):
    """Some solutions, each for a whole number of steps of time, while classes of agents pass their places round.

    A class is a table with a row of elements per member, and those of a column can stand for each other. Whenever a
    class has the same places, it goes on with the same round. So the classes' turns add up, and do not multiply.

    Attributes
    ----------
    steps : array
        Per outcome, how long it lasts. The longest come first.
    element_steps : array
        Per element, how long it is used.
    """

    def __init__(self, steps: Array, solutions: list[Array], classes: list[Array], owner: Array) -> None:
        self._solutions = solutions
        self._owner = owner
        self._begin = offsets(steps)
        #: Per solution: the wheels that turn, each with the time on its own clock when that solution begins.
        self._wheels: list[list[tuple[_Wheel, int]]] = [[] for _ in solutions]
        self.element_steps = np.zeros(len(owner), np.int64)
        times = [self._begin]
        for duration, solution in zip(steps, solutions):
            self.element_steps[solution] += duration
        for table in classes:
            self.element_steps[table] = 0
            counts = [(solution[owner[table[:, 0]], None] == table).sum(axis=0) for solution in solutions]
            distinct, kind = np.unique(counts, axis=0, return_inverse=True)
            for number, count in enumerate(distinct):
                times.append(self._add_wheel(table, count, np.flatnonzero(kind.ravel() == number), steps))
        changes = np.unique(np.concatenate(times))
        durations = np.diff(changes)
        order = np.argsort(-durations, kind="stable")
        self.steps = durations[order]
        self._times = changes[order]

    def _add_wheel(self, table: Array, count: Array, during: Array, steps: Array) -> Array:
        """During these solutions, the class has `count` places in each column. Return when they move on."""
        stride = np.gcd.reduce(count)
        clock = offsets(steps[during])
        teams = len(table) // stride  # The members of a team always have places of one kind.
        each, rest = divmod(int(clock[-1]), int(teams))
        turn = np.arange(teams + 1)
        ticks = each * turn + rest * turn // teams
        laps, turns = np.divmod(offsets(count // stride) - turn[:-1, None], teams)
        self.element_steps[table] += np.diff(laps * clock[-1] + ticks[turns]).repeat(stride, axis=0)
        if teams == 1:
            return ticks[:0]
        wheel = _Wheel(table, np.arange(len(count)).repeat(count), ticks, stride)
        for solution, time in zip(during.tolist(), clock.tolist()):
            self._wheels[solution].append((wheel, time))
        ticks = ticks[ticks < clock[-1]]
        within = clock.searchsorted(ticks, "right") - 1
        return self._begin[during[within]] + ticks - clock[within]

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(map(self.__getitem__, range(len(self))[index]))
        time = self._times[index]
        number = int(self._begin.searchsorted(time, "right")) - 1
        solution = self._solutions[number].copy()
        for (table, places, ticks, stride), began in self._wheels[number]:
            turn = ticks.searchsorted(began + time - self._begin[number], "right") - 1
            solution[self._owner[table[:, 0]]] = table[np.arange(len(table)), np.roll(places, -turn * stride)]
        return solution
