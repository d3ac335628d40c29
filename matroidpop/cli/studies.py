"""The commands for random problems and sweeps over them."""

import os
from argparse import Namespace
from inspect import signature
from typing import Any

from .. import registry
from ..base.errors import InputError, counted, quote
from ..hookspecs import Generator
from ..loading import files
from ..plugins.formats.json_files import dumps
from . import outputs
from .console import show, tell
from .keys import literal


def generate(arguments: Namespace) -> int:
    """Write a random problem."""
    from .. import experiments

    if (arguments.spec is None) != (arguments.row is None) or (arguments.spec and arguments.generator):
        raise InputError("give a generator with its parameters, or --spec together with --row")
    if arguments.output:
        files.writer_for(arguments.output, "problem", [arguments.spec] if arguments.spec else [])
    if arguments.spec:
        problem = experiments.Spec.read(arguments.spec).problem(arguments.row)
    elif arguments.generator:
        problem = experiments.generate(
            arguments.generator, **{"seed": arguments.seed} | dict(map(parameter, arguments.parameters))
        )
    else:
        for generator in registry.current().all(Generator):
            _, *parameters = signature(generator.draw).parameters.values()
            names = [p.name if p.default is p.empty else f"[{p.name}={p.default}]" for p in parameters]
            show(
                f"{generator.name} {' '.join(names)}\n    "
                f"{(generator.draw.__doc__ or '').splitlines()[0] if generator.draw.__doc__ else ''}"
            )
        return 0
    if arguments.output:
        outputs.write(problem, arguments.output, "problem")
    else:
        show(dumps(problem, ascii_only=True))
    return 0


def parameter(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"expected NAME=VALUE, got {quote(text)}")
    return name.replace("-", "_"), literal(value)


def experiment(arguments: Namespace) -> int:
    """Run a sweep, or resume one, with a row per trial."""
    from collections import Counter
    from pathlib import Path

    from ..experiments import Spec, plots, sweep
    from ..experiments.executors import dask_executor

    spec = Spec.read(arguments.spec)
    output = arguments.output or Path(arguments.spec.stem + ".csv")
    outputs.check_output(output)
    if arguments.plot:
        outputs.check_output(arguments.plot)
        if os.path.realpath(arguments.plot) == os.path.realpath(output):
            raise InputError(f"{output}: cannot hold both the rows and the figure")
        plots.check(spec, arguments.plot)
    options = {"progress": True, "keep_failed": arguments.keep_failed}
    try:
        if arguments.scheduler:
            with dask_executor(arguments.scheduler) as executor:
                rows = sweep(spec, output, executor=executor, **options)
        else:
            rows = sweep(spec, output, jobs=arguments.jobs, **options)
    except KeyboardInterrupt:
        raise KeyboardInterrupt(f"interrupted; the rows so far are in {output}, and the same command resumes") from None
    statuses = ", ".join(
        f"{count:,} {status}" for status, count in Counter(row["status"] for row in rows).most_common()
    )
    show(f"{counted(len(rows), 'trial')} in {output}: {statuses}")
    if arguments.plot:
        plots.plot(spec, rows, arguments.plot)
        tell(f"wrote {arguments.plot}")
    return 0
