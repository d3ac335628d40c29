"""What the checkers, and the search for a best rival, ask of a problem."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..base.arrays import Array
from ..base.errors import InputError
from ..core.elements import ElementMatroid
from ..core.instance import Instance
from .preferences import Preferences


class VotingSide(NamedTuple):
    """Those who vote: all agents, or one side of a market."""

    preferences: Preferences
    held: Array
    #: Per element of `rival_problem`, the side's own element, or -1.
    own_element: Array


class Judging:
    """The part of `Problem` that says what proves an answer. `MatroidProblem` defines it for one-sided settings."""

    __slots__ = ()

    @property
    def goal_implies_popularity(self) -> bool:
        """Does the certificate of the goal also prove that the margin is 0?"""
        return True

    @property
    def rivals_are_proved(self) -> bool:
        """Where only some solutions count, whether it is proved which ones. Every other proof rests on this."""
        return True

    def proof_of_rivals(self) -> dict[str, Any]:
        """That proof, as further keys of a result's JSON."""
        return {}

    def proves_stored(self, stored: Mapping[Any, Any]) -> bool | None:
        """Whether a stored "found" is proved, where its certificate has a form of the setting's own."""
        return None

    def confirms(self, solution: Array, certificates: tuple[Any, ...]) -> bool:
        """Whether the certificates prove that the solution meets the goal."""
        raise NotImplementedError

    def is_proved_by(self, solution: Array, levels: tuple[Array | None, ...]) -> bool:
        """`confirms` for stored certificates: per layer its levels, or None if it has none."""
        raise NotImplementedError

    def rival_problem(self, solution: Array, layer: int) -> Instance:
        """The instance in which a rival's score, less the solution's own, is its net vote."""
        raise NotImplementedError

    def net_vote(self, rival: Array, solution: Array) -> int:
        """The net vote for the rival, in the layer where it is largest."""
        raise InputError("vote: the setting does not say how the votes of this problem are counted")

    def voting_sides(self, solution: Array) -> list[VotingSide]:
        """The sides that vote, each with what it holds in the solution."""
        raise InputError("probability: the setting does not say who votes in this problem")

    @property
    def layer_count(self) -> int:
        """The number of separate votes in which a solution must be unbeaten."""
        raise NotImplementedError

    @property
    def solution_matroid(self) -> ElementMatroid:
        """The matroid in which solutions are independent."""
        raise NotImplementedError

    @property
    def is_trusted(self) -> bool:
        """False if it rests on a user's oracle, which may be no matroid."""
        return True
