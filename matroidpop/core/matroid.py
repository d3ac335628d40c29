"""The abstract matroid."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from importlib import import_module
from itertools import combinations
from math import comb
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeVar

from ..base.arrays import Array
from ..base.errors import InputError, callable_of, counted, labels, needs_extra, ordered, quote
from ..base.plain import Name, savable
from ..base.showing import Shown, View, first_few
from ..base.stopwatch import Stopwatch
from .forms.capacity_tree import CapacityTree
from .forms.flow_network import FlowNetwork
from .forms.quota_tree import QuotaTree
from .independent_set import IndependentSet, OracleSet, fill

if TYPE_CHECKING:
    from sage.matroids.matroid import Matroid as SageMatroid

T = TypeVar("T")

MOST_SETS_TRIED = 20_000
RANK_SHOWN_UP_TO = 100  # elements
ORACLES = "_is_independent", "_rank", "independent_set"
#: Methods for users. The package never calls one on a matroid, because a subclass may mean something else by it.
SHORTHANDS = "closure dual restrict delete contract truncate bases circuits flats __len__ __bool__".split()
FORMS = "graphic_form", "network_form", "capacity_tree"


def _is_built_in(kind: type) -> bool:
    return kind.__module__.startswith("matroidpop.")


class Matroid(Shown):
    """A matroid on a ground set of hashable names.

    Make one with `from_independence`, `from_rank` or `from_sage`, or take a built-in one such as `Graphic`.
    A subclass passes the ground set to `__init__` and overrides one of `_is_independent`, `_rank` and
    `independent_set`. The last is the fastest. Everything else follows from any of them.

    Parameters
    ----------
    ground : iterable
        The elements, each once. Their order breaks ties, and is kept as the attribute `ground`.

    Raises
    ------
    InputError
        If an element is repeated, is None or cannot be hashed.
    TypeError
        If the subclass defines none of the three methods.

    Examples
    --------
    >>> class Pairs(mp.Matroid):
    ...     def _rank(self, elements):
    ...         return min(len(elements), 2)
    >>> Pairs("abc").rank(), sorted(Pairs("abc").span("ab"))
    (2, ['a', 'b', 'c'])
    """

    #: Set it to True once a class needs no checks. Until then, answers are checked by the class's own oracle.
    trusted = False
    _is_spot_checked = False

    def __init_subclass__(cls, **keywords: Any) -> None:
        """A user's subclass that redefines a built-in matroid does not inherit its trust."""
        super().__init_subclass__(**keywords)
        vouching = next(base for base in cls.__mro__ if "trusted" in vars(base))
        if _is_built_in(vouching) and not _is_built_in(cls) and not vars(cls).keys().isdisjoint(ORACLES + FORMS):
            cls.trusted = False
        _keep_own_names(cls)

    def __init__(self, ground: Iterable[Any]) -> None:
        self.ground: Sequence[Any] = ground if isinstance(ground, range) else ground_set(ground, "the ground set")
        if not any(map(self._overrides, ORACLES)):
            raise TypeError(f"{type(self).__name__} must define _is_independent, _rank or independent_set")

    @staticmethod
    def from_independence(ground: Iterable[Any], is_independent: Callable[[frozenset[Any]], bool]) -> "Matroid":
        """The matroid whose independent sets a function tells.

        Parameters
        ----------
        ground : iterable
            The elements.
        is_independent : callable
            Takes a frozenset of elements, and returns whether it is independent.

        Returns
        -------
        Matroid

        Examples
        --------
        >>> mp.Matroid.from_independence("abc", lambda chosen: len(chosen) <= 2).rank()
        2
        """
        return _FromIndependence(ground, callable_of(is_independent, 1, "is_independent", "one set"))

    @staticmethod
    def from_rank(ground: Iterable[Any], rank: Callable[[frozenset[Any]], int]) -> "Matroid":
        """The matroid with a given rank function.

        Parameters
        ----------
        ground : iterable
            The elements.
        rank : callable
            Takes a frozenset of elements, and returns the size of its largest independent subset.

        Returns
        -------
        Matroid

        Examples
        --------
        >>> mp.Matroid.from_rank("abc", lambda chosen: min(len(chosen), 1)).is_independent("ab")
        False
        """
        return _FromRank(ground, callable_of(rank, 1, "rank", "one set"))

    @staticmethod
    def from_sage(matroid: Any) -> "Matroid":
        """A Sage matroid as one of ours.

        Every function that takes a matroid does this by itself. Call it to use the methods here, or before a loop,
        so that the axioms are spot-checked only once.

        Parameters
        ----------
        matroid : object
            Anything with Sage's `groundset()` and `rank(subset)`.

        Returns
        -------
        Matroid
            On the same elements, in sorted order.

        Raises
        ------
        InputError
            If the object lacks one of those methods.

        Examples
        --------
        >>> from types import SimpleNamespace
        >>> line = SimpleNamespace(groundset=lambda: {3, 1, 2}, rank=lambda subset: min(len(subset), 2))
        >>> mp.Matroid.from_sage(line).ground
        [1, 2, 3]
        """
        return as_matroid(matroid)

    def to_sage(self) -> "SageMatroid":
        """The same matroid in Sage, which asks this one for ranks. One that came from Sage goes back as it was.

        Returns
        -------
        sage.matroids.matroid.Matroid

        Raises
        ------
        InputError
            If neither Sage nor the extra `sage` is installed.
        """
        with suppress(ImportError):
            import_module("sage.all__sagemath_modules")  # passagemath's parts must be imported through it
        ranked = needs_extra("sage.matroids.rank_matroid", "sage").RankMatroid
        return ranked(frozenset(self.ground), self.rank)

    def is_independent(self, elements: Iterable[Any]) -> bool:
        """Whether these elements are independent. One outside the ground set raises `InputError`."""
        return self._is_independent(self.subset(elements))

    def rank(self, elements: Iterable[Any] | None = None) -> int:
        """The size of a largest independent subset of these elements, or of the whole ground set."""
        return self._rank(self.subset(self.ground if elements is None else elements))

    def span(self, elements: Iterable[Any]) -> frozenset[Name]:
        """The closure: these elements, and all others that add nothing to their rank."""
        basis = self.basis(self.subset(elements))
        return frozenset(e for e in self.ground if e in basis.members or not basis.fits(e))

    def closure(self, elements: Iterable[Any]) -> frozenset[Name]:
        """Another name for `span`."""
        return self.span(elements)

    def __len__(self) -> int:
        return len(self.ground)

    def __bool__(self) -> bool:
        """A matroid is true even if it has no elements."""
        return True

    def dual(self) -> "Matroid":
        """The matroid whose bases are the complements of this one's. It is `Dual(self)`."""
        return _catalogue().Dual(self)

    def restrict(self, elements: Iterable[Any]) -> "Matroid":
        """The matroid on these elements alone. It is `Restriction(self, elements)`."""
        return _catalogue().Restriction(self, elements)

    def delete(self, elements: Iterable[Any]) -> "Matroid":
        """The matroid on the other elements."""
        deleted = self.subset(elements)
        return _catalogue().Restriction(self, [element for element in self.ground if element not in deleted])

    def contract(self, elements: Iterable[Any]) -> "Matroid":
        """The matroid on the other elements, given that these are chosen. It is `Contraction(self, elements)`."""
        return _catalogue().Contraction(self, elements)

    def truncate(self, rank: int) -> "Matroid":
        """The independent sets that have at most `rank` elements. It is `Truncation(self, rank)`."""
        return _catalogue().Truncation(self, rank)

    def bases(self) -> Iterator[frozenset[Name]]:
        """Every base once, lazily, as `matroidpop.bases` gives them."""
        return _catalogue().bases(self)

    def circuits(self) -> Iterator[frozenset[Name]]:
        """Every circuit once, lazily, as `matroidpop.circuits` gives them."""
        return _catalogue().circuits(self)

    def flats(self, rank: int | None = None) -> Iterator[frozenset[Name]]:
        """Every flat once, or those of one rank, as `matroidpop.flats` gives them."""
        return _catalogue().flats(self, rank)

    def greedy(self, order: Sequence[T], limit: int | None = None) -> Sequence[T]:
        """The elements of `order` that are independent of those kept before; at most `limit`."""
        members = self.basis(order, limit).members
        if self._aliases:
            order = list(dict.fromkeys(map(self._element_named, order)))
        return [element for element in order if element in members]

    def basis(self, order: Iterable[Any], limit: int | None = None) -> IndependentSet:
        """The same as `greedy`, as a set that can be questioned further."""
        if self._aliases:
            order = dict.fromkeys(map(self._element_named, order))
        return fill(self.independent_set(), order, limit)

    def subset(self, elements: Iterable[T]) -> frozenset[T]:
        """The elements as a set, refusing any outside the ground set."""
        subset = frozenset(elements)
        if all(map(self.position.__contains__, subset)):
            return subset
        subset = frozenset(map(self._element_named, subset))
        for element in subset:
            if element not in self.position:
                raise InputError(f"{quote(element)} is not an element of the matroid")
        return subset

    @cached_property
    def _aliases(self) -> Mapping[Name, Name]:
        """The second spellings of elements, such as an undirected edge from its other end, each with its element."""
        return {}

    def _element_named(self, name: Any) -> Any:
        """The name as `ground` spells it. An unknown name stays as it is."""
        return self._aliases.get(name, name)

    def _shown_kind(self) -> str:
        return type(self).__name__

    def _shown_title(self) -> str:
        """A user's oracle is not called, as it may be slow, faulty or counting its calls."""
        ground = getattr(self, "ground", ())
        rank = f" of rank {self.rank()}" if self.trusted and 0 < len(ground) <= RANK_SHOWN_UP_TO else ""
        elements = f": {first_few(map(repr, ground), len(ground))}" if len(ground) else ""
        return f"{self._shown_kind()}{rank} on {counted(len(ground), 'element')}{elements}"

    def _shown_view(self) -> View:
        """Beside each element, what defines it, where the description has one entry per element."""
        is_described = "_description" in vars(type(self)) and self.trusted and len(self.ground) <= RANK_SHOWN_UP_TO
        for key, value in ((is_described and self._description()) or {}).items():
            if isinstance(value, Mapping) and key != "matroid":
                return View(self._shown_title(), (), ["element", key], value.items(), len(value))
        return View(self._shown_title(), (), ["element"], zip(self.ground), len(self.ground))

    def _as_document(self) -> dict[str, Any] | None:
        """A description for a problem document. An oracle is given by its bases; None if that takes too many calls."""
        if "_description" in vars(type(self)):  # a subclass may be another matroid than its base class describes
            return savable(self._description())
        rank = self.rank()
        if comb(len(self.ground), rank) > MOST_SETS_TRIED:
            return None
        bases = [list(subset) for subset in combinations(self.ground, rank) if self._is_independent(frozenset(subset))]
        return savable({"type": "bases", "elements": list(self.ground), "bases": bases})

    def _description(self) -> dict[str, Any] | None:
        raise NotImplementedError

    @cached_property
    def position(self) -> dict[Name, int]:
        """Each element's index in `ground`."""
        return dict(zip(self.ground, range(len(self.ground))))

    def independent_set(self) -> IndependentSet:
        """A new, empty independent set."""
        return OracleSet(self._is_independent, self._stopwatch)

    @cached_property
    def _stopwatch(self) -> Stopwatch:
        return Stopwatch(
            f"most of the time goes to the oracle of your {self._shown_kind()}. A subclass of Matroid is faster with "
            "independent_set(), graphic_form() or network_form(), and with trusted = True its answers are not checked "
            'by its oracle; see "Three levels" in docs/plugins.md'
        )

    def capacity_tree(self) -> CapacityTree | None:
        """The matroid as nested capacities, if it is laminar. That unlocks the flow methods."""
        return None

    def graphic_form(self) -> Sequence[Sequence[int]] | Array | None:
        """If the matroid is graphic: per element, its two ends as numbers from 0. That unlocks the graphic engine."""
        return None

    def network_form(self) -> FlowNetwork | None:
        """The matroid as a flow network, if it is a gammoid. That unlocks the flow engine."""
        return None

    def _vertex_names(self) -> Sequence[Name] | None:
        """What a picture calls the vertices of `graphic_form`, if they have names."""
        return None

    def _quota_tree(self) -> QuotaTree | None:
        """The same for nested minimums. Its elements have a leaf each, and the next leaf is idle."""
        return None

    def _is_independent(self, elements: frozenset[Any]) -> bool:
        return self._rank(elements) == len(elements)

    def _rank(self, elements: frozenset[Any]) -> int:
        return len(self.basis(elements).members)

    def _answers_as(self, base: type["Matroid"]) -> bool:
        """A subclass with oracles of its own may be another matroid than the one whose structure it inherits."""
        return all(getattr(type(self), name) is getattr(base, name) for name in ORACLES)

    def _overrides(self, method: str) -> bool:
        return getattr(type(self), method) is not getattr(Matroid, method)


def _catalogue() -> Any:
    """The package's public names. They are built on `Matroid`, so a shorthand looks them up when it is called."""
    return import_module("matroidpop")


class _Unset:
    """Hides an inherited method from a dataclass, which would take it for the default of a field of the same name."""

    def __get__(self, instance: object, owner: type) -> Any:
        raise AttributeError("this field has no value yet")


def _keep_own_names(kind: type) -> None:
    """Subclasses are older than the shorthands. Where one has such a name from a mixin or as a field, that prevails."""
    later_bases = kind.__mro__[kind.__mro__.index(Matroid) + 1 :]
    for name in SHORTHANDS:
        if getattr(kind, name, None) is not getattr(Matroid, name):
            continue
        mixed_in = [vars(base)[name] for base in later_bases if name in vars(base)]
        if mixed_in:
            setattr(kind, name, mixed_in[0])
        elif not _is_built_in(kind) and name in _annotated_names(kind):
            setattr(kind, name, _Unset())


def _annotated_names(kind: type) -> Mapping[str, Any]:
    with suppress(NameError):  # From Python 3.14 on, annotations are evaluated here, and may name what comes later.
        return kind.__annotations__
    return {}


class _FromIndependence(Matroid):
    def __init__(self, ground: Iterable[Any], oracle: Callable[[frozenset[Any]], bool]) -> None:
        super().__init__(ground)
        self._oracle = oracle

    def _is_independent(self, elements: frozenset[Any]) -> bool:
        return bool(self._oracle(elements))

    def _shown_kind(self) -> str:
        return "matroid by an independence oracle"


class _FromRank(Matroid):
    def __init__(self, ground: Iterable[Any], oracle: Callable[[frozenset[Any]], int]) -> None:
        super().__init__(ground)
        self._oracle = oracle

    def _rank(self, elements: frozenset[Any]) -> int:
        return self._oracle(elements)

    def _shown_kind(self) -> str:
        return "matroid by a rank oracle"


class _FromSage(Matroid):
    def __init__(self, matroid: Any) -> None:
        ground = [e if isinstance(e, int) or not isinstance(e, Integral) else int(e) for e in matroid.groundset()]
        super().__init__(sorted(ground) if set(map(type, ground)) == {int} else ordered(ground))
        self._matroid = matroid

    def _rank(self, elements: frozenset[Any]) -> int:
        return int(self._matroid.rank(elements))

    def to_sage(self) -> "SageMatroid":
        return self._matroid if type(self._matroid).__module__.startswith("sage.") else super().to_sage()

    def _shown_kind(self) -> str:
        return "matroid from Sage"


def ground_set(elements: Iterable[Any], place: str) -> list[Any]:
    """Distinct names from any iterable, even a string or a mapping."""
    return labels(list(elements) if isinstance(elements, str | bytes | Mapping) else elements, place)


def is_matroid(value: Any) -> bool:
    return isinstance(value, Matroid) or all(callable(getattr(value, name, None)) for name in ("groundset", "rank"))


def as_matroid(value: Any, place: str = "matroid") -> Matroid:
    """Wherever a user hands in a matroid, it passes through here."""
    if isinstance(value, Matroid):
        return value
    if isinstance(value, type) or not is_matroid(value):
        raise InputError(f"{place}: expected a Matroid, or one with Sage's groundset() and rank(), got {quote(value)}")
    return _FromSage(value)
