"""The names and parameters that a release offers. `python tests/surface.py` prints those of the installed copy."""

import inspect
import json
from importlib import import_module

#: Every public function and class of these modules is offered.
MODULES = ["", ".experiments", ".hookspecs", ".loading", ".plugins.matroids", ".testing"]
#: The classes that a manual names elsewhere, or hands to a plugin, each under its oldest path.
CLASSES = [
    "core.capacity_tree.CapacityTree",
    "core.certificate.MarginCertificate",
    "core.comparison.Row",
    "core.flow_network.FlowNetwork",
    "core.instance.Instance",
    "core.instance.Outcome",
    "core.margins.Margins",
    "core.preferences.Preferences",
    "core.problem.MatroidProblem",
    "core.result.Reason",
    "core.run.Run",
    "model.request.Request",
    "model.rounds.NamedRound",
    "plugins.engines.paper.house_sets.HouseSets",
    "registry.Registry",
]


def resolve(path):
    """The object at a dotted path below the package."""
    module, _, name = f"matroidpop.{path}".rpartition(".")
    return getattr(import_module(module), name)


def parameters(value):
    """Each parameter's name, with * before one that takes a keyword only, and = after one that has a default."""
    if not inspect.isfunction(value) and not inspect.ismethod(value):
        return None
    return [
        "*" * (each.kind == each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty)
        for each in inspect.signature(value).parameters.values()
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]


def members(value):
    """The public members that our own code gives a class, each with its parameters. A function is its own member."""
    if not inspect.isclass(value):
        return {"()": parameters(value)}
    ours = [base for base in value.__mro__ if base.__module__.startswith("matroidpop")]
    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    offered = [name for name in names if not name.startswith("_") or name == "__init__"]
    return {name: parameters(getattr(value, name, None)) for name in sorted(offered)}


def offered_paths():
    for suffix in MODULES:
        module = import_module(f"matroidpop{suffix}")
        for name in getattr(module, "__all__", None) or dir(module):
            value = getattr(module, name)
            is_ours = getattr(value, "__module__", "").startswith(module.__name__) or hasattr(module, "__all__")
            if is_ours and not name.startswith("_") and (inspect.isclass(value) or inspect.isfunction(value)):
                yield f"{suffix}.{name}"[1:]
    yield from CLASSES


def surface():
    found = {}
    for path in offered_paths():
        try:
            found[path] = members(resolve(path))
        except (ImportError, AttributeError):  # An earlier release lacks some of the classes.
            continue
    return found


def losses(released, present):
    """Yield a sentence for each way in which a program that uses the `released` members could now fail."""
    for name, before in released.items():
        if name not in present:
            yield f"{name} is gone"
        elif before is not None and present[name] is not None:
            yield from (f"{name}: {loss}" for loss in _lost_calls(before, present[name]))


def _lost_calls(before, now):
    names = [parameter.strip("*=") for parameter in now]
    for position, parameter in enumerate(before):
        name = parameter.strip("*=")
        if name not in names:
            yield f"the parameter {name} is gone"
        elif not parameter.startswith("*") and (names.index(name) != position or now[position].startswith("*")):
            yield f"the parameter {name} has lost its position"
    required = {parameter.strip("*") for parameter in before if not parameter.endswith("=")}
    for parameter in now:
        if not parameter.endswith("=") and parameter.strip("*") not in required:
            yield f"the parameter {parameter} is now required"


if __name__ == "__main__":
    lines = [f"{json.dumps(path)}: {json.dumps(found)}" for path, found in surface().items()]
    print("{\n" + ",\n".join(lines) + "\n}")
