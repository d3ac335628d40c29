"""An independent set of the dual of any matroid."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from ...base.run import check_clock
from ...core.independent_set import IndependentSet, Memo, fill

FEW_EXCHANGES = 8  # up to here, they cost less than a new base


class AvoidingBase(IndependentSet):
    """Keeps a base of the original matroid that has none of the members.

    An element outside the base fits. One inside fits if it has a *substitute*: a spare element, neither a member nor
    in the base, whose circuit it is in. One scan of the spare elements finds everybody's first substitute. It goes
    only as far as it must, and starts again when the base changes.
    """

    def __init__(self, ground: Sequence[Any], new_set: Callable[[], IndependentSet]) -> None:
        super().__init__()
        self._order = list(ground)[::-1]
        self._new_set = new_set
        self._kept: IndependentSet | None = None
        self._spare: list[Any] | None = None  # None until the next scan starts

    @property
    def _base(self) -> IndependentSet:
        if self._kept is None:
            self._kept = fill(self._new_set(), [e for e in self._order if e not in self.members])
        return self._kept

    def _expect(self, order: Sequence[Any]) -> None:
        """Choose the base in the opposite order. Then no exchange is needed, and one scan serves for all."""
        coming = dict.fromkeys(order)
        if len(coming) > FEW_EXCHANGES:
            self._order = [*(e for e in self._order if e not in coming), *reversed(coming)]
            self._kept = self._spare = None

    def _substitute(self, element: Any) -> Any:
        """A substitute for a member of the base, or None."""
        base = self._base
        if self._spare is None:
            self._spare = [e for e in self._order if e not in self.members and e not in base.members]
            self._scanned = 0
            self._lacking = set(base.members)
            self._first: dict[Any, int] = {}
            self._memo: Memo = {}
        spare = self._spare
        while spare and spare[-1] in self.members:
            spare.pop()
        while element in self._lacking and self._scanned < len(spare):
            check_clock()
            found = list(base._newly_replaceable(spare[self._scanned], self._lacking, self._memo))
            self._lacking.difference_update(found)
            self._first |= dict.fromkeys(found, self._scanned)
            self._scanned += 1
        first = self._first.get(element, len(spare))
        if first >= len(spare):
            return None
        if spare[first] not in self.members:
            return spare[first]
        self._spare = None
        return self._substitute(element)

    def fits(self, element: Any) -> bool:
        return element not in self._base.members or self._substitute(element) is not None

    def circuit(self, element: Any) -> Collection[Any] | None:
        """The members that could take the element's place in the base."""
        if self.fits(element):
            return None
        self._base.remove(element)
        members = set(filter(self._base.fits, self.members))
        self._base.add(element)
        self._memo = {}
        return members

    def add(self, element: Any) -> None:
        if element in self._base.members:
            substitute = self._substitute(element)
            self._spare = None
            self._base.remove(element)
            self._base.add(substitute)
        super().add(element)

    def remove(self, element: Any) -> None:
        super().remove(element)
        self._spare = None
