"""A seeded random problem from a generator and its parameters."""

from collections.abc import Callable, Iterable, Mapping
from inspect import signature
from typing import Any

import numpy as np

from .. import registry
from ..base.errors import InputError, integer, listing, quote, record
from ..hookspecs import Document, Generator
from ..loading import load
from ..model.problem import Problem
from .functions import name_of

Draw = Callable[..., Problem | Document]


def generate(generator: str | Draw, /, seed: int = 0, **parameters: Any) -> Problem:
    """Draw a random problem.

    Parameters
    ----------
    generator : str or callable
        A name that `matroidpop generate` lists, or a function `generator(rng, **parameters)`. That gets a
        `numpy.random.Generator`, and returns a problem or a problem document.
    seed : int
        The same seed and parameters give the same problem.
    **parameters
        The generator's own. Others, such as `model` or `capacity`, are added to its document.

    Returns
    -------
    Problem

    Raises
    ------
    InputError
        If the generator or a parameter is unknown, or a parameter is missing.

    Examples
    --------
    >>> from matroidpop.experiments import generate
    >>> generate("uniform", seed=1, agents=100, ratio=1.5, length=5)
    <house-allocation problem, single: 100 agents, 150 options>
    """
    return problem_from(generator, seed, parameters, keeps_one_profile=False)


def problem_from(
    generator: str | Draw, seed: int, parameters: Mapping[str, Any], *, keeps_one_profile: bool
) -> Problem:
    accepted = check_parameters(generator, parameters)
    source = _generator(generator)
    drawn = source(integer(seed, "seed", 0), **{name: value for name, value in parameters.items() if name in accepted})
    rest = {name: value for name, value in parameters.items() if name not in accepted}
    if isinstance(drawn, Problem):
        if rest:
            raise InputError(f"generator {source.name}: returns a finished problem, so it must take {listing(rest)}")
        return drawn
    if not isinstance(drawn, Mapping):
        raise InputError(f"generator {source.name}: must return a problem or a problem document, got {quote(drawn)}")
    if "capacity" in rest:
        rest["capacities"] = rest.pop("capacity")
    if keeps_one_profile:
        rest |= {side: _first_profile(drawn[side]) for side in ("agents", "left", "right") if side in drawn}
    return load(dict(drawn) | rest)


def _first_profile(agents: Any) -> Any:
    if isinstance(agents, np.ndarray) and agents.ndim == 3:
        return agents[0]
    if not isinstance(agents, Mapping):
        return agents
    return {
        agent: {**entry, "rankings": entry["rankings"][:1]}
        if isinstance(entry, Mapping) and "rankings" in entry
        else entry
        for agent, entry in agents.items()
    }


def check_parameters(generator: str | Draw, names: Iterable[str]) -> list[str]:
    """Refuse unknown and missing names. Returns those that the generator takes."""
    source = _generator(generator)
    taken = list(signature(source.draw).parameters.values())
    if not taken or taken[0].kind in (taken[0].KEYWORD_ONLY, taken[0].VAR_KEYWORD):
        raise InputError(f"generator {source.name}: must take a random number generator as its first argument")
    declared = [parameter for parameter in taken[1:] if parameter.kind is not parameter.VAR_POSITIONAL]
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in declared):
        return list(names)
    keys = registry.current().document_keys()
    required = [parameter.name for parameter in declared if parameter.default is parameter.empty]
    optional = dict.fromkeys(
        [*(p.name for p in declared if p.name not in required), "setting", "model", "capacity", *keys]
    )
    record(dict.fromkeys(names), f"generator {source.name}", required, optional)
    return [parameter.name for parameter in declared]


def _generator(generator: str | Draw) -> Generator:
    if isinstance(generator, Generator):
        return generator
    if callable(generator):
        return Generator(name_of(generator), generator)
    return registry.current().get(Generator, generator)
