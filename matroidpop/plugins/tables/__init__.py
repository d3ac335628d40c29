"""Tables as people save them.

1. A file or a DataFrame becomes a `Sheet` of integer codes (`sources`), and that a `Table` with headings.
2. `facts` says what single columns are, `candidates` lists the readings that the table could have, `rules` tests
   each against the cells, and `choosing` takes the one that passes or has `asking` refuse. `leftovers` warns.
3. `entries` and `rankings` follow that reading, on integers, and `accounts` says what was done.

`capacities`, `groups`, `quotas` and `parts` read the other tables.
"""

from .entries.rankings import read_problem
from .parts.capacities import read_capacities
from .parts.costs_and_solutions import read_costs, read_solution
from .parts.groups import read_groups
from .parts.quotas import read_fixed, read_quotas

__all__ = ["read_capacities", "read_costs", "read_fixed", "read_groups", "read_problem", "read_quotas", "read_solution"]
