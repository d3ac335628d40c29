"""A market's second grid may be laid out like its first: a row per left agent, and each column ranking the rows."""

from ....base.errors import warn
from ....loading.names import likeness
from ...stated import ranked_options
from ..candidates import grids
from ..candidates.facts import Facts
from ..candidates.plan import Plan


def has_a_row_per_option(plan: Plan, facts: Facts) -> bool:
    first = facts.reading.first_side
    if first is None or plan.layout != "grid" or plan.profile or not plan.agent:
        return False
    left = set(map(likeness, first))
    right = {likeness(str(option)) for option in ranked_options(first)}
    rows = {likeness(" ".join(name)) for name in zip(*map(facts.table.read_column, plan.agent))} - {""}
    columns = set(map(likeness, grids.option_names(facts, plan.columns)))
    if not columns <= left:
        return 2 * len(rows & left) > len(rows)
    if rows == columns == left and "\\" in plan.agent[0].heading:
        warn(f"{facts.table.place}: both sides have the same names; each row is read as the ranking of a right agent")
    return rows == left != columns and right <= columns
