"""The key `utilities`, which every one-sided setting takes."""

from collections.abc import Mapping
from itertools import chain, repeat
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, integer, mapping, quote
from ..base.limits import COST
from ..model.preferences import Preferences
from ..model.problem import MatroidProblem, Problem
from .number_tables import per_pair


def set_utilities(problem: Problem, given: Any) -> None:
    """Give utilities to a problem that has just been built."""
    if not isinstance(problem, MatroidProblem):
        raise InputError(f"utilities: apply to one-sided settings, and not to {problem.setting}")
    given = per_pair(problem, given, "utilities")
    checked = {agent: _checked(value, agent) for agent, value in mapping(given, "utilities").items()}
    object.__setattr__(problem, "element_utilities", _per_element(problem.preferences, checked))
    object.__setattr__(problem, "details", {**problem.details, "utilities": checked})


def _checked(value: Any, agent: Any) -> int | dict[Any, int]:
    if type(value) is dict and all(type(number) is int and abs(number) <= COST for number in value.values()):
        return dict(value)
    place = f"utilities[{quote(agent)}]"
    if not isinstance(value, Mapping):
        return integer(value, place, -COST, COST)
    return {option: integer(number, f"{place}[{quote(option)}]", -COST, COST) for option, number in value.items()}


def _per_element(prefs: Preferences, utilities: dict[Any, Any]) -> Array:
    """A utility for an option that the agent does not accept can never be had, and is passed over."""
    flat = np.zeros(len(prefs.agents), np.int64)
    by_option = {}
    for agent, value in utilities.items():
        if not isinstance(value, dict):
            flat[prefs.agent_index(agent, "utilities")] = value
        elif value.get(None):
            raise InputError(f"utilities[{quote(agent)}]: being left out has utility 0, so it takes no value")
        else:
            if prefs.twins:
                prefs.refuse_both_spellings(value, f"utilities[{quote(agent)}]")
            by_option[prefs.agent_index(agent, "utilities")] = value
    names = list(chain.from_iterable(by_option.values()))
    index = prefs.option_index
    options = np.fromiter(map(index.get, names, repeat(-1)), np.int64)
    if options.min(initial=0) < 0:
        # JSON makes text of a key that is a number.
        index = {str(option): at for option, at in index.items() if type(option) is int} | index
        options = np.fromiter(map(index.get, names, repeat(-1)), np.int64)
    owners = np.repeat(np.array(list(by_option), np.int64), list(map(len, by_option.values())))
    for owner in np.unique(owners[options < 0]).tolist():
        for option in by_option[owner]:
            if option not in index and not prefs.is_skipped(option):
                raise InputError(f"utilities[{quote(prefs.agents[owner])}]: there is no option {quote(option)}")
    values = np.fromiter(chain.from_iterable(map(dict.values, by_option.values())), np.int64, len(options))
    width = len(prefs.options) + 2
    keys = np.append(owners * width + prefs.unified(options) + 1, -1)
    wanted = prefs.owner.astype(np.int64) * width + prefs.unified(prefs.option) + 1
    order = np.argsort(keys)
    at = order[keys[order].searchsorted(wanted, "right") - 1]
    return np.where(keys[at] == wanted, np.append(values, 0)[at], flat[prefs.owner]) * ~prefs.left_out
