"""Three criteria rank x, y and z in a cycle, so an agent's summed votes are no ranking at all."""

import matroidpop as mp

torn = {"rankings": [["x", "y", "z"], ["y", "z", "x"], ["z", "x", "y"]]}

alone = mp.house_allocation({"a": torn}, model="aggregate")
print(mp.solve(alone).reason)
print("A lottery does it:", mp.lottery(alone).chances)

# Once b wants z, moving a there costs more votes than it wins.
result = mp.solve(mp.house_allocation({"a": torn, "b": ["z"]}, model="aggregate"))
assert result.check()
print("With b:", result.assignment)
