"""From a document to a market: each side's preferences over the pairs that both list."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from attrs import evolve

from ...base.arrays import Array, offsets
from ...base.errors import InputError, counted, integer, listing, mapping, quote, suggestion, warn
from ...compiled.kernels import Kernel
from ...core.margins import Margins
from ...hookspecs import Document, Key
from ...loading import Given
from ...loading.documents import build_layers, details, read_preferences
from ...loading.names import Lookup
from ...model.preferences import Preferences
from ..house_allocation.keys import CAPACITIES, MINIMUMS, per_house
from .applicants import with_all_applicants, without_rankings
from .capacitated import CapacitatedMarket
from .market import Market
from .matroids import PartnerMatroids, partner_matroids, read_matroids
from .sides import Sides
from .ties import broken, closed_up, has_ties

GOALS = ("popular", "dominant", "stable", "maximum")


def _fit_left_capacities(document: dict[str, Any], given: Given) -> None:
    """Spell the agents in a table of left capacities as the left side does."""
    table = given.files.get("left_capacities")
    if table is not None:
        agents = Lookup(mapping(document.get("left", {}), "left"), "agent on the left")
        places = document["left_capacities"]
        document["left_capacities"] = {agents.find(name, str(table)): count for name, count in places.items()}
        least = getattr(places, "minimums", None)
        if least:
            document["left_minimums"] = {agents.find(name, str(table)): count for name, count in least.items()}


KEYS = (
    Key("goal", "for two-sided markets: popular (default), dominant, stable or maximum", "GOAL"),
    CAPACITIES,
    MINIMUMS,
    Key(
        "left_capacities",
        "the places of a market's left side",
        "N|FILE",
        read="capacities",
        fit=_fit_left_capacities,
        is_shared=True,
    ),
    Key("left_minimums", "the least partners of a market's left side: one number, or JSON"),
    Key("matroids", "in a market, the matroids that bind right agents' partners, as JSON", "FILE"),
    Key("left_matroids", "the same for left agents", "FILE"),
    Key("proposing", "the side of a market whose best stable matching is wanted", "left|right"),
    Key("unlisted", "a right agent accepts all who list it; those that it did not rank tie last", "last"),
    Key("break_ties", "break a market's ties by a lottery that anyone can repeat", "SEED"),
)


def two_sided(document: Document) -> Sides:
    model = document["model"]
    given = _checked_words(document)
    left, right, mirror = _mutual_sides(document)
    listed = left, right
    if "break_ties" in document:
        given["break_ties"] = seed = integer(document["break_ties"], "break_ties", 0)
        left = broken(left, seed, "left", "right")
        right = broken(right, seed, "right", "left")
        mirror = mirror if left is listed[0] and right is listed[1] else _mirror(left, right)
    left_places, left_matroids = _places(document, "left_capacities", "left_matroids", left, given)
    right_places, right_matroids = _places(document, "capacities", "matroids", right, given)
    minimums, left_minimums = (
        _per_agent(document, key, side, 0, given) for key, side in (("minimums", right), ("left_minimums", left))
    )
    has_minimums = bool(minimums.any() or left_minimums.any())
    has_matroids = bool(left_matroids or right_matroids)
    has_places = has_minimums or has_matroids or (right_places != 1).any() or _needs_places(given)
    if has_places:
        _refuse_with_places(model, given["goal"], has_minimums=has_minimums, has_matroids=has_matroids)
    if has_matroids and (has_ties(left) or has_ties(right)):
        raise InputError("matroids need strict rankings; break the ties with --break-ties SEED")
    if model in ("aggregate", "multilayer"):
        left, right = _same_profiles(left, right, model)
    layers = _layers(left, right, document)
    fields: dict[str, Any] = {
        "setting": document["setting"],
        "model": model,
        "preferences": left,
        "details": details(document, **given),
        "right": right,
        "mirror": mirror,
        "listed": listed,
        "left_places": left_places,
        "right_places": right_places,
        "minimums": minimums,
    }
    if not has_places:
        return Market(**fields, layers=layers)
    return CapacitatedMarket(
        **fields, left_minimums=left_minimums, left_matroids=left_matroids, right_matroids=right_matroids
    )


def _checked_words(document: Document) -> dict[str, Any]:
    """The keys whose value is one of a few words."""
    goal = document.get("goal", "popular")
    model = document["model"]
    if goal not in GOALS:
        raise InputError(f"goal: expected one of {', '.join(GOALS)}, got {quote(goal)}")
    if goal == "stable" and model == "aggregate":
        raise InputError(
            "stability is not defined for summed votes; use model multilayer or uncertain, or another goal"
        )
    given: dict[str, Any] = {"goal": goal}
    for key, values in ("proposing", ("left", "right")), ("unlisted", ("last",)):
        if key in document:
            if not isinstance(document[key], str) or document[key] not in values:
                raise InputError(f"{key}: expected {' or '.join(map(repr, values))}, got {quote(document[key])}")
            given[key] = document[key]
    return given


def _needs_places(given: dict[str, Any]) -> bool:
    """Whether a key asks for the algorithm with capacities, whatever its value."""
    return given.get("proposing") == "right" or "left_capacities" in given or "left_matroids" in given


def _refuse_with_places(model: str, goal: str, *, has_minimums: bool, has_matroids: bool) -> None:
    if model != "single":
        raise InputError(
            f"the model {model} is not offered with capacities or minimums in a two-sided market, nor with matroids "
            "or a proposing right side; single is"
        )
    if has_minimums and goal == "dominant":
        raise InputError("the goal dominant is not offered with minimums; stable, popular and maximum are")
    if has_matroids and has_minimums:
        raise InputError("matroids, or maximums per category, are not offered together with minimums")


def _layers(left: Preferences, right: Preferences, document: Document) -> tuple[tuple[Margins, Margins], ...]:
    layers = tuple(zip(build_layers(left, document), build_layers(right, document)))
    if any(votes.tables for layer in layers for votes in layer):
        raise InputError(f"the model {document['model']} gives tables of votes, but a two-sided market needs rankings")
    return layers


def _places(
    document: Document, key: str, matroids_key: str, side: Preferences, given: dict[str, Any]
) -> tuple[Array, PartnerMatroids | None]:
    """A side's capacities and matroids. An agent with a matroid has no capacity unless one is stated."""
    stated = document.get(matroids_key, {})
    matroids = read_matroids(stated, matroids_key, side)
    if matroids_key in document:
        given[matroids_key] = {
            agent: value if isinstance(value, Mapping) else matroid
            for (agent, value), matroid in zip(stated.items(), matroids.values())
        }
    default = np.ones(len(side.agents), np.int64)
    default[list(matroids)] = np.maximum(np.diff(side.start)[list(matroids)] - 1, 1)
    places = _per_agent(document, key, side, default, given)
    return places, partner_matroids(matroids, matroids_key, side, places) if matroids else None


def _mutual_sides(document: Document) -> tuple[Preferences, Preferences, Array]:
    if "right" not in document:
        if "unlisted" not in document:
            raise InputError(
                "the key 'right' is missing: a market takes a table for each side, left and then right, "
                "unless --unlisted last is given"
            )
        document = {**document, "right": without_rankings(document)}
    if isinstance(document["left"], np.ndarray) != isinstance(document["right"], np.ndarray):
        raise InputError("left and right: give both as arrays or both as mappings")
    left = _side(document, "left", "right")
    right = _side(document, "right", "left")
    mirror = _mirror(left, right)
    if "unlisted" in document:
        right = with_all_applicants(left, right, mirror)
        mirror = _mirror(left, right)
    mutual_left = (mirror >= 0) | left.left_out
    mutual_right = right.left_out.copy()
    mutual_right[mirror[mirror >= 0]] = True
    if not (mutual_left.all() and mutual_right.all()):
        _warn_dropped(left, right, ~mutual_left, ~mutual_right)
        left = _keep(left, mutual_left)
        right = _keep(right, mutual_right)
        mirror = _mirror(left, right)
    return left, right, mirror


def _per_agent(document: Document, key: str, side: Preferences, default: int | Array, given: dict[str, Any]) -> Array:
    """Read a key that gives one number per agent of a side. `given` gets it as the document has it."""
    numbers = np.full(len(side.agents), default, np.int64)
    if key not in document:
        return numbers
    given[key] = value = per_house(document[key], key, None if side.from_array else side.agents)
    if isinstance(value, dict):
        numbers[[side.agent_index(agent, key) for agent in value]] = list(value.values())
    elif isinstance(value, np.ndarray) and len(value) != len(numbers):
        raise InputError(f"{key}: has {len(value)} entries for {counted(len(numbers), 'agent')}")
    else:
        numbers[:] = value
    return numbers


def _side(document: Document, key: str, other_key: str) -> Preferences:
    other = document[other_key]
    if isinstance(other, np.ndarray):
        names: Any = range(other.shape[-2] if other.ndim > 1 else 0)
    elif hasattr(other, "keys"):
        names = list(other)
    else:
        raise InputError(f"{other_key}: expected a mapping (a JSON object), got {quote(other)}")
    prefs = read_preferences(document, left_out=True, options=names, key=key)

    def refuse(agents: Any, cause: str) -> None:
        if len(agents):
            raise InputError(f"{key}[{quote(prefs.agents[agents[0]])}]: {cause}")

    strangers = np.flatnonzero((prefs.option >= len(names)) & ~prefs.left_out)[:1]
    if len(strangers):
        (name,) = prefs.option_labels(strangers)
        refuse(prefs.owner[strangers], f"there is no {quote(name)} on the {other_key}{suggestion(name, names)}")
    refuse(list(prefs.tables), "a two-sided market takes rankings only")
    refuse(np.flatnonzero(prefs.weight != 1), "a two-sided market takes no weights")
    return prefs


def _mirror(left: Preferences, right: Preferences) -> Array:
    mirror = np.full(len(left.option), -1, np.int32)
    first = offsets(np.bincount(left.option, minlength=len(right.agents) + 1))
    scratch = np.empty((len(mirror), 2), np.int32), np.full(len(left.agents) + 1, -1, np.int32)
    _match_lists(left.option, left.owner, right.option, right.start, first, *scratch, mirror, size=len(mirror))
    return mirror


@Kernel
def _match_lists(
    option: Array,
    owner: Array,
    their_option: Array,
    their_start: Array,
    first: Array,
    suitors: Array,
    theirs: Array,
    mirror: Array,
) -> None:
    """Bucket the left's elements by whom they name, then look each bucket up in that agent's list."""
    for e in range(len(option)):
        suitors[first[option[e]], 0] = e
        suitors[first[option[e]], 1] = owner[e]
        first[option[e]] += 1
    for agent in range(len(their_start) - 1):
        for e in range(their_start[agent], their_start[agent + 1]):
            theirs[their_option[e]] = e
        for at in range(first[agent - 1] if agent else 0, first[agent]):
            if theirs[suitors[at, 1]] >= their_start[agent]:
                mirror[suitors[at, 0]] = theirs[suitors[at, 1]]


def _warn_dropped(left: Preferences, right: Preferences, from_left: Array, from_right: Array) -> None:
    some = [f"{a} (left) lists {b}" for a, b in left.pairs(np.flatnonzero(from_left)[:3])]
    some += [f"{b} (right) lists {a}" for b, a in right.pairs(np.flatnonzero(from_right)[:3])]
    warn(
        f"dropped {counted(int(from_left.sum() + from_right.sum()), 'pair')} that only one side lists, such "
        f"as: {listing(some)}"
    )


def _keep(prefs: Preferences, kept: Array) -> Preferences:
    """The preferences with only the kept elements, and with each ranking's positions closed up."""
    start = offsets(np.bincount(prefs.owner[kept], minlength=len(prefs.agents)))
    return closed_up(evolve(prefs, start=start, option=prefs.option[kept], ranks=prefs.ranks[kept]))


def _same_profiles(left: Preferences, right: Preferences, model: str) -> list[Preferences]:
    profiles = max(left.profiles, right.profiles)
    if min(left.profiles, right.profiles) not in (1, profiles):
        raise InputError(
            f"model {model} needs equal numbers of profiles, but left has {left.profiles} and right {right.profiles}"
        )
    return [evolve(side, ranks=np.repeat(side.ranks, profiles // side.profiles, axis=1)) for side in (left, right)]
