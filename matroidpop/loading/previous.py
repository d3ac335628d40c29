"""An earlier allocation, in the names of a problem that may have changed since."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base.errors import InputError, counted, listing, mapping, quote, warn
from ..base.frames import is_frame, is_series
from ..base.plain import Assignment, Name
from ..model.lottery import Lottery
from ..model.problem import Problem
from ..model.result import Result
from .files import Frame, read_part
from .names import Lookup, option_lookup
from .reading import Reading


def previous_options(problem: Problem, previous: Any) -> Assignment:
    """The earlier option of each agent who is still there and had one. An option that is gone keeps its name."""
    if isinstance(previous, str | os.PathLike) or is_frame(previous):
        source = Frame(previous, "the previous DataFrame") if is_frame(previous) else previous
        previous = read_part(source, "solution", Reading(problem=problem, keeps_unknown_names=True))
    earlier = _as_mapping(previous)
    prefs = problem.preferences
    agents = _labels(earlier, set(prefs.agents), Lookup(prefs.agents, "agent"))
    if earlier and prefs.agents and not agents:
        raise InputError(f"previous: none of its agents is in this problem; they are {listing(map(quote, earlier))}")
    if len(agents) < len(earlier):
        gone = [quote(agent) for agent in earlier if agent not in agents]
        warn(f"previous: passed over {counted(len(gone), 'agent')} that this problem does not have: {listing(gone)}")
    had = {agents[agent]: option for agent, option in earlier.items() if agent in agents and option is not None}
    if any(isinstance(option, list | dict | set) for option in had.values()):
        raise InputError("previous: expected one option for each agent")
    options = _labels(dict.fromkeys(had.values()), prefs.option_index, option_lookup(prefs))
    unknown = [quote(option) for option in dict.fromkeys(had.values()) if option not in options]
    if unknown:
        warn(f"previous: this problem has no option {listing(unknown)}, so whoever had one of those has moved")
    if not had:
        warn("previous: none of this problem's agents has an option in it, so it changes nothing")
    return {agent: options.get(option, option) for agent, option in had.items()}


def _as_mapping(previous: Any) -> Mapping[Any, Any]:
    if isinstance(previous, Result | Lottery):
        if previous.solution is None:
            raise InputError(f"previous: this answer (status {previous.status!r}) holds no single allocation")
        return previous.draw(previous.seed or 0) if isinstance(previous, Lottery) else previous.assignment or {}
    if isinstance(previous, np.ndarray) and previous.ndim == 1 and previous.dtype.kind in "iu":
        return {agent: None if option == -1 else option for agent, option in enumerate(previous.tolist())}
    if is_series(previous):
        previous = previous.astype(object).where(previous.notna(), None)
    previous = mapping(previous, "previous")
    is_stored = type(previous.get("format")) is int and "status" in previous and "assignment" in previous
    return mapping(previous["assignment"], "previous: the result's assignment") if is_stored else previous


def _labels(names: Mapping[Any, Any], known: Any, lookup: Lookup) -> dict[Any, Name]:
    """The problem's label for each name that has one. A file has only text, and a label is given out only once."""
    labels = {name: name for name in names if name in known}
    taken = set(labels)
    found = {name: lookup.get(str(name)) for name in names if name not in labels}
    for name in sorted(found, key=lambda name: str(found[name]) != str(name)):  # Exact spellings come first.
        label = found[name]
        if label is not None and label not in taken:
            labels[name] = label
            taken.add(label)
    return labels
