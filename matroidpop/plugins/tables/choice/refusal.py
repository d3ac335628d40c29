"""The refusal of a table, with each reading that it could have and the options that select it."""

from collections.abc import Iterator, Mapping

from attrs import evolve

from ....base.errors import InputError, listing, quote
from ....base.shell import command_line, option
from ..candidates import choices
from ..candidates.facts import Facts
from ..candidates.plan import Plan
from ..entries import values
from .rules import agent_column_is_no_option, agents_differ, lists_are_clear

READINGS_SHOWN = 6
_BEST_FIRST = ("yes", "y", "ja", "oui", "true", "eager", "high", "willing", "medium", "maybe", "vielleicht", "low")
_REFUSALS = frozenset(["no", "n", "nein", "non", "false", "conflict"])


def refusal(facts: Facts, objections: Mapping[Plan, str | None], opening: str | None = None) -> InputError:
    table = facts.table
    if not objections:
        options = "--agent-column and --columns OPTION,VALUE" if facts.reading.layout == "long" else "--columns"
        return table.error(f"found no preferences in the columns {listing(table.filled, 20)}; name them with {options}")
    plans = list(objections)[:READINGS_SHOWN]
    if all(_has_wrong_agent(plan, facts) for plan in plans):
        return _wrong_agent(facts, plans[0], objections[plans[0]])
    lines = [f"{opening or 'cannot tell how to read it'}; add the options of the reading that you mean:"]
    for plan in plans:
        for variant in _variants(plan, facts, objections[plan]):
            lines.append(
                f"  {variant}" + (f" (but {objections[plan]})" if objections[plan] and variant is plan else "")
            )
            lines += [f"      {line}" for line in _selections(variant, facts)]
    return table.error("\n".join(lines))


def _has_wrong_agent(plan: Plan, facts: Facts) -> bool:
    return agents_differ(plan, facts) is not None


def _wrong_agent(facts: Facts, plan: Plan, objection: str | None) -> InputError:
    table = facts.table
    unique = [c for c in table.filled if c not in plan.used and len(c.counts) == table.sampled]
    unique.sort(key=lambda column: column.kind == "moment")
    flags = [command_line(evolve(plan, agent=agent).flags(table)[2:4]) for agent in (*((c,) for c in unique[:3]), ())]
    is_named = plan.agent[0] in facts.people and not unique and plan.agent not in facts.namesakes
    return table.error(
        f"{objection}, so it does not tell the agents apart; add {' or '.join(flags)} (0 numbers them by row)"
        + ("; if they answered several times, --keep-last keeps the last answer" if is_named else "")
    )


def _variants(plan: Plan, facts: Facts, objection: str | None) -> Iterator[Plan]:
    """The other readings of the same columns that the objection hints at."""
    yield plan
    if objection and plan.lists and objection == lists_are_clear(plan, facts):
        yield evolve(plan, lists=evolve(plan.lists, tied=not plan.lists.tied))
        yield evolve(plan, lists=None)
    if objection and objection == agent_column_is_no_option(plan, facts):
        yield evolve(plan, agent=(), columns=(*plan.agent, *plan.columns))


def _selections(plan: Plan, facts: Facts) -> list[str]:
    """The options that select a reading: one line, or one for each way that its values could point."""
    flags = plan.flags(facts.table)
    if plan.layout == "choices" and not plan.lists and choices.plan(facts, plan.columns).lists:
        flags += ["--lists", "none"]
    if not plan.value_columns or facts.reading.scale:
        return [command_line(flags)]
    if grades := values.grades(plan, facts):
        known = sorted((g for g in grades if g.lower() in _BEST_FIRST), key=lambda g: _BEST_FIRST.index(g.lower()))
        if known and _REFUSALS.issuperset(grade.lower() for grade in grades if grade not in known):
            return [command_line([*flags, *option("--scale", known)])]
        return [f"{command_line(flags)} --scale BEST,NEXT,...   (the acceptable ones of {listing(map(quote, grades))})"]
    if better := values.direction(plan, facts, values.sampled(plan)):
        return [command_line([*flags, "--better", better])]
    return [
        f"{command_line(flags)} --better lower   (1 is best)",
        f"{command_line(flags)} --better higher   (large is best)",
    ]
