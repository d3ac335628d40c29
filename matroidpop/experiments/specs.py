"""What a sweep runs: a generator, a grid of parameters, and how many trials at each point."""

import hashlib
import json
import math
import os
import tomllib
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from attrs import field, frozen

from .. import registry
from ..base.errors import InputError, callable_of, integer, listing, mapping, quote, record, sequence
from ..base.limits import within
from ..base.run import seconds_of
from ..hookspecs import Model
from ..loading.text import read_text
from ..model.problem import Problem
from ..model.result import Result
from .functions import code_of, name_of, steady_text
from .generating import Draw, check_parameters, generate, problem_from
from .measures import MEASURES

MOST_TRIALS = 10_000_000
#: What every row has.
ALWAYS = ("status", "size", "rounds", "time")
PLOT_KEYS = ("x", "y", "series", "panels", "title", "xlabel", "ylabel", "marks", "log_x")

OwnMeasure = Callable[[Problem, Result], Any]


@frozen
class Spec:
    """What a sweep runs. Make one with `read` or `from_dict`, which check it.

    Trials are numbered by `row`: it is trial `row % trials` at point `row // trials` of the grid, whose last parameter
    varies fastest.

    Attributes
    ----------
    generator : str or callable
        As for `generate`.
    trials : int
        How many problems to draw at each point of the grid.
    parameters, grid : mapping
        The generator's fixed values, and the lists of values whose combinations are all tried.
    seed : int
        With a trial's parameters and number, it decides the trial's own seed.
    measure : tuple of str
        The built-in measures.
    time_limit, engine : optional
        As for `solve`, in each trial.
    plot : mapping
        What `plot` draws.
    own_measures : mapping
        Per column, a function `measure(problem, result)`.
    paired : tuple of str
        Parameters that a trial's seed does not depend on. Rows that differ only in these share their preferences.

    Examples
    --------
    >>> from matroidpop.experiments import Spec
    >>> spec = Spec.from_dict({"generator": "uniform", "trials": 10, "grid": {"agents": [3, 4]}})
    >>> spec.rows, spec.point(12), spec.problem(12)
    (20, {'agents': 4}, <house-allocation problem, single: 4 agents, 4 options>)
    """

    generator: str | Draw
    trials: int
    parameters: Mapping[str, Any] = field(factory=dict)
    grid: Mapping[str, list[Any]] = field(factory=dict)
    seed: int = 0
    measure: tuple[str, ...] = ()
    time_limit: float | None = None
    engine: str | None = None
    plot: Mapping[str, Any] = field(factory=dict)
    own_measures: Mapping[str, OwnMeasure] = field(factory=dict)
    paired: tuple[str, ...] = ()

    @classmethod
    def of(cls, spec: "Spec | Mapping[str, Any] | str | Path") -> "Spec":
        """A spec as it is, from a mapping or from a file."""
        if isinstance(spec, str | os.PathLike):
            return cls.read(spec)
        return spec if isinstance(spec, Spec) else cls.from_dict(spec)

    @classmethod
    def read(cls, path: str | Path) -> "Spec":
        """Read a spec from a TOML file that has the keys of `from_dict`."""
        try:
            return cls.from_dict(tomllib.loads(read_text(Path(path), None)))
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: {error}") from None

    @classmethod
    def from_dict(cls, value: Mapping[str, Any]) -> "Spec":
        """The keys are the attributes' names. `measure` is a mapping to functions, or a list of names and mappings."""
        optional = ["parameters", "grid", "seed", "measure", "time_limit", "engine", "plot", "paired"]
        record(value, "the spec", ["generator", "trials"], optional)
        fixed = dict(mapping(value.get("parameters", {}), "parameters"))
        grid = {
            name: sequence(values, f"grid.{name}") for name, values in mapping(value.get("grid", {}), "grid").items()
        }
        for name, values in grid.items():
            if name in fixed or not values or len(set(map(_identity, values))) < len(values):
                raise InputError(f"grid.{name}: needs distinct values, at least one, and must not be in parameters too")
        measure, own_measures = _measures(value.get("measure", []))
        check_parameters(value["generator"], [*fixed, *grid])
        time_limit = value.get("time_limit")
        if time_limit is not None:
            seconds_of(time_limit)
        trials = integer(value["trials"], "trials", 1)
        seed = integer(value.get("seed", 0), "seed", 0)
        plot = record(value.get("plot", {}), "plot", (), PLOT_KEYS)
        spec = cls(
            value["generator"],
            trials,
            fixed,
            grid,
            seed,
            measure,
            time_limit,
            value.get("engine"),
            plot,
            own_measures,
            _paired(value.get("paired", []), [*fixed, *grid]),
        )
        within(spec.rows, MOST_TRIALS, "trials in all")
        repeated = [name for name, count in Counter(spec.columns).items() if count > 1]
        if repeated:
            raise InputError(f"{quote(repeated[0])} names two columns; give the parameter or measure another name")
        return spec

    @property
    def rows(self) -> int:
        """How many trials there are in all."""
        return self.trials * math.prod(map(len, self.grid.values()))

    @property
    def columns(self) -> list[str]:
        """The keys of a row."""
        measured = [*(column for name in self.measure for column in MEASURES[name].columns), *self.own_measures]
        return ["row", *self.parameters, *self.grid, "trial", "seed", *ALWAYS, *measured, "error", "spec"]

    @property
    def fingerprint(self) -> str:
        """Of all that decides the rows, and so not of the plot. It starts with the results' format.

        After a "+" follows a digest of the code of the spec's functions, if it has any.
        """
        decisive = [
            name_of(self.generator) if callable(self.generator) else self.generator,
            self.trials,
            [*self.parameters.items()],
            [*self.grid.items()],
            self.seed,
            self.measure,
            self.time_limit,
            self.engine,
            *([self.paired] if self.paired else []),
        ]
        functions = tuple(filter(callable, [self.generator, *self.own_measures.values()]))
        of_code = f"+{_digest(code_of(functions))[:8]}" if functions else ""
        return f"v1-{_digest(decisive)[:12]}{of_code}"

    def point(self, row: int) -> dict[str, Any]:
        """The parameters of a row."""
        index = integer(row, "row", 0, self.rows - 1) // self.trials
        point = {}
        for name, values in reversed(list(self.grid.items())):
            index, digit = divmod(index, len(values))
            point[name] = values[digit]
        return dict(self.parameters) | dict(reversed(point.items()))

    def seed_of(self, row: int) -> int:
        """A trial's seed, from its point's own values but the paired ones, so a wider grid keeps its old trials.

        48 bits survive a spreadsheet.
        """
        values = sorted(item for item in self.point(row).items() if item[0] not in self.paired)
        return int(_digest([self.seed, values, row % self.trials])[:12], 16)

    def problem(self, row: int) -> Problem:
        """The problem of a row. In a grid over models, each takes what it can of `swaps` and `profiles`.

        Where the models are paired, one that takes a single profile gets the first of those that the others see.
        """
        point = self.point(row)
        seed = self.seed_of(row)
        is_paired = "model" in self.paired
        if callable(self.generator) or not (is_paired or "model" in self.grid):
            return generate(self.generator, seed, **point)
        models = registry.current()
        model = models.get(Model, point["model"])
        unused = {key for other in models.all(Model) for key in other.keys if key not in model.keys}
        unused |= set() if model.takes_profiles or is_paired else {"profiles"}
        point = {name: value for name, value in point.items() if name not in unused}
        return problem_from(self.generator, seed, point, keeps_one_profile=is_paired and not model.takes_profiles)


def _paired(value: Any, parameters: list[str]) -> tuple[str, ...]:
    names = [value] if isinstance(value, str) else sequence(value, "paired")
    for name in names:
        if name not in parameters:
            raise InputError(f"paired: expected some of the parameters {listing(parameters)}, got {quote(name)}")
    return tuple(sorted(set(names)))


def _measures(value: Any) -> tuple[tuple[str, ...], dict[str, OwnMeasure]]:
    names = []
    custom = {}
    for item in [value] if isinstance(value, Mapping) else sequence(value, "measure"):
        if isinstance(item, Mapping):
            for column, function in item.items():
                if not isinstance(column, str) or not column or column in custom:
                    raise InputError(f"measure: each column needs a name of its own, as text, got {quote(column)}")
                custom[column] = callable_of(function, 2, f"measure.{column}", "a problem and its result")
        elif isinstance(item, str) and item in MEASURES:
            names.append(item)
        elif not (isinstance(item, str) and item in ALWAYS):
            known = ", ".join([*ALWAYS, *MEASURES])
            raise InputError(f"measure: expected some of {known}, or in Python {{column: function}}, got {quote(item)}")
    return tuple(dict.fromkeys(names)), custom


def _identity(value: Any) -> Any:
    """Two matroids may differ although their `repr` is the same."""
    return id(value) if hasattr(value, "rank") else repr(value)


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, default=steady_text).encode()).hexdigest()
