"""The answers that the library gives."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from attrs import asdict, field, frozen

from ..base.arrays import Array
from ..base.errors import InputError, counted, quote, warn
from ..base.plain import Assignment, Name, plain
from ..base.run import Round, Stopped
from ..base.showing import Shown, View, option_text
from .certificate import MarginCertificate, Proof
from .probability import Probability, as_ratio
from .problem import FORMAT, MatroidProblem, Problem
from .refutation import Refutation
from .rounds import NamedRound, named_round

if TYPE_CHECKING:
    from networkx import Graph

Status = Literal["found", "none", "infeasible", "unknown"]


def true_regardless(what: str, instead: str, *, is_yes: bool) -> bool:
    """Released programs may count on every answer being true, so `if answer` can only be warned of."""
    if not is_yes:
        warn(f"{what} counts as true all the same; test {instead} instead")
    return True


@frozen
class Reason:
    """Why there is no answer: a few sentences, and the names in them as data.

    Attributes
    ----------
    kind : str
        A word for programs, such as "infeasible" or "search".
    text : str
        The sentences, which `str` gives too.
    agents, options : tuple
        Those at fault, where a crowded set of options is the cause.
    places : int or None
        How many places those options have.
    layer : int or None
        Under "multilayer", a profile that has no popular solution by itself, from 0.
    """

    kind: str
    text: str
    agents: tuple[Name, ...] = ()
    options: tuple[Name, ...] = ()
    places: int | None = None
    layer: int | None = None

    def __str__(self) -> str:
        return self.text

    def to_dict(self) -> dict[str, Any]:
        """The dictionary that a result's JSON holds."""
        return plain(asdict(self, recurse=False) | {"agents": list(self.agents), "options": list(self.options)})


@frozen(eq=False, repr=False)
class Result(Shown):
    """The answer of `solve`, `closest`, `expand` or `most_probable`.

    Test its `status`. The object itself is always true, so `if result` on a "none" gets a warning.

    Attributes
    ----------
    status : str
        "found"; "none", if solutions exist but none is popular and meets the constraints; "infeasible", if there is no
        solution at all; or "unknown", if the time ran out.
    problem : Problem
        What it answers.
    margin : int or None
        The largest net vote that a rival wins against the solution.
    lower_bound : int or None
        From `closest`: no solution has a smaller margin.
    optimal : bool or None
        With `largest`, `costs` or `previous`, and from `closest`, `expand` or `most_probable`: whether it is proved
        that none is better.
    cost : int or None
        With `costs`: the solution's total.
    moved : dict or None
        With `previous`: `(before, after)` for each agent who had an option, and now has another or none.
    probability : Probability or None
        From `most_probable`: the chance that the solution is popular.
    added : dict or None
        From `expand`: how many more places each enlarged house has. `problem` is then the enlarged problem.
    stats : mapping
        The engines and reductions used, and counts of rounds and other work.
    rounds : tuple
        With `record`: each round's `levels`, `picked` and `raised`, as arrays in the order of `certificate.levels` and
        as the engine counts. `named_rounds` is easier to read.

    Examples
    --------
    >>> result = mp.solve(mp.house_allocation({"ann": ["x", "y"], "bob": ["x"]}), largest=True)
    >>> result
    <result: found, popular, 2 pairs: ann -> y, bob -> x>
    >>> result.pairs, result.size, result.check()
    ([('ann', 'y'), ('bob', 'x')], 2, True)
    """

    status: Status
    problem: Problem
    solution: Array | None = field(default=None, repr=False)
    stats: Mapping[str, Any] = field(factory=dict)
    certificates: tuple[Any, ...] = field(default=(), repr=False)
    _why: Reason | Callable[[], Reason] | None = field(default=None, repr=False)
    margin: int | None = None
    lower_bound: int | None = None
    optimal: bool | None = None
    rounds: tuple[Round, ...] = field(default=(), repr=False)
    _refute: Callable[[], Refutation | None] | None = field(default=None, repr=False)
    #: The pairs under "require" and "forbid", where there are any. They are part of what a "none" claims.
    constraints: Mapping[str, list[Any]] = field(factory=dict, repr=False)
    #: The `proof` that `to_dict` includes unasked, as a file's writer calls it.
    exports_proof: bool | Literal["compact"] = field(default=False, repr=False)
    probability: Probability | None = None
    added: dict[Name, int] | None = None
    cost: int | None = field(default=None, kw_only=True)
    moved: dict[Name, tuple[Any, Any]] | None = field(default=None, repr=False, kw_only=True)
    _prove_bound: Callable[[], Any] | None = field(default=None, repr=False, kw_only=True)
    _shown: dict[str, Any] = field(factory=dict, init=False, repr=False)

    def __bool__(self) -> bool:
        return true_regardless(
            f"a result of {self.status!r}", 'result.status == "found"', is_yes=self.status == "found"
        )

    @property
    def assignment(self) -> Assignment | None:
        """Each agent's option, or None. The same dict is given every time, and `check` notices an edit."""
        if "assignment" not in self._shown:
            self._shown["assignment"] = self._certified_assignment()
        return self._shown["assignment"]

    def _certified_assignment(self) -> Assignment | None:
        return None if self.solution is None else self.problem.assignment(self.solution)

    @property
    def choices(self) -> Array | None:
        """Per agent its option, or -1, when the preferences were an array."""
        prefs = self.problem.preferences
        if self.solution is None or not prefs.from_array or self.problem.gives_lists:
            return None
        return prefs.choices(self.solution)

    @property
    def pairs(self) -> list[tuple[Name, Name]] | None:
        """The (agent, option) pairs of those who are placed."""
        assignment = self._certified_assignment()
        return None if assignment is None else pairs_of(assignment)

    @property
    def size(self) -> int | None:
        """How many pairs there are."""
        prefs = self.problem.preferences
        return None if self.solution is None else int((prefs.choices(self.solution) >= 0).sum())

    @property
    def utility(self) -> int | None:
        """The solution's total utility, if the problem has utilities."""
        return None if self.solution is None else self.problem.utility_of(self.solution)

    @property
    def certificate(self) -> Proof | tuple[Proof, ...] | None:
        """What proves the solution. If that is one-sided and popular, it is a `Certificate`, or one per layer."""
        return self.certificates[0] if len(self.certificates) == 1 else self.certificates or None

    @cached_property
    def reason(self) -> Reason | None:
        """Why there is no solution here; or from `closest`, that its choice is not proved best."""
        return self._why() if callable(self._why) else self._why

    @cached_property
    def refutation(self) -> Refutation | None:
        """The proof of a "none" or an "infeasible", built when first asked for. Exact search gives none."""
        return self._refute() if self._refute else None

    @cached_property
    def lower_bound_proof(self) -> Any:
        """From `closest`: the proof of `lower_bound`, with `check()` and `to_dict()`. Exact search gives None."""
        return self._prove_bound() if self._prove_bound else None

    def proof_in_words(self) -> list[str]:
        """The refutation in sentences. It is empty if there is none, or if it is too long or too slow to follow."""
        try:
            return (self.refutation and self.refutation.explain()) or []
        except Stopped:
            return []

    def check(self) -> bool:
        """True if the certificate proves the solution that `assignment` shows. For a "none", see `refutation`."""
        if self.solution is None or (self._shown and self.assignment != self._certified_assignment()):
            return False
        if self.margin:
            return self.certificates[0].proves_margin(self.solution, self.margin)
        return self.problem.rivals_are_proved and self.problem.confirms(self.solution, self.certificates)

    def named_rounds(self) -> list[NamedRound]:
        """The rounds that `solve(record=True)` kept, in the problem's names.

        Returns
        -------
        list of NamedRound

        Raises
        ------
        InputError
            If none were kept.

        Examples
        --------
        >>> result = mp.solve(mp.assignment({"ann": ["x", "y"], "bob": ["x", "y"]}), record=True)
        >>> first, last = result.named_rounds()
        >>> sorted(first.admissible), sorted(first.raised)
        ([('ann', 'x'), ('bob', 'x')], [('ann', 'y'), ('bob', 'y')])
        """
        if not self.rounds or not isinstance(self.problem, MatroidProblem):
            raise InputError("no rounds were kept; solve a one-sided problem with record=True, and name no engine")
        return [named_round(self.problem, played) for played in self.rounds]

    def to_networkx(self) -> "Graph":
        """The solution as a directed graph, with an arc from each agent to its option.

        So in an arborescence the arcs point towards the root, and networkx's `is_arborescence` needs the `reverse()`.
        Edges that came from a graph keep their direction, keys and attributes.
        """
        if self.solution is None:
            raise InputError(f"a result with status {self.status!r} has no graph")
        return self.problem.to_networkx(self.solution)

    def to_dict(self, proof: bool | Literal["compact"] = False) -> dict[str, Any]:  # noqa: FBT001, FBT002
        """The result as JSON holds it. The assignment is the certified one, whatever was edited since.

        With `proof`, it has the refutation too: in steps for True, and in the compact form for "compact". From
        `closest`, it then has the proof of the lower bound, if there is one.
        """
        if isinstance(proof, str) and proof != "compact":
            warn(f'proof: {quote(proof)} counts as True, which writes steps; the other form is "compact"')
        proof = proof or self.exports_proof
        proofs = [certificate.to_dict() for certificate in self.certificates]
        fields = {
            "format": FORMAT,
            "status": self.status,
            "assignment": self._certified_assignment(),
            "choices": self.choices,
            "margin": self.margin,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "reason": self.reason and self.reason.to_dict(),
            "stats": self.stats,
            "certificate": proofs[0] if len(proofs) == 1 else proofs or None,
        }
        fields |= {key: list(map(list, pairs)) for key, pairs in self.constraints.items()}
        if self.probability is not None:
            fields["probability"] = self.probability.to_dict()
        optional = {"utility": self.utility, "added": self.added, "cost": self.cost}
        if self.moved is not None:
            fields["moved"] = {agent: list(options) for agent, options in self.moved.items()}
        fields |= {key: value for key, value in optional.items() if value is not None}
        fields |= self.problem.proof_of_rivals() if proofs or proof else {}
        if not proof:
            return plain(fields)
        refutation = self.refutation
        written = refutation and (refutation.to_dict(compact=True) if proof == "compact" else refutation.to_dict())
        bound_proof = {"lower_bound_proof": self.lower_bound_proof.to_dict()} if self.lower_bound_proof else {}
        return plain(fields) | {"refutation": written} | bound_proof

    def _shown_title(self) -> str:
        if self.solution is None:
            return f"result: {self.status}, for this {self.problem.setting} problem"
        quality = f"margin {self.margin:,}" if self.margin else self.problem.goal
        if self.probability is not None:
            quality = f"popular with probability {self.probability}"
        doubt = ", not proved best" if self.optimal is False else ""
        return f"result: found, {quality}{doubt}, {self.problem.summary(self.solution)}"

    def _shown_view(self) -> View:
        if self.solution is None:
            return View(self._shown_title(), [self.reason.text] if self.reason else ())
        rows = self.problem.first_rows(self.solution)
        return View(self._shown_title(), (), ["agent", "option", "rank"], rows, len(self.solution))


def pairs_of(assignment: Assignment) -> list[tuple[Name, Name]]:
    lists = ((agent, options if isinstance(options, list) else [options]) for agent, options in assignment.items())
    return [(agent, option) for agent, options in lists for option in options if option is not None]


@frozen(repr=False)
class Verdict(Shown):
    """How a solution fares against its best rival: the answer of `verify`.

    Test `holds`. The object itself is always true, so `if verdict` on one that fails gets a warning.

    Attributes
    ----------
    holds : bool
        Whether the solution meets the problem's goal.
    margin : int
        The largest net vote that a rival wins. It is None for a blocked matching in a market with matroids. Against a
        lottery it is an expected vote: a Fraction if the probabilities were, and otherwise a float, which holds if it
        is within a `Lottery`'s tolerance.
    rival : dict or None
        A solution that wins it. If a matching is popular but not dominant, the margin is 0 and the rival is larger.
    layer : int or None
        Under "multilayer", the profile in which the rival wins, from 0.
    rankings : dict or None
        Under "uncertain" and "robust", rankings of the agents who move, under which the rival wins. In a two-sided
        market they are under "left" and "right".
    blocking_pair : tuple or None
        For the goal "stable", two agents who would both rather have each other.
    certificate : MarginCertificate or None
        What proves the margin. It has `check()` and `to_dict()`. A lottery's verdict has none.
    utility, highest_utility : int or None
        With utilities, the solution's total and the highest one. If they differ, no vote is held: the margin is 0, and
        the rival has the highest utility.

    Examples
    --------
    >>> mp.verify(mp.house_allocation({"ann": ["x", "y"]}), {"ann": "y"})
    <verdict: fails, a rival wins by 1 vote>
    """

    holds: bool
    margin: int
    rival: Assignment | None = None
    layer: int | None = None
    rankings: dict[Any, Any] | None = None
    blocking_pair: tuple[Name, Name] | None = None
    certificate: MarginCertificate | None = field(default=None, eq=False)
    utility: int | None = field(default=None, kw_only=True)
    highest_utility: int | None = field(default=None, kw_only=True)
    #: The problem and the solution that it is about.
    _subject: tuple[Problem, Array] | None = field(default=None, eq=False, kw_only=True)

    def __bool__(self) -> bool:
        return true_regardless("a verdict that fails", "verdict.holds", is_yes=self.holds)

    def to_dict(self) -> dict[str, Any]:
        """The dictionary that `verify --json` prints, without the certificate."""
        pair = self.blocking_pair and list(self.blocking_pair)
        fields = asdict(self, recurse=False, filter=lambda attribute, _: bool(attribute.eq))
        if self.utility is None:
            del fields["utility"], fields["highest_utility"]
        if isinstance(self.margin, Fraction):
            fields |= {"margin": float(self.margin), "fraction": as_ratio(self.margin)}
        return plain({"format": FORMAT, **fields, "blocking_pair": pair})

    def _shown_title(self) -> str:
        return self._in_words(lambda layer: f" in layer {layer}")

    def _in_words(self, name_layer: Callable[[int], str]) -> str:
        is_expected = isinstance(self.margin, Fraction | float)
        if self.holds:
            return "verdict: holds, in expectation" if is_expected else f"verdict: holds, with margin {self.margin:,}"
        if self.utility != self.highest_utility:
            return f"verdict: fails, its utility of {self.utility:,} is below the highest, {self.highest_utility:,}"
        if self.blocking_pair:
            return "verdict: fails, {} and {} block it".format(*self.blocking_pair)
        layer = "" if self.layer is None else name_layer(self.layer)
        if is_expected:
            return f"verdict: fails, a rival wins by {float(self.margin):.4g} votes in expectation{layer}"
        outcome = f"a rival wins by {counted(self.margin, 'vote')}" if self.margin else "a larger rival is not beaten"
        return f"verdict: fails, {outcome}{layer}"

    def _shown_view(self) -> View:
        if self.rival is None or self._subject is None:
            return View(self._shown_title())
        assigned = self._subject[0].assignment(self._subject[1])
        moves = [(agent, assigned[agent], other) for agent, other in self.rival.items() if other != assigned[agent]]
        rows = ([agent, *map(option_text, options)] for agent, *options in moves)
        return View(self._shown_title(), (), ["agent who moves", "has", "gets in the rival"], rows, len(moves))
