"""Working out a table's layout and its columns' roles, or saying which option would settle them."""

from collections import Counter, defaultdict

from attrs import evolve, frozen

from ....core.errors import listing
from ....loading import Reading
from ....loading.names import likeness
from . import words
from .table import SAMPLE, Table, cell

LARGEST_SCORE = 100  # whole numbers past this, under the headings 1, 2, 3, are taken for names


@frozen
class Plan:
    """`columns` are the choices in order, or the grid's options, or the long layout's option and value."""

    layout: str
    agent: int | None  # None numbers the agents by row
    columns: list[int]
    profile: int | None = None
    surname: int | None = None  # joined to the agent's column


def plan(table: Table, reading: Reading) -> Plan:
    given, family = (
        [c for c in table.filled if name.fullmatch(table.heading(c))] for name in (words.GIVEN_NAME, words.SURNAME)
    )
    made = _plan(table, reading)
    if reading.agent_column is None and given and family and made.agent in (given[0], family[0]):
        return evolve(made, agent=given[0], surname=family[0])
    return made


def _plan(table: Table, reading: Reading) -> Plan:
    named = [table.column(name, "--columns") for name in reading.columns or ()]
    agent = None if reading.agent_column is None else table.column(reading.agent_column, "--agent-column")
    profile = None if reading.profile_column is None else table.column(reading.profile_column, "--profile-column")
    usable = [c for c in range(table.width) if c not in (agent, profile) and (c in table.filled or table.heading(c))]
    core = [column for column in usable if not _is_metadata(table, column)]
    if profile is None:
        profile = next((c for c in core if words.PROFILE.fullmatch(table.heading(c)) and c not in named), None)
        core = [column for column in core if column != profile]

    family = named or _choice_columns(table, core)
    if agent is None:
        agent = _agent_column(table, [column for column in usable if column not in family and column != profile], core)
    rest = named or _one_question(table, [c for c in core if c != agent and not _names_agents(table, c)])
    layout = reading.layout or _layout(table, reading, agent, rest, bool(family and not named))
    if layout == "long":
        return _long(table, agent, rest, profile, bool(named))
    if layout == "choices":
        return Plan(layout, agent, family or _unnamed_choices(table, rest), profile)
    return Plan(layout, agent, named or [c for c in rest if not _describes_agent(table, c, reading)], profile)


def _is_metadata(table: Table, column: int) -> bool:
    if table.kind(column) in ("moment", "email") and not table.says(column, words.CHOICE):
        return True
    if table.kind(column) != "number" and words.REMARK.fullmatch(table.heading(column)):
        return True
    if any(map(words.SURVEY_FIELD.fullmatch, table.headings(column))):
        return any(table.kind(other) == "moment" for other in table.filled[:8])
    # Seconds since 1970, as edge lists carry them after the score.
    return column > 2 and all(len(text) == 10 and text.isdecimal() for text in table.sample(column) or ["-"])


def _names_agents(table: Table, column: int) -> bool:
    return any(pattern.fullmatch(table.heading(column)) for pattern in (words.GIVEN_NAME, words.SURNAME)) or (
        likeness(table.heading(column)) in ("id", "name")
    )


def _one_question(table: Table, columns: list[int]) -> list[int]:
    """If a form's grid question is among the columns, the form's other questions are no options."""
    questions = defaultdict(list)
    for column in columns:
        if parts := words.question(table.heading(column)):
            questions[parts[0]].append(column)
    grids = [own for own in questions.values() if len(own) > 1]
    return (
        grids[0]
        if len(grids) == 1 and (len(grids[0]) == len(columns) or table.says(grids[0][0], words.RANK))
        else columns
    )


def _describes_agent(table: Table, column: int, reading: Reading) -> bool:
    """In a grid: a column of names or remarks, which holds no ranks."""
    heading = table.heading(column)
    if likeness(heading) in map(likeness, reading.known_options):
        return False
    about = words.AGENT.search(heading) or words.BARE_ID.fullmatch(heading) or words.REMARK.search(heading)
    texts = table.sample(column)
    return (
        bool(about)
        and len(set(texts)) == len(texts)
        and (table.kind(column) == "text" or bool(words.BARE_ID.search(heading)))
    )


def _choice_columns(table: Table, core: list[int]) -> list[int]:
    """The columns whose headings call them choices, or number them over cells of text; best first."""
    family = [column for column in core if table.says(column, words.CHOICE) and not table.says(column, words.AGENT)]
    if any("[" in table.heading(c) and words.ordinal(table.heading(c).rpartition("[")[2]) is None for c in family):
        return []  # a form's grid question: "Your preference [Chess]"
    if len(family) < 2 or any(words.ordinal(table.heading(column)) is None for column in family):
        stems = defaultdict(list)
        for column in core:
            if words.ordinal(table.heading(column)) is not None and (
                column in family or table.kind(column) != "number"
            ):
                stems[words.stem(table.heading(column))].append(column)
        numbered = max(stems.values(), key=len, default=[])
        if len(numbered) > 1 and any(table.kind(column) == "text" or column in family for column in numbered):
            family = numbered if len(numbered) < len(core) or family else numbered[1:]
    if not family:
        return []
    numbers = [words.ordinal(table.heading(column)) for column in family]
    if None not in numbers and len(set(numbers)) == len(numbers):
        family = [column for _, column in sorted(zip(numbers, family))]
    # Rows may run past the header.
    last_named = max(column for column in range(table.width) if table.heading(column))
    return family + [
        c for c in core if c > max(family) and not table.heading(c) and (c < last_named or last_named in family)
    ]


def _agent_column(table: Table, candidates: list[int], core: list[int]) -> int | None:
    filled = [c for c in candidates if c in table.filled or not table.rows]
    if not any(table.says(column, words.AGENT) or table.kind(column) == "email" for column in filled):
        # An id need not come first; and a column of names that is empty is an error, not a reason to look elsewhere.
        ids = [c for c in candidates if words.BARE_ID.fullmatch(table.heading(c))]
        if ids := ids or [c for c in candidates if words.AGENT.fullmatch(table.heading(c))]:
            return ids[0]
    plain = [column for column in filled if column in core]
    from_a_form = len(plain) < len(filled)
    named = [column for column in plain if table.says(column, words.AGENT)]
    if named and (from_a_form or not table.says(plain[0], words.BARE_ID)):
        return max(named, key=lambda column: len(set(table.sample(column)))) if from_a_form else named[0]
    emails = [column for column in filled if table.kind(column) == "email"]
    if emails and (not plain or (emails[0] < plain[0] and not _all_differ(table, plain[0]))):
        return emails[0]
    return plain[0] if plain else None


def _all_differ(table: Table, column: int) -> bool:
    texts = table.sample(column)
    return (
        table.kind(column) == "text"
        and 2 * len(set(texts)) > len(texts)
        or (len(set(texts)) == len(texts) and not table.says(column, words.OPTION))
    )


def _is_valued(table: Table, column: int, reading: Reading) -> bool:
    texts = table.sample(column)
    return bool(reading.scale) or table.kind(column) in ("number", "empty") or all(map(words.placing, texts))


def _layout(table: Table, reading: Reading, agent: int | None, rest: list[int], has_choice_headings: bool) -> str:
    names = [likeness(cell(cells, agent)) for _, cells in table.rows[:SAMPLE]] if agent is not None else []
    repeats = len(names) - len(set(names))
    filled = [column for column in rest if column in table.filled]
    valued = [column for column in filled if _is_valued(table, column, reading)]
    if 2 <= len(rest) <= 4 and agent is not None:
        called_so = [
            c for c in rest if any(w.fullmatch(table.heading(c)) for w in (words.RANK, words.SCORE, words.VALUE))
        ]
        numbered = sum(words.ordinal(table.heading(column)) is not None for column in rest) > 1
        one_value = len(valued) == 1 < len(filled) and not (has_choice_headings and numbered) and valued != filled[:1]
        if (
            len(called_so) == 1
            or (valued and not numbered and 4 * repeats >= len(names))
            or (one_value and len(rest) == 2)
        ):
            return "long"
    if not filled or 2 * len(valued) <= len(filled) or (has_choice_headings and table.kind(filled[0]) == "number"):
        return "choices"
    if reading.better or reading.scale or table.kind(valued[0]) == "text":
        return "grid" if table.has_header else "long"

    numbers = [n for column in valued for n in map(words.number, table.sample(column)) if n is not None]
    counting = [table.heading(column) for column in rest] == [str(n + 1) for n in range(len(rest))]
    if any(number != number.to_integral_value() for number in numbers) or (table.has_header and not counting):
        return "grid" if table.has_header else "long"
    known = reading.known_options
    if counting and (
        max(numbers) > LARGEST_SCORE or len(known) > len(rest) and {str(n) for n in numbers} <= known | {"0"}
    ):
        return "choices"
    raise table.error(
        "its numbers could be options in order of choice, or ranks or scores; add --layout choices, "
        f"or --layout {'grid' if table.has_header else 'long'} with --better lower (ranks) or --better higher (scores)"
    )


def _unnamed_choices(table: Table, columns: list[int]) -> list[int]:
    """Without headings to go by, a column that shares no value with the others is suspect."""
    values = {column: {likeness(text) for text in table.sample(column)} for column in columns}
    columns_with = Counter(text for own in values.values() for text in own)
    alone = [c for c in columns if len(table.sample(c)) > 2 and all(columns_with[text] == 1 for text in values[c])]
    if table.has_header and alone and len(columns) - len(alone) > 1:
        raise table.error(
            f"cannot tell whether these columns hold choices: {listing(map(table.name, alone))}; "
            "name the choice columns in order, as in --columns 'First,Second,Third'"
        )
    return columns


def _long(table: Table, agent: int | None, rest: list[int], profile: int | None, named: bool) -> Plan:
    if agent is None or not rest or (named and len(rest) > 2):
        raise table.error(
            "the long layout needs an agent, an option and a rank or score; name them with --agent-column "
            "and --columns OPTION,VALUE"
        )
    if named or len(rest) == 1:
        return Plan("long", agent, rest, profile)
    called_so = [c for c in rest if any(w.search(table.heading(c)) for w in (words.RANK, words.SCORE, words.VALUE))]
    options = [c for c in rest if table.says(c, words.OPTION) and c not in called_so] or [
        c for c in rest if c not in called_so[:1]
    ]
    others = [column for column in rest if column != options[0]]
    values = [c for c in called_so if c != options[0]] or [c for c in others if table.kind(c) == "number"] or others
    if len(values) > 1 and table.has_header:
        raise table.error(
            f"the rank or score could be in {listing(map(table.name, values))}; name it with --columns OPTION,VALUE"
        )
    spare = [column for column in others if column != values[0]]
    if profile is None and len(spare) == 1:
        pairs = [(cell(cells, agent), cell(cells, options[0])) for _, cells in table.rows]
        if 3 * len(set(pairs)) <= 2 * len(pairs):
            profile = spare[0]  # most pairs come again, and only this column tells them apart
    return Plan("long", agent, [options[0], values[0]], profile)
