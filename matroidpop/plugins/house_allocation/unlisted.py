"""Preferences with further elements: the houses that agents did not list, and the places that they are fixed in."""

import numpy as np
from attrs import evolve

from ...base import limits
from ...base.arrays import Array, offsets, per_segment
from ...core.margins import LEFT_OUT_RANK
from ...model.preferences import Preferences


def with_every_house(prefs: Preferences) -> Preferences:
    lacking = np.ones((len(prefs.agents), len(prefs.options) + 1), bool)
    lacking[prefs.owner, prefs.option] = False
    return _with_last_tie(prefs, *np.nonzero(lacking))


def with_any_house(prefs: Preferences) -> Preferences:
    """The preferences with one more element per agent, which stands for all the houses that it did not list."""
    agents = np.flatnonzero(np.diff(prefs.start) <= len(prefs.options))
    return _with_last_tie(prefs, agents, np.full(len(agents), len(prefs.options) + 1))


def as_listed(prefs: Preferences) -> Preferences:
    """The rankings without the ties that completed uneven ones, which `unlisted` will complete again in its own way."""
    if prefs.lengths is None:
        return prefs
    return evolve(prefs, ranks=np.where(prefs.ranks >= _classes(prefs)[prefs.owner], LEFT_OUT_RANK, prefs.ranks))


def _classes(prefs: Preferences) -> Array:
    """Per agent and profile, how many tie classes it listed."""
    listed = np.where(prefs.left_out[:, None], 0, prefs.ranks + 1)
    classes = np.column_stack([per_segment(np.maximum, column, prefs.start) for column in listed.T])
    return classes if prefs.lengths is None else np.where(prefs.lengths < 0, classes, prefs.lengths)


def _with_last_tie(prefs: Preferences, agents: Array, options: Array) -> Preferences:
    before = prefs.start[1:][agents] - 1
    added = np.bincount(agents, minlength=len(prefs.agents))
    limits.within((len(prefs.option) + len(agents)) * prefs.profiles, limits.RANKED, "unlisted: ranked options")
    cells = sum((len(table) + int(added[agent])) ** 2 for agent, table in prefs.tables.items())
    limits.within(cells, limits.TABLE_CELLS, "unlisted: cells in the agents' tables")
    return evolve(
        prefs,
        start=offsets(np.diff(prefs.start) + added),
        option=np.insert(prefs.option, before, options),
        ranks=np.insert(prefs.ranks, before, _classes(prefs).astype(np.int32)[agents], axis=0),
        tables={agent: _widened(table, added[agent]) for agent, table in prefs.tables.items()},
        unlisted=np.insert(np.zeros(len(prefs.option), bool), before, True),
    )


def _widened(table: Array, added: int) -> Array:
    """An unlisted house loses to a listed one as being left out does, and beats being left out by as much."""
    listed = len(table) - 1
    kind = np.repeat([0, 1, 2], [len(table) - 1, added, 1])
    wide = np.sign(kind - kind[:, None]) * max(1, table.max())
    wide[:listed, :listed] = table[:listed, :listed]
    return wide


def with_fixed_places(prefs: Preferences, fixed: Array) -> Preferences:
    """A fixed agent's last element becomes its place. If it listed that, the two elements change names."""
    agents = np.flatnonzero(fixed < len(prefs.options))
    if not len(agents):
        return prefs
    last = prefs.start[1:][agents] - 1
    listed = np.flatnonzero((prefs.option == fixed[prefs.owner]) & ~prefs.left_out)
    old = np.arange(len(prefs.option))
    partner = prefs.start[1:][prefs.owner[listed]] - 1
    old[listed] = partner
    old[partner] = listed
    option = prefs.option[old]
    tables = dict(prefs.tables)
    unlisted = np.zeros(len(old), bool) if prefs.unlisted is None else prefs.unlisted[old]
    option[last] = fixed[agents]
    unlisted[last[old[last] == last]] = True
    for agent in tables.keys() & set(agents.tolist()):
        positions = old[prefs.start[agent] : prefs.start[agent + 1]] - prefs.start[agent]
        tables[agent] = tables[agent][np.ix_(positions, positions)]
    return evolve(prefs, option=option, ranks=prefs.ranks[old], tables=tables, unlisted=unlisted)
