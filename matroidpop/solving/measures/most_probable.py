"""`most_probable`: the solution with the highest chance of being popular. Independent parts are searched apart."""

import numpy as np

from ...base.arrays import Array
from ...base.run import Run
from ...model.probability import Probability
from ...model.request import Request
from ...model.result import Result
from ..assignment_parts import decoupled
from ..closest.search import first_guess, popular_solution
from ..engines import pick_engine
from ..finding import find
from ..reasons import infeasibility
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
        task = Task(Request(request.problem))
        if reason := infeasibility(task, extra):
            return infeasible(task.problem, reason, run)
    if (outcome := popular_solution(task, run)) is not None and outcome.solution is not None:
        return found(task, outcome, run, probability=Probability(1), optimal=True)
    with run.overtime() as extra:
        start = first_guess(task, extra)
        assert start is not None
    searching, sampling = np.random.SeedSequence(request.seed or 0).generate_state(2).tolist()
    solution, is_proved = _search(task, start.solution.copy(), np.random.default_rng(searching), run)
    with run.overtime() as extra:
        contest = task.contest(solution, extra)
        random_votes = random_votes_on(task.problem, solution, extra)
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


def _search(task: Task, solution: Array, rng: np.random.Generator, run: Run) -> tuple[Array, bool]:
    """Improves `solution` in place. Also returns whether it is proved best."""
    chances, is_proved = task.problem.preferences.chances, False
    searches: list[tuple[Incumbent, Array, Array]] = []
    with run.noting_interrupts(), run.ending_early(SHARE_FOR_SEARCHING):
        whole, large = decoupled(task.instance, solution, run), []
        for agents in sorted(whole.parts(), key=len):
            instance, elements = whole.part(agents)
            if (certain := find(instance, None, pick_engine(instance, None), run.aside()).solution) is not None:
                solution[agents] = elements[certain]
                continue
            most_cases = MOST_CASES if is_small(instance) else CASES_WHILE_IMPROVING
            incumbent = Incumbent(instance, chances[agents], elements.searchsorted(solution[agents]), most_cases)
            searches.append((incumbent, agents, elements))
            if is_small(instance):
                try_all(incumbent, run)
            else:
                large.append(incumbent)
        for done, incumbent in enumerate(large):
            with run.ending_early(1 / (len(large) - done)):
                improve(incumbent, rng, run)
        is_hopeless = any(search.is_exact and not search.best_chance for search, *_ in searches if search not in large)
        is_proved = is_hopeless or (not large and all(search.is_exact for search, *_ in searches))
    for incumbent, agents, elements in searches:
        solution[agents] = elements[incumbent.best]
    return solution, is_proved
