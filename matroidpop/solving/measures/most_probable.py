"""`most_probable`: the solution with the highest chance of being popular. Components are searched apart."""

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...model.probability import Probability
from ...model.request import Request
from ...model.result import Result
from ..closest.search import first_guess, popular_solution
from ..reasons import infeasibility
from ..reductions.components import Component, split
from ..sifting import take_turns, unsolved
from ..solve import found, graded, infeasible, on_the_clock
from ..task import Task
from .exhaustive import is_small, try_all
from .incumbent import Incumbent
from .local_search import improve
from .probability import MOST_CASES, SAMPLES, chance_of, random_votes_on
from .random_votes import RandomVotes

SHARE_FOR_SEARCHING = 0.7  # of the time; the rest is for the answer's probability
CASES_WHILE_IMPROVING = 200


def most_probable(request: Request) -> Result:
    return on_the_clock(_most_probable, request)


def _most_probable(request: Request, run: Run) -> Result:
    with run.overtime() as extra:
        task = Task.of(Request(request.problem), run)
        reason = infeasibility(task, extra)
        if reason:
            return infeasible(task.problem, reason, run)
    outcome = popular_solution(task, run)
    if outcome is not None and outcome.solution is not None:
        return found(task, outcome, run, probability=Probability(1), optimal=True)
    with run.overtime() as extra:
        start = first_guess(task, extra)
        assert start is not None
    searching, sampling = np.random.SeedSequence(request.seed or 0).generate_state(2).tolist()
    solution = start.solution.copy()
    is_proved = _search(task, solution, np.random.default_rng(searching), run)
    with run.overtime() as extra:
        contest = task.contest(solution, extra)
        random_votes = random_votes_on(task.problem, task.chain.solution(solution), extra)
    chance = _chance(random_votes, sampling, run)
    return graded(task, contest, run, probability=chance, optimal=is_proved or (chance.exact and chance == 1))


def _chance(random_votes: RandomVotes, seed: int, run: Run) -> Probability:
    """The answer's probability. After Ctrl-C there is only a moment for it."""
    if not run.interrupted:
        try:
            with run.overtime():
                return chance_of(random_votes, SAMPLES, seed, run)
        except KeyboardInterrupt:
            run.interrupted = True
    with run.overtime() as moment:
        return chance_of(random_votes, SAMPLES, seed, moment)


def _search(task: Task, solution: Array, rng: np.random.Generator, run: Run) -> bool:
    """Improve `solution` in place, and return whether it is proved best."""
    chances = task.problem.preferences.chances
    owner = task.problem.instance.owner
    incumbents: dict[Component, Incumbent] = {}
    is_proved = False
    with run.noting_interrupts(), run.ending_early(SHARE_FOR_SEARCHING):
        for component in unsolved(split(task.instance, solution.copy(), run), None, solution, run):
            instance = component.after
            agents = owner[task.chain.renumbered(solution[component.agents])]
            most_cases = MOST_CASES if is_small(instance) else CASES_WHILE_IMPROVING
            incumbents[component] = Incumbent(instance, chances[agents], component.share_of(solution), most_cases)
        by_size = sorted(incumbents.values(), key=lambda incumbent: incumbent.instance.agents)
        small = [incumbent for incumbent in by_size if is_small(incumbent.instance)]
        large = [incumbent for incumbent in by_size if not is_small(incumbent.instance)]
        for incumbent in small:
            try_all(incumbent, run)
        take_turns(improve(incumbent, rng, run) for incumbent in large)
        is_hopeless = any(incumbent.is_exact and not incumbent.best_chance for incumbent in small)
        is_proved = is_hopeless or (not large and all(incumbent.is_exact for incumbent in small))
    for component, incumbent in incumbents.items():
        component.put_into(solution, incumbent.best)
    return is_proved
