"""From the names in a stored proof to integers. Nothing in it is trusted."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..base.arrays import FAR, Array, first_true
from ..base.errors import quote
from ..base.plain import plain
from ..core.refutation_checker import Unsound, expect
from .preferences import Preferences
from .problem import Problem

_NUMBER = re.compile("0|-?[1-9][0-9]{0,18}")


def entries(value: Any, what: str) -> Sequence[Any]:
    expect(isinstance(value, list | tuple), f"expected a list as {what}")
    return value


def keyed(value: Any, what: str) -> Mapping[Any, Any]:
    expect(isinstance(value, Mapping), f"expected an object as {what}")
    return value


def whole(value: Any, what: str) -> int:
    expect(type(value) is int and abs(value) <= FAR, f"expected a whole number within 2^61 as {what}")
    return value


def columns(value: Any, width: int, what: str) -> list[Sequence[Any]]:
    rows = entries(value, what)
    expect(
        all(isinstance(row, list | tuple) and len(row) == width for row in rows), f"{what}: expected lists of {width}"
    )
    return list(zip(*rows)) or [()] * width


class Names:
    """A name may be as the problem has it, as `to_dict` writes it, or as a number or its text."""

    def __init__(self, problem: Problem, side: Preferences | None = None) -> None:
        """The names are those of the problem's preferences, unless another `side` of a market is given."""
        prefs = side or problem.preferences
        self._problem = problem
        self._prefs = prefs
        self._agents = _index(prefs.agents)
        self._options = _index(prefs.options) | {None: len(prefs.options)}
        self._options |= {name: prefs.option_index[name] for name in prefs.stand_ins}
        for name in prefs.twins:
            self._options.setdefault(plain(name), prefs.option_index[name])
        keys = self._key(prefs.owner, prefs.option)
        self._order = np.argsort(keys)
        self._keys = np.append(keys[self._order], -1)

    def agents(self, names: Sequence[Any]) -> Array:
        return _numbers(self._agents, names, "agent")

    def options(self, names: Sequence[Any]) -> Array:
        return _numbers(self._options, names, "option")

    def elements(self, agents: Sequence[Any], options: Sequence[Any]) -> Array:
        owner = self.agents(agents)
        option = self.options(options)
        keys = self._key(owner, option)
        for name in self._prefs.stand_ins:  # An option without an element of its own has that of the stand-in.
            is_covered = ~np.isin(keys, self._keys) & (option < len(self._prefs.options))
            keys = np.where(is_covered, self._key(owner, np.full_like(option, self._options[name])), keys)
        at = np.searchsorted(self._keys[:-1], keys)
        stray = first_true(self._keys[at] != keys)
        if stray is not None:
            raise Unsound(f"{quote(options[stray])} is not an option of agent {quote(agents[stray])}")
        return self._order[at]

    def pairs(self, value: Any, what: str) -> Array:
        return self.elements(*columns(value, 2, what))

    def assignment(self, value: Any, what: str) -> Array:
        return np.sort(self.elements(list(keyed(value, what)), list(value.values())))

    def solution(self, value: Any, what: str) -> Array:
        """An element for every agent. Whether they fit together is the checker's business."""
        elements = self.assignment(value, what)
        is_whole = np.array_equal(self._prefs.owner[elements], np.arange(len(self._prefs.agents)))
        expect(is_whole, f"{what} must name every agent once")
        if self._prefs.stand_ins:
            options = self.chosen(value)
            expect((options <= len(self._prefs.options)).all(), f"{what} must name real options")
            fault = self._problem._fault_of(options)
            expect(fault is None, f"{what} is no solution: {fault}")
        return elements

    def chosen(self, assignment: Mapping[Any, Any]) -> Array:
        """Per agent, the number of its option in an assignment that names every agent once."""
        return self.options(list(assignment.values()))[np.argsort(self.agents(list(assignment)))]

    def levels(self, value: Any, what: str) -> Array:
        agents, options, numbers = columns(value, 3, what)
        elements = self.elements(agents, options)
        levels = np.zeros(len(self._order), np.int64)
        expect(np.array_equal(np.sort(elements), np.arange(len(levels))), f"{what} must name every pair once")
        levels[elements] = [whole(number, "a level") for number in numbers]
        return levels

    def _key(self, agents: Array, options: Array) -> Array:
        return agents.astype(np.int64) * (len(self._prefs.options) + 2) + self._prefs.unified(options)


def _index(labels: Sequence[Any]) -> dict[Any, int]:
    written = [label if type(label) in (str, int) else plain(label) for label in labels]
    numbers = (int(name) if type(name) is str and _NUMBER.fullmatch(name) else name for name in written)
    return {name: number for names in (numbers, map(str, written), written) for number, name in enumerate(names)}


def _numbers(index: dict[Any, int], names: Sequence[Any], noun: str) -> Array:
    try:
        return np.fromiter(map(index.__getitem__, names), np.int64, len(names))
    except KeyError as error:
        raise Unsound(f"the problem has no {noun} {quote(error.args[0])}") from None
    except TypeError:
        raise Unsound(f"expected a name as an {noun}") from None
