"""Students choose thesis topics, and the chosen topics must get distinct supervisors."""

import matroidpop as mp

can_supervise = {"graphs": ["p"], "games": ["p", "q"], "logic": ["q"], "codes": ["q", "r"]}
students = {"s1": ["graphs", "codes"], "s2": ["games", "logic"], "s3": ["logic", "codes"]}

result = mp.solve(mp.common_base(students, {"type": "transversal", "neighbours": can_supervise}))
assert result.check()
print(result.assignment)
print("Levels:", result.certificate.levels)
