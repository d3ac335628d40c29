"""A problem as a user stated it, with what the solver needs to answer in the user's names."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from attrs import field, frozen

from ..base.account import Account
from ..base.arrays import Array
from ..base.errors import InputError, counted, listing, quote
from ..base.plain import Assignment, savable
from ..base.showing import Shown, View
from ..core.checker import is_solution, proves_popular
from ..core.elements import ElementMatroid
from ..core.instance import Instance
from ..core.matroid import Matroid
from .assignments import elements_of, options_in
from .judging import Judging, VotingSide
from .preferences import Preferences
from .reporting import Quota, Reporting

if TYPE_CHECKING:
    from .request import Request

__all__ = ["FORMAT", "MatroidProblem", "Problem", "Quota"]

FORMAT = 1


@frozen(eq=False, repr=False)
class Problem(Reporting, Judging, Shown):
    """A problem that has been read and checked. `load` and the settings' functions, such as `branching`, make one.

    Users need only `to_dict`. The other methods are what a setting defines: here how the problem is stated, in
    `Reporting` how its answers are shown, and in `Judging` how they are checked. In all of them, a solution is an array
    of one element per agent.

    Attributes
    ----------
    setting : str
        What a solution is, such as "house-allocation".
    model : str
        Which vote must not be lost, such as "single".
    preferences : Preferences
        Has the `agents` and the `options`, as sequences of names.

    Examples
    --------
    >>> problem = mp.house_allocation({"ann": ["x", "y"]})
    >>> problem
    <house-allocation problem, single: 1 agent, 2 options>
    >>> problem.to_dict()["agents"]
    {'ann': ['x', 'y']}
    """

    setting: str
    model: str
    preferences: Preferences
    details: Mapping[str, Any]  # the document's further keys
    #: How its tables were read, if it came from any.
    accounts: tuple[Account, ...] = field(default=(), init=False)
    #: Per element, its utility, if the document has that key.
    element_utilities: Array | None = field(default=None, init=False)

    def _shown_title(self) -> str:
        agents = len(self.preferences.agents)
        options = len(self.preferences.options)
        return f"{self.setting} problem, {self.model}: {counted(agents, 'agent')}, {counted(options, 'option')}"

    def _shown_view(self) -> View:
        prefs = self.preferences
        notes = [f"{key}: {quote(value)}" for key, value in self.details.items()]
        rows = ([agent, prefs.entry(index)] for index, agent in enumerate(prefs.agents))
        return View(self._shown_title(), notes, ["agent", "preferences"], rows, len(prefs.agents))

    def to_dict(self) -> dict[str, Any]:
        """The problem document, as a fresh copy that `json.dumps` and `load` take.

        A name such as a tuple becomes text that still equals the name. A matroid of your own is given by its bases, or
        stays an object if that takes over 20,000 calls.
        """
        document = self.as_stated()
        prefs = self.preferences
        for key, value in document.items():
            if isinstance(value, Matroid):
                document[key] = value._as_document() or value
            elif key in self.details:
                document[key] = savable(value, prefs.is_name)
            else:
                document[key] = savable(value)
        return document

    def as_stated(self) -> dict[str, Any]:
        """The same with the user's own labels and objects, which it may share with the problem."""
        head = {"format": FORMAT, "setting": self.setting, "model": self.model}
        return head | self._agents() | dict(self.details)

    def _agents(self) -> dict[str, Any]:
        return {"agents": self.preferences.as_written()}

    def rankings_in_force(self) -> dict[str, Any]:
        """The agents of the document, once a key has completed their rankings or broken their ties."""
        return self._agents()

    @property
    def gives_lists(self) -> bool:
        """Does an assignment map each agent to a list? A solution then has an element per option that it gets."""
        return False

    def assignment(self, solution: Array) -> Assignment:
        """A solution in the user's names."""
        return self.preferences.assignment(solution)

    def utility_of(self, solution: Array) -> int | None:
        """A solution's total utility, if the problem has utilities."""
        return None if self.element_utilities is None else sum(self.element_utilities[solution].tolist())

    @property
    def highest_utility(self) -> int | None:
        """The total utility of the solutions that count, in the problem that an answer holds."""
        return None

    @property
    def _reductions(self) -> tuple[str, ...]:
        """The names of the reductions that have led to this problem."""
        return ()

    def _candidate(self, assignment: Any) -> Array:
        """The elements of an assignment that is to be judged. It may be one of the solutions that do not count."""
        return self.solution(assignment)

    def _outranking(self, solution: Array) -> Array | None:
        """If this solution does not count, one that does."""
        return None

    @property
    def obstacle_to_enlarging(self) -> str | None:
        """Why places cannot be added to this problem, or None if `enlarged` applies."""
        return f"the setting {self.setting} has no places to add; it is for house-allocation"

    def enlarged(self, added: Array) -> "MatroidProblem":
        """The same problem with so many more places per option."""
        raise NotImplementedError

    def refusal(self, call: str) -> str | None:
        """Why a call that the setting offers does not apply to this problem, if it does not."""
        return None

    @property
    def refused_arguments(self) -> Mapping[str, str]:
        """For each argument that the setting's solver takes, but not for this problem, the reason."""
        return {}

    def suited_to(self, call: str, request: "Request") -> "Problem":
        """The same problem in the form that a call needs, where the setting keeps more than one form."""
        return self

    def fault(self, solution: Array) -> str | None:
        """Why these elements are no solution, or None if they are one."""
        raise NotImplementedError

    def solution(self, assignment: Any) -> Array:
        """The elements of a user's assignment, which must be a solution."""
        options = options_in(self.preferences, assignment)
        fault = self._fault_of(options)
        if not fault:
            solution = elements_of(self.preferences, options)
            fault = self.fault(solution)
        if fault:
            raise InputError(f"solution: {fault}")
        return solution

    def _fault_of(self, options: Array) -> str | None:
        """Any fault that shows in the agents' options better than in their elements."""
        return None


@frozen(eq=False, repr=False)
class MatroidProblem(Problem):
    """A problem that is a popular common base problem."""

    instance: Instance

    @property
    def matroid_on_options(self) -> Matroid | None:
        """The user's matroid, if its elements are the options. A multichain's flats are then sets of those."""
        return None

    @property
    def surely_feasible(self) -> bool:
        """True if a solution exists whenever `obstacle` finds none."""
        return self.instance.free_exit

    @property
    def sizes_may_differ(self) -> bool:
        return self.instance.free_exit

    def confirms(self, solution: Array, certificates: tuple[Any, ...]) -> bool:
        return proves_popular(self.instance, solution, tuple(c.element_levels for c in certificates))

    def is_proved_by(self, solution: Array, levels: tuple[Array | None, ...]) -> bool:
        given = tuple(layer for layer in levels if layer is not None)
        return len(given) == len(levels) and proves_popular(self.instance, solution, given)

    def rival_problem(self, solution: Array, layer: int) -> Instance:
        return self.instance.scored(self.instance.layers[layer].against(solution))

    def net_vote(self, rival: Array, solution: Array) -> int:
        return max(int(layer.vote(rival, solution).sum()) for layer in self.instance.layers)

    def voting_sides(self, solution: Array) -> list[VotingSide]:
        return [VotingSide(self.preferences, solution, np.arange(self.instance.size))]

    @property
    def layer_count(self) -> int:
        return len(self.instance.layers)

    @property
    def solution_matroid(self) -> ElementMatroid:
        return self.instance.matroid

    @property
    def is_trusted(self) -> bool:
        return self.instance.matroid.trusted

    def fault(self, solution: Array) -> str | None:
        if is_solution(self.instance, solution):
            return None
        kept = self.instance.matroid.as_defined.greedy_array(solution)
        return self.conflict(solution, int(np.setdiff1d(solution, kept)[0]))

    def conflict(self, solution: Array, element: int) -> str:
        """Words for an element of `solution` that depends on those before it."""
        circuit = self.instance.matroid.basis(solution[solution < element].tolist()).circuit(element) or ()
        pairs = self.preferences.pairs(np.array(sorted([*circuit, element])))
        return "these choices cannot be combined: " + listing(f"{agent} -> {option}" for agent, option in pairs)

    def obstacle(self) -> str | None:
        """Why there is no solution at all, if the setting can tell at a glance."""
        if self.instance.sizes.all():
            return None
        names = listing(quote(self.preferences.agents[a]) for a in np.flatnonzero(self.instance.sizes == 0).tolist())
        return f"Nobody may be left out, but these agents accept no option: {names}."

    def shortage(self) -> tuple[str, tuple[Any, ...]]:
        """Why there is none, once that is known and `obstacle` could not tell; and the options at fault."""
        return "No choice of one option per agent is independent in the matroid.", ()
