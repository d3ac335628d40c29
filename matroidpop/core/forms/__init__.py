"""The structures that a matroid can declare (capacity tree, graph, flow network), and the matroids built on them."""
