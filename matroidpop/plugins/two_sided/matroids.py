"""The matroids that bind the partners of one side's agents."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Array
from ...base.errors import InputError, mapping, quote
from ...core.elements import Copies
from ...core.forms.capacity_tree import UNLIMITED, CapacityTree
from ...core.matroid import Matroid
from ...loading.documents import build_matroid
from ...model.preferences import Preferences
from ..matroids import Truncation


class PartnerMatroids(NamedTuple):
    """Nested capacities form one `tree` over all of the side's elements, in which every agent's places are a node.

    Any other matroid is among the `general` ones, with its agent's places as a truncation. Its element `i` is that
    agent's `i`-th element.
    """

    tree: CapacityTree
    general: Mapping[int, Copies]
    #: Per agent, its node of the tree.
    top: Array


def read_matroids(given: Any, key: str, side: Preferences) -> dict[int, Matroid]:
    """Each matroid of a document's key, by its agent's number."""
    matroids = {}
    for agent, description in mapping(given, key).items():
        index = side.agent_index(agent, key)
        try:
            matroids[index] = build_matroid(description)
        except InputError as error:
            raise type(error)(f"{key}[{quote(agent)}]: {error}") from None
    return matroids


def partner_matroids(matroids: Mapping[int, Matroid], key: str, side: Preferences, places: Array) -> PartnerMatroids:
    positions = {agent: _positions(matroid, side, agent, key) for agent, matroid in matroids.items()}
    trees = {
        agent: tree for agent, matroid in matroids.items() if matroid.trusted and (tree := matroid.capacity_tree())
    }
    blocks = sum(tree.root for tree in trees.values())
    top = blocks + np.arange(len(side.agents))
    root = blocks + len(side.agents)
    node = np.where(side.left_out, root, top[side.owner])
    parents = []
    capacities = []
    first = 0
    for agent, tree in trees.items():
        number = np.append(first + np.arange(tree.root), top[agent])
        node[side.start[agent] : side.start[agent + 1] - 1] = number[tree.node[positions[agent]]]
        parents.append(number[tree.parent[:-1]])
        capacities.append(tree.capacity[:-1])
        first += tree.root
    parent = np.concatenate([*parents, np.full(len(top), root), [-1]]).astype(np.int32)
    general = {}
    for agent, matroid in matroids.items():
        if agent not in trees:
            limited = matroid if places[agent] >= len(positions[agent]) else Truncation(matroid, int(places[agent]))
            general[agent] = Copies(limited, [matroid.ground[at] for at in positions[agent].tolist()])
    whole = CapacityTree(node.astype(np.int32), parent, np.concatenate([*capacities, places, [UNLIMITED]]))
    return PartnerMatroids(whole, general, top)


def _positions(matroid: Matroid, side: Preferences, agent: int, key: str) -> Array:
    """Where the agent's partners are in the matroid's ground set. A number there also matches its text."""
    partners = side.labels(side.option[side.start[agent] : side.start[agent + 1] - 1])
    position = matroid.position
    if not all(map(position.__contains__, partners)):
        partners = list(map(matroid._element_named, partners))
        position = {str(element): at for element, at in position.items() if type(element) is int} | position
        stray = next((partner for partner in partners if partner not in position), None)
        if stray is not None:
            raise InputError(f"{key}[{quote(side.agents[agent])}]: its partner {quote(stray)} is not an element of it")
    return np.fromiter(map(position.__getitem__, partners), np.int64, len(partners))
