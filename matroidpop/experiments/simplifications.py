"""The ways to simplify a problem document. Each takes something away or lowers a number, so shrinking ends."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from .. import registry
from ..hookspecs import Setting
from ..plugins.margins.forms import partial_order

Document = dict[str, Any]
#: It changes a copy of the document in place.
Edit = Callable[[Document], None]
Path = tuple[Any, ...]

#: The keys that map agents to something, and those that map options. In a market, the options are the right side.
BY_AGENT = "fixed", "utilities", "left_capacities", "left_minimums", "left_matroids"
BY_OPTION = "capacities", "minimums", "matroids"
#: Numbers under these keys are lowered, at any depth. So are the values of a mapping that stands under one.
NUMBERS = "capacities", "minimums", "left_capacities", "left_minimums", "capacity", "minimum", "swaps"
#: The keys of a matroid's description that hold its elements.
GROUND = "elements", "edges", "vectors", "neighbours"


def editable(document: Mapping[str, Any]) -> Document:
    """A copy that shares no list or dict, with every ranking under `rankings` and no array of capacities."""
    copy = _copied(document)
    for side in _sides(copy):
        copy[side] = {a: {"rankings": [entry]} if isinstance(entry, list) else entry for a, entry in copy[side].items()}
    for key in NUMBERS:
        if isinstance(copy.get(key), np.ndarray):
            copy[key] = dict(enumerate(copy[key].tolist()))
    return copy


def _copied(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _copied(item) for key, item in value.items()}
    return list(map(_copied, value)) if isinstance(value, list) else value


def _under(holder: Any, key: str, kind: type = dict) -> Any:
    """The value of a key, or an empty one if it is absent, or if a plugin's setting gives the key another shape."""
    return holder[key] if isinstance(holder, dict) and isinstance(holder.get(key), kind) else kind()


def _sides(document: Document) -> list[str]:
    return [side for side in registry.current().get(Setting, document["setting"]).sides if side in document]


def _entries(document: Document) -> Iterator[tuple[str, Any, Document]]:
    return ((side, agent, entry) for side in _sides(document) for agent, entry in document[side].items())


def _listed(entry: Document) -> list[Any]:
    ties = (tie if isinstance(tie, list) else [tie] for ranking in entry.get("rankings", ()) for tie in ranking)
    return list(entry.get("options", dict.fromkeys(option for tie in ties for option in tie)))


def _runs(names: list[Any]) -> Iterator[list[Any]]:
    """Halves, quarters and so on, down to single names, so that a large problem shrinks in few tests."""
    size = len(names)
    while size > 1:
        size = (size + 1) // 2
        yield from (names[first : first + size] for first in range(0, len(names), size))
    if len(names) == 1:
        yield names


def dropping_agents(document: Document) -> Iterator[Edit]:
    for side in _sides(document):
        for agents in _runs(list(document[side])):
            yield partial(_drop_agents, side, set(agents))


def _drop_agents(side: str, agents: set[Any], document: Document) -> None:
    setting = registry.current().get(Setting, document["setting"])
    sides = _sides(document)
    _remove(document[side], agents)
    if side == sides[0]:
        for key in BY_AGENT:
            _remove(document.get(key), agents)
        for group in _under(document, "groups").values():
            _remove(_under(group, "agents", list), agents)
    if setting.options_are_agents or side != sides[0]:
        _drop_options(agents, document)
    elif len(sides) > 1:
        for entry in document[sides[1]].values():
            _unlist(entry, agents)


def dropping_options(document: Document) -> Iterator[Edit]:
    listed = (option for entry in document[_sides(document)[0]].values() for option in _listed(entry))
    for options in _runs(list(dict.fromkeys(listed))):
        yield partial(_drop_options, set(options))


def _drop_options(options: set[Any], document: Document) -> None:
    for entry in document[_sides(document)[0]].values():
        _unlist(entry, options)
    for key in BY_OPTION:
        _remove(document.get(key), options)
    for group in _under(document, "groups").values():
        _remove(_under(group, "houses", list), options)
    for utilities in _under(document, "utilities").values():
        _remove(utilities, options)
    fixed = _under(document, "fixed")
    _remove(fixed, {agent for agent, house in fixed.items() if house in options})


def dropping_entries(document: Document) -> Iterator[Edit]:
    """An entry leaves all of its agent's rankings, since one that only some of them list would be tied last."""
    for side, agent, entry in _entries(document):
        for option in _listed(entry):
            yield partial(_drop_entry, side, agent, option)


def _drop_entry(side: str, agent: Any, option: Any, document: Document) -> None:
    _unlist(document[side][agent], {option})
    _remove(_under(document, "utilities").get(agent), {option})


def _unlist(entry: Document, options: set[Any]) -> None:
    if "rankings" in entry:
        for ranking in entry["rankings"]:
            ranking[:] = _without(ranking, options)
        return
    listed = entry["options"]
    kept = [index for index, option in enumerate(listed) if option not in options]
    if "prefers" in entry and len(kept) < len(listed):  # A dropped option may have linked two others.
        votes = partial_order(listed, entry["prefers"], "prefers")
        entry["prefers"] = [[listed[i], listed[j]] for i in kept for j in kept if votes[i, j] > 0]
    elif "margins" in entry:
        entry["margins"] = [[entry["margins"][i][j] for j in kept] for i in kept]
    entry["options"] = [listed[index] for index in kept]


def _remove(names: Any, dropped: set[Any]) -> None:
    """Take names out of a list or a dict. Anything else, such as one number for all, has none."""
    if isinstance(names, list):
        names[:] = [name for name in names if name not in dropped]
    elif isinstance(names, dict):
        for name in dropped & names.keys():
            del names[name]


def dropping_rankings(document: Document) -> Iterator[Edit]:
    """A whole profile goes first. Then one agent loses one of its rankings, or keeps only one."""
    counts = {(side, agent): len(entry.get("rankings", ())) for side, agent, entry in _entries(document)}
    several = [who for who, count in counts.items() if count > 1]
    for index in range(max(counts.values(), default=0) if several else 0):
        yield partial(_drop_rankings, several, {index})
    for who in several:
        for index in range(counts[who]):
            yield partial(_drop_rankings, [who], {index})
            if counts[who] > 2:
                yield partial(_drop_rankings, [who], set(range(counts[who])) - {index})


def _drop_rankings(agents: list[tuple[str, Any]], indices: set[int], document: Document) -> None:
    for side, agent in agents:
        entry = document[side][agent]
        kept = [index for index in range(len(entry["rankings"])) if index not in indices]
        entry["rankings"] = [entry["rankings"][index] for index in kept]
        given = entry.pop("probabilities", None)
        if given:
            chances = [Fraction(given[index]) for index in kept]
            entry |= {"probabilities": [str(chance / sum(chances)) for chance in chances]} if any(chances) else {}


def dropping_constraints(document: Document) -> Iterator[Edit]:
    """An entry of a further key goes: a group, a fixed place, a capacity, or an element that nobody lists."""
    paths: list[Path] = [(key,) for key in ("unlisted", *BY_AGENT, *BY_OPTION, "groups") if key in document]
    for key, value in document.items():
        if isinstance(value, dict) and key not in (*_sides(document), "matroid"):
            paths += [(key, name) for name in value]
    paths += [(side, agent, "probabilities") for side, agent, entry in _entries(document) if "probabilities" in entry]
    for key, ground in _under(document, "matroid").items():
        if key in GROUND and isinstance(ground, list | dict):
            paths += [("matroid", key, at) for at in (ground if isinstance(ground, dict) else range(len(ground)))]
    return (partial(_delete, path) for path in paths)


def _delete(path: Path, document: Document) -> None:
    del _holder(path, document)[path[-1]]


def _holder(path: Path, document: Document) -> Any:
    for key in path[:-1]:
        document = document[key]
    return document


def lowering_weights(document: Document) -> Iterator[Edit]:
    """Weights first fall together. One by one, two that must stay close would take as many steps as they are large."""
    weights = {(side, agent, "weight"): int(entry.get("weight", 1)) for side, agent, entry in _entries(document)}
    distinct = sorted({1, *weights.values()})
    together = [{weight: rank for rank, weight in enumerate(distinct, 1)}, {w: (w + 1) // 2 for w in distinct}]
    for lower, upper in zip(distinct, distinct[1:]):
        together += [{w: w - (upper - to) * (w >= upper) for w in distinct} for to in _below(upper, lower)]
    for new in together:
        if any(new[weight] < weight for weight in weights.values()):
            yield partial(_set, {path: new[weight] for path, weight in weights.items()})
    for path, weight in weights.items():
        yield from (partial(_set, {path: lower}) for lower in _below(weight, 1))


def lowering_numbers(document: Document) -> Iterator[Edit]:
    pending: list[tuple[Path, Any]] = [
        ((key,), value) for key, value in document.items() if key not in _sides(document)
    ]
    for path, value in pending:
        if isinstance(value, dict | list):
            items = value.items() if isinstance(value, dict) else enumerate(value)
            pending += [((*path, key), item) for key, item in items]
        elif type(value) is int and (path[-1] in NUMBERS or path[0] in (*NUMBERS, "utilities")):
            sign = -1 if value < 0 else 1
            yield from (partial(_set, {path: sign * lower}) for lower in _below(abs(value), 0))


def _below(number: int, least: int) -> list[int]:
    """Numbers from `least` up to one below `number`, each halving the distance that is left."""
    return [number - ((number - least) >> halvings) for halvings in range((number - least).bit_length())]


def _set(values: dict[Path, int], document: Document) -> None:
    for path, value in values.items():
        _holder(path, document)[path[-1]] = value


#: Each yields the edits of one kind. Those that take away most come first.
KINDS = (
    dropping_agents,
    dropping_options,
    dropping_rankings,
    dropping_constraints,
    dropping_entries,
    lowering_weights,
    lowering_numbers,
)


def _without(ranking: list[Any], options: set[Any]) -> list[Any]:
    ties = (tie if isinstance(tie, list) else [tie] for tie in ranking)
    shortened = ([option for option in tie if option not in options] for tie in ties)
    return [tie if len(tie) > 1 else tie[0] for tie in shortened if tie]
