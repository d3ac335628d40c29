"""Tables as people save them: CSV files, workbooks and DataFrames. A table of preferences is read in five stages.

1. `cells/` turns the source into a `Sheet` of integer codes.
2. `header/` tells titles, headings and data apart, which gives a `Table` of columns.
3. `candidates/` lists the readings that the table could have. Each is a `Plan`.
4. `choice/` tests each reading against the cells, and takes the one that passes or asks which is meant.
5. `entries/` follows that reading to the agents' rankings, and says what was done.

`parts/` reads the other tables, such as capacities and solutions, and `writing` writes answers.
"""

from collections.abc import Iterator

from ...base.lazy import lazy
from ...hookspecs import FileFormat, hookimpl

read_problem = lazy("plugins.tables.entries.rankings", "read_problem")
read_capacities = lazy("plugins.tables.parts.capacities", "read_capacities")
read_groups = lazy("plugins.tables.parts.groups", "read_groups")
read_solution = lazy("plugins.tables.parts.costs_and_solutions", "read_solution")
READERS = {
    "problem": lazy("plugins.formats.sniffing", "read_problem"),  # A text file may be GraphMatching's instead.
    "capacities": read_capacities,
    "groups": read_groups,
    "quotas": lazy("plugins.tables.parts.quotas", "read_quotas"),
    "fixed": lazy("plugins.tables.parts.quotas", "read_fixed"),
    "costs": lazy("plugins.tables.parts.costs_and_solutions", "read_costs"),
    "solution": read_solution,
}


@hookimpl
def matroidpop_formats() -> Iterator[FileFormat]:
    for name, kind in ("csv", "csv"), ("xlsx", "workbook"):
        writers = {"answer": f"write_{kind}", "comparison": f"write_comparison_{kind}"}
        yield FileFormat(
            name, (f".{name}",), READERS, {part: lazy("plugins.tables.writing", writers[part]) for part in writers}
        )
    yield FileFormat("text", (".tsv", ".txt"), READERS)
    yield FileFormat("other-workbooks", (".xls", ".xlsm", ".ods"), READERS)
