"""What `load` tells the readers of file formats, and the keys of settings."""

import logging
from collections.abc import Callable, Collection, Hashable, Mapping
from pathlib import Path
from typing import Any

from attrs import Factory, define, evolve, field, frozen

from ..base.account import Account
from ..model.problem import Problem
from .names import Spellings
from .options import ReadingOptions

#: How each file was read, and how its first row came out.
notes = logging.getLogger("matroidpop.notes")


@define
class Workspace:
    """What the readers of one `load` share, and add to."""

    agent_names: Spellings = Factory(Spellings)
    option_names: Spellings = Factory(Spellings)
    #: What readers have parsed, by path. A pipe can be read only once.
    parsed: dict[Path, Any] = Factory(dict)
    #: How each file was read. It is None in a trial reading, of which the user is not told.
    accounts: list[Account] | None = Factory(list)
    #: Per table, the indices of the columns that were read as capacities or minimums. They hold no preferences.
    bounds: dict[Hashable, set[int]] = Factory(dict)


def _context(default: Any) -> Any:
    """A field of `Reading` that `load` fills in, and that is no option."""
    return field(default=default, kw_only=True)


@frozen
class Reading(ReadingOptions):
    """The user's options, and what `load` knows so far. A reader changes nothing in it but the `workspace`."""

    known_options: frozenset[str] = _context(frozenset())
    options_are_agents: bool = _context(default=False)
    root: str | None = _context(None)
    #: When reading costs or a solution: the problem that they are for.
    problem: Problem | None = _context(None)
    #: When reading a solution: whether it is from before a change, so that names are kept as text and not looked up.
    keeps_unknown_names: bool = _context(default=False)
    #: The files that the preferences are in.
    sources: tuple[Path, ...] = _context(())
    #: Per table that holds no preferences, as the user has named it, the options that are for it.
    pins: Mapping[str, Mapping[str, Any]] = _context(Factory(dict))
    #: The file that is being read, as the user has named it.
    source: str = _context("")
    #: The keys that were given beside the preferences, as far as their files have been read.
    values: Mapping[str, Any] = _context(Factory(dict))
    #: When reading a key's file: gives the document as far as it can be told yet, which may take reading its files.
    trial_document: Callable[[], Mapping[str, Any]] = _context(dict)
    #: When reading a market's second side: the first side's agents, with their rankings.
    first_side: Mapping[str, Any] | None = _context(None)
    workspace: Workspace = _context(Factory(Workspace))

    agent_names = property(lambda self: self.workspace.agent_names)
    option_names = property(lambda self: self.workspace.option_names)

    def with_names(self, agents: Spellings, options: Spellings) -> "Reading":
        """The same reading, with other spellings of the agents and the options."""
        return evolve(self, workspace=evolve(self.workspace, agent_names=agents, option_names=options))

    def record(self, account: Account) -> None:
        if self.workspace.accounts is not None:
            self.workspace.accounts.append(account)
            notes.info(f"{account.place}: {account.summary}")
            if account.first_row:
                notes.info(f"{account.place}: the first row is read as  {account.first_row}")

    def for_trial(self, **options: Any) -> "Reading":
        """The same reading with these options, of which the user is not told and which changes no names."""
        return evolve(
            self,
            workspace=Workspace(parsed=self.workspace.parsed, accounts=None, bounds=self.workspace.bounds),
            **options,
        )

    @property
    def is_trial(self) -> bool:
        return self.workspace.accounts is None


@frozen
class Given:
    """What `load` was given beside the preferences, for a key's `fit`."""

    reading: Reading
    #: The names of the setting's keys.
    setting_keys: Collection[str]
    #: The values of keys and of shorthands, and the files that any of them came from.
    values: Mapping[str, Any]
    shorthands: Mapping[str, Any]
    files: Mapping[str, Any]
    #: Each agent's cell in the `category_column`.
    categories: Mapping[str, str]
