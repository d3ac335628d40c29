"""A seeded random problem from a generator's name and parameters."""

from collections.abc import Iterable
from inspect import signature
from typing import Any

from .. import registry
from ..base.errors import integer, record
from ..core.problem import Problem
from ..hookspecs import Generator
from ..loading import load


def generate(generator: str, /, seed: int = 0, **parameters: Any) -> Problem:
    """Parameters that the generator does not take, such as `model` or `capacity`, go to the problem.

    >>> generate("uniform", seed=1, agents=100, ratio=1.5, length=5)
    <house-allocation problem, single: 100 agents, 150 options>
    """
    own = check_parameters(generator, parameters)
    drawn = {name: value for name, value in parameters.items() if name in own}
    document = dict(registry.current().get(Generator, generator)(integer(seed, "seed", 0), **drawn))
    rest = {name: value for name, value in parameters.items() if name not in own}
    if "capacity" in rest:
        rest["capacities"] = rest.pop("capacity")
    return load(document | rest)


def check_parameters(generator: str, names: Iterable[str]) -> list[str]:
    """Refuse unknown and missing names. Returns those that the generator takes."""
    plugins = registry.current()
    _, *own = signature(plugins.get(Generator, generator).draw).parameters.values()
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in own):
        return list(names)
    keys = plugins.document_keys()
    required = [parameter.name for parameter in own if parameter.default is parameter.empty]
    optional = dict.fromkeys([*(p.name for p in own if p.name not in required), "setting", "model", "capacity", *keys])
    record(dict.fromkeys(names), f"generator {generator}", required, optional)
    return [parameter.name for parameter in own]
