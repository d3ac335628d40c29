"""The commands that take a problem. Each returns its exit status."""

import json
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from decimal import Decimal
from itertools import islice
from pathlib import Path
from time import monotonic
from typing import Any, TextIO

from attrs import evolve

from .. import api, registry
from ..base.errors import InputError, counted, integer, one_line
from ..base.plain import plain
from ..base.run import Run, as_timeout
from ..hookspecs import KINDS
from ..loading import Reading, files, load
from ..loading.names import Lookup, option_lookup
from ..loading.options import check_pins
from ..loading.sources import READING_OPTIONS
from ..model.comparison import factor_text
from ..model.problem import FORMAT, MatroidProblem, Problem
from ..model.result import Result
from ..plugins.formats.json_files import dumps, read_value
from ..solving.proofs.auditing import audit
from ..solving.reasons import STOPPED
from . import inspection, outputs, summary
from .console import printable, show
from .delivery import NO, UNKNOWN, YES, deliver
from .keys import given_values

SECONDS_FOR_THE_FACTOR = 30


def solve(arguments: Namespace) -> int:
    """Find a popular solution, or say why there is none."""
    if arguments.uniform and arguments.seed is None:
        raise InputError("--uniform: give --seed N too, so that anyone can repeat the draw")
    if arguments.uniform and (arguments.largest or arguments.costs is not None):
        raise InputError("--uniform draws among all popular solutions, so it goes with neither --largest nor --costs")
    if arguments.uniform and arguments.previous is not None:
        raise InputError("--uniform draws among all popular solutions, so it does not go with --previous")
    problem = load_problem(arguments)
    choice = _choice(arguments, problem)
    began = monotonic()
    try:
        given = _constraints(arguments, problem)
        result = api.sample(problem, **given) if arguments.uniform else api.solve(problem, **choice, **given)
    except KeyboardInterrupt:
        result = Result("unknown", problem, why=STOPPED)
    return deliver(evolve(result, exports_proof=arguments.proof), arguments, monotonic() - began)


def check(arguments: Namespace) -> int:
    """Check the proof in a stored result, and solve nothing."""
    problem = load_problem(arguments, suffixes=(".json",))
    stored = read_value(Path(arguments.result))
    with as_timeout("the result was checked"), Run(arguments.time_limit) as run:
        finding = audit(problem, stored, run)
    fields = {"format": FORMAT, "proved": finding.proved, "not_proved": list(finding.not_proved), "text": finding.text}
    outputs.write_json(fields, arguments.output)
    show(json.dumps(fields) if arguments.json else one_line(finding.text))
    return {True: YES, False: NO, None: UNKNOWN}[finding.proved]


def closest(arguments: Namespace) -> int:
    """Find the solution that loses a vote by the least."""
    problem = load_problem(arguments)
    result = api.closest(problem, **_choice(arguments, problem), **_constraints(arguments, problem))
    return deliver(evolve(result, exports_proof=arguments.proof), arguments)


def expand(arguments: Namespace) -> int:
    """Find the fewest places to add, so that a popular allocation exists."""
    return deliver(api.expand(load_problem(arguments), arguments.everyone, arguments.time_limit), arguments)


def lottery(arguments: Namespace) -> int:
    """Find a lottery over solutions that none beats in expectation."""
    answer = api.lottery(load_problem(arguments), arguments.time_limit, seed=arguments.seed, fair=arguments.fair)
    return deliver(evolve(answer, seed=arguments.draw) if answer.status == "found" else answer, arguments)


def verify(arguments: Namespace) -> int:
    """Give the margin and the factor of a solution, and the rival that achieves the margin."""
    problem = load_problem(arguments, suffixes=(".json", ".tex", ".tikz"))
    assignment = read_part(arguments, "solution", problem)
    began = monotonic()
    verdict = api.verify(problem, assignment, time_limit=arguments.time_limit)
    outputs.write(verdict, arguments.output, "answer")
    if arguments.json:
        show(json.dumps(verdict.to_dict()))
    else:
        is_voted_on = verdict.utility == verdict.highest_utility
        factor = _factor_line(problem, assignment, arguments.time_limit, monotonic() - began) if is_voted_on else None
        show(summary.of_verdict(verdict, problem, assignment, factor))
    return YES if verdict.holds else NO


def _factor_line(problem: Problem, assignment: Any, time_limit: float | None, spent: float) -> str | None:
    """The factor can take far longer than the margin, so its time is bounded."""
    if not isinstance(problem, MatroidProblem):
        return None
    seconds = max(SECONDS_FOR_THE_FACTOR, 5 * spent) if time_limit is None else max(time_limit - spent, 1)
    try:
        return f"Its unpopularity factor is {factor_text(api.factor(problem, assignment, time_limit=seconds))}."
    except TimeoutError:
        return "Its unpopularity factor takes longer to find; `matroidpop factor` gives it."


def solutions(arguments: Namespace) -> int:
    """List or count the popular solutions."""
    problem = load_problem(arguments, suffixes=(".json",))
    if arguments.count and arguments.limit is None:
        return _count(problem, arguments)
    limit = None if arguments.limit is None else integer(arguments.limit, "--limit", 1, 2**62)
    listed = islice(api.solutions(problem, **_constraints(arguments, problem)), limit)
    with ExitStack() as stack:
        file = None
        if arguments.output:
            draft = stack.enter_context(files.atomically(arguments.output))
            file = stack.enter_context(draft.open("w"))
        count = sum(1 for _ in listed) if arguments.count else _list(listed, file, arguments)
        if file and arguments.count:
            print(json.dumps({"count": count}), file=file)
    if not arguments.json:
        show(counted(count, "popular solution") + (" (the limit; there may be more)" if count == limit else ""))
    elif arguments.count:
        show(json.dumps({"count": count}))
    return YES if count else NO


def _list(assignments: Iterable[Any], file: TextIO | None, arguments: Namespace) -> int:
    """Show each assignment and write it to the file, until nobody reads on. Return their number."""
    count = 0
    for count, assignment in enumerate(assignments, 1):
        line = json.dumps(plain(assignment)) if arguments.json or file else ""
        is_read = show(line if arguments.json else summary.of_listed(count, assignment))
        if file:
            print(line, file=file)
        elif not is_read:
            break
    return count


def _count(problem: Problem, arguments: Namespace) -> int:
    given = {key: value for key, value in _constraints(arguments, problem).items() if key != "seed"}
    count = Decimal(api.count(problem, **given))  # Python refuses to write an `int` of thousands of digits.
    as_json = f'{{"count": {count}}}'
    if arguments.output:
        files.write_text(as_json + "\n", arguments.output)
    show(as_json if arguments.json else f"{count:,} popular solution" + ("" if count == 1 else "s"))
    return YES if count else NO


def convert(arguments: Namespace) -> int:
    """Write a problem as one JSON document."""
    problem = load_problem(arguments, part="problem")
    outputs.write(problem, arguments.output, "problem")
    if arguments.json or not arguments.output:
        show(dumps(problem, ascii_only=True))
    return YES


def inspect(arguments: Namespace) -> int:
    """Show how the files are read, and solve nothing."""
    problem = load_problem(arguments, suffixes=(".json",))
    found = inspection.as_dict(problem)
    outputs.write_json(found, arguments.output)
    show(json.dumps(found) if arguments.json else inspection.as_text(problem, found))
    return YES


def plugins(arguments: Namespace) -> int:
    """List the plugins, where they come from and what they add."""
    listed = []
    for name, (origin, items) in registry.current().plugins.items():
        adds: dict[str, list[str]] = {}
        for item in items:
            adds.setdefault(KINDS[type(item)][1], []).append(item.name)
        listed.append({"name": name, "origin": origin, "adds": adds})
        if not arguments.json:
            show(printable([f"{name} ({origin})", *(f"  {kind}: {', '.join(names)}" for kind, names in adds.items())]))
    if arguments.json:
        show(json.dumps({"format": 1, "plugins": listed}))
    return YES


def _sources(arguments: Namespace) -> tuple[Path, ...]:
    return tuple(files.split_sheet(path)[0] for path in arguments.files)


def load_problem(arguments: Namespace, part: str = "answer", suffixes: tuple[str, ...] = ()) -> Problem:
    """`-o` is refused first, if no format writes that `part`, or if the command writes only other `suffixes`."""
    if arguments.output:
        files.writer_for(arguments.output, part, _sources(arguments))
        if suffixes and arguments.output.suffix.lower() not in suffixes:
            raise InputError(f"{arguments.output}: this command writes {', '.join(suffixes)} only")
    options = {key: getattr(arguments, key) for key in ("setting", "model", *READING_OPTIONS)}
    if arguments.per_file:
        read_later = _pins(arguments)
        options["per_file"] = {file: own for file, own in arguments.per_file.items() if file not in read_later}
    problem = load(arguments.files, **options | given_values(arguments))
    outputs.check_output(arguments.output)
    return problem


def _pins(arguments: Namespace) -> dict[str, Any]:
    """The options of `--for` that are for a table which is read after the problem."""
    later = {getattr(arguments, part, None) for part in ("costs", "solution", "previous")}.difference(arguments.files)
    pins = {file: options for file, options in (arguments.per_file or {}).items() if file in later}
    for file, options in pins.items():
        check_pins(file, options)
    return pins


def read_part(arguments: Namespace, part: str, problem: Problem) -> Any:
    reading = Reading(encoding=arguments.encoding, problem=problem, sources=_sources(arguments), pins=_pins(arguments))
    value = files.read_part(getattr(arguments, part), part, reading)
    outputs.check_output(arguments.output)
    return value


def _choice(arguments: Namespace, problem: Problem) -> dict[str, Any]:
    """The arguments that choose among equally good solutions."""
    choice = {"largest": arguments.largest}
    if arguments.costs is not None:
        choice["costs"] = read_part(arguments, "costs", problem)
    if arguments.previous is not None:
        reading = Reading(problem=problem, sources=_sources(arguments), pins=_pins(arguments), keeps_unknown_names=True)
        choice["previous"] = _read_previous(arguments, reading)
        outputs.check_output(arguments.output)
    return choice


def _read_previous(arguments: Namespace, reading: Reading) -> Any:
    """We write UTF-8, so `--encoding` is used only for a file that is not."""
    try:
        return files.read_part(arguments.previous, "solution", reading)
    except InputError:
        if arguments.encoding is None:
            raise
    return files.read_part(arguments.previous, "solution", evolve(reading, encoding=arguments.encoding))


def _constraints(arguments: Namespace, problem: Problem) -> dict[str, Any]:
    pairs = {key: list(_pairs(getattr(arguments, key), f"--{key}", problem)) for key in ("require", "forbid")}
    return pairs | {key: getattr(arguments, key) for key in ("engine", "seed", "time_limit") if key in arguments}


def _pairs(texts: list[str], flag: str, problem: Problem) -> Iterator[tuple[Any, Any]]:
    if not texts:
        return
    agents = Lookup(problem.preferences.agents, "agent")
    options = option_lookup(problem.preferences)
    for text in texts:
        agent, option = agents.split(text, options, flag)
        yield agents.find(agent, flag), options.find(option, flag) if option else None
