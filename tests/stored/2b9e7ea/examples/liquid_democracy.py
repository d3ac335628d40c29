"""Delegation: each voter passes its vote to someone it trusts, along chains that end at the ballot box."""

import networkx as nx

import matroidpop as mp

trust = nx.DiGraph()  # an edge leads from a voter to a possible delegate
trust.add_weighted_edges_from(
    [
        ("v1", "v2", 9),
        ("v1", "v3", 4),
        ("v2", "v1", 8),
        ("v2", "ballot", 5),
        ("v3", "v4", 7),
        ("v3", "v2", 6),
        ("v4", "v3", 7),
        ("v4", "ballot", 1),
    ],
    weight="trust",
)
result = mp.solve(mp.arborescence(trust, root="ballot", rank="trust", better="higher"))
assert result.check()
tree = result.to_networkx()
for voter in result.assignment:
    print(" -> ".join(nx.shortest_path(tree, voter, "ballot")))
