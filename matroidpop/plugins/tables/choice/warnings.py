"""Warnings about what the chosen reading leaves unused, or had to assume."""

from ....base.errors import listing, quote, warn
from ....base.shell import command_line
from .. import words
from ..candidates import pools
from ..candidates.facts import Facts
from ..candidates.placeholders import doubtful
from ..candidates.plan import Plan, spell_columns
from ..candidates.splitting import LIKELY_TICKS, order_agreements
from ..header import roles
from ..header.column import Column


def warn_of_leftovers(plan: Plan, others: list[Plan], facts: Facts) -> None:
    """Warn of unused columns that other readings would take, and of any other that looks like preferences."""
    opening = f"{facts.table.place}: not used, though it could hold preferences"
    used = {*plan.columns, *plan.agent}
    for other in others:
        if other.layout != "long" and other.names and used.isdisjoint(other.columns):
            used.update(other.columns)
            flag = command_line(facts.flags({"columns": spell_columns(facts.table, other.columns)}))
            warn(f"{opening}: {listing(other.columns, 5)}; to use it, add {flag}")
    left = [column for column in facts.open if column.filled and column not in used]
    is_settled = facts.given or plan.better  # by the user, or by the tool that wrote the table
    if not is_settled:
        wanted = [column for column in left if _looks_wanted(column, plan, facts)]
        if wanted:
            warn(f"{opening}: {listing(wanted)}; --columns says which do")


def warn_of_idle_options(plan: Plan, facts: Facts) -> None:
    place = facts.table.place
    reading = facts.reading
    if (reading.better or reading.scale) and not plan.value_columns:
        warn(f"{place}: its cells name options, so --{'scale' if reading.scale else 'better'} has no effect on it")
    if reading.scale and reading.better == "higher":
        warn(f"{place}: --scale lists the best grade first, so --better higher has no effect on it")
    if reading.lists and plan.layout != "choices":
        warn(f"{place}: is read as {plan.layout}, which has no lists, so --lists has no effect on it")


def warn_of_guesses(plan: Plan, facts: Facts) -> None:
    place = facts.table.place
    if plan.lists and not facts.reading.lists and not plan.lists.tied and not plan.lists.given:
        agreements = order_agreements(plan.columns[0], plan.lists)
        if agreements is not None and (facts.is_form or agreements >= LIKELY_TICKS):
            warn(f"{place}: the lists are read as rankings; if they are ticks, in no order, add --lists tied")
    if plan.layout == "choices" and not plan.lists and not facts.known:
        for name in doubtful(plan.rows.values()):
            text = next(c.sample[row] for c in plan.columns for row, own in c.names.items() if own == name)
            warn(
                f"{place}: {quote(text)} only ever ends a list, but is read as an option; if it means 'no "
                "choice', clear it"
            )
    if plan.agent in facts.namesakes:
        outcome = "they count as one, as --agent-column asks" if facts.given_agent else "agents go by that column"
        if len(plan.agent) > 1 and not facts.given_agent:
            outcome = "agents go by both"
        warn(f"{place}: {facts.namesakes[plan.agent]}; {outcome}")


def _looks_wanted(column: Column, plan: Plan, facts: Facts) -> bool:
    if plan.layout == "grid" and not facts.question(plan.columns) and column not in facts.question_of:
        is_among_options = plan.columns[0].index < column.index < plan.columns[-1].index
        if facts.holds_values(column) or (is_among_options and not roles.is_other_question(column)):
            return True
    if roles.is_about_agent(column) or column.says(words.REASON):
        return False
    is_same_pool = plan.layout == "choices" and pools.share_in(column, plan.names) >= 0.5
    return is_same_pool or column.says(words.CHOICE) or column.says(words.RANK)
