"""Taking the one reading that passes, or asking which is meant."""

from collections.abc import Callable

from ....base.errors import listing, warn
from ....loading.names import likeness
from . import pools, roles, rules, words
from .asking import refusal, shell
from .candidates import candidates, grids
from .candidates.choices import order_agreements
from .column import Column
from .facts import Facts
from .plan import Plan, spell_columns

MOST_CANDIDATES = 50


def choose(facts: Facts) -> Plan:
    listed = candidates(facts)
    if len(listed) > MOST_CANDIDATES:
        listed = sorted(listed, key=lambda plan: -strength(plan, facts))[:MOST_CANDIDATES]
    disproofs = {plan: rules.disproof(plan, facts) for plan in listed}
    best = standing = [plan for plan in listed if disproofs[plan] is None]
    for merit in MERITS:
        merits = {plan: merit(plan, facts) for plan in best}
        best = [plan for plan in best if merits[plan] == max(merits.values())]
    if len(best) == 1 and not _is_outranked(best[0], disproofs, facts) and rules.doubt(best[0], facts) is None:
        _warn_of_leftovers(best[0], standing, facts)
        return best[0]
    related = [plan for plan in listed if plan not in best and _overlaps(plan, best)]
    raise refusal(facts, {plan: disproofs[plan] or rules.doubt(plan, facts) for plan in best + related or listed})


def matches_capacities(plan: Plan, facts: Facts) -> bool:
    return facts.knows_any(_options(plan, facts))


def names_the_right_kind(plan: Plan, facts: Facts) -> bool:
    """Options that are the table's own agents are team-mates, unless agents are to choose each other."""
    options = _options(plan, facts)
    people = {name for column in (*plan.agent, *facts.people) if column.kind != "number" for name in column.counts}
    return (2 * len(options & people) > len(options)) == facts.reading.options_are_agents


def tells_agents_apart(plan: Plan, facts: Facts) -> bool:
    """One column that is the same in every row is a consent box or the form's name."""
    return len(plan.columns) > 1 or len(plan.names) > 1 or (plan.columns[0].repeats == 0 and bool(plan.names))


def strength(plan: Plan, facts: Facts) -> int:
    """2 for whole rankings that are plainly the preferences, 1 for a single choice that is, and otherwise 0."""
    if plan.layout == "grid" and len(plan.columns) > 2 and len(plan.rows) > 2 and _are_own_ranks(plan, facts):
        return 2
    if not rules.is_called_preferences(plan, facts):
        return 0
    if plan.layout == "long":
        return 2 if facts.repeats(plan.agent) else 1
    return 2 if len(plan.columns) > 1 or plan.lists else 1


#: Readings are compared by these in turn, and only the best by each go on.
MERITS: list[Callable[[Plan, Facts], int]] = [
    rules.obeys_options,
    matches_capacities,
    names_the_right_kind,
    tells_agents_apart,
    strength,
]


def _are_own_ranks(plan: Plan, facts: Facts) -> bool:
    """Its rows are rankings, and there is no other way to read or to cut it."""
    if rules.are_numbered(plan) or rules.are_counting(plan, facts) or not pools.are_rankings(plan.columns):
        return False
    question = facts.question(plan.columns)
    return not words.OTHER_PEOPLE.search(question.text) if question else not _is_cut(plan, facts)


def _is_cut(plan: Plan, facts: Facts) -> bool:
    """The grid is what is left without some odd columns."""
    plain = (c for c in facts.open if c not in facts.question_of and not roles.is_other_question(c))
    return any(facts.holds_values(column) and column not in plan.used for column in plain)


def _options(plan: Plan, facts: Facts) -> set[str]:
    return set(map(likeness, grids.option_names(facts, plan.columns))) if plan.layout == "grid" else plan.names


def _is_outranked(plan: Plan, disproofs: dict[Plan, str | None], facts: Facts) -> bool:
    """If the columns that are called the preferences fail, some other column does not take their place."""
    failed = (other for other, objection in disproofs.items() if objection and not _overlaps(other, [plan]))
    called_so = (other for other in failed if other.layout != "long" and len(other.columns) > 1)
    return strength(plan, facts) < 2 and any(rules.is_called_preferences(other, facts) for other in called_so)


def _overlaps(plan: Plan, others: list[Plan]) -> bool:
    return any(not set(plan.columns).isdisjoint(other.columns) for other in others)


def _warn_of_leftovers(plan: Plan, standing: list[Plan], facts: Facts) -> None:
    table, reading = facts.table, facts.reading
    used = {*plan.columns, *plan.agent, plan.profile}
    for other in standing:
        if other.layout != "long" and used.isdisjoint(other.columns) and other.names:
            used.update(other.columns)
            warn(
                f"{table.place}: not used, though it could hold preferences: {listing(other.columns, 5)}; to use it, "
                f"add {shell(['--columns', spell_columns(table, other.columns)])}"
            )
    left = [
        column for column in facts.open if column.filled and column not in used and _looks_wanted(column, plan, facts)
    ]
    if left and not facts.given and plan.better is None:
        warn(f"{table.place}: not used, though it could hold preferences: {listing(left)}; --columns says which do")
    if (reading.better or reading.scale) and not plan.value_columns:
        warn(
            f"{table.place}: its cells name options, so --{'scale' if reading.scale else 'better'} has no effect on it"
        )
    if reading.scale and reading.better == "higher":
        warn(f"{table.place}: --scale lists the best grade first, so --better higher has no effect on it")
    if reading.lists and plan.layout != "choices":
        warn(f"{table.place}: is read as {plan.layout}, which has no lists, so --lists has no effect on it")
    if plan.lists and not reading.lists and not plan.lists.tied:
        agreements = order_agreements(plan.columns[0], plan.lists)
        if agreements is not None and (facts.is_form or agreements > 9):
            warn(f"{table.place}: the lists are read as rankings; if they are ticks, in no order, add --lists tied")
    if plan.agent in facts.namesakes:
        outcome = "they count as one, as --agent-column asks" if facts.given_agent else "agents go by that column"
        warn(f"{table.place}: {facts.namesakes[plan.agent]}; {outcome}")


def _looks_wanted(column: Column, plan: Plan, facts: Facts) -> bool:
    if plan.layout == "grid" and not facts.question(plan.columns) and column not in facts.question_of:
        is_among_options = plan.columns[0].index < column.index < plan.columns[-1].index
        if facts.holds_values(column) or (is_among_options and not roles.is_other_question(column)):
            return True
    if roles.is_about_agent(column) or column.says(words.REASON):
        return False
    is_same_pool = plan.layout == "choices" and pools.share_in(column, plan.names) >= 0.5
    return is_same_pool or column.says(words.CHOICE) or column.says(words.RANK)
