"""Fitting minimums, fixed places and quotas that were given apart into a document."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..base import limits
from ..base.errors import InputError, integer, listing, mapping, quote, sequence, warn
from .fitting import options_of
from .names import Lookup, likeness
from .reading import Reading

#: The options of `load` that are no keys of a document.
QUOTA_OPTIONS = ("minimum", "fix", "quotas")
EVERY = "*"


class QuotaRow(NamedTuple):
    place: str
    option: str
    category: str
    minimum: int | None
    capacity: int | None


def fit_quotas(
    document: dict[str, Any],
    reading: Reading,
    fixed_file: Any,
    minimum: Any = None,
    fix: Any = (),
    quotas: list[QuotaRow] | None = None,
) -> None:
    """`minimum` is for the options that have none of their own, and `fix` has texts of the form AGENT=OPTION."""
    if (quotas is None) != (reading.category_column is None):
        raise InputError("--quotas and --category-column go together: the column says who is in each category")
    if not (reading.minimums or minimum is not None or fixed_file or fix or quotas):
        return
    houses = _houses(document)
    options = Lookup(houses, "option")
    if reading.minimums:
        document["minimums"] = {options.find(name, "minimums"): own for name, own in reading.minimums.items()}
    if minimum is not None:
        given, minimum = document.get("minimums"), integer(minimum, "minimum", 0)
        document["minimums"] = dict.fromkeys(houses, minimum) | dict(given) if isinstance(given, Mapping) else minimum
    if fixed_file or fix:
        document["fixed"] = _fixed(document, options, fixed_file, sequence(fix, "fix"))
    if quotas:
        groups = dict(mapping(document.get("groups", {}), "groups"))
        for name, group in _groups(quotas, houses, _members(reading), _stated_groups(groups)):
            if groups.setdefault(name, group) is not group:
                raise InputError(f"the quota {quote(name)} has the name of a group")
        document["groups"] = groups


def _houses(document: Mapping[str, Any]) -> list[Any]:
    capacities, groups = document.get("capacities"), _stated_groups(document.get("groups"))
    named = [*(capacities if isinstance(capacities, Mapping) else ()), *(h for own in groups.values() for h in own)]
    return list(dict.fromkeys(named) | options_of(document))


def _stated_groups(groups: Any) -> dict[Any, list[Any]]:
    """What is malformed is passed over, to be reported when the groups are read."""
    stated = groups.items() if isinstance(groups, Mapping) else ()
    lists = {name: own.get("houses") for name, own in stated if isinstance(own, Mapping)}
    return {name: [h for h in own if isinstance(h, str | int)] for name, own in lists.items() if isinstance(own, list)}


def _fixed(document: Mapping[str, Any], options: Lookup, path: Any, texts: list[Any]) -> dict[Any, Any]:
    listed, given = document.get("agents", {}), mapping(document.get("fixed", {}), "fixed")
    agents = Lookup(range(listed.shape[-2]) if isinstance(listed, np.ndarray) else mapping(listed, "agents"), "agent")
    named = [(str(path), *pair) for pair in given.items()] if path else []
    named += [("--fix", *agents.split(str(text), options, "--fix")) for text in texts]
    fixed: dict[Any, Any] = {}
    for place, name, text in named:
        if agents.get(name) is None:
            raise InputError(f"{place}: {agents.missing(name)}; one who ranks nothing needs an empty row")
        if options.get(str(text)) is None:
            raise InputError(
                f"{place}: {options.missing(str(text))}; one that nobody ranks needs a row in --capacities"
            )
        if fixed.setdefault(agents.get(name), house := options.get(str(text))) != house:
            raise InputError(f"{place}: {quote(name)} is already fixed in {quote(fixed[agents.get(name)])}")
    return fixed if path else dict(given) | fixed


def _members(reading: Reading) -> dict[str, list[str]]:
    """Per category, as it is first spelt, its agents."""
    if not reading.categories:
        raise InputError(
            f"--category-column: no table of preferences has a category in {quote(reading.category_column)}"
        )
    spelt: dict[str, str] = {}
    members = defaultdict(list)
    for agent, category in reading.categories.items():
        members[spelt.setdefault(likeness(category), category)].append(agent)
    return members


def _groups(
    rows: Sequence[QuotaRow], houses: list[Any], members: Mapping[str, list[str]], groups: Mapping[Any, list[Any]]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """A row that names an option or a category overrides one with * there. An option may be a group of them."""
    places = {name: [name] for name in houses} | {name: own for name, own in groups.items() if name not in houses}
    options, categories = Lookup(places, "option"), Lookup(members, "category")
    if strays := [row for row in rows if row.category != EVERY and categories.get(row.category) is None]:
        if len(strays) == len(rows):
            raise InputError(
                f"{strays[0].place}: {categories.missing(strays[0].category)}; they are {listing(members)}"
            )
        warn(
            f"{strays[0].place}: no agent has the category {listing(dict.fromkeys(quote(r.category) for r in strays))}"
        )
    chosen: dict[tuple[Any, str], QuotaRow] = {}
    for row in sorted(rows, key=_wildness):
        kinds = list(members) if row.category == EVERY else [categories.get(row.category) or row.category]
        for option in houses if row.option == EVERY else [options.find(row.option, row.place)]:
            for kind in kinds:
                other = chosen.setdefault((option, kind), row)
                if _wildness(other) == _wildness(row) and other[3:] != row[3:]:
                    raise InputError(f"{row.place}: {quote(kind)} in {quote(option)} also has a quota in {other.place}")
        limits.within(len(chosen), limits.QUOTAS, f"{row.place}: quotas")
    limits.within(
        sum(len(members.get(kind, ())) for _, kind in chosen), limits.QUOTA_MEMBERS, "quotas: their agents, added up"
    )
    for (option, kind), row in chosen.items():
        if bounds := {key: own for key in ("minimum", "capacity") if (own := getattr(row, key)) is not None}:
            yield f"{kind} in {option}", {"houses": places[option], "agents": members.get(kind, []), **bounds}


def _wildness(row: QuotaRow) -> int:
    return (row.option == EVERY) + (row.category == EVERY)
