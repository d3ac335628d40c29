"""The options of `load` that say how a file is to be read."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import field, frozen

from ..base.errors import InputError, integer, mapping, quote, warn

CHOICES = {"layout": ("choices", "grid", "long"), "better": ("higher", "lower"), "lists": ("ranked", "tied", "none")}
TABLE_OPTIONS = (
    *CHOICES,
    "sheet",
    "header_rows",
    "agent_column",
    "columns",
    "profile_column",
    "scale",
    "keep_last",
    "transpose",
)
#: Those that can be given for a table of capacities, groups, quotas and so on.
OPTIONS_OF_ANY_TABLE = "sheet", "header_rows", "columns", "transpose", "encoding"


@frozen
class ReadingOptions:
    """What the user has said about the files. docs/tables.md explains each option."""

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
    priority_column: str | None = field(default=None, kw_only=True)
    transpose: bool = field(default=False, kw_only=True)
    group_column: str | None = field(default=None, kw_only=True)
    #: Per table, by its path or the number of its file of preferences from 1, the options that are for it alone.
    per_file: Mapping[Any, Mapping[str, Any]] | None = field(default=None, kw_only=True)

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

    def warn_if_meant_for_tables(self, source: object) -> None:
        """Warn if options for tables were given for a source that is no table, and so cannot obey them."""
        given = [name for name in TABLE_OPTIONS if getattr(self, name) is not None and getattr(self, name) is not False]
        if given:
            flags = " and ".join("--" + name.replace("_", "-") for name in given)
            warn(f"{source}: is not a table, so it is read without {flags}")


def check_pins(source: object, options: Any) -> None:
    """Refuse options that a table without preferences cannot obey."""
    others = [name for name in mapping(options, f"per_file[{quote(source)}]") if name not in OPTIONS_OF_ANY_TABLE]
    if others:
        flags = ["--" + str(name).replace("_", "-") for name in (others[0], *OPTIONS_OF_ANY_TABLE)]
        raise InputError(
            f"--for {source}: holds no preferences, so it takes no {flags[0]}; it takes {', '.join(flags[1:])}"
        )
    ReadingOptions(**options)
