"""Names for the types of the public functions' arguments. Protocols stand in for libraries that may be absent."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, Protocol, TypeAlias

from numpy.typing import NDArray

from ..model.result import Result


class Labelled(Protocol):
    """A pandas Series or DataFrame."""

    def items(self) -> Any: ...


class Graph(Protocol):
    """A graph of networkx."""

    def is_directed(self) -> bool: ...


#: Each agent's ranking or entry, by name or in order; or an integer array whose last axis has the choices.
PreferencesLike: TypeAlias = Mapping[Any, Any] | Sequence[Any] | NDArray[Any] | Labelled
#: One number for all houses, or one for each by name or by position.
PerHouse: TypeAlias = int | Mapping[Any, Any] | Sequence[int] | NDArray[Any] | Labelled
#: Per group's name, its `houses` with their `capacity` or `minimum`, and perhaps the `agents` who count.
Groups: TypeAlias = Mapping[Any, Mapping[str, Any]] | Labelled
#: An integer for each agent and option: `{agent: {option: integer}}`, an array or a DataFrame.
PerPair: TypeAlias = Mapping[Any, Any] | NDArray[Any] | Labelled
#: An earlier allocation: an assignment, a Result, or the path of a stored one.
Previous: TypeAlias = Mapping[Any, Any] | Result | str | PathLike[str] | NDArray[Any] | Labelled
Unlisted: TypeAlias = Literal["last"]
