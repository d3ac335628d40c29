"""A market with capacities or minimums, and the checks of its proofs, which use nothing of the proposals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from attrs import field, frozen

from ...base.arrays import FAR, Array, first_true, mask_of
from ...base.errors import InputError, counted, labels, quote
from ...base.run import Run
from ...core.margins import LEFT_OUT_RANK
from ...core.refutation_checker import Unsound, expect
from ...model.assignments import warn_of_absent
from ...model.certificate import Proof
from ...model.preferences import Preferences
from ...model.problem import Quota
from ...model.refutation import Refutation
from ...model.stored import Names, columns, entries, keyed, whole
from .deferred_acceptance import Levels
from .sides import Sides

ONE_TO_ONE = "is offered for one-to-one markets only, without capacities or minimums"
HIGHEST_LEVEL = 2**29


@frozen(eq=False, repr=False)
class CapacitatedMarket(Sides):
    @property
    def gives_lists(self) -> bool:
        return "left_capacities" in self.details

    @property
    def sizes_may_differ(self) -> bool:
        """The popular matching that is found is a largest one."""
        return False

    @property
    def refused_arguments(self) -> Mapping[str, str]:
        return dict.fromkeys(("costs", "require", "forbid"), f"it {ONE_TO_ONE}")

    def refusal(self, call: str) -> str | None:
        return None if call in ("solve", "verify") else f"it {ONE_TO_ONE}"

    def assignment(self, solution: Array) -> dict[Any, Any]:
        if not self.gives_lists:
            return super().assignment(solution)
        partners: dict[Any, list[Any]] = {agent: [] for agent in self.preferences.agents}
        for agent, partner in self.preferences.pairs(self.matched(solution)):
            partners[agent].append(partner)
        return partners

    def solution(self, assignment: Any) -> Array:
        if not self.gives_lists or not isinstance(assignment, Mapping):
            return super().solution(assignment)
        prefs, matched = self.preferences, []
        for agent, given in assignment.items():
            prefs.agent_index(agent, "solution")
            partners = given if isinstance(given, list | set) else [] if given is None else [given]
            for partner in labels(partners, f"solution[{quote(agent)}]"):
                if (element := prefs.element(agent, partner, "solution")) is None:
                    raise InputError(f"solution: {quote(partner)} is not an option of agent {quote(agent)}")
                matched.append(element)
        warn_of_absent(prefs, assignment)
        if fault := self.fault(solution := self.completed(np.array(matched, np.int64))):
            raise InputError(f"solution: {fault}")
        return solution

    def loads(self, matched: Array) -> tuple[Array, Array]:
        prefs = self.preferences
        left, right = prefs.owner[matched], prefs.option[matched]
        return np.bincount(left, minlength=len(prefs.agents)), np.bincount(right, minlength=len(self.right.agents))

    def fault(self, solution: Array) -> str | None:
        left, right = self.loads(self.matched(solution))
        for side, load, wrong, bound, what in (
            (self.preferences, left, left > self.left_places, self.left_places, "capacity"),
            (self.right, right, right > self.right_places, self.right_places, "capacity"),
            (self.right, right, right < self.minimums, self.minimums, "minimum"),
        ):
            if (agent := first_true(wrong)) is not None:
                has = counted(load[agent], "partner")
                return f"{quote(side.agents[agent])} has {has} but a {what} of {bound[agent]:,}"
        return None

    def quotas(self, agents: Array, options: Array, amounts: Array) -> list[Quota]:
        loads = np.bincount(options, amounts, len(self.right.agents))
        return [
            Quota(self.right.agents[b], False, int(self.minimums[b]), float(loads[b]), int(self.right_places[b]))
            for b in np.flatnonzero(self.minimums).tolist()
        ]

    def confirms(self, solution: Array, certificates: tuple[Any, ...]) -> bool:
        (certificate,) = certificates
        return np.array_equal(self.matched(solution), certificate.levels.matched) and self.proves(certificate.levels)

    def proves_stored(self, stored: Mapping[Any, Any]) -> bool:
        names, certificate = Names(self), keyed(stored.get("certificate"), "the certificate")
        left, right, levels = columns(certificate.get("pairs"), 3, "the certificate's pairs")
        order = np.argsort(matched := names.elements(left, right))
        shown = keyed(stored.get("assignment"), "the assignment").items()
        pairs = [(a, b) for a, given in shown for b in (entries(given, "partners") if self.gives_lists else [given])]
        claimed = self.matched(np.sort(names.pairs(pairs, "the assignment")))
        named = np.sort(names.agents([agent for agent, _ in shown]))
        expect(
            np.array_equal(named, np.arange(len(self.preferences.agents))), "the assignment must name every agent once"
        )
        expect(not self.gives_lists or len(claimed) == len(pairs), "a list of partners cannot hold null")
        expect(np.array_equal(claimed, matched[order]), "its certificate has other pairs than its assignment")
        expect(len(np.unique(claimed)) == len(claimed), "it has a pair twice")
        expect(not any(stored.get(key) for key in ("margin", "lower_bound", "require", "forbid")), "it claims more")
        if stored.get("choices") is not None:
            choices = None if self.gives_lists else self.preferences.choices(self.completed(claimed)).tolist()
            expect(list(entries(stored["choices"], "choices")) == choices, "its choices differ from its assignment")
        numbers = np.array([whole(level, "a level") for level in levels], np.int64)
        return self.proves(Levels(claimed, numbers[order], whole(certificate.get("top"), "the top level")))

    def proves(self, certificate: Levels) -> bool:
        """docs/algorithms.md says why these conditions are enough."""
        matched, levels, top = certificate
        in_range = min(top, levels.min(initial=0)) >= 0 and max(top, levels.max(initial=0)) <= HIGHEST_LEVEL
        if not in_range or self.fault(matched) is not None:
            return False
        could_lose = (self.loads(matched)[1] > self.minimums)[self.preferences.option[matched]]
        if (levels[could_lose] > top).any() or len(self.envious_pairs(certificate)):
            return False
        if self.goal == "maximum":
            return len(np.unique(levels[(levels > 0) & (levels <= top)])) < top
        return top == int(self.goal != "stable")

    def envious_pairs(self, certificate: Levels) -> Array:
        """The unmatched pairs whose two votes pass what their levels allow. For stability, those that block."""
        (matched, levels, top), (left, right) = certificate, self.loads(certificate.matched)
        prefs, pairs = self.preferences, np.flatnonzero((self.mirror >= 0) & ~mask_of(matched, len(self.mirror)))
        lowest, ours = _weakest(prefs, matched, -levels, left < self.left_places, 0, pairs)
        highest, theirs = _weakest(
            self.right, self.mirror[matched], levels, right < self.right_places, top, self.mirror[pairs]
        )
        return pairs[ours + theirs + 2 * (lowest + highest) > int(self.goal == "stable")]


def _weakest(
    side: Preferences, held: Array, levels: Array, has_room: Array, empty: int, pairs: Array
) -> tuple[Array, Array]:
    """Per pair, its agent's place of highest level and then worst rank: that level, and the vote for the pair."""
    ranks = side.ranks[:, 0]
    key = np.where(has_room, (empty << 31) + LEFT_OUT_RANK, -FAR)
    np.maximum.at(key, side.owner[held], (levels << 31) + ranks[held])
    key = key[side.owner[pairs]]
    return key >> 31, np.sign((key & (2**31 - 1)) - ranks[pairs])


@frozen(eq=False, repr=False)
class CapacitatedCertificate(Proof):
    market: CapacitatedMarket
    levels: Levels = field(repr=False)

    def _shown_title(self) -> str:
        pairs = counted(len(self.levels.matched), "pair")
        return f"certificate of a {self.market.goal} matching: {pairs}, with top level {self.levels.top:,}"

    def to_dict(self) -> dict[str, Any]:
        matched, levels, top = self.levels
        pairs = zip(self.market.preferences.pairs(matched), levels.tolist())
        return {"top": top, "pairs": [[*pair, level] for pair, level in pairs]}


@frozen(eq=False, repr=False)
class Shortfall(Refutation):
    """Right agents whose minimums add up to more than they can be given."""

    problem: CapacitatedMarket
    agents: Array
    status = "infeasible"

    @classmethod
    def read(cls, market: CapacitatedMarket, stored: Mapping[Any, Any]) -> "Shortfall":
        return cls(market, np.unique(Names(market, market.right).agents(entries(stored.get("agents"), "agents"))))

    @property
    def lacking(self) -> int:
        market, prefs = self.problem, self.problem.preferences
        inside = mask_of(self.agents, len(market.right.agents) + 1)[prefs.option]
        offered = np.minimum(np.bincount(prefs.owner[inside], minlength=len(prefs.agents)), market.left_places).sum()
        return int(market.minimums[self.agents].sum() - min(offered, market.right_places[self.agents].sum()))

    def _check(self, run: Run) -> None:
        if self.lacking <= 0:
            raise Unsound("its agents could meet their minimums")

    def _as_dict(self) -> dict[str, Any]:
        return {"agents": [self.problem.right.agents[agent] for agent in self.agents.tolist()]}
