"""An answer as people read it. The summary, the tables and the report all draw on this."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..base.arrays import Array
from ..base.errors import counted
from ..base.shell import command_line
from ..loading.documents import DEFAULTS
from ..model.lottery import Lottery
from ..model.preferences import Preferences
from ..model.problem import Quota
from ..model.result import Result

Answer = Result | Lottery
RANKS_SHOWN = 10


def headline(answer: Answer) -> str:
    goal = answer.problem.goal
    model = answer.problem.model
    under = "" if model == DEFAULTS["model"] else f" under the model {model}"
    if answer.status == "infeasible":
        return "Infeasible: the problem has no solution at all."
    if answer.status == "unknown":
        return "Unknown: stopped before an answer was found."
    if answer.status == "none":
        return f"None: no {goal} solution exists{under}."
    if not len(answer.problem.preferences.agents):
        return "Nothing to allocate: there are no agents."
    if isinstance(answer, Lottery):
        return (
            f"Found a popular lottery over {counted(len(answer.solutions), 'solution')}{under}: no rival wins "
            f"more than {answer.margin:.1g} votes in expectation (tolerance {answer.tolerance:.1g})."
        )
    if answer.probability is not None:
        proof = "No solution has a higher one" if answer.optimal else "It is not proved highest"
        return f"Found a solution whose probability of being popular is {answer.probability}. {proof}."
    if answer.added is not None:
        proof = "No fewer will do" if answer.optimal else "That is not proved least"
        places = counted(sum(answer.added.values()), "more place")
        return (
            f"Found a popular solution with {places}. {proof}."
            if answer.added
            else "Found a popular solution: no place need be added."
        )
    if not answer.margin:
        doubt = " It is not proved best: the search was stopped." if answer.optimal is False else ""
        return f"Found a {goal} solution{under}.{doubt}"
    if answer.lower_bound is None:
        return f"This solution has margin {answer.margin:,}{under}: a rival beats it by that many votes."
    proof = "proved least" if answer.optimal else f"not proved least; the lower bound is {answer.lower_bound:,}"
    return (
        f"Found a solution with margin {answer.margin:,}{under} ({proof}): no rival beats it by more than "
        f"{counted(answer.margin, 'vote')}."
    )


def meaning_of_margin(answer: Answer) -> list[str]:
    """Sentences that say what the margin of `closest` means, and how much is known of the least one."""
    if not isinstance(answer, Result) or not answer.margin or answer.lower_bound is None:
        return []
    weighted = ", counted by weight," if answer.problem.preferences.weight.max() > 1 else ""
    meaning = (
        f"In a vote between this solution and any other, those who prefer the other{weighted} outnumber those who "
        f"prefer this one by at most {answer.margin:,}."
    )
    if answer.problem.model != DEFAULTS["model"]:
        under = f"Under the model {answer.problem.model}"
        meaning = f"{under}, no other solution wins a vote against this one by more than {answer.margin:,}."
    if answer.optimal:
        return [meaning, f"No solution does better: each one loses some vote by {answer.margin:,} or more."]
    if answer.lower_bound:
        return [
            meaning,
            f"A longer search may do better, but each solution loses some vote by {answer.lower_bound:,} or more.",
        ]
    return [meaning, "A longer search may do better, and may even find a popular solution."]


def ordinal(rank: int) -> str:
    return f"{rank}{'th' if 10 <= rank % 100 <= 20 else {1: 'st', 2: 'nd', 3: 'rd'}.get(rank % 10, 'th')}"


def ranks(prefs: Preferences) -> Array:
    """Per element and profile, its tie class from 1, or 0 for being left out, or -1 for an unlisted option."""
    result = prefs.ranks_from_one()
    result[prefs.left_out] = 0
    if prefs.unlisted is not None:
        result[prefs.unlisted] = -1
    return result


def shares(answer: Answer) -> tuple[Array, Array]:
    """The elements that the answer uses, and how much of each: 1, or a chance."""
    if answer.solution is not None:
        return answer.solution, np.ones(len(answer.solution))
    return answer.shares[::2] if isinstance(answer, Lottery) else (np.zeros(0, np.int64), np.zeros(0))


def options_of(answer: Answer) -> Array:
    """The options of those elements."""
    if isinstance(answer, Lottery):
        return answer.shares[1] if answer.seed is None else answer.options_in(answer.drawn(answer.seed))
    return np.zeros(0, np.int64) if answer.solution is None else answer.problem.preferences.chosen(answer.solution)


def quotas(answer: Answer) -> list[Quota]:
    elements, amounts = shares(answer)
    return answer.problem.quotas(answer.problem.preferences.owner[elements], options_of(answer), amounts)


def quota_table(answer: Answer) -> Iterator[list[Any]]:
    """A header, then each group and each option with a minimum."""
    yield ["name", "kind", "minimum", "load", "capacity"]
    for quota in quotas(answer):
        yield [str(quota.name), "group" if quota.is_group else "option", quota.minimum, quota.load, quota.capacity]


def enlarged(answer: Answer) -> Iterator[list[Any]]:
    """A header, then each house that has gained places. It yields nothing if there is none."""
    if isinstance(answer, Result) and answer.added:
        places = np.asarray(answer.problem.places())
        index = answer.problem.preferences.option_index
        yield ["option", "old capacity", "new capacity"]
        for option, added in answer.added.items():
            yield [str(option), int(places[index[option]]) - added, int(places[index[option]])]


def moved(answer: Answer) -> Iterator[list[Any]]:
    """A header, then each agent who has moved. It yields nothing unless there was a previous allocation."""
    if isinstance(answer, Result) and answer.moved is not None:
        yield ["agent", "before", "after"]
        for agent, (before, after) in answer.moved.items():
            yield [str(agent), str(before), None if after is None else str(after)]


def moves_in_words(answer: Answer) -> list[str]:
    if not isinstance(answer, Result) or answer.moved is None:
        return []
    if not answer.moved:
        return ["Nobody has moved from the previous allocation."]
    return [f"{counted(len(answer.moved), 'agent')} moved from the previous allocation."]


def rank_counts(answer: Answer) -> list[tuple[str, float]]:
    """How many agents got each rank, in the first profile; for a lottery, in expectation."""
    elements, amounts = shares(answer)
    got = np.minimum(ranks(answer.problem.preferences)[elements, 0], RANKS_SHOWN + 1)
    unlisted, *counts = np.bincount(got + 1, amounts, minlength=2).tolist()
    names = [f"{ordinal(rank)} choice" + (" or lower" if rank > RANKS_SHOWN else "") for rank in range(1, len(counts))]
    off_the_list = [("not on their list", unlisted)] if unlisted > 0 else []
    return [*zip(names, counts[1:]), *off_the_list, ("left out", counts[0])]


def amount(count: float) -> str:
    return f"{count:,.0f}" if abs(count - round(count)) < 0.005 else f"{count:,.2f}"


def number_cell(value: float | None) -> str:
    """A rank as it is, and a probability as a percentage."""
    return "" if value is None else f"{value:.1%}" if isinstance(value, float) else str(value)


def columns(answer: Answer, limit: int | None = None) -> dict[str, list[Any]]:
    """Agent, option and rank; for a lottery that has not been drawn, also the chance."""
    prefs = answer.problem.preferences
    elements, amounts = shares(answer)
    elements = elements[:limit]
    found: dict[str, list[Any]] = {
        "agent": list(map(str, map(prefs.agents.__getitem__, prefs.owner[elements].tolist()))),
        "option": [None if option is None else str(option) for option in prefs.labels(options_of(answer)[:limit])],
    }
    for number, got in enumerate(ranks(prefs)[elements].T.tolist(), 1):
        found["rank" if number == 1 else f"rank in profile {number}"] = [rank if rank > 0 else None for rank in got]
    if answer.solution is None and isinstance(answer, Lottery):
        found["probability"] = amounts[:limit].tolist()
    return found


def table(answer: Answer, limit: int | None = None) -> Iterator[list[Any]]:
    """The same as a header and rows."""
    found = columns(answer, limit)
    yield list(found)
    yield from map(list, zip(*found.values()))


def loads(answer: Answer) -> Iterator[list[Any]]:
    """A header, then per option its load, its capacity, and how many rank it first and at all."""
    prefs = answer.problem.preferences
    _, amounts = shares(answer)
    places = answer.problem.places()
    count = len(prefs.options)
    load = np.bincount(options_of(answer), amounts, count + 1)[:count].round(9).tolist()
    yield ["option", "load", "capacity", "first choices", "ranked by"]
    capacities = [None] * count if places is None else places.tolist()
    yield from map(list, zip(map(str, prefs.options), load, capacities, *(counts.tolist() for counts in demand(prefs))))


def demand(prefs: Preferences) -> tuple[Array, Array]:
    """Per option, how many rank it first, in the first profile, and how many at all."""
    count = len(prefs.options)
    first = np.bincount(prefs.option[ranks(prefs)[:, 0] == 1], minlength=count + 1)
    listed = prefs.option if prefs.unlisted is None else prefs.option[~prefs.unlisted]
    return first[:count], np.bincount(listed, minlength=count + 1)[:count]


def sole_first_choices(prefs: Preferences) -> Array:
    """Per option, how many rank it first with no other beside it, in the first profile."""
    is_first = ranks(prefs)[:, 0] == 1
    is_sole = is_first & (np.bincount(prefs.owner, is_first, len(prefs.agents)) == 1)[prefs.owner]
    return np.bincount(prefs.option[is_sole], minlength=len(prefs.options) + 1)[: len(prefs.options)]


def reading(answer: Answer) -> Iterator[list[Any]]:
    """A header, then for each file how it was read, each column's role, and the options that pin this."""
    yield ["file", "column", "heading", "read as"]
    for account in answer.problem.accounts:
        yield [account.place, None, None, account.summary]
        if account.first_row:
            yield [account.place, None, "first row", account.first_row]
        yield from ([account.place, *column] for column in account.columns)
        if account.options:
            yield [account.place, None, "options", command_line(account.options)]


def facts(answer: Answer) -> list[tuple[str, Any]]:
    problem = answer.problem
    known: list[tuple[str, Any]] = [
        ("setting", problem.setting),
        ("model", problem.model),
        ("agents", len(problem.preferences.agents)),
    ]
    if problem.remark:
        known.append(("note", problem.remark))
    if problem.highest_utility is not None:
        known.append(("total utility", problem.highest_utility))
    if isinstance(answer, Lottery) and answer.seed is not None:
        known.append(("draw", f"seed {answer.seed} draws outcome {answer.drawn(answer.seed) + 1}"))
    return known
