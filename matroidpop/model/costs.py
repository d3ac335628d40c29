"""From a user's costs to a cost per element."""

from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, integer, mapping, quote
from ..base.limits import COST
from ..base.run import check_clock
from .preferences import Preferences


def element_costs(prefs: Preferences, costs: Any) -> Array:
    """A cost for an option that the agent does not accept can never be paid, and is passed over."""
    result = np.zeros(len(prefs.option), np.int64)
    for agent, agent_costs in mapping({} if costs is None else costs, "costs").items():
        check_clock()
        index = prefs.agent_index(agent, "costs")
        place = f"costs[{quote(agent)}]"
        elements = range(prefs.start[index], prefs.start[index + 1])
        element_of = dict(zip(prefs.unified(prefs.option[elements.start : elements.stop]).tolist(), elements))
        prefs.refuse_both_spellings(mapping(agent_costs, place), place)
        for option, cost in mapping(agent_costs, place).items():
            cost = integer(cost, f"{place}[{quote(option)}]", -COST, COST)
            element = element_of.get(known_option(prefs, option, place))
            if element is not None:
                result[element] = cost
    return result


def known_option(prefs: Preferences, option: Any, place: str) -> int:
    """The number of an option, or -1 for a number that an array of preferences skips."""
    try:
        return -1 if prefs.is_skipped(option) else prefs.option_number(option)
    except (KeyError, TypeError):
        raise InputError(f"{place}: there is no option {quote(option)}") from None
