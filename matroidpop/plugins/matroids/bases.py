"""A matroid given by the list of its bases."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from ...base.errors import InputError, NotAMatroidError, labels, quote, sequence
from ...core.independent_set import IndependentSet
from ...core.matroid import Matroid, ground_set


class FromBases(Matroid):
    """A matroid given by all its bases.

    Parameters
    ----------
    elements : iterable
        The ground set.
    bases : sequence
        The bases, each a list or a set of elements.

    Raises
    ------
    NotAMatroidError
        If they break the exchange axiom.

    Examples
    --------
    >>> FromBases(["a", "b", "c"], [["a", "b"], ["a", "c"]]).is_independent("bc")
    False
    """

    trusted = True

    def __init__(self, elements: Iterable[Any], bases: Sequence[Any]) -> None:
        super().__init__(ground_set(elements, "matroid.elements"))
        self._bit = {element: 1 << index for element, index in self.position.items()}
        self._bases: dict[int, list[Any]] = {}
        for number, value in enumerate(sequence(bases, "matroid.bases")):
            base = labels(value, f"matroid.bases[{number}]")
            for element in base:
                if element not in self._bit:
                    raise InputError(f"matroid.bases[{number}]: {quote(element)} is not in matroid.elements")
            self._bases[sum(self._bit[element] for element in base)] = base
        if not self._bases:
            raise InputError("matroid.bases: a matroid has at least one base; [[]] has rank 0")
        self._check_exchange()

    def _check_exchange(self) -> None:
        shortest = min(self._bases.values(), key=len)
        longest = max(self._bases.values(), key=len)
        if len(shortest) < len(longest):
            raise NotAMatroidError(
                f"matroid.bases: not a matroid: {quote(shortest)} and {quote(longest)} differ in size"
            )
        completions: dict[int, int] = defaultdict(int)
        for mask, base in self._bases.items():
            for element in base:
                completions[mask ^ self._bit[element]] |= self._bit[element]
        for completing, rest in {completing: rest for rest, completing in completions.items()}.items():
            for mask, base in self._bases.items():
                if not mask & completing:
                    others = [element for element, bit in self._bit.items() if bit & rest]
                    raise NotAMatroidError(
                        f"matroid.bases: not a matroid: {quote(others)} is one short of a base, "
                        f"but no element of the base {quote(base)} completes it"
                    )

    def _description(self) -> dict[str, Any]:
        return {"type": "bases", "elements": list(self.ground), "bases": list(self._bases.values())}

    def independent_set(self) -> IndependentSet:
        return _WithinBases(self._bit, list(self._bases))


class _WithinBases(IndependentSet):
    def __init__(self, bit: dict[Any, int], bases: list[int]) -> None:
        super().__init__()
        self._bit = bit
        self._bases = bases

    def circuit(self, element: Any) -> Collection[Any] | None:
        """A member is in the circuit if some base holds the element and all the other members."""
        member_bits = sum(self._bit[member] for member in self.members)
        lacking = {member_bits & ~base for base in self._bases if base & self._bit[element]}
        return None if 0 in lacking else [member for member in self.members if self._bit[member] in lacking]
