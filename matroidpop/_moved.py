"""Modules that a release had under other names stay importable under those."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

#: Each module or package of a release that has moved, with its name now.
MOVED = {
    "compiled.sending": "compiled.augmenting_paths",
    "core.admissible": "core.algorithm.admissible",
    "core.arrays": "base.arrays",
    "core.capacity_tree": "core.forms.capacity_tree",
    "core.certificate": "model.certificate",
    "core.comparison": "model.comparison",
    "core.errors": "base.errors",
    "core.forest": "core.forms.forest",
    "core.graph_matroid": "core.forms.graph_matroid",
    "core.heap": "compiled.heap",
    "core.intrinsics": "compiled.intrinsics",
    "core.kernels": "compiled.kernels",
    "core.level_base": "core.algorithm.general_matcher",
    "core.levels": "core.algorithm.levels",
    "core.lexicographic": "core.algorithm.lexicographic",
    "core.limits": "base.limits",
    "core.lottery": "model.lottery",
    "core.multichain": "model.multichain",
    "core.network_matroid": "core.forms.network_matroid",
    "core.oracle_base": "core.algorithm.oracle_matcher",
    "core.preferences": "model.preferences",
    "core.probability": "model.probability",
    "core.quota_matroid": "core.forms.quota_matroid",
    "core.quota_tree": "core.forms.quota_tree",
    "core.refutation": "model.refutation",
    "core.repeats": "core.algorithm.repeats",
    "core.request": "model.request",
    "core.result": "model.result",
    "core.rounds": "model.rounds",
    "core.run": "base.run",
    "core.sharing": "core.union",
    "core.steps": "core.algorithm.steps",
    "core.stored": "model.stored",
    "core.toolbox": "core.enumeration",
    "core.tree_matroid": "core.forms.tree_matroid",
    "loading.fitting": "plugins.house_allocation.fitting",
    "loading.parts": "plugins.stated",
    "loading.quotas": "plugins.house_allocation.quotas",
    "loading.reduction": "plugins.margins.reduction",
    "plugins.arborescence.arcs": "core.forms.arc_matroid",
    "plugins.arborescence.cutting": "plugins.engines.graphic.augmenting_paths",
    "plugins.arborescence.edmonds": "plugins.engines.graphic.edmonds",
    "plugins.arborescence.engine": "plugins.engines.graphic.engine",
    "plugins.arborescence.forests": "plugins.engines.graphic.forests",
    "plugins.arborescence.incidence": "plugins.engines.graphic.incidence",
    "plugins.arborescence.leaping": "plugins.engines.graphic.dijkstra",
    "plugins.arborescence.least_margin": "plugins.engines.graphic.least_margin",
    "plugins.arborescence.matcher": "plugins.engines.graphic.matcher",
    "plugins.engines.flow.crowds": "plugins.engines.flow.hall_violator",
    "plugins.formats.comparisons": "reports.comparisons",
    "plugins.formats.drawing": "reports.svg",
    "plugins.formats.escaping": "plugins.tables.escaping",
    "plugins.formats.pictures": "reports.pictures",
    "plugins.formats.report": "reports.html",
    "plugins.formats.spreadsheets": "plugins.tables.writing",
    "plugins.formats.tables": "plugins.tables",
    "plugins.formats.text": "loading.text",
    "plugins.formats.views": "reports.views",
    "plugins.house_allocation.crowds": "plugins.engines.flow.hall_violator",
    "plugins.house_allocation.engine": "plugins.engines.flow.engine",
    "plugins.house_allocation.filling": "plugins.engines.flow.dinic",
    "plugins.house_allocation.leaping": "plugins.engines.flow.dijkstra",
    "plugins.house_allocation.matcher": "plugins.engines.flow.tree_matcher",
    "plugins.house_allocation.min_cost": "plugins.engines.flow.min_cost",
    "plugins.house_allocation.network": "plugins.engines.flow.state",
    "plugins.house_allocation.network_matcher": "plugins.engines.flow.network_matcher",
    "plugins.house_allocation.paper": "plugins.engines.paper",
    "plugins.house_allocation.prices": "plugins.engines.prices.engine",
    "plugins.house_allocation.seating": "plugins.engines.prices.pothen_fan",
    "plugins.matroids.composed_sets": "core.composed_sets",
    "plugins.tables.choice.turning": "plugins.tables.choice.transposed_grid",
    "plugins.two_sided.climbing": "plugins.two_sided.deferred_acceptance",
    "plugins.two_sided.exploring": "plugins.two_sided.listing_and_closest",
    "plugins.two_sided.place_rivals": "plugins.two_sided.capacitated_rivals",
    "plugins.two_sided.places": "plugins.two_sided.capacitated",
    "plugins.two_sided.proposals": "plugins.two_sided.super_stability",
    "plugins.two_sided.refuting": "plugins.two_sided.deletions",
    "search": "solving",
    "search.request": "solving.task",
    "solving.assignment_parts": "solving.reductions.components",
    "solving.choosing": "solving.optimising.choosing",
    "solving.closest.parts": "solving.closest.by_components",
    "solving.counting.parts": "solving.reductions.components",
    "solving.cp_sat": "solving.optimising.cp_sat",
    "solving.exact": "solving.optimising.integer_program",
    "solving.faces": "solving.optimising.slackness",
    "solving.fairness": "solving.lotteries.fairness",
    "solving.fractional": "solving.lotteries.linear_program",
    "solving.level_search": "solving.closest.local_search",
    "solving.long_lists": "solving.lotteries.column_generation",
    "solving.lottery": "solving.lotteries.lottery",
    "solving.margin_search": "solving.closest.margin_search",
    "solving.measures.reduction": "solving.measures.losing_rankings",
    "solving.offers": "solving.capabilities",
    "solving.parts": "solving.closest.by_components",
    "solving.replies": "solving.lotteries.replies",
    "solving.untying": "solving.reductions.components",
    "solving.utilities": "solving.reductions.highest_utility",
}


def _new_name(name: str) -> str | None:
    """The name that a module has now, if it or a package above it has moved."""
    package = name.removeprefix("matroidpop.")
    while package and package not in MOVED:
        package = package.rpartition(".")[0]
    return name.replace(f".{package}", f".{MOVED[package]}", 1) if package else None


class Aliases:
    """An import hook that gives the new module itself, so that both names share its classes."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        is_moved = name.startswith("matroidpop.") and _new_name(name)
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_new_name(module.__name__) or "")
