"""Run with `python -m benchmarks [SECTION ...]` from the checkout. Prints Markdown tables."""

import argparse
import os
import platform
import warnings

from . import alternatives, checking, closest, growth, hard_cases, hospitals, quotas, reading, speed, startup, two_sided

SECTIONS = {
    "speed": speed.against_scipy,
    "checking": checking.run,
    "models": speed.models,
    "alternatives": alternatives.run,
    "growth": growth.run,
    "hard-cases": hard_cases.run,
    "two-sided": two_sided.run,
    "two-sided-exact": two_sided.exact_sizes,
    "hospitals": hospitals.run,
    "closest": closest.run,
    "quotas": quotas.run,
    "reading": reading.run,
    "startup": startup.run,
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
