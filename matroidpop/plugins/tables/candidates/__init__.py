"""The readings that a table could have. They are listed generously, for `rules` to test."""

from . import choices, exports, grids, long
from .facts import Facts
from .plan import Plan


def candidates(facts: Facts) -> list[Plan]:
    layout = facts.reading.layout
    found = _of_given_columns(facts) if facts.given else _of_any_columns(facts)
    fitting = [plan for plan in found if layout in (None, plan.layout)]
    if fitting or facts.given:
        return fitting
    filled = [column for column in facts.open if column.filled]
    if layout == "grid" and facts.open:
        return [grids.plan(facts, facts.open)]
    if layout == "choices" and filled or (layout is None and facts.open and len(filled) <= 1):
        return [choices.plan(facts, filled or facts.open)]
    return []


def _of_any_columns(facts: Facts) -> list[Plan]:
    known = [plan for plan in exports.plans(facts) if facts.reading.layout in (None, plan.layout)]
    return known or [*choices.plans(facts), *grids.plans(facts), *long.plans(facts)]


def _of_given_columns(facts: Facts) -> list[Plan]:
    columns = facts.given
    layout = facts.reading.layout
    has_values = 2 * sum(map(facts.holds_values, columns)) > sum(column.filled for column in columns) or facts.scale
    found = [choices.plan(facts, columns)]
    if layout == "grid" or (facts.table.header and (has_values or grids.could_be_grades(facts, columns))):
        found.append(grids.plan(facts, columns))
    if len(columns) <= 2 and facts.long_agent and (layout == "long" or long.could_be_value(facts, columns[-1])):
        found += [long.plan(facts, *columns)] if layout == "long" or len(columns) == 2 else []
    return found
