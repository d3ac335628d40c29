"""From a user's assignment to options and elements, with errors that name the agent at fault."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base.arrays import Array, first_true
from ..base.errors import InputError, counted, listing, mapping, quote, warn
from ..base.frames import is_series
from .preferences import Preferences


def options_in(prefs: Preferences, assignment: Any) -> Array:
    """Per agent, the number of the option that a mapping or an array gives it."""
    count = len(prefs.agents)
    nothing = len(prefs.options)
    if isinstance(assignment, np.ndarray | list) and prefs.from_array:
        choices = np.asarray(assignment)
        if choices.shape != (count,) or (count and choices.dtype.kind not in "iu"):
            raise InputError(f"solution: expected {counted(count, 'whole number')}, one per agent")
        if prefs.skips_numbers:
            return options_in(prefs, {a: None if o == -1 else o for a, o in enumerate(choices.tolist())})
        stray = first_true((choices < -1) | (choices >= nothing))
        if stray is not None:
            raise _unlisted(stray, int(choices[stray]))
        return np.where(choices < 0, nothing, choices.astype(np.int64))
    if is_series(assignment):
        assignment = mapping(assignment.astype(object).where(assignment.notna(), None), "solution")
    if not isinstance(assignment, Mapping):
        raise InputError(f"solution: expected a mapping from agents to options, got {quote(assignment)}")
    options = np.full(count, nothing)
    for agent, option in assignment.items():
        index = prefs.agent_index(agent, "solution")
        try:
            options[index] = prefs.option_index[option]
        except (KeyError, TypeError):
            raise _unlisted(agent, option) from None
    warn_of_absent(prefs, assignment)
    return options


def elements_of(prefs: Preferences, options: Array) -> Array:
    """Per agent, the element of its option, which it must accept."""
    elements = prefs.elements(options)
    agent = first_true(elements < 0)
    if agent is None:
        return elements
    if options[agent] == len(prefs.options):
        raise InputError(f"solution: agent {quote(prefs.agents[agent])} may not be left out")
    raise _unlisted(prefs.agents[agent], prefs.options[options[agent]])


def warn_of_absent(prefs: Preferences, assignment: Mapping[Any, Any]) -> None:
    if len(assignment) < len(prefs.agents):
        absent = listing(quote(agent) for agent in prefs.agents if agent not in assignment)
        warn(f"solution: agents that it does not name count as left out: {absent}")


def _unlisted(agent: Any, option: Any) -> InputError:
    return InputError(f"solution: {quote(option)} is not an option of agent {quote(agent)}")
