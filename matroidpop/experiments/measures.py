"""The further columns that a sweep can measure. What is not known for certain within the time limit stays empty."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from .. import api
from ..model.problem import Problem
from ..model.result import Result
from ..solving.measures.compare import OTHER_METHODS

COMPARED = "margin", "factor", "first_choices", "left_out", "mean_rank"


class Trial:
    def __init__(self, problem: Problem, result: Result, time_limit: float | None, seed: int) -> None:
        self.problem = problem
        self.result = result
        self.time_limit = time_limit
        self.seed = seed
        self.search_limit = 60 if time_limit is None else time_limit

    @cached_property
    def closest(self) -> Result:
        return api.closest(self.problem, self.search_limit)

    @property
    def answer(self) -> Any:
        """The assignment that was found, or else the closest, if there is one."""
        return (self.result if self.result.status in ("found", "infeasible") else self.closest).assignment


class Measure(NamedTuple):
    columns: tuple[str, ...]
    values: Callable[[Trial], tuple[Any, ...]]


def _largest(trial: Trial) -> tuple[Any, ...]:
    if trial.result.solution is None:
        return ()
    largest = api.solve(trial.problem, largest=True, time_limit=trial.time_limit)
    return (largest.size,) if largest.optimal else ()


def _margin(trial: Trial) -> tuple[Any, ...]:
    return () if trial.result.status == "infeasible" else (trial.closest.margin, trial.closest.lower_bound)


def _first_choices(trial: Trial) -> tuple[Any, ...]:
    solution = trial.result.solution
    return () if solution is None else (int((trial.problem.preferences.ranks[solution, 0] == 0).sum()),)


def _count(trial: Trial) -> tuple[Any, ...]:
    return (api.count(trial.problem, trial.time_limit),)


def _probability(trial: Trial) -> tuple[Any, ...]:
    answer = trial.answer
    if answer is None:
        return ()
    chance = api.probability(trial.problem, answer, seed=trial.seed, time_limit=trial.time_limit)
    return float(chance), float(chance.low), float(chance.high)


def _most_probable(trial: Trial) -> tuple[Any, ...]:
    best = api.most_probable(trial.problem, trial.search_limit, seed=trial.seed)
    return () if best.probability is None else (float(best.probability), best.probability.exact, best.optimal)


def _radius(trial: Trial) -> tuple[Any, ...]:
    return (api.radius(trial.problem, time_limit=trial.time_limit),)


def _factor(trial: Trial) -> tuple[Any, ...]:
    answer = trial.answer
    return () if answer is None else (float(api.factor(trial.problem, answer, time_limit=trial.time_limit)),)


def _fair(trial: Trial) -> tuple[Any, ...]:
    lottery = api.lottery(trial.problem, trial.time_limit, fair=True)
    prefs = trial.problem.preferences
    if lottery.status != "found":
        return ()
    is_first = (prefs.ranks_from_one()[:, 0] == 1) & ~prefs.left_out
    return len(lottery.solutions), *(
        round(lottery.element_chances[mask].sum(), 9) for mask in (is_first, prefs.left_out)
    )


def _compare(trial: Trial) -> tuple[Any, ...]:
    rows = api.compare(trial.problem, trial.search_limit, seed=trial.seed)
    values = [float(row.factor) if name == "factor" else getattr(row, name) for row in rows for name in COMPARED]
    return *values, *(rows[0].votes[row.method][0] - row.votes[rows[0].method][0] for row in rows[1:])


_OTHERS = [method.replace("-", "_") for method in OTHER_METHODS]
MEASURES = {
    "largest": Measure(("largest",), _largest),
    "margin": Measure(("margin", "lower_bound"), _margin),
    "first_choices": Measure(("first_choices",), _first_choices),
    "count": Measure(("count",), _count),
    "probability": Measure(("probability", "probability_low", "probability_high"), _probability),
    "most_probable": Measure(("most_probable", "most_probable_exact", "most_probable_optimal"), _most_probable),
    "radius": Measure(("radius",), _radius),
    "factor": Measure(("factor",), _factor),
    "fair": Measure(("fair_outcomes", "fair_first_choices", "fair_left_out"), _fair),
    "compare": Measure(
        (
            *(f"{method}_{name}" for method in ("ours", *_OTHERS) for name in COMPARED),
            *(f"ours_over_{method}" for method in _OTHERS),
        ),
        _compare,
    ),
}
