"""Preferences from a table: once its reading is chosen, everything is done on integers."""

import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from attrs import evolve

from ....base.account import AgentCells
from ....base.arrays import Array, mask_of
from ....base.errors import InputError, InputWarning, counted, listing, quote, warn
from ....base.shell import command_line
from ....loading import Reading
from ....loading.from_columns import Rankings, by_first_mention
from ....loading.names import Spellings
from ..candidates.agents import Agent, read_names
from ..candidates.facts import Facts
from ..candidates.plan import Plan, spell_agent
from ..cells.sources import identity
from ..choice.choosing import choose
from ..choice.refusal import Unclear
from ..choice.transposed_grid import has_a_row_per_option
from ..header.table import Table
from .accounts import account_of
from .agent_cells import given_values, other_columns
from .categories import AgentColumn, agent_columns
from .layouts import Entries, read_entries
from .values import UNACCEPTABLE

ROWS_TRIED = 20_000  # before a reading is offered


def read_problem(path: Path, reading: Reading) -> dict[str, Any]:
    table = Table.read(path, reading, "problem")
    if not len(table):
        warn(f"{table.place}: has headings but no agents; if its rows are data, add --header-rows 0")
        return {"agents": {}}
    named = table.named(reading.columns or (), "--columns")
    for index in reading.workspace.bounds.get(identity(path, table.sheet), ()):
        if table.columns[index] not in named:
            table.set_aside(table.columns[index])
    whole = table.start(len(table))
    described = agent_columns(table, reading)
    try:
        return _read(table, reading, described, whole)
    except Unclear as unclear:
        error = table.error(str(unclear)) if reading.is_trial else unclear.explained(partial(_attempt, table, reading))
        raise error from None


def _attempt(table: Table, reading: Reading, options: dict[str, Any]) -> str | None:
    """Read the start of the table with further options, and return why that fails, or None."""
    trial = reading.for_trial(root=None, **{name: value for name, value in options.items() if value is not None})
    if reading.options_are_agents:
        trial = trial.with_names(trial.option_names, trial.option_names)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        try:
            if options.get("transpose"):
                table = Table.of_preferences(table.sheet.transposed(), trial)
            _read(table.start(ROWS_TRIED), trial, [])
        except Unclear as unclear:  # The transposed table may need further options, which the next run asks for.
            return None if options.get("transpose") else str(unclear)
        except InputError as error:
            lines = str(error).removeprefix(table.place).lstrip(",: ").split("\n")
            return lines[min(1, len(lines) - 1)].strip()
    return None


def _read(table: Table, reading: Reading, described: list[AgentColumn], whole: Table | None = None) -> dict[str, Any]:
    """`whole` is the table with the `described` columns still in it."""
    facts = Facts(table, reading)
    with table.blaming_error_cells():
        plan = choose(facts)
    table.refuse_error_cells(filter(None, (*plan.agent, *plan.columns, plan.profile)))
    is_turned = has_a_row_per_option(plan, facts)
    if is_turned:
        facts.reading = reading = reading.with_names(reading.option_names, reading.agent_names)
    name = read_names(table, plan.agent, reading.agent_names)
    entries, mentioned, better = read_entries(plan, facts, name)
    ballots = _Ballots(plan, facts, name, entries)
    account = account_of(plan, facts, len(ballots.agents), better)
    for column in described:
        account = column.read(name[ballots.rows], ballots.rows, reading, account)
    table.raise_problems()
    if is_turned:
        account = evolve(account, summary=f"{account.summary}; turned, so that each column ranks the rows")
    elif whole is not None and not reading.is_trial:
        account = evolve(account, cells=_cells(whole, plan, facts, ballots, entries, better))
    profiles = [ballots.by_column(mentioned)] if is_turned else ballots.rankings()
    reading.record(account.with_first_row(*profiles[0].first()) if profiles[0] else account)
    if reading.options_are_agents:
        profiles = _with_all_vertices(profiles, mentioned, facts)
    agents = profiles[0] if len(profiles) == 1 else _by_agent(profiles, ballots.agents, table)
    return {"agents": agents} | {column.key: column.of_agent for column in described}


def _cells(
    whole: Table, plan: Plan, facts: Facts, ballots: "_Ballots", entries: Entries, better: str | None
) -> AgentCells:
    agent_of_row = ballots.agent_of_row
    cells = other_columns(whole, plan, agent_of_row, ballots.agents)
    if not plan.value_columns or plan.profile:
        return cells
    if plan.layout == "long" and facts.reading.keep_last:  # Of two cells for one pair, the first is the one shown.
        entries = entries.where(np.arange(len(entries.row))[::-1])
    values = given_values(facts.table, plan, agent_of_row, entries, facts.reading.option_names.names)
    heading = "grade" if facts.scale else "score" if better == "higher" else "rank as given"
    return cells._replace(values=values, value_heading=heading)


class _Ballots:
    """A ballot is what one agent says in one profile."""

    def __init__(self, plan: Plan, facts: Facts, name: Array, entries: Entries) -> None:
        self._plan = plan
        self._facts = facts
        self._table = facts.table
        self._name = name
        self._spelt = facts.reading.agent_names.names
        rows = np.flatnonzero(self._named_rows(entries))
        distinct, agent = by_first_mention(name[rows], len(self._spelt))
        self.agents = list(map(self._spelt.__getitem__, distinct.tolist()))
        profile = np.zeros(len(rows), np.int32)
        if plan.profile:
            seen = Spellings()
            profile = by_first_mention(read_names(self._table, (plan.profile,), seen)[rows], len(seen.names))[1]
        self._profiles = int(profile.max(initial=0)) + 1
        #: Per row, its ballot, or -1 if the row does not count.
        self._ballot = np.full(len(name), -1, np.int64)
        self._ballot[rows] = profile.astype(np.int64) * len(distinct) + agent
        if plan.layout != "long" and len(distinct) < len(rows):
            self._keep_one_row_each(rows)
        self._entries = entries.where(self._ballot[entries.row] >= 0) if (self._ballot < 0).any() else entries

    @property
    def rows(self) -> Array:
        """The rows that count."""
        return np.flatnonzero(self._ballot >= 0)

    @property
    def agent_of_row(self) -> Array:
        """Per row, the index of its agent, or -1 if the row does not count."""
        return np.where(self._ballot < 0, -1, self._ballot % max(len(self.agents), 1))

    def rankings(self) -> list[Rankings]:
        """The rankings of each profile, for the agents who are in it."""
        entries = self._entries if self._plan.layout == "long" else self._in_order(self._entries)
        entries = self._without_repeats(self._without_loops(entries))
        entries = self._in_order(entries.where(entries.rank != UNACCEPTABLE) if self._plan.value_columns else entries)
        ballot = self._ballot[entries.row]
        names = self._facts.reading.option_names.names
        rank = _tie_classes(ballot, entries.rank)
        if self._profiles == 1:
            return [Rankings.of(self.agents, names, ballot, entries.option, rank)]
        found = []
        cast = np.unique(self._ballot[self._ballot >= 0])
        for first in range(0, self._profiles * len(self.agents), len(self.agents)):
            ends = first, first + len(self.agents)
            present = cast[slice(*np.searchsorted(cast, ends))]
            span = slice(*np.searchsorted(ballot, ends))
            agents = [self.agents[agent] for agent in (present - first).tolist()]
            found.append(
                Rankings.of(agents, names, np.searchsorted(present, ballot[span]), entries.option[span], rank[span])
            )
        return found

    def by_column(self, columns: Array) -> Rankings:
        """Read each column of a grid as an agent that ranks the rows."""
        entries = self._entries.where(self._entries.rank != UNACCEPTABLE)
        names = self._facts.reading.option_names.names
        owner = np.argsort(columns)[np.searchsorted(np.sort(columns), entries.option)]
        order = np.lexsort((entries.rank, owner))
        owner = owner[order]
        row = self._ballot[entries.row[order]]
        rank = entries.rank[order]
        return Rankings.of([names[c] for c in columns.tolist()], self.agents, owner, row, _tie_classes(owner, rank))

    def _named_rows(self, entries: Entries) -> Array:
        """A row with neither a name nor a choice is an abandoned form, or a stray cell."""
        named = self._name != self._facts.reading.agent_names.number("")
        choosing = mask_of(entries.row[entries.rank != UNACCEPTABLE], len(named)) if not named.all() else named
        for row in np.flatnonzero(~named & choosing).tolist():
            self._table.complain(row, self._plan.agent[0], "the agent has no name")
        idle = self._table.numbers[~named & ~choosing]
        if len(idle):
            warn(f"{self._table.place}: rows with no name and no choice are passed over: {listing(idle.tolist())}")
        return named

    def _keep_one_row_each(self, rows: Array) -> None:
        rows = rows[np.argsort(self._ballot[rows], kind="stable")]
        again = np.flatnonzero(np.diff(self._ballot[rows]) == 0)
        again = again[np.argsort(rows[again + 1])]
        earlier = rows[again]
        later = rows[again + 1]
        numbers = self._table.numbers
        self._ballot[earlier] = -1
        if self._facts.reading.keep_last and len(again):
            others = self._facts.telling_apart(self._plan.agent, self._plan.used)
            instead = f"; if they are other people's, keep them with {self._flag(others[0])}" if others else ""
            warn(
                f"{self._table.place}: later answers replace those in rows "
                f"{listing(numbers[earlier].tolist())}{instead}"
            )
            return
        advice = self._advice_on_repeats(len(again))
        for first, row in zip(earlier.tolist(), later.tolist()):
            cause = f"{quote(self._spelt[self._name[row]])} answered twice, in rows {numbers[first]} and {numbers[row]}"
            self._table.complain(row, self._plan.agent[0], f"{cause}; {advice}")

    def _advice_on_repeats(self, repeats: int) -> str:
        facts = self._facts
        agent = self._plan.agent
        if agent in facts.namesakes and facts.given_agent:
            return f"{facts.namesakes[agent]}, so name that with --agent-column"
        dropped = counted(repeats, "row")
        keeping = f"--keep-last keeps the later, and drops {dropped} in all"
        others = facts.telling_apart(agent, self._plan.used)
        if others:
            return f"if they are two people, add {self._flag(others[0])}; only if they are one, {keeping}"
        return f"{keeping}; if they are two people, make their names differ instead"

    def _flag(self, agent: Agent) -> str:
        return command_line(self._facts.flags({"agent_column": spell_agent(self._table, agent)}))

    def _in_order(self, entries: Entries) -> Entries:
        key = self._ballot[entries.row] * (int(entries.rank.max(initial=0)) + 2) + entries.rank
        return entries if (key[1:] >= key[:-1]).all() else entries.where(np.argsort(key, kind="stable"))

    def _without_loops(self, entries: Entries) -> Entries:
        if not self._facts.reading.options_are_agents:
            return entries
        loops = (entries.option == self._name[entries.row]) & (entries.rank != UNACCEPTABLE)
        if loops.any():
            count = counted(int(loops.sum()), "self-loop")
            warn(f"{self._table.place}: dropped {count}: no agent can be its own parent")
        return entries.where(~loops)

    def _without_repeats(self, entries: Entries) -> Entries:
        """Keep the first mention of an option that one ballot names twice; in a long table with `keep_last`,
        the last.
        """
        names = self._facts.reading.option_names.names
        numbers = self._table.numbers
        key = self._ballot[entries.row] * len(names) + entries.option
        if self._plan.layout == "grid" or np.diff(np.sort(key, kind="stable")).all():
            return entries
        keeps_last = self._plan.layout == "long" and self._facts.reading.keep_last
        step = -1 if keeps_last else 1
        kept = mask_of(np.unique(key[::step], return_index=True)[1], len(key))[::step]
        dropped = entries.where(~kept)
        if keeps_last:
            warn(f"{self._table.place}: later answers replace those in rows {listing(numbers[dropped.row].tolist())}")
        else:
            count = counted(len(dropped.row), "repeated choice")
            some = "; ".join(
                f"row {numbers[row]}: {names[option]}" for row, option in zip(dropped.row[:5], dropped.option)
            )
            warn(f"{self._table.place}: {count}, of which the first counts: {some}")
        return entries.where(kept)


def _tie_classes(ballot: Array, rank: Array) -> Array:
    """0, 1, 2, ... within each ballot, for entries in order."""
    opens = np.diff(ballot, prepend=-1) != 0
    classes = np.cumsum(opens | (np.diff(rank, prepend=0) != 0), dtype=np.int32)
    return classes - np.maximum.accumulate(classes * opens)


def _with_all_vertices(profiles: list[Rankings], mentioned: Array, facts: Facts) -> list[Rankings]:
    """Whoever is named as a parent is an agent too, except for the root."""
    names = facts.reading.option_names.names
    root = facts.reading.root
    agents = {agent for profile in profiles for agent in profile}
    vertices = map(names.__getitem__, by_first_mention(mentioned, len(names))[0].tolist())
    profiles[0] = profiles[0].with_idle([vertex for vertex in vertices if vertex not in agents])
    if root is None:
        return profiles
    if not any(root in profile for profile in profiles):
        raise facts.table.error(f"the root {quote(root)} is not in the table")
    rootless = [profile.without(root) if root in profile else profile for profile in profiles]
    if any(len(before.option) > len(after.option) for before, after in zip(profiles, rootless)):
        warn(f"{facts.table.place}: the root {quote(root)} chooses no parent, so its own ranking is ignored")
    return rootless


def _by_agent(profiles: list[Rankings], in_rows: list[str], table: Table) -> dict[str, Any]:
    """An agent who is absent from a profile has no ranking there; the model then says if that will do."""
    rankings: dict[str, list[Any]] = {agent: [] for agent in in_rows}
    for profile in profiles:
        for agent, ranking in profile.items():
            rankings.setdefault(agent, []).append(ranking)
    absent = [quote(agent) for agent in in_rows if 0 < len(rankings[agent]) < len(profiles)]
    if absent:
        warn(
            f"{table.place}: these agents are missing from some of the {len(profiles):,} profiles: {listing(absent)}; "
            "where an agent has only one ranking, that counts in every profile"
        )
    return {agent: {"rankings": cast_by} for agent, cast_by in rankings.items() if cast_by}
