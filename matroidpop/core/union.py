"""Sharing elements out among several independent sets, by Edmonds' method: the union of matroids, and partition."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from heapq import heappop, heappush
from itertools import chain
from operator import methodcaller
from typing import Any

from ..base.errors import InputError, quote
from ..base.run import check_clock
from .forms.declared import fast_set
from .independent_set import IndependentSet, LazyCircuitSet, Memo, fill
from .matroid import Matroid
from .operation import NewSet, RankIn
from .oracles import contradiction, swap


class UnionSet(LazyCircuitSet):
    """Each member is in one of the `shares`, and each share is independent in a matroid of its own.

    What a failed search has reached is *dead*: it spans itself in every matroid, so no later path can pass through it.
    Removing a dead member leaves a hole there, until an element of the same span is added.
    """

    def __init__(self, matroids: Iterable[Matroid] = (), new_set: NewSet = fast_set) -> None:
        super().__init__()
        self._new_set = new_set
        self.shares = {new_set(matroid): matroid for matroid in matroids}
        self._home: dict[Any, IndependentSet] = {}
        self._last_path: tuple[Any, ...] = ()  # an element that fits, and what its search found
        #: Members that are known to have a path to a free place. Any change of the set voids that.
        self._alive: set[Any] = set()
        #: Elements that fit in no share as it is. The shares' spans only grow, until a member is removed.
        self._spanned: set[Any] = set()
        #: How often a search has gone on from each element.
        self._expansions: dict[Any, int] = defaultdict(int)
        self._forget_the_dead()

    def _forget_the_dead(self) -> None:
        self._dead: set[Any] = set()
        self._dead_span: dict[IndependentSet, IndependentSet] = {}  # per share, a basis of the dead members
        self._holes = 0

    def add_share(self, matroid: Matroid) -> None:
        self.shares[self._new_set(matroid)] = matroid
        self._spanned.clear()
        self._forget_the_dead()

    def _is_spanned_by_dead(self, element: Any, share: IndependentSet) -> bool:
        span = self._dead_span.get(share)
        return span is not None and (element in span.members or not span.fits(element))

    def _search(self, element: Any, displacer: dict[Any, Any], memo: Memo, dead: Set[Any]) -> Iterator[Any]:
        """Yield the members that the element could move. `displacer` gets who moves each.

        It goes on from the member that earlier searches have tried least, since those that they tried most lead to
        no free place. A member is marked when first seen, so a path has no shortcut in any order of search.
        """
        home = self._home
        shares = [(share, matroid.position) for share, matroid in self.shares.items()]
        expansions = self._expansions
        queue = [(0, 0, element)]
        while queue:
            check_clock()
            mover = heappop(queue)[2]
            expansions[mover] += 1
            for share, position in shares:
                if (
                    mover not in position
                    or home.get(mover) is share
                    or (dead and self._is_spanned_by_dead(mover, share))
                ):
                    continue
                circuit = share._circuit_beyond(mover, memo) or ()
                for member in sorted(circuit, key=position.__getitem__) if isinstance(circuit, set) else circuit:
                    if member not in displacer and member not in dead:
                        displacer[member] = mover
                        heappush(queue, (expansions[member], len(displacer), member))
                        yield member

    def fits(self, element: Any) -> bool:
        displacer = dict[Any, Any]()
        shares = self.shares.items()
        for mover in chain([element], self._search(element, displacer, {}, set() if self._holes else self._dead)):
            if mover in self._alive:
                self._note_alive(mover, displacer)
                return True
            if mover in self._spanned:
                continue
            for share, matroid in shares:
                if mover not in share.members and mover in matroid.position and share.fits(mover):
                    self._last_path = element, mover, share, displacer
                    self._note_alive(mover, displacer)
                    return True
            self._spanned.add(mover)
        self._note_dead(displacer)
        return False

    def _note_alive(self, mover: Any, displacer: dict[Any, Any]) -> None:
        while mover in displacer:
            self._alive.add(mover)
            mover = displacer[mover]

    def _note_dead(self, members: Iterable[Any]) -> None:
        if self._holes:
            self._forget_the_dead()
        for member in members:
            share = self._home[member]
            if share not in self._dead_span:
                self._dead_span[share] = self._new_set(self.shares[share])
            self._dead_span[share].add(member)
            self._dead.add(member)

    def _circuit_beyond(self, element: Any, memo: Memo) -> Iterable[Any] | None:
        return None if self.fits(element) else self._search(element, memo.setdefault(self, {}), memo, set())

    def add(self, element: Any) -> None:
        self._alive.clear()  # The exchanges need a whole path.
        if self._last_path[:1] != (element,) and not self.fits(element):
            raise contradiction("an element that should fit in a union does not")
        _, mover, share, displacer = self._last_path
        self._last_path = ()
        self._alive.clear()
        leaving = defaultdict(list)
        entering = defaultdict(list)
        while mover in self._home:
            entering[share].append(mover)
            share, self._home[mover] = self._home[mover], share
            leaving[share].append(mover)
            mover = displacer[mover]
        entering[share].append(element)
        self._home[element] = share
        for share, arrivals in entering.items():
            swap(share, leaving[share], arrivals)
        super().add(element)
        takers = (share for share, matroid in self.shares.items() if element in matroid.position)
        if self._holes and all(self._is_spanned_by_dead(element, share) for share in takers):
            self._dead.add(element)
            self._holes -= 1

    def remove(self, element: Any) -> None:
        super().remove(element)
        self._home.pop(element).remove(element)
        self._last_path = ()
        self._alive.clear()
        self._spanned.clear()
        self._holes += element in self._dead
        self._dead.discard(element)

    def rank_by(self, rank_in: RankIn, elements: list[Any]) -> int:
        """Fill the empty set from `elements`, and prove its size their rank by two ranks in each matroid.

        The shares are independent. And by Nash-Williams' formula, the rank is at most the number of live members,
        plus each matroid's rank of all the other elements.
        """
        fill(self, elements)
        live = self.members - self._dead
        at_least = 0
        at_most = len(live)
        for share, matroid in self.shares.items():
            ours = [e for e in elements if e in share.members]
            at_least += rank_in(matroid, ours)
            others = [e for e in elements if e in matroid.position and e not in share.members]
            at_most += rank_in(matroid, [e for e in ours + others if e not in live])
        if at_least != at_most:
            raise contradiction("the ranks of a union's parts do not add up")
        return at_least


def partition(matroid: Matroid) -> list[frozenset[Any]]:
    """Split the ground set into the fewest independent sets. A new one is opened only when an element needs it."""
    shared = UnionSet(new_set=methodcaller("independent_set"))
    for element in matroid.ground:
        if not shared.fits(element):
            if not matroid.independent_set().fits(element):
                raise InputError(f"partition: {quote(element)} is a loop, which no independent set holds")
            shared.add_share(matroid)
        shared.add(element)
    return [frozenset(share.members) for share in shared.shares]
