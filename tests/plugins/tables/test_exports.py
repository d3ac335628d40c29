"""Random exports are read right or refused. MATROIDPOP_TABLES sets how many; `-s` prints the share refused."""

import os
import re
import shlex
from functools import cache

import exports
import pytest

import matroidpop as mp
from matroidpop.cli.parser import build_parser
from matroidpop.loading.sources import READING_OPTIONS

TABLES, PARTS = int(os.environ.get("MATROIDPOP_TABLES", 1200)), 4
parser = cache(build_parser)


def read(path, options):
    return mp.load(path, **options).to_dict()["agents"]


def keywords(flags):
    arguments = parser().parse_args(["inspect", "file", *flags])
    return {name: getattr(arguments, name) for name in READING_OPTIONS if getattr(arguments, name)}


@pytest.mark.parametrize("part", range(PARTS))
@pytest.mark.slow
def test_no_export_is_misread(file, part):
    seeds, refused, unhelped = range(part, TABLES, PARTS), 0, []
    for seed in seeds:
        shape, case = exports.draw(seed)
        path = file("t.csv", case.text())
        try:
            problem = mp.load(path, **case.reading)
        except mp.InputError as error:
            refused += shape != "without_header"  # Those are meant to be asked about.
            offered = [keywords(shlex.split(flags)) for flags in re.findall(r"^ +(--.*?)(?:   .*)?$", str(error), re.M)]
            offered = [case.reading | options for options in offered if "BEST" not in options.get("scale", ())]
            if not any([case.is_read_as(read(path, options)) for options in offered]):  # noqa: C419
                unhelped.append(seed)
            continue
        agents = problem.to_dict()["agents"]
        assert case.is_read_as(agents), (seed, shape, problem.accounts[0].summary)
        if seed % 3 == 0:
            assert read(path, keywords(problem.accounts[0].options)) == agents, (seed, problem.accounts[0].options)
    print(f"refused {refused} of {len(seeds)}; the right reading was not offered for the seeds {unhelped}")
    assert refused < 0.05 * len(seeds) and len(unhelped) < 0.002 * len(seeds)


@pytest.mark.parametrize("part", range(PARTS))
@pytest.mark.slow
def test_no_export_in_another_language_is_misread(file, part):
    seeds, refused = range(part, TABLES // 2, PARTS), 0
    for seed in seeds:
        shape, case = exports.draw(seed)
        exports.in_another_language(case)
        try:
            agents = read(file("t.csv", case.text()), case.reading)
        except mp.InputError:
            refused += 1
        else:
            assert case.has_the_rankings_of(agents), (seed, shape)
    print(f"refused {refused} of {len(seeds)}")
    assert refused < 0.7 * len(seeds)
