"""The command line. Exit status: 0 yes, 1 no, 2 bad input or usage, 3 unknown."""

import os
import sys
import traceback
from collections.abc import Sequence

from .. import __version__, registry
from ..base import provenance
from ..base.errors import ChildError, InputError, PluginError
from ..compiled.kernels import is_compiling
from .console import console, tell
from .delivery import BAD_INPUT, UNKNOWN
from .outputs import watching_inputs
from .parser import build_parser, plugin_files


def main(argv: Sequence[str] | None = None) -> int:
    status = _run(argv)
    if argv is None and is_compiling():  # Python would wait for that thread, long past the time limit.
        os._exit(status)
    return status


def _run(argv: Sequence[str] | None) -> int:
    with console(), provenance.recording(__version__, list(sys.argv[1:] if argv is None else argv)) as recorded:
        try:
            with watching_inputs(), registry.using(registry.Registry()) as plugins:
                for path in plugin_files(argv):
                    plugins.add_file(path)
                arguments = build_parser().parse_args(argv)
                recorded.seed = getattr(arguments, "seed", None)
                return arguments.command(arguments)
        except (InputError, PluginError) as error:
            tell(f"error: {error}")
            return BAD_INPUT
        except (KeyboardInterrupt, TimeoutError, MemoryError, ChildError) as error:
            cause = "out of memory" if isinstance(error, MemoryError) else str(error) or "interrupted"
            tell(f"unknown: {cause}")
            return UNKNOWN
        except Exception:  # Python would exit with 1, which means "none"
            tell(f"{traceback.format_exc()}unknown: this is a fault in matroidpop or in a plugin")
            return UNKNOWN
