"""Each firm owns the links of one colour and may build one. The links built must form no cycle."""

import matroidpop as mp
from matroidpop.plugins.matroids import Graphic

links = {"red 1": "AB", "red 2": "CD", "blue 1": "BC", "blue 2": "AD", "green 1": "AC", "green 2": "BD"}
firms = {colour: [f"{colour} 1", f"{colour} 2"] for colour in ("red", "blue", "green")}
problem = mp.common_base(firms, Graphic({name: list(ends) for name, ends in links.items()}), optional=True)

# The three first choices form a triangle, so one firm has to give way.
assert mp.solve(problem).check()
for forest in mp.solutions(problem):
    print(forest)
