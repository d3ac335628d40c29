"""Tables as people save them.

A file becomes rows of text (`rows`, `workbooks`), the rows a table with headings (`table`),
and its columns get roles (`plans`). Then `rankings` and `values` read preferences, and `parts` the rest.
"""

from .parts import read_capacities, read_costs, read_groups, read_solution
from .rankings import read_problem

__all__ = ["read_capacities", "read_costs", "read_groups", "read_problem", "read_solution"]
