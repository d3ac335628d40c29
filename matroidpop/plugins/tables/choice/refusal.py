"""The refusal of a table, with each reading that it could have and the options that select it."""

from collections.abc import Callable, Iterator, Mapping
from itertools import islice
from typing import Any

from attrs import evolve

from ....base.errors import InputError, counted, listing, quote
from ....base.shell import command_line
from .. import words
from ..candidates import choices, long, pools
from ..candidates.facts import Facts
from ..candidates.plan import Plan
from ..entries import values
from . import rules
from .transposing import could_be_transposed

READINGS_SHOWN = 6
READINGS_TRIED = 12
_BEST_FIRST = ("yes", "y", "ja", "oui", "true", "eager", "high", "willing", "medium", "maybe", "vielleicht", "low")
_REFUSALS = frozenset(["no", "n", "nein", "non", "false", "conflict"])

Options = dict[str, Any]
#: Reads the table with further options, and returns why that fails, or None.
Attempt = Callable[[Options], str | None]


class Unclear(InputError):
    """No one reading can be taken. `explained` gives the error that the user gets."""

    def __init__(self, facts: Facts, objections: Mapping[Plan, str | None], opening: str = "") -> None:
        super().__init__(opening or "cannot tell how to read it")
        self._facts = facts
        self._objections = dict(objections)

    def explained(self, attempt: Attempt) -> InputError:
        """Each reading is tried. One that works gets its options, and any other the cause of its failure."""
        facts = self._facts
        table = self._facts.table
        opening = str(self)
        objections = self._objections
        offered = []
        if could_be_transposed(facts) and attempt({"transpose": True}) is None:
            offered.append(["  a column per agent", f"      {command_line(facts.flags({'transpose': True}))}"])
        if not objections and not offered:
            options = "--agent-column and --columns OPTION,VALUE" if facts.reading.layout == "long" else "--columns"
            return table.error(
                f"found no preferences in the columns {listing(table.filled, 20)}; name them with {options}"
            )
        if any(rules.agents_differ(plan, facts) for plan in objections):
            objections = {
                p: text for p, text in objections.items() if p.layout != "long" or not rules.disproof(p, facts)
            }
        if objections and all(rules.agents_differ(plan, facts) for plan in objections):
            opening = f"{rules.agents_differ(next(iter(objections)), facts)}, so it does not tell the agents apart"
        failing = []
        for plan, objection in _sensible(list(islice(_readings(objections, facts), READINGS_TRIED)), facts):
            failures = list[str]()
            lines = list(_tried(plan, facts, attempt, failures))
            if lines:
                offered.append([f"  {plan}" + (f" (but {objection})" if objection else ""), *lines])
            else:
                failing.append([f"  not {plan}, with agents {plan.whose}: {failures[0]}"])
            if len(offered) == READINGS_SHOWN:
                break
        advice = "add the options of the reading that you mean" if offered else "no reading of it works"
        shown = offered + failing[: max(READINGS_SHOWN - len(offered), 1)]
        return table.error("\n".join([f"{opening}; {advice}:", *(line for lines in shown for line in lines)]))


def _sensible(readings: list[tuple[Plan, str | None]], facts: Facts) -> list[tuple[Plan, str | None]]:
    """Beside choices that recur across rows and columns, one column of names that recur in no other is no reading."""
    of_choices = [plan for plan, _ in readings if plan.layout == "choices" and not plan.lists]
    pooled = [plan for plan in of_choices if len(plan.columns) > 1 and len(pools.pools(plan.columns)) == 1]
    options = {name for plan in pooled for name in plan.names} | facts.known

    def is_absurd(plan: Plan) -> bool:
        names = (c for c in plan.columns if c.kind == "text" and not c.says(words.CHOICE) and len(c.counts) > 3)
        lone = [c for c in names if options.isdisjoint(c.counts) and 2 * c.repeats <= len(c.names)]
        return bool(pooled) and plan in of_choices and bool(lone)

    return [(plan, objection) for plan, objection in readings if not is_absurd(plan)]


def _readings(objections: Mapping[Plan, str | None], facts: Facts) -> Iterator[tuple[Plan, str | None]]:
    """Yield each reading once, and after it the others that its objection hints at."""
    seen = set()
    for plan, objection in objections.items():
        for variant in _variants(plan, facts, objection):
            key = (variant.layout, variant.agent, variant.columns, variant.lists)
            if key not in seen:
                seen.add(key)
                yield variant, objection if variant is plan and not rules.agents_differ(plan, facts) else None


def _variants(plan: Plan, facts: Facts, objection: str | None) -> Iterator[Plan]:
    if rules.agents_differ(plan, facts):
        yield from _with_other_agents(plan, facts)
        return
    yield plan
    if objection and plan.lists and objection == rules.lists_are_clear(plan, facts):
        yield evolve(plan, lists=evolve(plan.lists, tied=not plan.lists.tied))
        yield from [] if plan.lists.given else [evolve(plan, lists=None)]
    if objection and objection == rules.agent_column_is_no_option(plan, facts):
        yield evolve(plan, agent=(), columns=(*plan.agent, *plan.columns))
    if objection:
        odd = rules.odd_choices(plan, facts)
        if odd and len(odd) < len(plan.columns):
            yield choices.plan(facts, [column for column in plan.columns if column not in odd])


def _with_other_agents(plan: Plan, facts: Facts) -> Iterator[Plan]:
    """Where an agent's rows each name another option, the table is long, and numbering its rows would misread it."""
    table = facts.table
    unique = [column for column in table.filled if len(column.counts) == table.sampled]
    lone = [pool[0] for pool in pools.pools(plan.columns) if len(pool) == 1 and pool[0].kind == "text"]
    unique = [column for column in unique if column not in plan.used or (column in lone and plan.layout == "choices")]
    singles = [(column,) for column in unique if column.kind != "moment" and not column.is_dated]
    as_long = _as_long(plan, facts)
    used = plan.used.difference(lone) if len(lone) < len(plan.columns) else plan.used
    pairs = [] if as_long else facts.telling_apart(plan.agent, used)
    for agent in list(dict.fromkeys([*singles, *pairs]))[:3]:
        others = tuple(other for other in plan.columns if other not in agent)
        if others:
            yield evolve(plan, agent=agent, columns=others)
    yield from as_long
    if not as_long and (len(plan.columns) == 1 or plan.used.isdisjoint(unique)):
        yield evolve(plan, agent=())
    if not as_long and not unique and plan.agent[0] in facts.people and plan.agent not in facts.namesakes:
        yield plan  # They may have answered several times.


def _tried(plan: Plan, facts: Facts, attempt: Attempt, failures: list[str]) -> Iterator[str]:
    """Yield a line for each selection of the reading that works, and note the causes of the others."""
    for options, remark in _selections(plan, facts):
        failure = attempt(options)
        if failure:
            failures.append(failure)
            if plan.layout == "long" or not facts.repeats(plan.agent):
                continue
            options = options | {"keep_last": True}
            if attempt(options):
                continue
            dropped = counted(facts.repeats(plan.agent, plan.profile), "row")
            remark = remark or f"of an agent's answers, the last counts; that drops {dropped}"
        shown = options | {"scale": ["BEST", "NEXT", "..."]} if remark.startswith("the acceptable") else options
        yield f"      {command_line(facts.flags(shown))}" + (f"   ({remark})" if remark else "")


def _selections(plan: Plan, facts: Facts) -> list[tuple[Options, str]]:
    """The options that select a reading, with a remark: once, or for each way that its values could point."""
    options = plan.options(facts.table)
    if plan.layout == "choices" and not plan.lists and choices.plan(facts, plan.columns).lists:
        options["lists"] = "none"
    remark = "" if plan.agent else "agents are numbered by row"
    if not plan.value_columns or facts.reading.scale:
        return [(options, remark)]
    grades = values.grades(plan, facts)
    if grades:
        known = sorted((g for g in grades if g.lower() in _BEST_FIRST), key=lambda g: _BEST_FIRST.index(g.lower()))
        if known and _REFUSALS.issuperset(grade.lower() for grade in grades if grade not in known):
            return [(options | {"scale": known}, remark)]
        return [(options | {"scale": grades}, f"the acceptable ones of {listing(map(quote, grades))}")]
    better = values.direction(plan, facts, values.sampled(plan))
    if better:
        return [(options | {"better": better}, remark)]
    return [(options | {"better": "lower"}, "1 is best"), (options | {"better": "higher"}, "large is best")]


def _as_long(plan: Plan, facts: Facts) -> list[Plan]:
    """The readings with a row per pair that could stand in for this one."""
    with_names = (other for other in long.plans(facts) if other.columns[0].kind == "text")
    standing = (other for other in with_names if not rules.disproof(other, facts))
    return [other for other in standing if other.value_columns or len(plan.columns) == 1]
