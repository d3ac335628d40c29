"""An example plugin: a matroid type and a margin builder."""

import matroidpop as mp
from matroidpop.hookspecs import MatroidType, Model


class Gammoid(mp.Matroid):
    """Elements are vertices, and are independent if disjoint paths lead to them from the sources."""

    def __init__(self, elements, arcs, sources):
        import networkx as nx

        super().__init__(elements)
        if not isinstance(arcs, list) or not all(isinstance(arc, list) and len(arc) == 2 for arc in arcs):
            raise mp.InputError("matroid.arcs: expected a list of [tail, head] pairs")
        self.network = nx.DiGraph([((tail, "out"), (head, "in")) for tail, head in arcs])
        self.network.add_edges_from(("source", (vertex, "in")) for vertex in sources)
        for vertex in {*elements, *sources, *(end for arc in arcs for end in arc)}:
            self.network.add_edge((vertex, "in"), (vertex, "out"), capacity=1)

    def _rank(self, elements):
        import networkx as nx

        network = self.network.copy()
        network.add_nodes_from(["source", "sink"])
        network.add_edges_from(((vertex, "out"), "sink") for vertex in elements)
        return nx.maximum_flow_value(network, "source", "sink")


def borda(preferences, document):
    """A vote counts as many places as it gains, summed over the agent's rankings."""
    places = preferences.positions
    return [preferences.tabulate(lambda f, e: (places[e] - places[f]).sum())]


@mp.hookimpl
def matroidpop_matroids():
    yield MatroidType("gammoid", ("elements", "arcs", "sources"), Gammoid)


@mp.hookimpl
def matroidpop_margin_builders():
    yield Model("borda", borda)
