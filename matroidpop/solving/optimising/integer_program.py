"""Exact search for a solution whose margin is 0, or least.

With nested bounds the model is compact: "no rival wins more than t" says that the dual of
the rival's flow problem has a value of at most t. For other matroids, rank inequalities and
rivals are added as candidates violate them.
"""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from ...base.arrays import Array
from ...base.run import Run, Stopped
from ...core.forms.capacity_tree import CapacityTree
from ...core.instance import Instance
from ...core.margins import Margins
from ..rivals import Contest, contest
from . import cp_sat

Lists = dict[int, list[Any]]


class ExactSearch:
    """Looks among the `allowed` elements for a margin within `margins`, the least if that is a range."""

    def __init__(self, instance: Instance, allowed: Array | None, run: Run, margins: tuple[int, int] = (0, 0)) -> None:
        self._instance = instance
        self._run = run
        self._model = cp_sat.new_model()
        self._loops = instance.matroid.loops()
        self._elements = np.flatnonzero(~self._loops if allowed is None else allowed & ~self._loops)
        self._first = np.searchsorted(self._elements, instance.start).tolist()
        self._picked: list[Any] = []
        for agent in range(instance.agents):
            run.check()
            switches = [self._model.new_bool_var("") for _ in self._elements_of(agent)]
            self._picked += switches
            self._model.add_exactly_one(switches)
        self.lower_bound, self._most = margins
        self._margin = self._model.new_int_var(*margins, "margin")
        self._seeks_margin = margins != (0, 0)
        if self._seeks_margin:
            self._model.minimize(self._margin)
        self.best: Contest | None = None
        tree = instance.tree
        if tree is not None:
            self._add_capacities(tree)

    def fix_total(self, weights: Array, total: int) -> None:
        self._model.add(self._sum(weights[self._elements]) == total)

    def minimise(self, cost: Array, low: int, high: int) -> None:
        total = self._sum(cost[self._elements])
        self._model.add_linear_constraint(total, low, high)
        self._model.minimize(total)

    def demand_less_than(self, margin: int) -> None:
        self._most = min(self._most, margin - 1)
        self._model.add(self._margin <= self._most)

    def solve(self, effort: float = math.inf, candidates: float = math.inf) -> bool:
        """Update `best` and `lower_bound`. Returns whether the search is complete."""
        try:
            while candidates > 0:
                candidates -= 1
                answer = cp_sat.solve_model(self._model, self._picked, self._run, 1 + self._seeks_margin, effort)
                if self._seeks_margin and math.isfinite(answer.bound):
                    self.lower_bound = max(self.lower_bound, math.ceil(answer.bound * (1 - 1e-12) - 1e-6))
                if answer.values is None:
                    if answer.finished:
                        self.lower_bound = self._most + 1
                    return answer.finished
                with self._run.overtime() as last_step:
                    if self._accept(self._elements[answer.values > 0], last_step) or not answer.finished:
                        return answer.finished
        except Stopped:
            pass
        except KeyboardInterrupt:
            self._run.interrupted = True
        return False

    def _accept(self, candidate: Array, run: Run) -> bool:
        """Keep a candidate if it is good enough, and cut it off unless it is all that we seek."""
        if self._cut_circuits(candidate):
            return False
        checked = contest(self._instance, candidate, run)
        if checked.margin <= self._most:
            self.best = checked
            if checked.margin <= self.lower_bound:
                return True
            self.demand_less_than(checked.margin)
        for layer, margins in enumerate(self._instance.layers):
            rival = checked.rival(layer)[self._instance.owner[self._elements]]
            self._model.add(self._sum(margins.vote(rival, self._elements)) <= self._margin)
        return False

    def _cut_circuits(self, candidate: Array) -> bool:
        matroid = self._instance.matroid
        if len(matroid.greedy_array(candidate)) == len(candidate):
            return False
        kept = matroid.basis(candidate.tolist())
        for element in sorted(set(candidate.tolist()) - kept.members):
            self._run.check()
            part = matroid.basis(kept.circuit(element) or ())
            spanned = [
                x for e, x in zip(self._elements.tolist(), self._picked) if e in part.members or not part.fits(e)
            ]
            self._model.add(cp_sat.total(spanned) <= len(part.members))
        return True

    def _elements_of(self, agent: int) -> range:
        return range(self._first[agent], self._first[agent + 1])

    def _sum(self, weights: Array) -> Any:
        return cp_sat.dot(self._picked, weights.tolist())

    def _add_capacities(self, tree: CapacityTree) -> None:
        above = defaultdict(list)
        users = defaultdict(list)
        elements, rows, sign, limit = tree.inequalities()
        # A capacity can bind only if more elements enter than it holds, and it is below the number of agents.
        binding = (limit < np.bincount(rows, minlength=len(limit))) & (limit < self._instance.agents)
        keep = binding[rows] & ~self._loops[elements]
        for element, row in zip(elements[keep].tolist(), rows[keep].tolist()):
            above[element].append(row)
        for element, picked in zip(self._elements.tolist(), self._picked):
            self._run.check()
            for row in above[element]:
                users[row].append(picked)
        self._sign = sign.tolist()
        capacity = {row: abs(int(limit[row])) for row in np.unique(rows[keep]).tolist()}
        for row in capacity:
            self._run.check()
            self._model.add(self._sign[row] * cp_sat.total(users[row]) <= int(limit[row]))
        for margins in self._instance.layers:
            self._add_dual(margins, above, users, capacity)

    def _add_slackness(
        self, gains: list[Any], price: dict[int, Any], above: Lists, users: Lists, capacity: dict[int, int]
    ) -> None:
        """Add complementary slackness, which holds at margin 0 and lets the solver propagate."""
        model = self._model
        for element, agent, picked in zip(
            self._elements.tolist(), self._instance.owner[self._elements].tolist(), self._picked
        ):
            self._run.check()
            model.add(gains[agent] + cp_sat.total([price[node] for node in above[element]]) <= 0).only_enforce_if(
                picked
            )
        for node, places in capacity.items():
            self._run.check()
            free = model.new_bool_var("")
            model.add(price[node] == 0).only_enforce_if(free)
            model.add(self._sign[node] * (cp_sat.total(users[node]) - places) >= 0).only_enforce_if(~free)

    def _add_dual(self, margins: Margins, above: Lists, users: Lists, capacity: dict[int, int]) -> None:
        model = self._model
        instance = self._instance
        dearest = 2 * margins.bound * (1 if instance.free_exit else instance.agents)
        # The price of a minimum is negative: it is a reward.
        price = {node: model.new_int_var(*sorted((0, self._sign[node] * dearest)), "") for node in capacity}
        reward = dearest if -1 in self._sign else 0
        gains = []
        for agent in range(instance.agents):
            self._run.check()
            bound = int(margins.agent_bounds[agent])
            span = self._elements_of(agent)
            gain = model.new_int_var(-bound - (0 if instance.free_exit else dearest), bound + reward, "")
            gains.append(gain)
            rivals = [f for f in range(instance.start[agent], instance.start[agent + 1]) if not self._loops[f]]
            mine = self._elements[span.start : span.stop]
            picks = self._picked[span.start : span.stop]
            table = margins.vote(np.repeat(rivals, len(mine)).astype(np.int64), np.tile(mine, len(rivals)))
            alike = defaultdict(list)
            for f, row in zip(rivals, table.reshape(len(rivals), len(mine))):
                alike[row.tobytes()].append(f)
            for votes, twins in alike.items():
                self._run.check()
                vote = cp_sat.dot(picks, np.frombuffer(votes, np.int64).tolist())
                if len(twins) > 2:  # name the sum, so that a long tie does not repeat it
                    named = model.new_int_var(-bound, bound, "")
                    model.add(named == vote)
                    vote = named
                for f in twins:
                    model.add(gain + cp_sat.total([price[node] for node in above[f]]) >= vote)
        if not self._seeks_margin:
            self._add_slackness(gains, price, above, users, capacity)
        model.add(cp_sat.total(gains) + cp_sat.dot(list(price.values()), list(capacity.values())) <= self._margin)
