"""Taking the one reading that passes, or asking which is meant."""

from collections.abc import Callable

from ....base.errors import warn
from ....loading.names import likeness
from .. import words
from ..candidates import candidates, grids, pools
from ..candidates.facts import Facts
from ..candidates.plan import Plan
from . import evidence, rules
from .refusal import Unclear
from .transposing import seems_transposed
from .warnings import warn_of_guesses, warn_of_idle_options, warn_of_leftovers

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
    best = _without_the_far_fetched(best, facts)
    if seems_transposed(facts):
        raise Unclear(facts, dict.fromkeys(best, "its first column does not look like agents"))
    if len(best) == 1 and not _is_outranked(best[0], disproofs, facts) and rules.doubt(best[0], facts) is None:
        warn_of_leftovers(best[0], standing, facts)
        warn_of_idle_options(best[0], facts)
        warn_of_guesses(best[0], facts)
        objection = rules.overruled(best[0], facts)
        if objection:
            warn(f"{facts.table.place}: is read as the options say, but {objection}; check how its first row is read")
        return best[0]
    related = [plan for plan in listed if plan not in best and _overlaps(plan, best)]
    raise Unclear(facts, {plan: disproofs[plan] or rules.doubt(plan, facts) for plan in best + related or listed})


def _without_the_far_fetched(plans: list[Plan], facts: Facts) -> list[Plan]:
    """Where no heading decides, and the cells bear one reading out, drop those that the cells speak against."""
    shown = [plan for plan in plans if evidence.is_borne_out(plan) and not rules.doubt(plan, facts)]
    if len(shown) != 1 or len(plans) == 1:
        return plans
    (sure,) = shown
    left = [column for column in facts.open if column.filled and column not in sure.used]
    if len(sure.columns) > 1 and any(words.ordinal(column.wording) == len(sure.columns) + 1 for column in left):
        return plans  # The headings go on counting, though the cells are too few to show it.

    def is_far_fetched(plan: Plan) -> bool:
        if plan.layout == "long":
            return not plan.value_columns and bool(rules.doubt(plan, facts))
        if plan.layout == "grid":  # Its grades would be the options.
            return plan.used == sure.used and len(sure.names) > len(sure.columns) and not facts.scale
        is_unpooled = len(plan.columns) > 1 and len(pools.pools(plan.columns)) == len(plan.columns) and not plan.lists
        return (is_unpooled and plan.used.isdisjoint(sure.used)) or bool(rules.odd_choices(plan, facts))

    return [plan for plan in plans if plan is sure or not is_far_fetched(plan)]


def matches_capacities(plan: Plan, facts: Facts) -> bool:
    return facts.knows_any(_options(plan, facts))


def names_the_right_kind(plan: Plan, facts: Facts) -> bool:
    """Options that are the table's own agents are team-mates, unless agents are to choose each other."""
    options = _options(plan, facts)
    people = {name for column in (*plan.agent, *facts.people) if column.kind != "number" for name in column.counts}
    return (2 * len(options & people) > len(options)) == facts.reading.options_are_agents


def tells_agents_apart(plan: Plan, facts: Facts) -> bool:
    """Whether the agents' rows differ. One column that is the same in every row is a consent box or the form's name."""
    return len(plan.columns) > 1 or len(plan.names) > 1 or (plan.columns[0].repeats == 0 and bool(plan.names))


def strength(plan: Plan, facts: Facts) -> int:
    """2 for whole rankings that are plainly the preferences, 1 for a single choice that is, and otherwise 0."""
    if plan.layout == "grid" and len(plan.columns) > 2 and len(plan.rows) > 2 and _are_own_ranks(plan, facts):
        return 2
    if not evidence.is_called_preferences(plan, facts):
        return 0
    if plan.layout == "long":
        return 2 if facts.repeats(plan.agent) else 1
    return 2 if len(plan.columns) > 1 or plan.lists else 1


#: Readings are compared by these in turn, and only the best by each go on.
MERITS: list[Callable[[Plan, Facts], int]] = [
    evidence.obeys_options,
    matches_capacities,
    names_the_right_kind,
    tells_agents_apart,
    strength,
]


def _are_own_ranks(plan: Plan, facts: Facts) -> bool:
    """Whether the reading's rows are rankings, and there is no other way to read or to cut it."""
    if evidence.are_numbered(plan) or evidence.are_counting(plan, facts) or not pools.are_rankings(plan.columns):
        return False
    question = facts.question(plan.columns)
    return not words.OTHER_PEOPLE.search(question.text) if question else not _is_cut(plan, facts)


def _is_cut(plan: Plan, facts: Facts) -> bool:
    """The grid is what is left without some odd columns."""
    return any(facts.holds_values(column) and column not in plan.used for column in facts.plain)


def _options(plan: Plan, facts: Facts) -> set[str]:
    return set(map(likeness, grids.option_names(facts, plan.columns))) if plan.layout == "grid" else plan.names


def _is_outranked(plan: Plan, disproofs: dict[Plan, str | None], facts: Facts) -> bool:
    """Whether columns that are called the preferences have failed. Some other column must not take their place."""
    failed = (other for other, objection in disproofs.items() if objection and not _overlaps(other, [plan]))
    called_so = (other for other in failed if other.layout != "long" and len(other.columns) > 1)
    return strength(plan, facts) < 2 and any(evidence.is_called_preferences(other, facts) for other in called_so)


def _overlaps(plan: Plan, others: list[Plan]) -> bool:
    return any(not set(plan.columns).isdisjoint(other.columns) for other in others)
