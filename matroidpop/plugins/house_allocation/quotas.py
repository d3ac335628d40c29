"""Fitting minimums, fixed places and quotas that were given apart into a document."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Any

import numpy as np

from ...base import limits
from ...base.errors import InputError, integer, listing, mapping, quote, sequence, warn
from ...loading.from_columns import Rankings
from ...loading.names import Lookup, likeness
from ...loading.reading import Given
from ..stated import QuotaRow, houses_of, ranked_options, stated_groups

EVERY = "*"
MOST_COMPARED = 200  # fixed agents without a row, whose names are tested for typing errors
MANY_QUOTAS = 20_000  # Past this, the quotas that cannot bind are left out of the problem.


def fit_minimums(document: dict[str, Any], given: Given) -> None:
    """Take the minimums from the table of capacities, and give the option `minimum` to the houses that have none."""
    stated = getattr(given.values.get("capacities"), "minimums", None)
    if stated:
        if "minimums" in given.setting_keys:
            houses = Lookup(houses_of(document), "option")
            document["minimums"] = {houses.find(name, "minimums"): least for name, least in stated.items()}
        else:
            warn(f"{given.files['capacities']}: its minimums are not used, as this setting has none")
    if "minimum" in given.shorthands:
        known = document.get("minimums")
        least = integer(given.shorthands["minimum"], "minimum", 0)
        document["minimums"] = (
            dict.fromkeys(houses_of(document), least) | dict(known) if isinstance(known, Mapping) else least
        )


def fit_fixed(document: dict[str, Any], given: Given) -> None:
    """Match the names in a file of fixed places, and add the option `fix`, whose texts read AGENT=OPTION."""
    texts = sequence(given.shorthands.get("fix") or (), "fix")
    if "fixed" in given.files or texts:
        document["fixed"] = _fixed(document, Lookup(houses_of(document), "option"), given.files.get("fixed"), texts)


def fit_quotas(document: dict[str, Any], given: Given) -> None:
    """Turn the rows of the option `quotas` into groups."""
    rows = given.shorthands.get("quotas")
    column = given.reading.category_column
    if rows is not None and "quotas" not in given.files:
        raise InputError(f"quotas: expected a path or a DataFrame, got {quote(rows)}")
    if (rows is None) != (column is None):
        raise InputError("--quotas and --category-column go together: the column says who is in each category")
    if rows:
        groups = dict(mapping(document.get("groups", {}), "groups"))
        for name, group in _groups(rows, document, _members(given)):
            if groups.setdefault(name, group) is not group:
                raise InputError(f"the quota {quote(name)} has the name of a group")
        document["groups"] = groups


def _fixed(document: dict[str, Any], options: Lookup, path: Any, texts: list[Any]) -> dict[Any, Any]:
    listed = document.get("agents", {})
    given = mapping(document.get("fixed", {}), "fixed")
    known = range(listed.shape[-2]) if isinstance(listed, np.ndarray) else mapping(listed, "agents")
    agents = Lookup(known, "agent")
    if path and isinstance(listed, Mapping):
        new = [name for name in given if agents.get(name) is None]
        if new:
            document["agents"] = _with_newcomers(listed, new, agents, path)
            agents = Lookup(document["agents"], "agent")
    named = [(str(path), *pair) for pair in given.items()] if path else []
    named += [("--fix", *agents.split(str(text), options, "--fix")) for text in texts]
    fixed: dict[Any, Any] = {}
    for place, name, text in named:
        if agents.get(name) is None:
            raise InputError(f"{place}: {agents.missing(name)}; one who ranks nothing can be placed by --fixed FILE")
        if options.get(str(text)) is None:
            raise InputError(
                f"{place}: {options.missing(str(text))}; one that nobody ranks needs a row in --capacities"
            )
        house = options.get(str(text))
        if fixed.setdefault(agents.get(name), house) != house:
            raise InputError(f"{place}: {quote(name)} is already fixed in {quote(fixed[agents.get(name)])}")
    return fixed if path else dict(given) | fixed


def _misspelt(names: Iterable[Any], agents: Iterable[Any]) -> str | None:
    """The first of the names that has an agent's digits, and nearly its letters."""
    letters = defaultdict(list)
    for agent in map(str, agents):
        letters[re.sub(r"\D", "", agent)].append(re.sub(r"\d", "", likeness(agent)))
    for name in islice(map(str, names), MOST_COMPARED):
        if get_close_matches(re.sub(r"\d", "", likeness(name)), letters[re.sub(r"\D", "", name)][:5000], 1, 0.85):
            return name
    return None


def _members(given: Given) -> dict[str, list[str]]:
    """Per category, as it is first spelt, its agents."""
    if not given.categories:
        raise InputError(
            f"--category-column: no table of preferences has a category in {quote(given.reading.category_column)}"
        )
    spelt: dict[str, str] = {}
    members = defaultdict(list)
    for agent, category in given.categories.items():
        members[spelt.setdefault(likeness(category), category)].append(agent)
    return members


def _groups(
    rows: Sequence[QuotaRow], document: Mapping[str, Any], members: Mapping[str, list[str]]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """A row that names an option or a category overrides one with * there. An option may be a group of them."""
    houses = houses_of(document)
    groups = stated_groups(document.get("groups"))
    places = {name: [name] for name in houses} | {name: inside for name, inside in groups.items() if name not in houses}
    options = Lookup(places, "option")
    chosen = _row_per_quota(rows, houses, options, members)
    if len(chosen) > MANY_QUOTAS:
        chosen = dict(_that_matter(chosen, _willing(document, members), members, groups))
    limits.within(
        sum(len(members.get(kind, ())) for _, kind in chosen), limits.QUOTA_MEMBERS, "quotas: their agents, added up"
    )
    for (option, kind), row in chosen.items():
        bounds = {key: bound for key in ("minimum", "capacity") if (bound := getattr(row, key)) is not None}
        if bounds:
            yield f"{kind} in {option}", {"houses": places[option], "agents": members.get(kind, []), **bounds}


def _row_per_quota(
    rows: Sequence[QuotaRow], houses: list[Any], options: Lookup, members: Mapping[str, list[str]]
) -> dict[tuple[Any, str], QuotaRow]:
    """For each option and category, the row that speaks of them most closely."""
    categories = Lookup(members, "category")
    _report_unknown_categories(rows, categories, members)
    chosen: dict[tuple[Any, str], QuotaRow] = {}
    for row in sorted(rows, key=_wildness):
        kinds = list(members) if row.category == EVERY else [categories.get(row.category) or row.category]
        for option in houses if row.option == EVERY else [options.find(row.option, row.place)]:
            for kind in kinds:
                other = chosen.setdefault((option, kind), row)
                if other is not row and _wildness(other) == _wildness(row) and other[3:] != row[3:]:
                    raise InputError(f"{row.place}: {quote(kind)} in {quote(option)} also has a quota in {other.place}")
        limits.within(len(chosen), limits.QUOTAS, f"{row.place}: quotas")
    return chosen


def _report_unknown_categories(rows: Sequence[QuotaRow], categories: Lookup, members: Mapping[str, list[str]]) -> None:
    strays = [row for row in rows if row.category != EVERY and categories.get(row.category) is None]
    if strays:
        if len(strays) == len(rows):
            raise InputError(
                f"{strays[0].place}: {categories.missing(strays[0].category)}; they are {listing(members)}"
            )
        warn(
            f"{strays[0].place}: no agent has the category {listing(dict.fromkeys(quote(r.category) for r in strays))}"
        )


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
    agents = document.get("agents")
    fixed = document.get("fixed", {})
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


def _with_newcomers(listed: Mapping[Any, Any], new: list[Any], agents: Lookup, path: Any) -> Mapping[Any, Any]:
    """The agents' rankings, with an empty one for each agent who is only in the table of fixed places."""
    misspelt = _misspelt(new, listed)
    if misspelt:
        raise InputError(f"{path}: {agents.missing(misspelt)}; if it is another agent, give it an empty row")
    warn(f"{path}: {listing(map(quote, new))} are added in their fixed places, as they have no row of preferences")
    new = list({likeness(str(name)): name for name in reversed(new)}.values())[::-1]
    return listed.with_idle(new) if isinstance(listed, Rankings) else {**listed, **{agent: [] for agent in new}}
