"""The check of a setting."""

import json
import random
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from typing import Any

from .. import api, registry
from ..base.errors import InputError
from ..hookspecs import Document, Model, Setting, hookimpl
from ..loading import load
from ..model.problem import Problem
from ..solving.capabilities import refusal
from .cases import all_solutions, expect, instance_of, rankings
from .matroids import check_matroid


def check_setting(setting: Setting | str, documents: Iterable[Document | Problem] | None = None, **keys: Any) -> None:
    """Check that a setting's matroid is one, its problems survive JSON, and every call agrees with brute force.

    Parameters
    ----------
    setting : Setting or str
        The setting, or its name if it is registered.
    documents : iterable of mappings or problems, optional
        Small problems, each with `agents` and the setting's keys. By default, up to four agents "0", "1", ... rank the
        options "a", "b" and "c". Each is also tried under the other models.
    **keys
        Added to every document.

    Raises
    ------
    AssertionError, NotAMatroidError
        With the case that failed.

    Examples
    --------
    >>> from matroidpop.testing import check_setting
    >>> check_setting("assignment", [{"agents": {"ann": ["x", "y"], "bob": ["x", "y"]}}])
    """
    rng = random.Random(0)
    tried = 0
    if documents is None:
        drawn = (rankings(rng, "abc", rng.randint(1, 4), 1) for _ in range(15))
        documents = ({"agents": {str(agent): entry for agent, entry in agents.items()}} for agents in drawn)
    with ExitStack() as stack:
        name = setting if isinstance(setting, str) else _registered(setting, stack)
        for given in documents:
            document = {**(given.to_dict() if isinstance(given, Problem) else given), **keys, "setting": name}
            problem = load(document)
            check_matroid(instance_of(problem).matroid, steps=30)
            _check_storing(problem, document)
            for variant in problem, *_under_other_models(problem, rng):
                _check_answers(variant)
            tried += 1
    expect(tried > 0, "no problems were given")


def _registered(setting: Setting, stack: ExitStack) -> str:
    """A setting that no plugin has added yet is added for the time of the check."""

    class Plugin:
        @hookimpl
        def matroidpop_settings(self) -> Iterator[Setting]:
            yield setting

    if all(known.name != setting.name for known in registry.current().all(Setting)):
        stack.enter_context(registry.using(registry.Registry())).add(Plugin(), "check_setting")
    return setting.name


def _check_storing(problem: Problem, document: Mapping[str, Any]) -> None:
    stored = problem.to_dict()
    expect(document.keys() <= stored.keys(), f"to_dict() lacks {sorted(document.keys() - stored.keys())}: {document}")
    with suppress(TypeError):  # a document that holds Python objects has no JSON form
        if json.loads(json.dumps(document)) == document:
            stored = json.loads(json.dumps(stored))
    before, after = (all_solutions(instance_of(version))[0].tolist() for version in (problem, load(stored)))
    expect(before == after, f"the problem has other solutions once it is stored and loaded: {document}")


def _under_other_models(problem: Problem, rng: random.Random) -> Iterator[Problem]:
    """Yield the document under each other model, with two shuffled profiles where it takes several, and 1 for
    its keys.
    """
    prefs = problem.preferences
    models = registry.current().all(Model)
    document = {key: value for key, value in problem.to_dict().items() if all(key not in m.keys for m in models)}
    firsts = {agent: prefs.ranking(index) for index, agent in enumerate(prefs.agents)}
    for model in (model for model in models if model.name != problem.model):
        others = [{agent: rng.sample(listed, len(listed)) for agent, listed in firsts.items()}] * model.takes_profiles
        agents = {agent: {"rankings": [profile[agent] for profile in (firsts, *others)]} for agent in firsts}
        with suppress(InputError):  # a plugin's model may need more
            yield load(document | dict.fromkeys(model.keys, 1) | {"model": model.name, "agents": agents})


def _check_answers(problem: Problem) -> None:
    solutions, margins = all_solutions(instance_of(problem))
    named = [problem.preferences.assignment(solution) for solution in solutions]
    case = problem.to_dict()
    popular = [assignment for assignment, margin in zip(named, margins) if margin == 0]
    result = api.solve(problem)
    status = "found" if popular else "none" if named else "infeasible"
    expect(result.status == status, f"solve answered {result.status}, but it is {status}: {case}")
    expect(not popular or (result.assignment in popular and result.check()), f"solve is wrong on {case}")
    if not named:
        return
    listed = list(api.solutions(problem))
    expect(len(listed) == len(popular) and all(found in popular for found in listed), f"solutions is wrong on {case}")
    for assignment, margin in zip(named[:5], margins):
        expect(api.verify(problem, assignment).margin == margin, f"verify is wrong about {assignment} on {case}")
    expect(api.closest(problem).margin == margins.min(), f"closest is wrong on {case}")
    if not refusal("lottery", problem):
        expect(api.lottery(problem).check(), f"the lottery is beaten on {case}")
