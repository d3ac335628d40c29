"""A market with capacities, minimums or matroids, and the checks of its proofs, which use nothing of the proposals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from attrs import field, frozen

from ...base.arrays import FAR, Array, first_true, mask_of
from ...base.errors import InputError, counted, labels, quote
from ...core.elements import Audited
from ...core.margins import LEFT_OUT_RANK
from ...core.refutation_checker import expect
from ...model.assignments import warn_of_absent
from ...model.certificate import Proof
from ...model.preferences import Preferences
from ...model.problem import Quota
from ...model.stored import Names, columns, entries, keyed, whole
from .deferred_acceptance import Levels
from .matroids import PartnerMatroids
from .pairings import side_vote
from .sides import Sides

ONE_TO_ONE = "is offered for one-to-one markets only, without capacities, minimums, matroids or a proposing right side"
HIGHEST_LEVEL = 2**29


@frozen(eq=False, repr=False)
class CapacitatedMarket(Sides):
    @property
    def gives_lists(self) -> bool:
        return "left_capacities" in self.details or "left_matroids" in self.details

    @property
    def sizes_may_differ(self) -> bool:
        """The popular matching that is found is a largest one."""
        return False

    @property
    def refused_arguments(self) -> Mapping[str, str]:
        return dict.fromkeys(("costs", "require", "forbid"), f"it {ONE_TO_ONE}")

    def refusal(self, call: str) -> str | None:
        if call == "verify" and self.has_matroids and self.goal != "stable":
            return "with matroids it decides only the goal stable; `check` proves a stored result of the others"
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
        prefs = self.preferences
        matched = []
        for agent, given in assignment.items():
            prefs.agent_index(agent, "solution")
            partners = given if isinstance(given, list | set) else [] if given is None else [given]
            for partner in labels(partners, f"solution[{quote(agent)}]"):
                element = prefs.element(agent, partner, "solution")
                if element is None:
                    raise InputError(f"solution: {quote(partner)} is not an option of agent {quote(agent)}")
                matched.append(element)
        warn_of_absent(prefs, assignment)
        solution = self.completed(np.array(matched, np.int64))
        fault = self.fault(solution)
        if fault:
            raise InputError(f"solution: {fault}")
        return solution

    def net_vote(self, rival: Array, solution: Array) -> int:
        if self.has_matroids:
            raise InputError("vote: it is not offered for a market with matroids")
        new = self.matched(rival)
        old = self.matched(solution)
        return side_vote(self.preferences, new, old) + side_vote(self.right, self.mirror[new], self.mirror[old])

    def loads(self, matched: Array) -> tuple[Array, Array]:
        prefs = self.preferences
        left, right = prefs.owner[matched], prefs.option[matched]
        return np.bincount(left, minlength=len(prefs.agents)), np.bincount(right, minlength=len(self.right.agents))

    def fault(self, solution: Array, *, with_minimums: bool = True) -> str | None:
        matched = self.matched(solution)
        left, right = self.loads(matched)
        for side, load, wrong, bound, what in (
            (self.preferences, left, left > self.left_places, self.left_places, "capacity"),
            (self.right, right, right > self.right_places, self.right_places, "capacity"),
            (self.right, right, right < self.minimums * with_minimums, self.minimums, "minimum"),
            (self.preferences, left, left < self.left_minimums * with_minimums, self.left_minimums, "minimum"),
        ):
            agent = first_true(wrong)
            if agent is not None:
                has = counted(load[agent], "partner")
                return f"{quote(side.agents[agent])} has {has} but a {what} of {bound[agent]:,}"
        for side, matroids, held in (
            (self.preferences, self.left_matroids, matched),
            (self.right, self.right_matroids, self.mirror[matched]),
        ):
            if matroids:
                agent = _first_dependent(side, matroids, held)
                if agent is not None:
                    return f"the partners of {quote(side.agents[agent])} are not independent in its matroid"
        return None

    def quotas(self, agents: Array, options: Array, amounts: Array) -> list[Quota]:
        loads = np.bincount(options, amounts, len(self.right.agents))
        return [
            Quota(
                self.right.agents[b],
                is_group=False,
                minimum=int(self.minimums[b]),
                load=float(loads[b]),
                capacity=int(self.right_places[b]),
            )
            for b in np.flatnonzero(self.minimums).tolist()
        ]

    def confirms(self, solution: Array, certificates: tuple[Any, ...]) -> bool:
        (certificate,) = certificates
        return np.array_equal(self.matched(solution), certificate.levels.matched) and self.proves(certificate.levels)

    def proves_stored(self, stored: Mapping[Any, Any]) -> bool:
        names = Names(self)
        certificate = keyed(stored.get("certificate"), "the certificate")
        left, right, levels = columns(certificate.get("pairs"), 3, "the certificate's pairs")
        matched = names.elements(left, right)
        order = np.argsort(matched)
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
        top = whole(certificate.get("top"), "the top level")
        bottom = whole(certificate.get("bottom", 0), "the bottom")
        return self.proves(Levels(claimed, numbers[order], top, bottom))

    def proves(self, certificate: Levels) -> bool:
        """docs/algorithms.md says why these conditions are enough."""
        matched, levels, top, bottom = certificate
        in_range = (
            min(bottom, top - bottom, levels.min(initial=0)) >= 0 and max(top, levels.max(initial=0)) <= HIGHEST_LEVEL
        )
        if not in_range or self.fault(matched) is not None:
            return False
        left, right = self.loads(matched)
        could_lose = (right > self.minimums)[self.preferences.option[matched]]
        could_leave = (left > self.left_minimums)[self.preferences.owner[matched]]
        if (
            (levels[could_lose] > top).any()
            or (levels[could_leave] < bottom).any()
            or len(self.envious_pairs(certificate))
        ):
            return False
        if self.goal == "maximum":
            return 0 < top - bottom >= len(np.unique(levels[(levels >= bottom) & (levels <= top)]))
        return (top, bottom) == (0, 0) and not levels.any() if self.goal == "stable" else top == bottom + 1

    def envious_pairs(self, certificate: Levels) -> Array:
        """The unmatched pairs whose two votes pass what their levels allow. For stability, those that block."""
        matched, levels, top, bottom = certificate
        left, right = self.loads(certificate.matched)
        prefs = self.preferences
        pairs = np.flatnonzero((self.mirror >= 0) & ~mask_of(matched, len(self.mirror)))
        lowest, ours = _weakest(prefs, matched, -levels, left < self.left_places, -bottom, pairs, self.left_matroids)
        highest, theirs = _weakest(
            self.right,
            self.mirror[matched],
            levels,
            right < self.right_places,
            top,
            self.mirror[pairs],
            self.right_matroids,
        )
        return pairs[ours + theirs + 2 * (lowest + highest) > int(self.goal == "stable")]


def _weakest(
    side: Preferences,
    held: Array,
    levels: Array,
    has_room: Array,
    empty: int,
    pairs: Array,
    matroids: PartnerMatroids | None,
) -> tuple[Array, Array]:
    """Per pair, its agent's place of highest level and then worst rank: that level, and the vote for the pair.

    Under a matroid, a pair can take a vacancy if it fits, and otherwise the place of a member of its circuit.
    """
    ranks = side.ranks[:, 0]
    vacancy = (empty << 31) + LEFT_OUT_RANK
    keys = (levels << 31) + ranks[held]
    if matroids is None:
        key = np.where(has_room, vacancy, -FAR)
        np.maximum.at(key, side.owner[held], keys)
        key = key[side.owner[pairs]]
    else:
        key = _weakest_in_circuits(side, matroids, held, keys, vacancy)[pairs]
    return key >> 31, np.sign((key & (2**31 - 1)) - ranks[pairs])


def _weakest_in_circuits(side: Preferences, matroids: PartnerMatroids, held: Array, keys: Array, vacancy: int) -> Array:
    """Per element that is not held, the highest key in its circuit, or `vacancy` if it has none."""
    tree = matroids.tree
    key_of = np.full(len(side.option), -FAR)
    key_of[held] = keys
    in_block = np.full(tree.root + 1, -FAR)
    for members, blocks in tree.ancestors(held):
        np.maximum.at(in_block, blocks, key_of[members])
    is_full = tree.load(held) >= tree.capacity
    weakest = np.full(tree.root + 1, vacancy)
    for blocks in reversed(tree.generations):
        weakest[blocks] = np.where(is_full[blocks], in_block[blocks], weakest[tree.parent[blocks]])
    found = weakest[tree.node]
    for agent, matroid in matroids.general.items():
        first = side.start[agent]
        its_keys = key_of[first : side.start[agent + 1] - 1].tolist()
        kept = Audited(matroid.matroid, matroid.originals).basis(at for at, key in enumerate(its_keys) if key > -FAR)
        for at in set(range(len(its_keys))) - kept.members:
            circuit = kept.circuit(at)
            found[first + at] = vacancy if circuit is None else max((its_keys[m] for m in circuit), default=-FAR)
    return found


def _first_dependent(side: Preferences, matroids: PartnerMatroids, held: Array) -> int | None:
    """An agent whose partners are dependent, if there is one."""
    tree = matroids.tree
    is_held = mask_of(held, len(side.option))
    is_overfull = tree.load(held) > tree.capacity
    for members, blocks in tree.ancestors(held):
        at = first_true(is_overfull[blocks])
        if at is not None:
            return int(side.owner[members[at]])
    for agent, matroid in matroids.general.items():
        partners = np.flatnonzero(is_held[side.start[agent] : side.start[agent + 1]])
        if Audited(matroid.matroid, matroid.originals).rank_up_to(partners, len(partners)) < len(partners):
            return agent
    return None


@frozen(eq=False, repr=False)
class CapacitatedCertificate(Proof):
    market: CapacitatedMarket
    levels: Levels = field(repr=False)

    def _shown_title(self) -> str:
        pairs = counted(len(self.levels.matched), "pair")
        return f"certificate of a {self.market.goal} matching: {pairs}, with top level {self.levels.top:,}"

    def to_dict(self) -> dict[str, Any]:
        matched, levels, top, bottom = self.levels
        pairs = zip(self.market.preferences.pairs(matched), levels.tolist())
        return {"top": top, "pairs": [[*pair, level] for pair, level in pairs]} | ({"bottom": bottom} if bottom else {})
