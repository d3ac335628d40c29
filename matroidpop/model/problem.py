"""A problem as a user stated it, with what the solver needs to answer in the user's names."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from attrs import field, frozen

from ..base.account import Account
from ..base.arrays import Array
from ..base.errors import InputError, counted, listing, quote, warn
from ..base.plain import Assignment, savable
from ..base.showing import ROWS_SHOWN, Shown, View, first_few, option_text
from ..core.checker import is_solution, proves_popular
from ..core.elements import ElementMatroid
from ..core.instance import Instance
from ..core.matroid import Matroid
from .preferences import Preferences

if TYPE_CHECKING:
    from networkx import Graph

    from .request import Request

FORMAT = 1


class Quota(NamedTuple):
    name: Any
    is_group: bool
    minimum: int
    load: float
    capacity: int | None


@frozen(eq=False, repr=False)
class Problem(Shown):
    """A problem that has been read and checked. `load` and the settings' functions, such as `branching`, make one.

    Users need only `to_dict`. The other methods are what a setting defines, and in them a solution is an array of one
    element per agent.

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

    def _shown_title(self) -> str:
        agents, options = len(self.preferences.agents), len(self.preferences.options)
        return f"{self.setting} problem, {self.model}: {counted(agents, 'agent')}, {counted(options, 'option')}"

    def _shown_view(self) -> View:
        prefs = self.preferences
        notes = [f"{key}: {quote(value)}" for key, value in self.details.items()]
        rows = ([agent, prefs.entry(index)] for index, agent in enumerate(prefs.agents))
        return View(self._shown_title(), notes, ["agent", "preferences"], rows, len(prefs.agents))

    def first_rows(self, solution: Array, chosen: Array | None = None) -> list[list[object]]:
        """For the start of a solution: each agent, its option, and that option's rank in the first profile."""
        prefs, first = self.preferences, solution[:ROWS_SHOWN]
        options = prefs.labels((prefs.chosen(solution) if chosen is None else chosen)[:ROWS_SHOWN])
        agents = (prefs.agents[agent] for agent in prefs.owner[first].tolist())
        return [[a, option_text(o), prefs.rank_text(e)] for a, o, e in zip(agents, options, first.tolist())]

    def summary(self, solution: Array, chosen: Array | None = None) -> str:
        """A solution's size, and its first few pairs."""
        size, rows = int((~self.preferences.left_out[solution]).sum()), self.first_rows(solution, chosen)
        pairs = first_few((f"{agent} -> {option}" for agent, option, _ in rows), len(solution))
        return counted(size, "pair") + (f": {pairs}" if pairs else "")

    @property
    def goal(self) -> str:
        """What a found solution is, in one word."""
        return "popular"

    @property
    def meaning(self) -> str:
        """The goal in a sentence, for a report."""
        vote = "no other would win a vote against it, where everyone votes for the one that they like better"
        return f"A solution is popular if {vote}." if self.goal == "popular" else ""

    @property
    def goal_implies_popularity(self) -> bool:
        """Does the certificate of the goal also prove that the margin is 0?"""
        return True

    @property
    def sizes_may_differ(self) -> bool:
        """Could one answer place more agents than another?"""
        return self.goal == "popular"

    def to_dict(self) -> dict[str, Any]:
        """The problem document, as a fresh copy that `json.dumps` and `load` take.

        A name such as a tuple becomes text that still equals the name. A matroid of your own is given by its bases, or
        stays an object if that takes over 20,000 calls.
        """
        document, prefs = self.as_stated(), self.preferences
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

    def refusal(self, call: str) -> str | None:
        """Why a call that the setting offers does not apply to this problem, if it does not."""
        return None

    def suited_to(self, call: str, request: "Request") -> "Problem":
        """The same problem in the form that a call needs, where the setting keeps more than one form."""
        return self

    def proves_stored(self, stored: Mapping[Any, Any]) -> bool | None:
        """Whether a stored "found" is proved, where its certificate has a form of the setting's own."""
        return None

    def places(self) -> Array | None:
        """Per option, how many agents it can take, where the setting has such a number."""
        return None

    def quotas(self, agents: Array, options: Array, amounts: Array) -> list[Quota]:
        """The minimums and groups, with the load that these pairs put on each."""
        return []

    def to_networkx(self, solution: Array) -> "Graph":
        """A solution as a graph with an edge from each agent to its option."""
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from(self.preferences.agents)
        graph.add_edges_from(pair for pair in self.preferences.assignment(solution).items() if pair[1] is not None)
        return graph

    def confirms(self, solution: Array, certificates: tuple[Any, ...]) -> bool:
        """Whether the certificates prove that the solution meets the goal."""
        raise NotImplementedError

    def is_proved_by(self, solution: Array, levels: tuple[Array | None, ...]) -> bool:
        """`confirms` for stored certificates: per layer its levels, or None if it has none."""
        raise NotImplementedError

    def rival_problem(self, solution: Array, layer: int) -> Instance:
        """The instance in which a rival's score, less the solution's own, is its net vote."""
        raise NotImplementedError

    def voting_sides(self, solution: Array) -> list[tuple[Preferences, Array, Array]]:
        """For each side: its preferences, what it holds, and per element of `rival_problem` its own, or -1."""
        raise InputError(f"probability: the setting {self.setting!r} does not offer it for this problem")

    @property
    def layer_count(self) -> int:
        """In how many separate votes a solution must be unbeaten."""
        raise NotImplementedError

    @property
    def solution_matroid(self) -> ElementMatroid:
        """The matroid in which solutions are independent."""
        raise NotImplementedError

    @property
    def is_trusted(self) -> bool:
        """False if it rests on a user's oracle, which may be no matroid."""
        return True

    def fault(self, solution: Array) -> str | None:
        """Why these elements are no solution, or None if they are one."""
        raise NotImplementedError

    def solution(self, assignment: Any) -> Array:
        """The elements of a user's assignment, which must be a solution."""
        prefs = self.preferences
        wanted = self._wanted_options(assignment)
        if fault := self._fault_of(wanted):
            raise InputError(f"solution: {fault}")
        hits = prefs.elements(wanted)
        for agent in np.flatnonzero(hits < 0)[:1].tolist():
            if wanted[agent] == len(prefs.options):
                raise InputError(f"solution: agent {quote(prefs.agents[agent])} may not be left out")
            raise _unlisted(prefs.agents[agent], prefs.options[wanted[agent]])
        if fault := self.fault(hits):
            raise InputError(f"solution: {fault}")
        return hits

    def _fault_of(self, options: Array) -> str | None:
        """Any fault that shows in the agents' options better than in their elements."""
        return None

    def _wanted_options(self, assignment: Any) -> Array:
        prefs = self.preferences
        count, nothing = len(prefs.agents), len(prefs.options)
        if isinstance(assignment, np.ndarray | list) and prefs.from_array:
            choices = np.asarray(assignment)
            if choices.shape != (count,) or (count and choices.dtype.kind not in "iu"):
                raise InputError(f"solution: expected {counted(count, 'whole number')}, one per agent")
            if prefs.skips_numbers:
                return self._wanted_options({a: None if o == -1 else o for a, o in enumerate(choices.tolist())})
            for agent in np.flatnonzero((choices < -1) | (choices >= nothing))[:1].tolist():
                raise _unlisted(agent, int(choices[agent]))
            return np.where(choices < 0, nothing, choices.astype(np.int64))
        if not isinstance(assignment, Mapping):
            raise InputError(f"solution: expected a mapping from agents to options, got {quote(assignment)}")
        wanted = np.full(count, nothing)
        for agent, option in assignment.items():
            index = prefs.agent_index(agent, "solution")
            try:
                wanted[index] = prefs.option_index[option]
            except (KeyError, TypeError):
                raise _unlisted(agent, option) from None
        self._warn_of_absent(assignment)
        return wanted

    def _warn_of_absent(self, assignment: Mapping[Any, Any]) -> None:
        if len(assignment) < len(self.preferences.agents):
            absent = listing(quote(agent) for agent in self.preferences.agents if agent not in assignment)
            warn(f"solution: agents that it does not name count as left out: {absent}")


def _unlisted(agent: Any, option: Any) -> InputError:
    return InputError(f"solution: {quote(option)} is not an option of agent {quote(agent)}")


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
        given = tuple(own for own in levels if own is not None)
        return len(given) == len(levels) and proves_popular(self.instance, solution, given)

    def rival_problem(self, solution: Array, layer: int) -> Instance:
        return self.instance.scored(self.instance.layers[layer].against(solution))

    def voting_sides(self, solution: Array) -> list[tuple[Preferences, Array, Array]]:
        return [(self.preferences, solution, np.arange(self.instance.size))]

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
        kept = self.instance.matroid.greedy_array(solution)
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
