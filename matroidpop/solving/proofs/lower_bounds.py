"""The stored proof of a lower bound on the margin: how it is written, and how it is checked.

It has a bound for each of some components, and those add up. docs/proofs.md gives the format.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from attrs import field, frozen

from ...base.arrays import Array
from ...base.errors import counted
from ...base.plain import plain
from ...base.run import Run, as_timeout
from ...core.bound_checker import Branch, Entries, Multipliers, PriceProof, Pricing, can_be_priced
from ...core.refutation_checker import Unsound, expect
from ...core.separation import Separated, Separation
from ...model.certificate import Proof
from ...model.preferences import Preferences
from ...model.problem import MatroidProblem
from ...model.stored import Names, columns, entries, keyed, whole
from .stored_refutations import Stored, read_refutation


@frozen(eq=False, repr=False)
class LowerBoundProof(Proof):
    """The proof that no solution has a margin below `bound`, from `Result.lower_bound_proof`."""

    problem: MatroidProblem
    bound: int
    _solution: Array = field(repr=False)
    _allowed: Array | None = field(repr=False)
    _components: list[dict[str, Any]] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The dictionary that a result's JSON holds."""
        return plain({"components": self._components})

    def check(self, time_limit: float | None = None) -> bool:
        """True if the proof holds, as it is written."""
        with as_timeout("the lower bound was checked"), Run(time_limit) as run:
            try:
                return proved_bound(self.problem, self._solution, self._allowed, self.to_dict(), run) >= self.bound
            except Unsound:
                return False

    def _shown_title(self) -> str:
        return f"proof that no margin is below {self.bound:,}, in {counted(len(self._components), 'component')}"


def separation_of(problem: MatroidProblem, solution: Array) -> Separation:
    is_as_stated = problem.element_utilities is None and not problem.preferences.stand_ins
    has_one_size = is_as_stated and not problem.sizes_may_differ and not problem.instance.free_exit
    return Separation(problem.instance, solution, problem.preferences.left_out if has_one_size else None)


def problem_of(problem: MatroidProblem, alone: Separated) -> MatroidProblem:
    """The problem that some agents have alone, in their own names."""
    prefs = problem.preferences.select(alone.agents, alone.elements)
    return MatroidProblem(problem.setting, problem.model, prefs, {}, alone.instance)


def written_prices(prefs: Preferences, alone: Separated, pricing: Pricing, proof: PriceProof) -> dict[str, Any]:
    """A node is named by a pair that it limits and by its capacity, and is then known by its place in `nodes`."""
    tree = pricing.tree
    elements, nodes = tree.incidence()
    examples = prefs.pairs(alone.elements[elements[np.unique(nodes, return_index=True)[1]]])

    def written(item: Branch | Multipliers) -> dict[str, Any]:
        if isinstance(item, Branch):
            return {"node": item.node, "price": item.price}
        envied = zip(prefs.pairs(alone.elements[item.envy.index]), item.envy.price.tolist(), item.envy.amount.tolist())
        return {
            "envy": [[*pair, price, amount] for pair, price, amount in envied],
            "capacity": np.column_stack([item.capacity.index, item.capacity.amount]).tolist(),
            "refund": np.column_stack(item.refund).tolist(),
        }

    return {
        "unit": proof.unit,
        "scale": proof.scale,
        "nodes": [[*pair, capacity] for pair, capacity in zip(examples, tree.capacity.tolist())],
        "tree": list(map(written, proof.tree)),
    }


def proved_bound(problem: MatroidProblem, solution: Array, allowed: Array | None, stored: Stored, run: Run) -> int:
    """The lower bound that a stored proof shows, given any solution. It raises `Unsound` if the proof has a flaw."""
    components = [keyed(component, "a component") for component in entries(stored.get("components"), "components")]
    if not components:
        return 0
    expect(len(components) == 1 or problem.layer_count == 1, "under several layers, bounds do not add up")
    names = Names(problem)
    separation = separation_of(problem, solution)
    is_taken = np.zeros(problem.instance.agents, bool)
    total = 0
    for component in components:
        run.check()
        listed = component.get("agents")
        agents = np.arange(len(is_taken)) if listed is None else np.unique(names.agents(entries(listed, "agents")))
        expect(len(agents) > 0 and not is_taken[agents].any(), "a component is empty, or shares an agent with another")
        is_taken[agents] = True
        bound = whole(component.get("bound"), "a component's bound")
        expect(bound > 0, "a component's bound must be 1 or more")
        total += bound
        if listed is None and "refutation" in component:
            _check_refuted(problem, allowed, component, run)
            continue
        alone = separation.separated(agents)
        if alone is None:
            raise Unsound("a component shares a bound with other agents")
        own_allowed = None if allowed is None else allowed[alone.elements]
        if "refutation" in component:
            expect(not problem.preferences.stand_ins, "this problem has no components")
            _check_refuted(problem_of(problem, alone), own_allowed, component, run)
        else:
            _check_priced(alone, own_allowed, component, names, run)
    return total


def _check_refuted(problem: MatroidProblem, allowed: Array | None, component: Stored, run: Run) -> None:
    """Where nothing is popular, every margin is a positive multiple of what divides all weights."""
    least_vote = np.gcd.reduce(np.concatenate([layer.weight for layer in problem.instance.layers]))
    expect(component["bound"] <= least_vote, f"a refutation proves only a bound of {least_vote:,}")
    stored = keyed(component["refutation"], "a component's refutation")
    flaw = read_refutation(problem, "none", stored, Names(problem), allowed).flaw(run)
    expect(flaw is None, f"a component's refutation fails: {flaw}")


def _check_priced(alone: Separated, allowed: Array | None, component: Stored, names: Names, run: Run) -> None:
    layer = whole(component.get("layer", 0), "the layer")
    expect(0 <= layer < len(alone.instance.layers), "it must name one of the layers")
    unit = whole(component.get("unit"), "the unit")
    instance = alone.instance.layer(layer)
    expect(unit > 0 and can_be_priced(instance, unit), "prices in that unit do not apply, or are too many to check")
    pricing = Pricing(instance, allowed, unit)
    reader = _TreeReader(alone, pricing, names, component.get("nodes"))
    tree = [reader.item(keyed(item, "an item of the tree")) for item in entries(component.get("tree"), "the tree")]
    pricing.check(PriceProof(unit, whole(component.get("scale"), "the scale"), tree), component["bound"], run)


class _TreeReader:
    def __init__(self, alone: Separated, pricing: Pricing, names: Names, nodes: Any) -> None:
        self._alone = alone
        self._names = names
        agents, options, capacities = columns(nodes, 3, "nodes")
        capacity = _numbers(capacities, "a capacity")
        # On the way up from a pair the capacities rise, so at most one node has the capacity that is named.
        rows, above = pricing.tree.select(self._elements(agents, options)).incidence()
        is_meant = pricing.tree.capacity[above] == capacity[rows]
        expect(is_meant.sum() == len(capacity), "it names a node that has no price")
        self._node = above[is_meant][np.argsort(rows[is_meant])]

    def _elements(self, agents: Any, options: Any) -> Array:
        elements = self._names.elements(agents, options)
        expect(bool(np.isin(elements, self._alone.elements).all()), "it names a loop, or a pair of another component")
        return self._alone.elements.searchsorted(elements)

    def _nodes(self, values: Any) -> Array:
        numbers = _numbers(values, "a node")
        expect(bool(((numbers >= 0) & (numbers < len(self._node))).all()), "it has a node that it does not list")
        return self._node[numbers]

    def item(self, stored: Mapping[Any, Any]) -> Branch | Multipliers:
        if "node" in stored:
            return Branch(int(self._nodes([stored["node"]])[0]), whole(stored.get("price"), "a price"))
        agents, options, prices, amounts = columns(stored.get("envy"), 4, "envy")
        envy = Entries(self._elements(agents, options), _numbers(prices, "a price"), _numbers(amounts, "a multiplier"))
        nodes, amounts = columns(stored.get("capacity"), 2, "capacity")
        capacity = Entries(self._nodes(nodes), np.zeros(len(nodes), np.int64), _numbers(amounts, "a multiplier"))
        nodes, prices, amounts = columns(stored.get("refund"), 3, "refund")
        refund = Entries(self._nodes(nodes), _numbers(prices, "a price"), _numbers(amounts, "a multiplier"))
        return Multipliers(envy, capacity, refund)


def _numbers(values: Any, what: str) -> Array:
    return np.array([whole(value, what) for value in values], np.int64)
