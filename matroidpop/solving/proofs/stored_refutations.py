"""Reading a stored refutation. Nothing in it is trusted, and nothing is checked yet but its form."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ... import registry
from ...base.arrays import Array, mask_of
from ...base.errors import quote
from ...core.algorithm.steps import DEEPEST_REPEAT, Groups, Move, Repeat, Solved, Step
from ...core.refutation_checker import Unsound, expect
from ...hookspecs import Setting
from ...model.problem import MatroidProblem, Problem
from ...model.refutation import Refutation
from ...model.stored import Names, columns, entries, keyed, whole
from .refutations import LayersRefutation, LevelRefutation, Shortage, SolvedLayer

Stored = Mapping[Any, Any]


def read_refutation(problem: Problem, status: Any, stored: Stored, names: Names, allowed: Array | None) -> Refutation:
    if not isinstance(problem, MatroidProblem):
        solver = registry.current().get(Setting, problem.setting).solver
        refutation = solver.read_refutation(problem, stored) if solver and solver.read_refutation else None
        if refutation is None or refutation.status != status:
            raise Unsound(f"this problem has no such proof of {quote(status)}")
        return refutation
    if status == "infeasible":
        return Shortage(problem, names.agents(entries(stored.get("agents"), "agents")))
    forbidden = mask_of(names.pairs(stored.get("forbidden", []), "forbidden"), problem.instance.size)
    expect(
        not (forbidden if allowed is None else forbidden & allowed).any(), "it forbids pairs that the result does not"
    )
    if "layers" in stored:
        layers = tuple(_layer(keyed(layer, "a layer"), names) for layer in entries(stored["layers"], "layers"))
        if "prices" in stored:
            return LayersRefutation(problem, ~forbidden, layers, prices=names.levels(stored["prices"], "prices"))
        return LayersRefutation(problem, ~forbidden, layers, names.agents(entries(stored.get("agents"), "agents")))
    layer = stored.get("layer")
    count = len(problem.instance.layers)
    expect(count == 1 if layer is None else 0 <= whole(layer, "the layer") < count, "it must name one of the layers")
    bound = whole(stored.get("bound"), "the bound")
    groups = _groups(stored, names)
    return LevelRefutation(problem, bound, layer, ~forbidden, lambda _: _moves(stored, names), opening=groups)


def _groups(stored: Stored, names: Names) -> Groups | None:
    if stored.get("groups") is None:
        return None
    groups = [keyed(group, "a group") for group in entries(stored["groups"], "groups")]

    def gathered(key: str) -> tuple[Array, list[Sequence[Any]]]:
        """The rows under a key of all groups, as columns; and the number of each row's group."""
        rows = [entries(group.get(key), f"a group's {key}") for group in groups]
        numbers = np.repeat(np.arange(len(groups), dtype=np.int32), list(map(len, rows)))
        return numbers, columns(list(chain.from_iterable(rows)), 3, f"a group's {key}")

    numbers, (agents, options, levels) = gathered("levels")
    entered, (holders, held, spare) = gathered("surplus")
    raised = names.elements(agents, options)
    heights = np.array([whole(n, "a level") for n in levels], np.int64)
    found = Groups(raised, heights, numbers, names.elements(holders, held), names.elements(holders, spare))
    group_of = dict(zip(raised.tolist(), numbers.tolist()))
    expect(list(map(group_of.get, found.held.tolist())) == entered.tolist(), "an entry's options must be in its group")
    return found


def _layer(stored: Stored, names: Names) -> SolvedLayer:
    solution = names.solution(stored.get("assignment"), "a layer's assignment")
    if "levels" in stored:
        return SolvedLayer(solution, names.levels(stored["levels"], "a layer's levels"))
    return SolvedLayer(solution, None, whole(stored.get("bound"), "the bound"), tuple(_steps(stored, names)))


def _moves(stored: Stored, names: Names) -> Iterator[Move]:
    yield from _steps(stored, names)
    if stored.get("solved") is not None:
        solved = keyed(stored["solved"], "the solved part")
        yield Solved(
            whole(solved.get("level"), "a level"), names.assignment(solved.get("assignment"), "its assignment")
        )


def _steps(stored: Stored, names: Names, depth: int = 0) -> Iterator[Step | Repeat]:
    expect(depth <= DEEPEST_REPEAT, f"repeats may be nested {DEEPEST_REPEAT} deep at most")
    for step in (keyed(step, "a step") for step in entries(stored.get("steps"), "steps")):
        if "repeat" in step:
            yield Repeat(whole(step["repeat"], "a repeat"), tuple(_steps(step, names, depth + 1)))
            continue
        agents, held, spare = columns(step.get("surplus"), 3, "surplus")
        raised = names.pairs(step.get("raise"), "raise")
        by = whole(step.get("by"), "a rise")
        yield Step(raised, by, names.elements(agents, held), names.elements(agents, spare))
