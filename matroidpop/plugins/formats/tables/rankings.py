"""Preferences from a table in any of the three layouts."""

import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from ....core.errors import counted, listing, quote, warn
from ....loading import Reading
from ....loading.names import likeness, tidy
from ....loading.reading import notes
from . import words
from .plans import Plan, plan
from .table import Table, cell
from .values import Values

Key = tuple[str, str]  # agent and profile
Ranking = list[Any]


def read_problem(path: Path, reading: Reading) -> dict[str, Any]:
    table = Table.read(path, reading, "problem")
    reader = _Reader(table, plan(table, reading), reading)
    rankings = {"choices": reader.choices, "grid": reader.grid, "long": reader.long}[reader.plan.layout]()
    table.raise_problems()
    agents = _by_agent(rankings)
    notes.info(reader.describe(len(agents)))
    reader.warn()
    if reading.options_are_agents:
        agents |= {vertex: [] for vertex in reader.mentioned if vertex not in agents}
        if reading.root is not None and reading.root not in agents:
            raise table.error(f"the root {quote(reading.root)} is not in the table")
        if agents.pop(reading.root or "", None):
            warn(f"{table.place}: the root {quote(reading.root)} chooses no parent, so its own ranking is ignored")
    return {"agents": agents}


def _by_agent(rankings: dict[Key, Ranking]) -> dict[str, Any]:
    """An agent who is absent from a profile has no ranking there; the model then says if that will do."""
    profiles = {profile: index for index, profile in enumerate(dict.fromkeys(profile for _, profile in rankings))}
    if len(profiles) <= 1:
        return {agent: ranking for (agent, _), ranking in rankings.items()}
    agents: dict[str, Any] = {agent: {"rankings": []} for agent, _ in rankings}
    for agent, profile in sorted(rankings, key=lambda key: profiles[key[1]]):
        agents[agent]["rankings"].append(rankings[agent, profile])
    return agents


class _Reader:
    def __init__(self, table: Table, plan: Plan, reading: Reading) -> None:
        self.table, self.plan, self.reading = table, plan, reading
        self.mentioned: dict[str, None] = {}
        self._real = {likeness(name) for name in reading.known_options} | {likeness(reading.root or "")}
        if reading.options_are_agents and plan.agent is not None:
            self._real |= {likeness(cell(cells, plan.agent)) for _, cells in table.rows}
        self._real.discard("")
        self._options: dict[str, str | None] = {}
        self._values = Values(table, plan, reading)
        self._repeats: list[str] = []
        self._replaced: list[int] = []
        self._loops = 0

    def choices(self) -> dict[Key, Ranking]:
        columns = self.plan.columns
        rankings: dict[Key, Ranking] = {}
        separator = self._list_separator()
        for key, row, cells in self._one_row_each():
            texts = [cell(cells, column) for column in columns]
            ties: list[Any] = (
                texts if separator is None else [_tie(item, separator) for item in re.split(separator, texts[0])]
            )
            seen: set[str] = set()
            ranking = rankings[key] = []
            for tie in ties:
                if isinstance(tie, list):
                    ranking += filter(
                        None, [[name for text in tie if (name := self._new_choice(key, row, text, seen))]]
                    )
                elif name := self._new_choice(key, row, tie, seen):
                    ranking.append(name)
        few_words = len(self.mentioned) <= len(columns) and 3 * len(self._repeats) > 2 * len(rankings) > 4
        if (
            not self.reading.layout
            and self.mentioned
            and (few_words or words.GRADES.issuperset(map(likeness, self.mentioned)))
        ):
            raise self.table.error(
                f"its cells hold the same few words ({listing(self.mentioned)}); if these are grades, add "
                "--layout grid --scale BEST,NEXT,...; if they are options, add --layout choices"
            )
        return rankings

    def grid(self) -> dict[Key, Ranking]:
        columns, table = self.plan.columns, self.table
        headings = _without_question([table.heading(column) for column in columns])
        options: dict[str, int] = {}
        for column, heading in zip(columns, headings):
            name = self.reading.option_names(heading)
            if not name or options.setdefault(name, column) != column:
                cause = (
                    f"is headed {quote(name)}, like column {options[name] + 1}" if name else "has values but no heading"
                )
                raise table.error(f"column {column + 1} {cause}")
        self.mentioned = dict.fromkeys(options)
        values = {
            key: {
                name: value
                for name, column in options.items()
                if (value := self._values.read(row, cells, column)) is not None
            }
            for key, row, cells in self._one_row_each()
        }
        return self._ranked(values, columns)

    def long(self) -> dict[Key, Ranking]:
        option_column, *value_column = self.plan.columns
        if self.table.kind(option_column) == "number" and not self.reading.known_options:
            self._real.add("0")  # a row of its own is no padding
        values: dict[Key, dict[str, Any]] = {}
        first_row: dict[Key, dict[str, int]] = {}
        for key, row, cells in self._rows():
            own, option = values.setdefault(key, {}), self._option(cell(cells, option_column))
            if option is None:
                continue
            value = self._values.read(row, cells, value_column[0]) if value_column else Decimal(1)
            if (earlier := first_row.setdefault(key, {}).setdefault(option, row)) != row:
                if not self.reading.keep_last:
                    self._repeats.append(f"row {row}: {key[0]}, {option} (as in row {earlier})")
                    continue
                self._replaced.append(earlier)
                own.pop(option, None)
            if value is not None:
                own[option] = value
        self._values.better = self._values.better if value_column else "lower"
        return self._ranked(values, value_column)

    def describe(self, agents: int) -> str:
        table, plan = self.table, self.plan
        columns = listing(map(table.name, plan.columns), 5)
        what = {
            "choices": f"choices, best first, in {columns}",
            "grid": f"options in {columns}",
            "long": f"option and value in {columns}",
        }
        parts = [
            f"read as {plan.layout}: {counted(agents, 'agent')} "
            + ("by row" if plan.agent is None else f"in column {table.name(plan.agent)}"),
            what[plan.layout],
            f"{self._values.better} is better" if plan.layout != "choices" and not self.reading.scale else "",
            "" if plan.profile is None else f"profiles in {table.name(plan.profile)}",
            {0: "no header", 1: ""}.get(table.header_rows, f"{table.header_rows} header rows"),
            f"title in row {listing(table.skipped)}" if table.skipped else "",
        ]
        unused = [c for c in table.filled if c not in {plan.agent, plan.surname, plan.profile, *plan.columns}]
        parts.append(f"not used: {listing(map(table.name, unused), 5)}" if unused else "")
        return f"{table.place}: " + "; ".join(filter(None, parts))

    def warn(self) -> None:
        place = self.table.place
        if self._repeats:
            warn(
                f"{place}: {counted(len(self._repeats), 'repeated choice')}, of which the first counts: "
                + "; ".join(self._repeats[:5])
            )
        if self._replaced:
            warn(f"{place}: later answers replace those in rows {listing(self._replaced)}")
        if self._loops:
            warn(f"{place}: dropped {counted(self._loops, 'self-loop')}: no agent can be its own parent")
        zero = any(name is None and tidy(text) == "0" for text, name in self._options.items())
        if zero and not self.reading.known_options and all(name.isdecimal() for name in self.mentioned):
            warn(f"{place}: 0 is read as 'no choice'; if it is an option, list it in --capacities")

    def _rows(self) -> Iterator[tuple[Key, int, list[str]]]:
        agent, profile = self.plan.agent, self.plan.profile
        for count, (row, cells) in enumerate(self.table.rows, 1):
            surname = "" if self.plan.surname is None else " " + cell(cells, self.plan.surname)
            name = str(count) if agent is None else self.reading.agent_names(cell(cells, agent) + surname)
            if name:
                yield (name, "" if profile is None else likeness(cell(cells, profile))), row, cells
            else:
                self.table.complain(row, agent or 0, "the agent has no name")

    def _one_row_each(self) -> Iterator[tuple[Key, int, list[str]]]:
        latest: dict[Key, int] = {}
        for key, row, cells in self._rows():
            if key in latest and self.reading.keep_last:
                self._replaced.append(latest[key])
            elif key in latest:
                cause = f"{quote(key[0])} answered twice, in rows {latest[key]} and {row}; --keep-last keeps the later"
                self.table.complain(row, self.plan.agent or 0, cause)
            latest[key] = row
            yield key, row, cells

    def _option(self, text: str) -> str | None:
        if text not in self._options:
            key = likeness(text)
            name = self._options[text] = (
                None if key in words.NO_CHOICE and key not in self._real else self.reading.option_names(text)
            )
            if name is not None:
                self.mentioned[name] = None
        return self._options[text]

    def _new_choice(self, key: Key, row: int, text: str, seen: set[str]) -> str | None:
        name = self._option(text)
        if name is None or self._is_loop(key, name):
            return None
        if name in seen:
            self._repeats.append(f"row {row}: {name}")
            return None
        seen.add(name)
        return name

    def _is_loop(self, key: Key, option: str) -> bool:
        loop = self.reading.options_are_agents and option == key[0]
        self._loops += loop
        return loop

    def _ranked(self, values: dict[Key, dict[str, Decimal]], columns: list[int]) -> dict[Key, Ranking]:
        for key, own in values.items():
            if key[0] in own and self._is_loop(key, key[0]):
                del own[key[0]]
        return self._values.ranked(values, columns)

    def _list_separator(self) -> str | None:
        """How a single column of choices separates its list, as a regular expression."""
        if len(self.plan.columns) != 1:
            return None
        texts = {cell(cells, self.plan.columns[0]) for _, cells in self.table.rows}
        texts = {text for text in texts if likeness(text) not in self._real}
        for separator in ">", ";", r"\|", "\n", ",":
            if any(re.search(separator, text) for text in texts):
                return separator
        # Spaces separate names only if the same word turns up in different places.
        places = {(word, place) for text in texts for place, word in enumerate(text.split())}
        return r"\s+" if len({word for word, _ in places}) < len(places) else None


def _tie(item: str, separator: str) -> Any:
    return item.split("=") if separator == ">" and "=" in item.strip()[1:] else item


def _without_question(headings: list[str]) -> list[str]:
    parts = list(filter(None, map(words.question, headings)))
    shared = len(parts) == len(headings) > 1 and len({question for question, _ in parts}) == 1
    return [option for _, option in parts] if shared else headings
