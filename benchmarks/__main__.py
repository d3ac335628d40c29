"""Run with `python -m benchmarks [SECTION ...]` from the checkout. Prints Markdown tables."""

import argparse
import os
import platform
import warnings

from . import (
    alternatives,
    checking,
    closest,
    combinations,
    counting,
    growth,
    hard_cases,
    hospitals,
    intersections,
    lotteries,
    matroids,
    operations,
    quotas,
    reading,
    speed,
    startup,
    tiny,
    two_sided,
    utilities,
)

SECTIONS = {
    "reading": reading.run,
    "startup": startup.run,
    "speed": speed.against_scipy,
    "checking": checking.run,
    "growth": growth.run,
    "models": speed.models,
    "quotas": quotas.run,
    "combinations": combinations.run,
    "reductions": combinations.questions,
    "matroids": matroids.run,
    "operations": operations.run,
    "own-matroids": operations.own_matroids,
    "intersections": intersections.run,
    "sage": intersections.beside_sage,
    "utilities": utilities.run,
    "tiny": tiny.run,
    "hard-cases": hard_cases.run,
    "closest": closest.run,
    "lotteries": lotteries.run,
    "counting": counting.run,
    "hospitals": hospitals.run,
    "categories": hospitals.with_categories,
    "two-sided": two_sided.run,
    "two-sided-exact": two_sided.exact_sizes,
    "alternatives": alternatives.run,
}

parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}; all by default")
names = parser.parse_args().sections or SECTIONS
if unknown := set(names) - set(SECTIONS):
    parser.error(f"no section {', '.join(unknown)}")
warnings.simplefilter("ignore", UserWarning)
print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
for name in names:
    print(f"\n## {name}\n", flush=True)
    SECTIONS[name]()
