"""What the library raises and warns, and the helpers that word it."""

import math
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from fractions import Fraction
from importlib import import_module
from inspect import signature
from itertools import islice
from numbers import Real
from operator import index
from typing import Any

from .frames import is_frame, is_series, whole_if_exact

_STEERING = re.compile(r"[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")


class InputError(ValueError):
    """Bad input. The message names the place and the cause.

    Examples
    --------
    >>> try:
    ...     mp.house_allocation({"ann": ["x"]}, capacities=-1)
    ... except mp.InputError as error:
    ...     print(error)
    capacities: must be at least 0, got -1
    """


class NotAMatroidError(InputError):
    """An oracle gave answers that no matroid gives. The message has the sets at fault.

    Examples
    --------
    >>> try:
    ...     mp.check_axioms(mp.Matroid.from_independence("ab", lambda chosen: len(chosen) != 1))
    ... except mp.NotAMatroidError:
    ...     print("no matroid")
    no matroid
    """


class OutOfReach(InputError):
    """A method cannot run on this input, or on this machine. A call that already has an answer gives it, unproved."""


class TooLarge(OutOfReach):
    """A method cannot hold the numbers."""


class ChildError(RuntimeError):
    """A child process ended without an answer."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status = status


class PluginError(RuntimeError):
    """A plugin broke the rules: a duplicate name, a misspelt hook or a wrong answer.

    Examples
    --------
    >>> from matroidpop.registry import Registry
    >>> try:
    ...     Registry().add(object(), "matroids")
    ... except mp.PluginError:
    ...     print("that name is taken")
    that name is taken
    """


class InputWarning(UserWarning):
    """The input was usable, but not exactly as written.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always", category=mp.InputWarning) as caught:
    ...     market = mp.two_sided({"ann": ["x"]}, {"x": []})  # only one side lists the pair
    >>> len(caught)
    1
    """


@contextmanager
def blaming(path: object, failure: str = "") -> Iterator[None]:
    """Turn a failure of the file system into an error that names the path. A time limit's error passes through."""
    try:
        yield
    except OSError as error:
        if isinstance(error, TimeoutError) and error.errno is None:
            raise
        raise InputError(": ".join(filter(None, [str(path), failure, error.strerror or str(error)]))) from None


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


@contextmanager
def warning_if_out_of_reach(consequence: str) -> Iterator[None]:
    """End the block with a warning if a method cannot run, for a call that has an answer without it."""
    try:
        yield
    except OutOfReach as error:
        warn(f"{error}. {consequence}")


def quote(value: object) -> str:
    """A value as a message shows it: on one line, and cut when long."""
    text = repr(value)
    if "\n" in text:
        text = f"a {type(value).__name__}" if is_frame(value) or is_series(value) else " ".join(text.split())
    return text if len(text) <= 80 else text[:77] + "..."


def one_line(text: str) -> str:
    """Names come from files, and must not steer a terminal, break a line or turn its direction."""
    return _STEERING.sub(lambda match: repr(match[0])[1:-1], text)


def listing(items: Iterable[object], limit: int = 8) -> str:
    """The first few items, and how many more there are."""
    rest = iter(items)
    shown = one_line(", ".join(map(str, islice(rest, limit))))
    more = sum(1 for _ in rest)
    return f"{shown} and {more:,} more" if more else shown


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def suggestion(word: object, known: Iterable[object]) -> str:
    """A hint at the nearest known name, or nothing."""
    from difflib import get_close_matches

    near = get_close_matches(str(word)[:200], [str(name) for name in islice(known, 5000)], n=1)
    return f" (did you mean {quote(near[0])}?)" if near else ""


def as_fraction(value: Any) -> Fraction | None:
    """The exact value of any integer or rational, such as numpy's or Sage's. Floats and booleans give None."""
    if isinstance(value, bool):
        return None
    with suppress(TypeError):
        return Fraction(index(value))
    with suppress(AttributeError, TypeError):
        parts = value.numerator, value.denominator  # In Sage, these are methods.
        return Fraction(*(index(part() if callable(part) else part) for part in parts))
    return None


def as_float(value: Any) -> float | None:
    """The value of any real number, or None for anything else. One too large for a float is infinite."""
    exact = as_fraction(value)
    if exact is not None:
        return float(exact) if abs(exact) < 2**1000 else math.inf if exact > 0 else -math.inf
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else None


def integer(value: Any, place: str, low: int | None = None, high: int | None = None) -> int:
    """Return a whole number of any type as an `int`, and refuse one outside the bounds."""
    if type(value) is not int:
        exact = as_fraction(value)
        if exact is None or exact.denominator != 1:
            raise InputError(f"{place}: expected a whole number, got {quote(value)}")
        value = exact.numerator
    if low is not None and value < low:
        raise InputError(f"{place}: must be at least {low:,}, got {quote(value)}")
    if high is not None and value > high:
        raise InputError(f"{place}: {quote(value)} is past the limit of {high:,}")
    return value


def mapping(value: Any, place: str) -> Mapping[Any, Any]:
    """A mapping as it is, or a pandas Series as one."""
    if isinstance(value, Mapping):
        return value
    if is_series(value):
        return dict(zip(labels(value.index.tolist(), place), map(whole_if_exact, value.tolist())))
    raise InputError(f"{place}: expected a mapping (a JSON object), got {quote(value)}")


def record(value: Any, place: str, required: Iterable[str], optional: Iterable[str] = ()) -> Mapping[str, Any]:
    """A mapping with all the required keys and no unknown one."""
    known = [*required, *optional]
    value = mapping(value, place)
    for key in value:
        if key not in known:
            raise InputError(
                f"{place}: unknown key {quote(key)}{suggestion(key, known)}; the keys are {', '.join(known)}"
            )
    for key in required:
        if key not in value:
            raise InputError(f"{place}: the key {key!r} is missing")
    return value


def sequence(value: Any, place: str) -> list[Any]:
    is_scalar = getattr(value, "ndim", None) == 0
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable) or is_scalar:
        raise InputError(f"{place}: expected a list, got {quote(value)}")
    return value.tolist() if hasattr(value, "tolist") else list(value)


def label(value: Any, place: str) -> Any:
    """A name: any hashable but None, which stands for being left out."""
    try:
        hash(value)
        is_missing = bool(value is None or value != value)  # pandas' NA will not even say
    except TypeError:
        raise InputError(f"{place}: expected a name, got {quote(value)}") from None
    if is_missing:
        raise InputError(f"{place}: expected a name, got {value}")
    return value


def is_graph(value: Any) -> bool:
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def are_plain(names: Iterable[Any]) -> bool:
    """True for the usual names, text and integers, which need no call of `label` each."""
    return set(map(type, names)) <= {str, int}


def labels(value: Any, place: str) -> list[Any]:
    """A list of distinct names."""
    if type(value) is list and are_plain(value) and len(set(value)) == len(value):
        return list(value)
    names: dict[Any, None] = {}
    for name in sequence(value, place):
        if label(name, place) in names:
            raise InputError(f"{place}: {quote(name)} is listed twice")
        names[name] = None
    return ordered(names) if isinstance(value, set | frozenset) else list(names)


def callable_of(value: Any, arguments: int, place: str, of: str) -> Any:
    """A function that takes so many arguments, as far as its signature tells."""
    try:
        with suppress(ValueError):  # some built-ins have no signature
            signature(value, follow_wrapped=False).bind(*range(arguments))
    except TypeError:
        raise InputError(f"{place}: expected a Python function of {of}, got {quote(value)}") from None
    return value


def ordered(names: Iterable[Any]) -> list[Any]:
    """A set's members in an order that does not depend on string hashing."""
    return sorted(names, key=repr)


def needs_extra(module: str, extra: str) -> Any:
    """Import an optional dependency, or say how to install it."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"this needs {module.partition('.')[0]}: install matroidpop with the extra [{extra}]"
        ) from None
