"""Saying how a table was read, column by column."""

from collections.abc import Mapping

from ....base.account import Account
from ....base.errors import counted, listing
from ..candidates import grids
from ..candidates.facts import Facts
from ..candidates.plan import Plan
from ..header.column import Column
from ..header.table import Table


def account_of(plan: Plan, facts: Facts, agents: int, better: str | None) -> Account:
    table = facts.table
    scale = facts.reading.scale
    summary = [f"read as {plan.layout}: {counted(agents, 'agent')} {plan.whose}", str(plan)]
    summary += [f"grades, best first: {listing(scale)}" if scale else f"{better} is better"] if better else []
    summary += [f"profiles in {plan.profile}"] if plan.profile else []
    options = {"transpose": facts.reading.transpose, "header_rows": len(table.header), **plan.options(table)}
    options |= {"scale": scale} if better and scale else {"better": better}
    options |= {"lists": "none"} if facts.reading.lists == "none" else {}
    return describe(table, _roles(plan, facts), summary, facts.flags(options | {"keep_last": facts.reading.keep_last}))


def describe(table: Table, roles: Mapping[Column, str], summary: list[str], flags: list[str] | None = None) -> Account:
    """The account of any table, whose columns without a role are not used."""
    parts_roles = {part: f"part of {role}" for column, role in roles.items() for part in column.parts}
    roles = parts_roles | dict(roles)
    unused = [column for column in table.filled if column not in roles]
    parts = [
        *summary,
        {0: "no header", 1: ""}.get(len(table.header), f"{len(table.header)} header rows"),
        f"title in row {listing(table.titles)}" if table.titles else "",
        f"not used: {listing(unused, 5)}" if unused else "",
    ]
    shown = [
        column for column in table.columns if (column.filled or column.heading or column in roles) and not column.parts
    ]
    columns = [(c.index + 1, c.heading, roles.get(c, "not used" if c.filled else "empty")) for c in shown]
    return Account(table.place, "; ".join(filter(None, parts)), tuple(columns), tuple(flags or ()))


def _roles(plan: Plan, facts: Facts) -> dict[Column, str]:
    if plan.layout == "grid":
        column_roles = [f"values for {name}" for name in grids.option_names(facts, plan.columns)]
    elif plan.layout == "long":
        column_roles = ["option", "value"]
    elif plan.lists and len(plan.columns) == 1:
        column_roles = ["list of ties" if plan.lists.tied else "list of choices"]
    else:
        column_roles = [f"choice {number}" for number in range(1, len(plan.columns) + 1)]
    roles = dict(zip(plan.columns, column_roles)) | dict.fromkeys(plan.agent, "agent")
    roles |= dict.fromkeys(plan.conflict_columns(facts.table), "conflict")
    return roles | ({plan.profile: "profile"} if plan.profile else {})
