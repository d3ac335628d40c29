"""`parent_profiles`: every small profile of an arborescence once, up to renaming the agents.

A renaming moves the agents' lists and changes their entries at once. Once it is chosen who comes first, the least
renaming numbers the agents in the order in which they are mentioned.
"""

from collections.abc import Iterator
from functools import partial

from ..base.errors import integer
from ..base.plain import Name
from .enumerating import list_length
from .orderly import Ending, depth_first, is_canonical

ROOT = -1

Ranking = tuple[int, ...]
Profile = tuple[Ranking, ...]
#: How many lists have been compared, and the agents in the order of their new names.
Renaming = tuple[int, tuple[int, ...]]


def parent_profiles(agents: int, length: int | None = None) -> Iterator[dict[int, list[Name]]]:
    """Every profile in which agents rank the other agents and "root" strictly, once up to renaming the agents.

    Parameters
    ----------
    agents : int
        They are named 0, 1, 2 and so on.
    length : int, optional
        How many parents each list has. By default it has all. With shorter lists, some profiles have no arborescence.

    Returns
    -------
    iterator of dict
        Each maps the agents to their lists. They come lazily, and none is kept.

    Raises
    ------
    InputError
        If `length` exceeds the possible parents, who are as many as the agents.

    Examples
    --------
    >>> sum(1 for _ in parent_profiles(3))
    38
    >>> mp.solve(mp.arborescence(next(parent_profiles(2)), "root")).assignment
    {0: 'root', 1: 'root'}
    """
    agents = integer(agents, "agents", 0)
    length = list_length(length, agents, agents, "possible parent")
    return (
        {agent: ["root" if parent == ROOT else parent for parent in ranking] for agent, ranking in enumerate(profile)}
        for profile in _canonical_profiles(agents, length)
    )


def _canonical_profiles(agents: int, length: int) -> Iterator[Profile]:
    if not length:
        return iter([((),) * agents])

    def extensions(profile: Profile) -> Iterator[Profile]:
        for ranking in _rankings(profile, agents, length) if len(profile) < agents else ():
            longer = (*profile, ranking)
            start: Renaming = 0, ()
            if is_canonical(start, partial(_steps, longer)):
                yield longer

    return (profile for profile in depth_first((), extensions) if len(profile) == agents)


def _rankings(profile: Profile, agents: int, length: int) -> Iterator[Ranking]:
    """The lists of the next agent, in which agents that are new come in the order of their numbers."""
    agent = len(profile)
    highest = max([agent, *map(max, profile)])

    def longer(begun: Ranking) -> Iterator[Ranking]:
        if len(begun) < length:
            end = min(max([highest, *begun]) + 2, agents)
            yield from ((*begun, parent) for parent in range(ROOT, end) if parent != agent and parent not in begun)

    return (ranking for ranking in depth_first((), longer) if len(ranking) == length)


def _steps(profile: Profile, renaming: Renaming) -> Iterator[Renaming | Ending]:
    """Compare the next list. Its agent is chosen freely unless it has a new name already, and must have a list."""
    compared, order = renaming
    unnamed = (agent for agent in range(len(profile)) if agent not in order)
    for agent in order[compared : compared + 1] or unnamed:
        if agent >= len(profile):
            continue
        mentioned = (parent for parent in profile[agent] if parent != ROOT)
        longer = tuple(dict.fromkeys((*order, agent, *mentioned)))
        image = tuple(ROOT if parent == ROOT else longer.index(parent) for parent in profile[agent])
        if image < profile[compared]:
            yield Ending.SMALLER
        elif image == profile[compared]:
            yield Ending.EQUAL if compared + 1 == len(profile) else (compared + 1, longer)
