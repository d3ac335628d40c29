"""Arrays, frames and Series where a mapping of numbers is meant, such as costs and utilities."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import InputError, counted, labels, mapping
from ..base.frames import is_frame, is_pandas_frame, is_series, whole_if_exact
from ..model.preferences import Preferences
from ..model.problem import Problem
from .files import Frame, read_part
from .reading import Reading


def with_series_as_mappings(document: Mapping[str, Any]) -> dict[str, Any]:
    return {key: mapping(value, str(key)) if is_series(value) else value for key, value in document.items()}


def per_pair(problem: Problem, given: Any, place: str) -> Mapping[Any, Any]:
    """Return a table of agents by options as a mapping from agents to mappings. The caller checks the numbers."""
    if isinstance(given, np.ndarray):
        return _from_array(problem.preferences, given, place)
    if is_pandas_frame(given) and _is_labelled_grid(problem.preferences, given):
        return _from_grid(given, place)
    if is_frame(given):
        return read_part(Frame(given, f"the {place} DataFrame"), "costs", Reading(problem=problem))
    given = mapping(given, place)
    if any(map(is_series, given.values())):
        return with_series_as_mappings(given)
    return given


def _from_array(prefs: Preferences, table: Array, place: str) -> dict[Any, Any]:
    """Row `i` is agent `i`, and column `j` is option `j`. With one dimension, there is a number per agent."""
    if table.ndim not in (1, 2) or table.dtype.kind not in "iufO" or np.ma.is_masked(table):
        raise InputError(f"{place}: expected whole numbers, agents x options; got {table.dtype} of shape {table.shape}")
    names = [*prefs.agents, *(prefs.options if table.ndim == 2 else ())]
    if not all(isinstance(name, int | np.integer) and name >= 0 for name in names):
        raise InputError(
            f"{place}: an array is for agents and options that are numbered from 0; for names, give a mapping, "
            "or a DataFrame with the agents as its index and the options as its columns"
        )
    rows = max(prefs.agents, default=-1) + 1
    columns = max(prefs.options, default=-1) + 1
    if len(table) != rows or (table.ndim == 2 and table.shape[1] < columns):
        raise InputError(
            f"{place}: expected {counted(rows, 'row')}, one per agent, and a column for each of "
            f"{counted(columns, 'option')}; got the shape {table.shape}"
        )
    table = np.asarray(table)
    if table.ndim == 1:
        return {agent: whole_if_exact(table.item(agent)) for agent in prefs.agents}
    agents = np.asarray(prefs.agents, np.int64)
    options = np.asarray(prefs.options, np.int64)
    if prefs.stand_ins:
        owners, numbers = np.nonzero(table[np.ix_(agents, options)])
    else:
        owners = prefs.owner[~prefs.left_out]
        numbers = prefs.option[~prefs.left_out]
    agents = agents[owners]
    options = options[numbers]
    result: dict[Any, Any] = {}
    for agent, option, value in zip(agents.tolist(), options.tolist(), table[agents, options].tolist()):
        result.setdefault(agent, {})[option] = whole_if_exact(value)
    return result


def _is_labelled_grid(prefs: Preferences, frame: Any) -> bool:
    """Whether the index holds agents and the columns options, just as the problem names them."""
    has_options = all(column in prefs.option_index or prefs.is_skipped(column) for column in frame.columns)
    return has_options and set(frame.index) <= set(prefs.agents)


def _from_grid(frame: Any, place: str) -> dict[Any, Any]:
    """A missing value is no entry."""
    result: dict[Any, Any] = {agent: {} for agent in labels(frame.index.tolist(), place)}
    for option, (_, column) in zip(labels(frame.columns.tolist(), place), frame.items()):
        column = column.dropna()
        for agent, value in zip(column.index.tolist(), column.tolist()):
            result[agent][option] = whole_if_exact(value)
    return result
