"""JSON, PrefLib, GraphMatching, the HTML report and LaTeX. Each module is imported when it is first needed."""

from collections.abc import Iterator

from ...base.lazy import lazy
from ...hookspecs import FileFormat, hookimpl
from ..tables import READERS

PARTS = ("problem", "capacities", "groups", "fixed", "matroid", "costs", "solution")


@hookimpl
def matroidpop_formats() -> Iterator[FileFormat]:
    readers = {part: lazy("plugins.formats.json_files", f"read_{part}") for part in PARTS}
    writers = dict.fromkeys(("problem", "answer", "comparison"), lazy("plugins.formats.json_files", "write"))
    yield FileFormat("json", (".json",), readers, writers)
    suffixes = ".soc", ".soi", ".toc", ".toi", ".cat", ".wmd"
    yield FileFormat("preflib", suffixes, {"problem": lazy("plugins.formats.preflib", "read_problem")})
    yield FileFormat("preflib-groups", (".dat",), READERS | {"groups": lazy("plugins.formats.preflib", "read_groups")})
    yield FileFormat(
        "graphmatching", (".gm",), READERS, {"answer": lazy("plugins.formats.graphmatching", "write_pairs")}
    )
    writers = {"answer": lazy("reports.html", "write"), "comparison": lazy("reports.html", "write_comparison")}
    yield FileFormat("html", (".html",), {"solution": lazy("plugins.formats.written_answers", "read_report")}, writers)
    readers = READERS | {"solution": lazy("plugins.formats.written_answers", "read_latex")}
    writers = dict.fromkeys(("problem", "answer", "comparison"), lazy("reports.latex", "write_table"))
    yield FileFormat("latex", (".tex",), readers, writers, replaceable=True)
    writers = dict.fromkeys(("problem", "answer"), lazy("reports.latex", "write_picture"))
    yield FileFormat("tikz", (".tikz",), readers, writers, replaceable=True)
