"""The rounds of `general_matcher.py` with fewer questions, for a matroid that is known only by its oracle.

A circuit costs several calls per member, but one call tells whether it meets a given set. So the search runs from the
fillers, a layer at a time, and paths are then followed back down the layers, many per search (Cunningham's phases).
"""

from collections import defaultdict

from ...base.arrays import FAR, Array
from ...base.run import Run
from .general_matcher import GeneralMatcher

MOST_LAYERS = 30  # each asks about every agent, so longer paths are sought from the agents' side

Layer = dict[int, set[int]]  # members of the base, by level


class OracleMatcher(GeneralMatcher):
    def match(self, levels: Array, usable: Array, run: Run) -> None:
        self._look_at(levels, usable)
        self._put_back(FAR)
        while True:
            layers, reached = self._layers()
            for agent, depth in reached.items():
                run.counts["searches"] += 1
                self._descend(agent, layers[:depth])
            if len(layers) == MOST_LAYERS:
                return self._search_from_each(run)
            if not any(self._held[agent] >= 0 for agent in reached):
                return None

    def _layers(self) -> tuple[list[Layer], dict[int, int]]:
        """The members by their distance from the fillers; and per waiting agent that they free, how many layers do."""
        layer: Layer = self._by_level(e for members in self._fillers.values() for e in members)
        layers: list[Layer] = []
        reached: dict[int, int] = {}
        stuck = list(range(len(self._held)))
        waiting = self._held.count(-1)
        while layer and len(layers) < MOST_LAYERS and len(reached) < waiting:
            last = layer
            layers.append(last)
            layer = defaultdict(set)
            staying = []
            for agent in stuck:
                held = self._held[agent]
                if not any(self._frees(element, last) for element in self._usable[agent]):
                    staying.append(agent)
                elif held < 0:
                    reached[agent] = len(layers)
                else:
                    layer[self._level[held]].add(held)
            stuck = staying
        return layers, reached

    def _descend(self, agent: int, layers: list[Layer]) -> None:
        """Depth first. A member leaves its layer once it has been tried, so the paths of a phase are disjoint."""
        entering: list[int] = []
        leaving: list[int] = []
        while len(leaving) < len(layers):
            mover = self._owner[leaving[-1]] if leaving else agent
            layer = layers[-1 - len(leaving)]
            element = next((candidate for candidate in self._usable[mover] if self._frees(candidate, layer)), None)
            if element is not None:
                among = layer[self._level[element]]
                leaving.append(element if element in among else self._base.one_replaceable(element, among))
                entering.append(element)
                among.remove(leaving[-1])
            elif leaving:
                del leaving[-1], entering[-1]
            else:
                return
        self._exchange(leaving[::-1], entering[::-1])
