"""The tables that show a problem, an answer, a certificate or a verdict."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from ...base import limits
from ...base.errors import InputError, quote
from ...base.showing import option_text
from ...core.matroid import Matroid
from ...loading.documents import DEFAULTS
from ...model.certificate import Certificate, Proof
from ...model.comparison import Comparison
from ...model.lottery import Lottery
from ...model.preferences import Preferences
from ...model.problem import MatroidProblem, Problem
from ...model.result import Result, Verdict
from .. import comparisons, views
from .tabular import MOST_ROWS, Cell, Table, joined

BETTER = Cell(r" $\succ$ ", 3)
TIED = Cell(r" $\sim$ ", 3)
PROFILES_PER_TABLE = 4


def tables_of(subject: Any) -> list[Table]:
    if isinstance(subject, Problem):
        return list(_of_problem(subject))
    if isinstance(subject, Result | Lottery):
        return list(_of_answer(subject))
    if isinstance(subject, Verdict):
        return list(_of_verdict(subject))
    if isinstance(subject, Comparison):
        return [Table(rows[0], rows[1:]) for rows in (comparisons.as_text(subject), comparisons.head_to_head(subject))]
    proofs = subject if isinstance(subject, tuple) else (subject,)
    if proofs and all(isinstance(proof, Proof) for proof in proofs):
        return [table for proof in proofs for table in _of_certificate(proof)]
    raise InputError(
        f"to_latex: expected a problem, a result, a certificate, a verdict or a sweep's rows, got {quote(subject)}"
    )


def _sentences(*lines: str) -> Table:
    return Table(lines[:1], zip(lines[1:]))


def _of_problem(problem: Problem) -> Iterator[Table]:
    for side, name in zip(problem.sides, ["agent"] if len(problem.sides) == 1 else ["left", "right"]):
        limits.within(len(side.agents), MOST_ROWS, "to_latex: the rows of a table")
        for first in range(0, side.profiles, PROFILES_PER_TABLE):
            profiles = range(first, min(first + PROFILES_PER_TABLE, side.profiles))
            weighted = bool((side.weight != 1).any())
            header = [name, *["weight"] * weighted, *(f"profile {profile + 1}" for profile in profiles)]
            rows = [
                [agent, *[int(side.weight[index])] * weighted, *(_ranking(side, index, p) for p in profiles)]
                for index, agent in enumerate(side.agents)
            ]
            yield Table([*header[:-1], "preferences"] if side.profiles == 1 else header, rows)
    keys = {"model": problem.model} if problem.model != DEFAULTS["model"] else {}
    rows = [row for key, value in (keys | dict(problem.details)).items() for row in _key_rows(key, value)]
    if rows:
        yield Table(["setting", problem.setting], rows)


def _ranking(side: Preferences, agent: int, profile: int) -> Cell:
    if agent in side.tables:
        return _comparisons(side, agent) if profile == 0 else Cell.of(None)
    if profile >= side.counts[agent] > 1 or (profile and agent in side.probabilities and side.counts[agent] == 1):
        return Cell.of(None)
    ties = (joined(TIED, tie) if isinstance(tie, list) else tie for tie in side.ranking(agent, profile))
    chances = [f"({side.probabilities[agent][profile]})"] if agent in side.probabilities else []
    return joined(" ", [joined(BETTER, ties), *chances])


def _comparisons(side: Preferences, agent: int) -> Cell:
    """A partial order or a table of votes, pair by pair. A vote of more than 1 stands in brackets."""
    options = side.labels(side.option[side.start[agent] : side.start[agent + 1]])
    votes = side.tables[agent]
    listed = [index for index, option in enumerate(options) if option is not None]
    cells = list[object]()
    for pair in combinations(listed, 2):
        better, worse = pair if votes[pair] > 0 else pair[::-1]
        vote = int(votes[better, worse])
        if vote:
            beats = joined(BETTER, [options[better], options[worse]])
            cells.append(joined(" ", [beats, f"({vote})"] if vote > 1 else [beats]))
    return joined(", ", cells + [options[index] for index in listed if not votes[index, listed].any()])


def _key_rows(key: str, value: Any) -> Iterator[list[object]]:
    """A row for a further key of the problem; for a matroid, one for each key of its description."""
    if isinstance(value, Matroid):
        value = value._as_document() or value._shown_title()
    if key == "matroid" and isinstance(value, Mapping):
        yield from (["matroid" if part == "type" else part, _plainly(item)] for part, item in value.items())
    elif not isinstance(value, Mapping) or value:
        yield [key, _plainly(value)]


def _plainly(value: Any, *, is_inner: bool = False) -> str:
    if isinstance(value, Mapping):
        text = ", ".join(f"{key}: {_plainly(item, is_inner=True)}" for key, item in value.items())
    elif isinstance(value, list | np.ndarray):
        text = ", ".join(_plainly(item, is_inner=True) for item in value)
    else:
        return str(value).lower() if isinstance(value, bool) else str(value)
    return f"({text})" if is_inner else text


def _of_answer(answer: Result | Lottery) -> Iterator[Table]:
    if answer.status != "found":
        yield _sentences(views.headline(answer), *([answer.reason.text] if answer.reason else []))
        return
    found = views.columns(answer, MOST_ROWS + 1)
    ranks = [column for name, column in found.items() if name.startswith("rank")]
    columns = {"agent": found["agent"], "option": list(map(option_text, found["option"]))}
    columns["rank" if len(ranks) == 1 else "rank in each profile"] = [
        ", ".join(str(rank) for rank in per_profile if rank) for per_profile in zip(*ranks)
    ]
    if "probability" in found:
        columns["probability"] = list(map(views.number_cell, found["probability"]))
    yield Table(list(columns), zip(*columns.values()))
    enlarged = list(views.enlarged(answer))
    if enlarged:
        yield Table(enlarged[0], enlarged[1:])
    if isinstance(answer, Result) and (answer.margin or answer.optimal is False or answer.probability is not None):
        yield _sentences(views.headline(answer))


def _of_verdict(verdict: Verdict) -> Iterator[Table]:
    """Those who move, each with its vote where that is one number."""
    title = _sentences(verdict._in_words(lambda layer: f" in profile {layer + 1}"))
    if verdict.holds or verdict.rival is None or verdict._subject is None:
        yield title
        return
    problem, solution = verdict._subject
    had = problem.assignment(solution)
    votes = {}
    if isinstance(problem, MatroidProblem) and verdict.margin:
        layer = problem.instance.layers[verdict.layer or 0]
        votes = dict(zip(had, layer.vote(problem.solution(verdict.rival), solution).tolist()))
    rows = [
        [agent, _partners(had[agent]), _partners(gets), *([votes[agent]] if votes else [])]
        for agent, gets in verdict.rival.items()
        if gets != had[agent]
    ]
    header = ["agent", "has", "in the rival"]
    yield Table([*header, "vote for it"] if votes else header, rows)
    yield title


def _partners(option: Any) -> str:
    return ", ".join(map(str, option)) or option_text(None) if isinstance(option, list) else option_text(option)


def _of_certificate(proof: Proof) -> Iterator[Table]:
    """The levels as a stored result has them. The pairs of the solution, or of the best rival, are marked."""
    stored = proof.to_dict()
    if isinstance(proof, Certificate):
        stored["assignment"] = proof.problem.preferences.assignment(proof.solution)
    for part in stored.get("rivals", [stored]):
        held = part.get("assignment")
        mark = "in the best rival" if "rivals" in stored else "held"
        levels = part.get("levels", part.get("pairs"))
        if levels:
            rows = (
                [agent, option_text(option), level, *(["yes" if held[agent] == option else ""] if held else [])]
                for agent, option, level in levels
            )
            header = ["agent", "option", "level"]
            yield Table([*header, mark] if held else header, list(rows))
    if not isinstance(proof, Certificate) or proof.problem.layer_count > 1 or not stored["levels"]:
        yield _sentences(proof._shown_title())
