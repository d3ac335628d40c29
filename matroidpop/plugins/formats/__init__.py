"""File formats. Each module is imported when a file of its kind is first met."""

from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any

from ...hookspecs import FileFormat, hookimpl

PARTS = ("problem", "capacities", "groups", "fixed", "costs", "solution")


def _lazy(module: str, function: str) -> Callable[..., Any]:
    return lambda *arguments: getattr(import_module(f"matroidpop.{module}"), function)(*arguments)


def _writers(module: str, answer: str, comparison: str) -> dict[str, Callable[..., Any]]:
    return {"answer": _lazy(module, answer), "comparison": _lazy(module, comparison)}


@hookimpl
def matroidpop_formats() -> Iterator[FileFormat]:
    documents = {part: _lazy("plugins.formats.json_files", f"read_{part}") for part in PARTS}
    tables = {part: _lazy("plugins.tables", f"read_{part}") for part in (*PARTS, "quotas")}
    tables["problem"] = _lazy("plugins.formats.sniffing", "read_problem")
    yield FileFormat(
        "json",
        (".json",),
        documents,
        dict.fromkeys(("problem", "answer", "comparison"), _lazy("plugins.formats.json_files", "write")),
    )
    preflib = ".soc", ".soi", ".toc", ".toi", ".cat", ".wmd"
    yield FileFormat("preflib", preflib, {"problem": _lazy("plugins.formats.preflib", "read_problem")})
    yield FileFormat("preflib-groups", (".dat",), tables | {"groups": _lazy("plugins.formats.preflib", "read_groups")})
    yield FileFormat("csv", (".csv",), tables, _writers("plugins.tables.writing", "write_csv", "write_comparison_csv"))
    yield FileFormat("text", (".tsv", ".txt"), tables)
    yield FileFormat(
        "graphmatching", (".gm",), tables, {"answer": _lazy("plugins.formats.graphmatching", "write_pairs")}
    )
    yield FileFormat(
        "xlsx", (".xlsx",), tables, _writers("plugins.tables.writing", "write_workbook", "write_comparison_workbook")
    )
    yield FileFormat("other-workbooks", (".xls", ".xlsm", ".ods"), tables)
    yield FileFormat("html", (".html",), writers=_writers("reports.html", "write", "write_comparison"))
