"""Building a refutation, whichever engine gave the answer."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ... import registry
from ...base.arrays import Array
from ...base.run import Run, side_run
from ...core.algorithm.levels import LevelAlgorithm, NewMatcher, find_crowd, general_matcher
from ...core.algorithm.steps import Move, Solved
from ...core.instance import Instance, Outcome
from ...core.refutation_checker import Unsound
from ...hookspecs import Engine
from ...model.problem import MatroidProblem
from ...model.refutation import Refutation
from ..engines import heaviest, pick_engine
from ..finding import find
from ..optimising.slackness import describes_all
from ..task import Task
from .compact import compact_form
from .refutations import LayersRefutation, LevelRefutation, Shortage, SolvedLayer, what_layers_leave

SMALL_SHORTAGE = 100_000  # elements; up to here it pays to look for few agents


def refute(task: Task, outcome: Outcome) -> Refutation | None:
    """Build the refutation of a "none", or return None if only an exhaustive search could tell."""
    problem = task.problem
    instance = task.problem.instance
    if len(instance.layers) > 1 and outcome.layer is None and outcome.proof == "levels":  # a layered engine's answer
        again = find(task.instance, task.allowed, pick_engine(task.instance, None), side_run())
        outcome = again if again.solution is None else outcome  # and else the first layer's steps will fail
    if outcome.proof == "search":
        return None
    if outcome.proof == "layers" and outcome.by_layer:
        return _refute_layers(problem, task.outward_allowed, list(task.chain.outcome(outcome).by_layer))
    layer = instance.layer(outcome.layer or 0)
    allowed = task.outward_allowed
    matcher = _fastest_matcher(layer)
    moves = partial(_moves, layer, allowed, matcher)
    groups = partial(compact_form, layer, allowed, task.chain.outcome(outcome).reached, matcher)
    named = (outcome.layer or 0) if len(instance.layers) > 1 else None
    return LevelRefutation(problem, max(layer.margins.bound, 1), named, allowed, moves, groups)


def refute_feasibility(problem: MatroidProblem) -> Refutation:
    instance = problem.instance
    if instance.agents == 0:
        return Shortage(problem, np.zeros(0, np.int64))
    return Shortage(problem, _short_agents(instance, np.ones(instance.size, bool)))


def _fastest_matcher(instance: Instance) -> NewMatcher:
    engines = sorted(registry.current().all(Engine), key=lambda engine: -engine.priority)
    return next((e.matcher for e in engines if e.matcher and e.applies(instance)), general_matcher)


def _moves(instance: Instance, allowed: Array | None, matcher: NewMatcher, run: Run) -> Iterator[Move]:
    """The steps, from playing the rounds again."""
    log: list[Move] = []
    algorithm = LevelAlgorithm(instance, allowed, run.aside(), matcher, log)
    outcome = None
    while outcome is None:
        outcome = algorithm.round()
        yield from log
        log.clear()
    if outcome.solution is not None:
        raise Unsound("the level algorithm finds a solution")


def _short_agents(instance: Instance, usable: Array) -> Array:
    """After a largest assignment of usable elements, the agents who hold none and those who cannot move on."""
    loops = instance.matroid.loops()
    usable = usable & ~loops
    lacking = np.flatnonzero(np.bincount(instance.owner[usable], minlength=instance.agents) == 0)
    if len(lacking):
        return lacking[:1]
    levels = np.where(loops, -1, 0)
    matcher = _fastest_matcher(instance.layer(0))(instance, levels)
    if len(matcher.base) < instance.agents:
        return np.arange(instance.agents)
    matcher.match(levels, usable, side_run())
    if instance.size <= SMALL_SHORTAGE:
        crowd = find_crowd(instance, levels, usable, matcher.base, matcher.held)
        if crowd:
            return crowd.agents
    matcher.unspanned(levels, side_run())
    return np.setdiff1d(np.arange(instance.agents), instance.owner[matcher.moves()[0]])


def _refute_layers(problem: MatroidProblem, allowed: Array | None, outcomes: list[Outcome]) -> Refutation:
    instance = problem.instance
    if all(describes_all(instance, outcome) for outcome in outcomes):
        layers = tuple(_solved_layer(instance.layer(index), allowed) for index in range(len(outcomes)))
    else:
        layers = tuple(SolvedLayer(np.asarray(outcome.solution), outcome.levels()[0]) for outcome in outcomes)
    try:
        left, height, _ = what_layers_leave(instance, allowed, layers, side_run())
    except Unsound:  # which its own check will report
        return LayersRefutation(problem, allowed, layers, np.zeros(0, np.int64))
    elements = np.flatnonzero(left)
    lightest = heaviest(instance.layer(0).restricted(elements), -height[elements], side_run())
    if lightest.solution is None:
        return LayersRefutation(problem, allowed, layers, _short_agents(instance, left))
    prices = np.zeros(instance.size, np.int64)
    prices[elements] = lightest.levels()[0]
    return LayersRefutation(problem, allowed, layers, prices=prices)


def _solved_layer(instance: Instance, allowed: Array | None) -> SolvedLayer:
    log: list[Move] = []
    algorithm = LevelAlgorithm(instance, allowed, side_run(), _fastest_matcher(instance), log)
    solution = algorithm.to_the_end().solution
    steps = tuple(move for move in log if not isinstance(move, Solved))
    return SolvedLayer(instance.start[:-1] if solution is None else solution, None, algorithm.bound, steps)
