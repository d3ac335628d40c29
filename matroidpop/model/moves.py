"""Moving the fewest agents from an earlier allocation, as a special case of costs."""

from typing import Any

from ..base.plain import Assignment, Name
from .preferences import Preferences


def costs_of_moving(prefs: Preferences, previous: Assignment) -> dict[Name, dict[Any, int]]:
    """Staying earns 1. That differs by a constant from moving costing 1, and names one pair per agent."""
    return {agent: {option: -1} for agent, option in previous.items() if option in prefs.option_index}


def moves(prefs: Preferences, previous: Assignment, assignment: Assignment) -> dict[Name, tuple[Any, Any]]:
    """Per agent who had an option and now has another or none: both. They are in the order of the problem."""

    def stays(before: Any, after: Any) -> bool:
        return before in prefs.option_index and prefs.option_number(before) == prefs.option_number(after)

    return {
        agent: (previous[agent], after)
        for agent, after in assignment.items()
        if agent in previous and not stays(previous[agent], after)
    }
