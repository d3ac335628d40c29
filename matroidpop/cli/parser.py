"""The commands and their options."""

from argparse import Action, ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from .. import __version__, registry
from ..hookspecs import Model, Setting
from ..loading.documents import DEFAULTS
from ..loading.options import CHOICES
from ..solving.measures.probability import SAMPLES
from . import appeals, commands, compiling, measures, studies
from .keys import add_keys

SOLUTION: dict[str, Any] = {"metavar": "FILE", "help": "a table or a JSON file with each agent's option"}


def plugin_files(argv: Sequence[str] | None) -> list[str]:
    """The files of `--plugin`. They are loaded before the parser is built, since their keys become options."""
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--plugin", action="append", nargs="?", default=[])
    return list(filter(None, parser.parse_known_args(argv)[0].plugin))


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        "matroidpop",
        description="Popular allocations and matchings, with certificates.",
        epilog="Exit status: 0 yes, 1 no, 2 bad input or usage, 3 unknown.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"matroidpop {__version__}")
    plugin: dict[str, Any] = {
        "action": "append",
        "default": [],
        "metavar": "FILE.py",
        "help": "load a plugin from a file",
    }
    parser.add_argument("--plugin", dest="first_plugin", **plugin)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    readers: list[ArgumentParser] = []

    def command(function: Any, name: str, *, reads: bool = True) -> ArgumentParser:
        sub = subparsers.add_parser(name, help=function.__doc__, description=function.__doc__, allow_abbrev=False)
        sub.set_defaults(command=function)
        sub.add_argument("--plugin", **plugin)
        if reads:
            _add_shared(sub)
            readers.append(sub)
        return sub

    solve = command(commands.solve, "solve")
    solve.add_argument("--uniform", action="store_true", help="with --seed: every popular solution is equally likely")
    add_form = solve.add_mutually_exclusive_group().add_argument
    add_form("--proof", action="store_true", help="put the refutation of a none in the JSON result, as steps")
    add_form("--compact-proof", action="store_const", dest="proof", const="compact", help="the same, far shorter")
    solve.add_argument("--explain", action="store_true", help="after a none, list each solution with its rival, if few")
    command(commands.check, "check").add_argument(
        "--result", metavar="FILE.json", required=True, help="a stored result"
    )
    command(commands.verify, "verify").add_argument("--solution", **SOLUTION, required=True)
    why_not = command(appeals.why_not, "why-not")
    why_not.add_argument("--solution", **SOLUTION, required=True)
    why_not.add_argument("--agent", metavar="A", required=True, help="who appeals")
    closest = command(commands.closest, "closest")
    lottery = command(commands.lottery, "lottery")
    closest.set_defaults(time_limit=60)
    closest.add_argument("--proof", action="store_true", help="put the proof of the lower bound in the JSON result")
    for sub in solve, closest:
        sub.add_argument("--largest", action="store_true", help="of equally popular solutions, one that places most")
        sub.add_argument("--costs", metavar="FILE", help="of equally popular solutions, one of least total cost")
        sub.add_argument("--previous", metavar="FILE", help="an earlier result; move as few agents from it as can be")
    lottery.add_argument("--draw", metavar="SEED", type=int, help="draw one solution, reproducibly")
    lottery.add_argument("--fair", action="store_true", help="give interchangeable agents the same chances")
    expand = command(commands.expand, "expand")
    expand.set_defaults(time_limit=60)
    expand.add_argument("--everyone", action="store_true", help="the popular allocation must also place every agent")
    solutions = command(commands.solutions, "solutions")
    solutions.add_argument("--limit", metavar="N", type=int, help="stop after N solutions")
    solutions.add_argument("--count", action="store_true", help="print only how many there are")
    _add_measures(command)
    command(commands.convert, "convert")
    command(commands.inspect, "inspect")
    for sub in solve, solutions, closest:
        for name, verb in ("--require", "must"), ("--forbid", "must not"):
            sub.add_argument(
                name,
                metavar="A=O",
                action="append",
                default=[],
                help=f"agent A {verb} get O, though rivals need not; A= is being left out",
            )
    for sub in solve, solutions:
        sub.add_argument(
            "--engine", metavar="NAME", help="see `matroidpop plugins`; by default the fastest that applies"
        )
    for sub in solve, solutions, closest, lottery:
        sub.add_argument("--seed", metavar="N", type=int, help="break ties at random, so that row order favours nobody")

    generate = command(studies.generate, "generate", reads=False)
    generate.add_argument("generator", nargs="?", help="leave out to list the generators and their parameters")
    generate.add_argument(
        "parameters", nargs="*", metavar="NAME=VALUE", help="the generator's parameters, and keys of the problem"
    )
    generate.add_argument("--seed", metavar="N", type=int, default=0, help="the same seed gives the same problem")
    generate.add_argument("--spec", metavar="SPEC", type=Path, help="with --row: the problem of one trial of a sweep")
    generate.add_argument("--row", metavar="N", type=int, help="the number in the results' `row` column")
    generate.add_argument("-o", "--output", metavar="FILE.json", type=Path, help="by default, the problem is printed")
    experiment = command(studies.experiment, "experiment", reads=False)
    experiment.add_argument(
        "spec", metavar="SPEC", type=Path, help="a TOML file with a generator, a grid and the trials"
    )
    experiment.add_argument(
        "-o", "--output", metavar="FILE.csv", type=Path, help="resumed if it exists; by default named after SPEC"
    )
    experiment.add_argument("--plot", metavar="FILE", type=Path, help="a figure, as .png, .pdf, .svg or .pgf")
    experiment.add_argument("--jobs", metavar="N", type=int, help="local processes; by default one per core")
    experiment.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    experiment.add_argument("--keep-failed", action="store_true", help="do not run rows with an error again")
    command(commands.plugins, "plugins", reads=False).add_argument("--json", action="store_true", help="print JSON")
    command(compiling.compile_kernels, "compile", reads=False).add_argument(
        "--jobs", metavar="N", type=int, help=f"processes; by default one per core, up to {compiling.MOST_JOBS}"
    )
    for sub in readers:
        add_keys(sub)
    return parser


def _add_measures(command: Callable[[Any, str], ArgumentParser]) -> None:
    probability = command(measures.probability, "probability")
    likeliest = command(measures.most_probable, "most-probable")
    probability.add_argument("--solution", **SOLUTION, required=True)
    probability.add_argument(
        "--samples", metavar="N", type=int, default=SAMPLES, help="for an estimate, if it needs one"
    )
    for sub in probability, likeliest:
        sub.add_argument("--seed", metavar="N", type=int, default=0, help="for sampling")
    command(measures.radius, "radius").add_argument("--solution", **SOLUTION)
    command(measures.factor, "factor").add_argument("--solution", **SOLUTION, required=True)
    compare = command(measures.compare, "compare")
    compare.add_argument("--seed", metavar="N", type=int, help="draws the dictators' order, and breaks ties in ours")
    compare.add_argument(
        "--method", choices=measures.METHODS, help="-o gets this allocation in place of the comparison"
    )
    for sub in likeliest, compare:
        sub.set_defaults(time_limit=60)


def _names(text: str) -> list[str]:
    import csv

    return next(csv.reader([text], skipinitialspace=True))


class _ForFile(Action):
    def __call__(self, parser: ArgumentParser, namespace: Namespace, file: Any, option: str | None = None) -> None:
        namespace.per_file = files = namespace.per_file or {}
        files[file] = files.pop(file, {})


class _TableOption(Action):
    """Stores an option for the file that the last `--for` has named, or else for all files."""

    def __call__(self, parser: ArgumentParser, namespace: Namespace, value: Any, option: str | None = None) -> None:
        options = next(reversed(namespace.per_file.values())) if namespace.per_file else vars(namespace)
        options[self.dest] = value if self.nargs is None else True


def _add_shared(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="several files are several profiles")
    add = parser.add_argument_group("the problem").add_argument
    kinds: dict[str, Any] = {"setting": Setting, "model": Model}
    for flag, kind in kinds.items():
        names = [
            f"{item.name} (default)" if item.name == DEFAULTS[flag] else item.name
            for item in registry.current().all(kind)
        ]
        add(f"--{flag}", help=", ".join(names).replace("%", "%%"))
    add("--set", metavar="KEY=VALUE", action="append", default=[], help="any key, as JSON or FILE.json")
    add("--top", metavar="K", type=int, help="keep each agent's K best tie classes")
    add = parser.add_argument_group("reading tables").add_argument
    add(
        "--for",
        dest="per_file",
        action=_ForFile,
        metavar="FILE",
        help="the options of this group that follow are for that table alone, which may hold capacities and so on",
    )
    add = partial(add, action=_TableOption)
    add("--layout", choices=CHOICES["layout"], help="a column per choice, a column per option, or a row per pair")
    add("--better", choices=CHOICES["better"], help="higher for scores, lower for ranks")
    add("--scale", metavar="BEST,NEXT,...", type=_names, help="the acceptable grades, where cells hold words")
    add("--sheet", metavar="NAME", help="the workbook's sheet with the preferences")
    add("--encoding", metavar="NAME", help="of a text file that is not UTF-8, such as cp1251")
    add("--header-rows", metavar="N", type=int, help="how many rows of headings there are; 0 for none")
    add(
        "--agent-column",
        metavar="COLUMN",
        help="a heading or a number from 1; A+B joins two, and 0 numbers agents by row",
    )
    add(
        "--columns",
        metavar="A,B,...",
        type=_names,
        help="the choices in order, the grid's options, or long's option and value; 14-35 and 3- are ranges, "
        "and A+B joins two",
    )
    add("--lists", choices=CHOICES["lists"], help="several options in a cell are a ranking, a tie, or one name")
    add("--profile-column", metavar="COLUMN", help="says which profile each row belongs to")
    add("--category-column", action="store", metavar="COLUMN", help="says what kind of agent each is, for --quotas")
    add("--priority-column", action="store", metavar="COLUMN", help="each agent's utility for being placed")
    add("--group-column", action="store", metavar="COLUMN", help="in the capacities, names each option's group")
    add("--transpose", nargs=0, default=False, help="let rows and columns change places, before anything else")
    add("--keep-last", nargs=0, default=False, help="if an agent answered twice, keep the later answer")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON in place of the summary")
    add("-o", "--output", metavar="FILE", type=Path, help=".json, .csv, .xlsx, .html, .tex, .tikz or .gm")
    add("--time-limit", metavar="SECONDS", type=float, help="then give the best so far, or unknown")
