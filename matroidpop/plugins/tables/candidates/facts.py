"""What is known of a table of preferences before a reading is chosen."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

from ....base import shell
from ....loading import Reading
from ....loading.names import likeness, likenesses, tidy_all
from .. import words
from ..cells import contents
from ..cells.separators import separator_of_known
from ..header import roles
from ..header.column import Column
from ..header.questions import Question, find_questions
from ..header.table import Table
from . import agents, pools
from .agents import Agent

COLUMNS_TRIED = 12  # for telling namesakes apart


class Facts:
    """Names here are spelt as `likeness` spells them."""

    def __init__(self, table: Table, reading: Reading) -> None:
        self.table = table
        self.reading = reading
        self.known = frozenset(likenesses(tidy_all(list(reading.known_options))))
        self.scale = {likeness(word): rank for rank, word in reversed(list(enumerate(reading.scale or (), 1)))}
        self.given = table.named(reading.columns or (), "--columns")
        self._given = set(self.given)
        self.given_agent = None if reading.agent_column is None else agents.named_by_user(table, reading.agent_column)
        #: For an agent column that rows of different people share, words for two of them.
        self.namesakes: dict[Agent, str] = {}
        self._repeats: dict[tuple[Column, ...], int] = {}
        parts = {part for column in self.given for part in column.parts}.difference(self.given)
        shown = [column for column in table.columns if (column.filled or column.heading) and column not in parts]
        self._has_times = any(column.kind == "moment" for column in table.filled[:8])
        self.is_form = self._has_times or _is_from_a_survey(table, shown)
        self._sort_columns(shown)

    def _sort_columns(self, shown: list[Column]) -> None:
        """Tell the form's own records, the people and the questions from the columns that could hold preferences."""
        table = self.table
        self.records = {column for column in shown if self._is_record(column, shown)}
        self.profile = self._profile(shown)
        answers = [column for column in shown if column not in self.records and column is not self.profile]
        self.people = {column for column in answers if self._names_people(column)}
        self.questions = find_questions(
            [c for c in answers if c not in self.people], table.header, is_form=self.is_form
        )
        self.question_of = {column: question for question in self.questions for column in question.parts}
        self._agents = self._likely_agents(shown)
        self.agent = self._with_other_half(self.tell_apart(self._agents[0], is_long=False), answers)
        spoken_for = self.people.union(self.agent, self._agents[0])
        spoken_for.update(c for c in shown[:1] if table.header and roles.is_row_label(c) and c not in self._given)
        #: The columns that could hold preferences.
        self.open = [column for column in answers if column not in spoken_for]

    def _is_record(self, column: Column, shown: list[Column]) -> bool:
        is_record = roles.is_record(column, has_times=self.is_form) or (
            column.is_dated and self._are_stamps(column, shown)
        )
        return is_record and not self.is_option(column) and not self.lists_known_options(column)

    def _are_stamps(self, column: Column, shown: list[Column]) -> bool:
        """Dates say when an answer was given, unless they recur as options do, or nothing else could be chosen."""
        if (
            column in self._given
            or self.knows_any(column.counts)
            or column.says(words.CHOICE)
            or column.says(words.OPTION)
        ):
            return False
        others = [other for other in shown if other is not column and other.filled]
        sharing = [other for other in others if other.is_dated and other.counts.keys() & column.counts]
        is_twice_in_a_row = any(other.names.get(row) == name for other in sharing for row, name in column.names.items())
        has_other_answers = sum(not other.is_dated for other in others) > 1
        return has_other_answers and (is_twice_in_a_row or (not sharing and 2 * column.repeats < len(column.names)))

    def lists_known_options(self, column: Column) -> bool:
        """Whether cells that look like dates, such as 3-12-14, are lists of what the capacities name."""
        if column.kind != "moment" or not self.known:
            return False
        texts = [text for text in column.sample.values() if likeness(text) not in self.known]
        return separator_of_known(texts, self.known) is not None

    def _with_other_half(self, agent: Agent, answers: list[Column]) -> Agent:
        """A name that repeats is joined to the column beside it, if that is plainly no choice and tells all apart."""
        if len(agent) != 1 or self.given_agent is not None or self.reading.keep_last or not self.repeats(agent):
            return agent
        (column,) = agent
        for other in (c for c in answers if abs(c.index - column.index) == 1 and c not in self._given):
            pair = (column, other) if column.index < other.index else (other, column)
            rest = [c for c in answers if c not in pair and c.kind == "text"]
            has_choices = any(len(pool) > 1 for pool in pools.pools(rest))
            if has_choices and agents.are_halves(pair, rest, self.table) and not self.knows_any(other.counts):
                self.namesakes[pair] = f"column {column} has names that come twice, which column {other} tells apart"
                return pair
        return agent

    @cached_property
    def long_agent(self) -> Agent:
        """The agent's columns where agents have several rows. A number that only counts the rows is passed over."""
        repeating = [agent for agent in self._agents if self.repeats(agent)]
        if self.given_agent is None and not self.people and any(c.says(words.OPTION) for c in self._agents[0]):
            others = [c for c in self.open if c.repeats and c.kind == "text" and not is_value_heading(c)]
            repeating = [(column,) for column in others if not column.says(words.OPTION)] + repeating
        return self.tell_apart((repeating or self._agents)[0], is_long=True)

    @cached_property
    def response_ids(self) -> list[Column]:
        """The columns that only number the answers, and so say nothing of who gave them."""
        by_a_tool = sum(c.kind == "moment" or c.is_called(words.SURVEY_FIELD) for c in self.records) > 1
        headings = (words.RESPONSE_ID, words.BARE_ID) if by_a_tool else (words.RESPONSE_ID,)
        return [column for column in self.table.filled if column.is_called(*headings)]

    def tell_apart(self, agent: Agent, *, is_long: bool) -> Agent:
        """An id in place of a name that two people share."""
        if not agent or (roles.is_id(agent[0]) and agent[0].kind != "email" and self.given_agent is None):
            return agent
        for column in self.table.filled:
            if not roles.could_be_id(column) or column in self._given or column in (*agent, *self.response_ids):
                continue
            could_count_rows = column.is_called(words.BARE_ID) or 2 * self.repeats(agent) >= len(self.table)
            if is_long and could_count_rows and not self.repeats((column,)):
                continue
            found = agents.namesakes(self.table, agent, column)
            if found:
                chosen = (column,) if self.given_agent is None else agent
                self.namesakes[chosen] = found
                return chosen
        return agent

    def telling_apart(self, agent: Agent, used: Collection[Column]) -> list[Agent]:
        """Other ways to name the agents, under which no two rows are the same agent's. `used` are the preferences."""
        free = [c for c in self.table.filled if c not in used and c not in agent and c is not self.profile]
        free = [c for c in free if c.kind != "moment" and not c.is_dated and len(c.sample) >= self.table.sampled]
        free = [c for c in free if c not in self.records or c.kind == "email" or c in self.response_ids]
        free = sorted(free, key=lambda column: column in self.response_ids)[:COLUMNS_TRIED]
        beside = sorted(free, key=lambda column: abs(column.index - agent[0].index)) if len(agent) == 1 else []
        with_agent = [tuple(sorted((*agent, column), key=lambda c: c.index)) for column in beside]
        neighbours = [(first, second) for first, second in pairwise(free) if second.index == first.index + 1]
        singles: list[Agent] = [(column,) for column in free if not self.repeats((column,), self.profile)]
        pairs = (pair for pair in (*with_agent, *neighbours) if not any((column,) in singles for column in pair))
        return [*singles, *(pair for pair in pairs if not self.repeats(pair, self.profile))][:3]

    def flags(self, options: Mapping[str, Any]) -> list[str]:
        """Options as words of a command. Where there are several files, they are for this one alone."""
        sources = self.reading.sources
        return shell.options({"for": self.reading.source, **options} if len(sources) > 1 else options)

    def repeats(self, agent: Agent, profile: Column | None = None) -> int:
        key = (*agent, profile) if profile and agent else agent
        if key not in self._repeats:
            self._repeats[key] = agents.count_repeats(self.table, key)
        return self._repeats[key]

    def question(self, columns: Sequence[Column]) -> Question | None:
        """The one question that all these columns answer."""
        questions = {self.question_of.get(column) for column in columns}
        return questions.pop() if len(questions) == 1 else None

    @cached_property
    def plain(self) -> list[Column]:
        """The open columns that are no part of a question, and ask nothing else."""
        return [c for c in self.open if c not in self.question_of and not roles.is_other_question(c)]

    def is_named(self, agent: Agent) -> bool:
        """A heading or an address says that these are people."""
        return agent[0] in self.people or agent[0].kind == "email"

    def holds_values(self, column: Column) -> bool:
        """Ranks, scores or ticks; or, where there is a scale, its words. A few typing errors do not change that."""
        if self.scale:
            return any(likeness(text) in self.scale for text in column.sample.values())
        return 2 * len(column.numbers) >= len(column.sample) > 0 or column in self.ticked

    @cached_property
    def ticked(self) -> set[Column]:
        """Columns of tick boxes. Some tools mark a tick by repeating the option's name."""
        found = set()
        for column in (column for column in self.table.filled if column.heading and column.choice_number is None):
            question = self.question_of.get(column)
            marks = contents.TICKS | {likeness(question.parts[column])} if question else contents.TICKS
            if column.counts and marks.issuperset(column.counts):
                found.add(column)
        return found if len(found) > 1 else found & self.question_of.keys()

    @cached_property
    def names_known_options(self) -> bool:
        return any(self.knows_any(column.counts) for column in self.open)

    def knows_any(self, names: Iterable[str]) -> bool:
        return not self.known.isdisjoint(names)

    def is_option(self, column: Column) -> bool:
        """Whether the column's heading is an option that the capacities list."""
        return bool(self.known and column.heading) and likeness(column.heading) in self.known

    def _names_people(self, column: Column) -> bool:
        if column in self._given or self.is_option(column):
            return False
        is_graded = self.scale and self.holds_values(column) and not column.is_called(words.PERSON)
        return not is_graded and (roles.names_agents(column) or roles.is_id(column))

    def _profile(self, columns: list[Column]) -> Column | None:
        if self.reading.profile_column is not None:
            return self.table.one_named(self.reading.profile_column, "--profile-column")
        taken = {*self.given, *(self.given_agent or ())}
        return next((c for c in columns if c.is_called(words.PROFILE) and c.filled and c not in taken), None)

    def _likely_agents(self, shown: list[Column]) -> list[Agent]:
        if self.given_agent is not None:
            return [self.given_agent]
        if self.table.header and self._is_bare_grid(shown):
            return [()]
        taken = {*self.given, self.profile}
        candidates = [column for column in shown if column not in taken and not self._holds_answers(column)]
        found = agents.likely_agents(self.table, candidates, [c for c in candidates if c not in self.records])
        ids: list[Agent] = [(column,) for column in self.response_ids if column not in taken]
        return ids[:1] if found == [()] and ids and not self._has_times else found

    def _is_bare_grid(self, columns: list[Column]) -> bool:
        """Whether numbered options head every column, and values stand below: then no column is left for names."""
        has_values = bool(self.reading.better) and self.reading.layout in (None, "grid")
        return has_values and all(contents.kind(c.heading) == "number" and c.kind != "text" for c in columns)

    def _holds_answers(self, column: Column) -> bool:
        """A numbered choice, an option or a part of a question names no agents, even if it comes first."""
        if column in self.people or column in self.records:
            return False
        if column in self.question_of:
            return column.index > 0 or column.repeats > 0 or self.question_of[column].parts[column] != column.heading
        is_numbered = column.says(words.OPTION) and words.ordinal(column.wording) is not None
        return column.choice_number is not None or is_numbered or self.is_option(column)


def is_value_heading(column: Column) -> bool:
    return any(map(column.says, (words.RANK, words.SCORE, words.VALUE))) and column.choice_number is None


def _is_from_a_survey(table: Table, shown: list[Column]) -> bool:
    if any(words.SURVEY_FILLER.fullmatch(text) for row in table.header for text in row.values()):
        return True
    fields = [column for column in shown if column.is_called(words.SURVEY_FIELD)]
    return len(fields) > 1 and any(column.is_called(words.RESPONSE_ID) for column in fields)
