"""When everyone must be placed, the vote is only among the allocations that place everyone."""

import matroidpop as mp

wards = {"n1": ["A"], "n2": ["A", "B"], "n3": ["B", "C"]}

print("Popular allocation:", mp.solve(mp.house_allocation(wards), largest=True).assignment)
result = mp.solve(mp.assignment(wards))
assert result.check() and result.size == 3
print("Popular assignment:", result.assignment)
print("Against all allocations it loses by", mp.verify(mp.house_allocation(wards), result.assignment).margin)
