"""What a sweep runs: a generator, a grid of parameters, and how many trials at each point."""

import hashlib
import json
import math
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from attrs import field, frozen

from .. import registry
from ..base.errors import InputError, integer, mapping, quote, record, sequence
from ..base.limits import within
from ..base.run import Run
from ..core.problem import Problem
from ..hookspecs import Model
from ..plugins.formats.text import read_text
from .generating import check_parameters, generate
from .measures import MEASURES

MOST_TRIALS = 10_000_000
#: What every row has.
ALWAYS = ("status", "size", "rounds", "time")
PLOT_KEYS = ("x", "y", "series", "panels", "title", "xlabel", "ylabel", "marks", "log_x")


@frozen
class Spec:
    """Trial `row` is trial `row % trials` at point `row // trials` of the grid, whose last parameter varies fastest."""

    generator: str
    trials: int
    parameters: Mapping[str, Any] = field(factory=dict)
    grid: Mapping[str, list[Any]] = field(factory=dict)
    seed: int = 0
    measure: tuple[str, ...] = ()
    time_limit: float | None = None
    engine: str | None = None
    plot: Mapping[str, Any] = field(factory=dict)

    @classmethod
    def read(cls, path: str | Path) -> "Spec":
        try:
            return cls.from_dict(tomllib.loads(read_text(Path(path), None)))
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: {error}") from None

    @classmethod
    def from_dict(cls, value: Mapping[str, Any]) -> "Spec":
        optional = ["parameters", "grid", "seed", "measure", "time_limit", "engine", "plot"]
        record(value, "the spec", ["generator", "trials"], optional)
        fixed = dict(mapping(value.get("parameters", {}), "parameters"))
        grid = {
            name: sequence(values, f"grid.{name}") for name, values in mapping(value.get("grid", {}), "grid").items()
        }
        for name, values in grid.items():
            if name in fixed or not values or len(set(map(repr, values))) < len(values):
                raise InputError(f"grid.{name}: needs distinct values, at least one, and must not be in parameters too")
        measure = [name for name in sequence(value.get("measure", []), "measure") if name not in ALWAYS]
        for name in measure:
            if not isinstance(name, str) or name not in MEASURES:
                raise InputError(f"measure: expected some of {', '.join([*ALWAYS, *MEASURES])}, got {quote(name)}")
        check_parameters(value["generator"], [*fixed, *grid])
        Run(value.get("time_limit"))
        trials, seed = integer(value["trials"], "trials", 1), integer(value.get("seed", 0), "seed", 0)
        plot = record(value.get("plot", {}), "plot", (), PLOT_KEYS)
        spec = cls(
            value["generator"],
            trials,
            fixed,
            grid,
            seed,
            tuple(dict.fromkeys(measure)),
            value.get("time_limit"),
            value.get("engine"),
            plot,
        )
        within(spec.rows, MOST_TRIALS, "trials in all")
        if len(set(spec.columns)) < len(spec.columns):
            raise InputError("a parameter has the name of one of the results' own columns")
        return spec

    @property
    def rows(self) -> int:
        return self.trials * math.prod(map(len, self.grid.values()))

    @property
    def columns(self) -> list[str]:
        measured = [column for name in self.measure for column in MEASURES[name].columns]
        return ["row", *self.parameters, *self.grid, "trial", "seed", *ALWAYS, *measured, "error", "spec"]

    @property
    def fingerprint(self) -> str:
        """Of all that decides the rows, and so not of the plot. It starts with the results' format."""
        decisive = [
            self.generator,
            self.trials,
            [*self.parameters.items()],
            [*self.grid.items()],
            self.seed,
            self.measure,
            self.time_limit,
            self.engine,
        ]
        return "v1-" + _digest(decisive)[:12]

    def point(self, row: int) -> dict[str, Any]:
        index, point = integer(row, "row", 0, self.rows - 1) // self.trials, {}
        for name, values in reversed(list(self.grid.items())):
            index, digit = divmod(index, len(values))
            point[name] = values[digit]
        return dict(self.parameters) | dict(reversed(point.items()))

    def seed_of(self, row: int) -> int:
        """From the point's own values, so a wider grid keeps its old trials. 48 bits survive a spreadsheet."""
        return int(_digest([self.seed, sorted(self.point(row).items()), row % self.trials])[:12], 16)

    def problem(self, row: int) -> Problem:
        """A grid over models may give `swaps` and `profiles` for all of them; each model takes what it can."""
        point = self.point(row)
        if "model" in self.grid:
            models = registry.current()
            model = models.get(Model, point["model"])
            unused = {key for other in models.all(Model) for key in other.keys if key not in model.keys}
            unused |= set() if model.takes_profiles else {"profiles"}
            point = {name: value for name, value in point.items() if name not in unused}
        return generate(self.generator, self.seed_of(row), **point)


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, default=str).encode()).hexdigest()
