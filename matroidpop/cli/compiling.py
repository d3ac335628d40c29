"""The command that compiles every kernel in advance, for the argument types that `signatures.txt` lists."""

import os
import re
from argparse import Namespace
from importlib import import_module, resources
from inspect import signature
from typing import Any

import numpy as np

from ..base.errors import InputError, counted, integer
from ..base.run import Run
from ..compiled import compiler
from ..compiled.kernels import Kernel
from .console import printable, show, tell
from .delivery import YES

PACKAGE = __name__.partition(".")[0]
SCALARS = {"int": 0, "bool": False, "None": None}
MOST_JOBS = 8  # by default, since each process holds a compiler of its own in memory


def compile_kernels(arguments: Namespace) -> int:
    """Build the compiled code now, so that no later run waits for it."""
    from ..experiments.executors import local_executor

    jobs = integer(min(os.cpu_count() or 1, MOST_JOBS) if arguments.jobs is None else arguments.jobs, "--jobs", 1, 61)
    lines = listed_signatures()
    run = Run()
    cache = _parsed(lines[0])[0].cache
    if compiler.has_failed:
        raise InputError("nothing was compiled, as no working numba is installed")
    if cache is None:
        show("There is nothing to compile, as NUMBA_DISABLE_JIT is set or the package has no source files.")
        return YES
    missing = [line for line in lines if not _is_cached(line)]
    if missing:
        if not cache.is_writable:
            raise InputError("no folder for compiled code is writable; set NUMBA_CACHE_DIR to one that is")
        with local_executor(jobs, imports_script=False) as pool:
            for done, _ in enumerate(pool.map(_compile, missing), 1):
                run.report(f"compiled {done} of {counted(len(missing), 'kernel')}")
        lost = sum(not _is_cached(line) for line in missing)
        if lost:
            raise InputError(f"{counted(lost, 'kernel')} could not be stored. Is the disk full?")
        if cache.cache_path != cache.first_folder:
            tell(printable([f"{cache.first_folder} is not writable, so the code is in this user's cache alone."]))
    show(f"All {len(lines)} kernels are compiled" + (f", {len(missing)} of them now." if missing else " already."))
    return YES


def listed_signatures() -> list[str]:
    lines = resources.files(__package__).joinpath("signatures.txt").read_text("utf-8").splitlines()
    return [line for line in lines if not line.startswith("#")]


def line_for(kernel: Any, arguments: tuple[Any, ...]) -> str:
    """A call of a kernel, as `signatures.txt` lists it."""
    return " ".join([f"{kernel.__module__.partition('.')[2]}.{kernel.__name__}", *map(_described, arguments)])


def _described(value: Any) -> str:
    if isinstance(value, tuple):
        return f"({','.join(map(_described, value))})"
    if isinstance(value, np.ndarray):
        return f"{value.dtype}[{value.ndim}{'r' * (not value.flags.writeable)}{'?' * (not value.flags.c_contiguous)}]"
    return "None" if value is None else type(value).__name__


def _parsed(line: str) -> tuple[Kernel, tuple[Any, ...]]:
    """The kernel of a line, and arguments of its types."""
    path, *types = line.split()
    module, _, name = path.rpartition(".")
    kernel = getattr(import_module(f"{PACKAGE}.{module}"), name)
    parameters = signature(kernel).parameters.values()
    return kernel, tuple(_example(text, parameter.annotation) for text, parameter in zip(types, parameters))


def _example(text: str, annotation: Any = None) -> Any:
    if text.startswith("("):
        return annotation(*map(_example, text[1:-1].split(",")))
    array = re.fullmatch(r"(\w+)\[(\d)(r?)]", text)
    if array:
        example = np.zeros([1] * int(array[2]), array[1])
        example.flags.writeable = not array[3]
        return example
    return SCALARS[text]


def _is_cached(line: str) -> bool:
    kernel, arguments = _parsed(line)
    return kernel.signature_of(arguments) in kernel.cached_signatures()


def _compile(line: str) -> None:
    kernel, arguments = _parsed(line)
    try:
        kernel.compile_for(arguments)
    except Exception as error:
        cause = str(error).strip().partition("\n")[0]
        raise InputError(f"this numba cannot compile {line.split()[0]}: {type(error).__name__}: {cause}") from None
