"""Fitting minimums, fixed places and quotas that were given apart into a document."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..base import limits
from ..base.errors import InputError, integer, listing, mapping, quote, sequence, warn
from .fitting import options_of, ranked_options
from .names import Lookup, likeness
from .reading import Reading

#: The options of `load` that are no keys of a document.
QUOTA_OPTIONS = ("minimum", "fix", "quotas")
EVERY = "*"
MANY_QUOTAS = 20_000  # Past this, the quotas that cannot bind are left out of the problem.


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
    houses = houses_of(document)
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
        for name, group in _groups(quotas, document, _members(reading)):
            if groups.setdefault(name, group) is not group:
                raise InputError(f"the quota {quote(name)} has the name of a group")
        document["groups"] = groups


def houses_of(document: Mapping[str, Any]) -> list[Any]:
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
    rows: Sequence[QuotaRow], document: Mapping[str, Any], members: Mapping[str, list[str]]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """A row that names an option or a category overrides one with * there. An option may be a group of them."""
    houses, groups = houses_of(document), _stated_groups(document.get("groups"))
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
                if other is not row and _wildness(other) == _wildness(row) and other[3:] != row[3:]:
                    raise InputError(f"{row.place}: {quote(kind)} in {quote(option)} also has a quota in {other.place}")
        limits.within(len(chosen), limits.QUOTAS, f"{row.place}: quotas")
    if len(chosen) > MANY_QUOTAS:
        chosen = dict(_that_matter(chosen, _willing(document, members), members, groups))
    limits.within(
        sum(len(members.get(kind, ())) for _, kind in chosen), limits.QUOTA_MEMBERS, "quotas: their agents, added up"
    )
    for (option, kind), row in chosen.items():
        if bounds := {key: own for key in ("minimum", "capacity") if (own := getattr(row, key)) is not None}:
            yield f"{kind} in {option}", {"houses": places[option], "agents": members.get(kind, []), **bounds}


def _that_matter(
    quotas: Mapping[tuple[Any, str], QuotaRow],
    willing: Callable[[Any, str], int],
    members: Mapping[str, list[str]],
    groups: Collection[Any],
) -> Iterator[tuple[tuple[Any, str], QuotaRow]]:
    """Yield enough of the quotas to leave the same solutions.

    A maximum matters only if more agents could come. Once a category's minimums pass its size, no solution is left.
    """
    asked: Counter[str] = Counter()
    for (option, kind), row in quotas.items():
        if option in groups:
            yield (option, kind), row
        elif row.minimum or (row.capacity is not None and row.capacity < willing(option, kind)):
            if asked[kind] <= len(members.get(kind, ())):
                yield (option, kind), row
            asked[kind] += row.minimum or 0


def _willing(document: Mapping[str, Any], members: Mapping[str, list[str]]) -> Callable[[Any, str], int]:
    """Return a function that gives the most agents of a category that a house could get."""
    agents, fixed = document.get("agents"), document.get("fixed", {})
    if "unlisted" in document or not isinstance(agents, Mapping) or not isinstance(fixed, Mapping):
        return lambda house, kind: len(members.get(kind, ()))
    counts = Counter(
        (house, kind)
        for kind, names in members.items()
        for agent in names
        for house in ranked_options({agent: [fixed[agent]] if agent in fixed else agents.get(agent)})
    )
    return lambda house, kind: counts.get((house, kind), 0)


def _wildness(row: QuotaRow) -> int:
    return (row.option == EVERY) + (row.category == EVERY)
