"""The answer to "Why did I not get that?"."""

from typing import Any

from attrs import field, frozen

from ..base.plain import Assignment, Name, plain


@frozen
class Appeal:
    """What it would take to give an agent one option that it prefers: a row of `why_not`.

    Attributes
    ----------
    option : name
    vote : int or None
        The highest net vote of any solution that gives the agent this option. It is None if no solution does.
    rival : dict or None
        A solution that wins that vote. Of all such, it changes the fewest agents' options.
    popular : bool
        Whether some popular solution gives the agent this option.
    votes : dict
        Per agent whose option the rival changes, its vote for the rival. They add up to `vote`.
    layer : int or None
        Under "multilayer", the profile in which that vote is held, from 0.

    Examples
    --------
    >>> problem = mp.house_allocation(dict.fromkeys("ab", ["x", "y"]))
    >>> mp.why_not(problem, {"a": "x", "b": "y"}, "b")[0].votes
    {'a': -1, 'b': 1}
    """

    option: Name
    vote: int | None
    rival: Assignment | None = field(repr=False)
    popular: bool
    votes: dict[Name, int] = field(factory=dict, repr=False)
    layer: int | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """A row of what `why-not --json` prints."""
        names = "option", "vote", "rival", "popular", "votes", "layer"
        return plain({name: getattr(self, name) for name in names})
