"""The options of `load`, as file formats receive them."""

import logging
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import field, frozen

from ..base.account import Account
from ..base.errors import InputError, integer, quote, warn
from ..model.problem import Problem
from .names import Spellings

#: One line per file on how it was read.
notes = logging.getLogger("matroidpop.notes")

CHOICES = {"layout": ("choices", "grid", "long"), "better": ("higher", "lower"), "lists": ("ranked", "tied", "none")}
TABLE_OPTIONS = (*CHOICES, "sheet", "header_rows", "agent_column", "columns", "profile_column", "scale", "keep_last")


@frozen
class Reading:
    """docs/files.md explains each option."""

    top: int | None = None
    layout: str | None = None
    better: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    header_rows: int | None = None
    agent_column: str | None = None
    columns: Sequence[str] | None = None
    profile_column: str | None = None
    scale: Sequence[str] | None = None
    keep_last: bool = False
    lists: str | None = field(default=None, kw_only=True)

    category_column: str | None = field(default=None, kw_only=True)
    # What `load` adds for the readers.
    known_options: frozenset[str] = field(default=frozenset(), metadata={"internal": True})
    options_are_agents: bool = field(default=False, metadata={"internal": True})
    root: str | None = field(default=None, metadata={"internal": True})
    agent_names: Spellings = field(factory=Spellings, metadata={"internal": True})
    option_names: Spellings = field(factory=Spellings, metadata={"internal": True})
    #: When reading costs or a solution: the problem that they are for.
    problem: Problem | None = field(default=None, metadata={"internal": True})
    #: When reading anything but the preferences: the files that those are in.
    sources: tuple[Path, ...] = field(default=(), metadata={"internal": True})
    #: When reading capacities or groups: gives the options that agents rank, which may take reading their files.
    ranked_options: Callable[[], Collection[Any]] = field(default=tuple, metadata={"internal": True})
    #: From the capacities table, for the groups table: per further column, each option's cell.
    option_details: dict[str, dict[str, str]] = field(factory=dict, metadata={"internal": True})
    #: From the capacities table: the options' minimums. From the preferences' table: the agents' categories.
    minimums: dict[str, int] = field(factory=dict, kw_only=True, metadata={"internal": True})
    categories: dict[str, str] = field(factory=dict, kw_only=True, metadata={"internal": True})
    #: The likenesses of the categories that the quotas name. A cell such as NA is a category only if it is one of them.
    quota_categories: frozenset[str] = field(default=frozenset(), kw_only=True, metadata={"internal": True})
    #: When reading a market's second side: the first one's agents, with their rankings.
    first_side: Mapping[str, Any] | None = field(default=None, kw_only=True, metadata={"internal": True})
    #: What readers have parsed, by path.
    parsed: dict[Path, Any] = field(factory=dict, metadata={"internal": True})
    #: How each table was read. None in a trial reading, of which the user is not told.
    accounts: list[Account] | None = field(factory=list, metadata={"internal": True})

    def __attrs_post_init__(self) -> None:
        for name, values in CHOICES.items():
            if getattr(self, name) not in (None, *values):
                raise InputError(f"{name}: expected {' or '.join(values)}, got {quote(getattr(self, name))}")
        for name, least in ("top", 1), ("header_rows", 0):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, integer(getattr(self, name), name, least))
        for name in "columns", "scale":
            value: Any = getattr(self, name)
            if value is not None and not (isinstance(value, list | tuple) and all(isinstance(v, str) for v in value)):
                raise InputError(f"{name}: expected a list of names, got {quote(value)}")

    def record(self, account: Account) -> None:
        if self.accounts is not None:
            self.accounts.append(account)
            notes.info(f"{account.place}: {account.summary}")

    def warn_if_meant_for_tables(self, source: object) -> None:
        """For a source that is no table, and so cannot obey these options."""
        given = [name for name in TABLE_OPTIONS if getattr(self, name) is not None and getattr(self, name) is not False]
        if given:
            flags = " and ".join("--" + name.replace("_", "-") for name in given)
            warn(f"{source}: is not a table, so it is read without {flags}")
