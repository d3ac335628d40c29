"""Counting popular solutions beside finding one, and listing small profiles."""

import numpy as np

import matroidpop as mp
from matroidpop.experiments import profiles

from .timing import header, row, seconds, timed
from .workloads import uniform


def pairs(count):
    return np.arange(2 * count)[:, None] // 2 * 2 + np.arange(2)


def run():
    header("Work", "Count", "Time", "Beside `solve`")
    for name, problem in (
        ("`count`, 500 separate pairs", mp.house_allocation(pairs(500))),
        ("`count`, 10,000 random lists", mp.house_allocation(uniform(10_000, 20_000))),
        ("`count`, 100,000 random lists", mp.house_allocation(uniform(100_000, 200_000))),
    ):
        (time, count), (solving, _) = (timed(lambda f=f, p=problem: f(p)) for f in (mp.count, mp.solve))
        row(name, f"about 2^{count.bit_length() - 1:,}", seconds(time), f"{time / solving:,.0f}")
    time, count = timed(lambda: sum(1 for _ in profiles(5, 4)))
    row("`profiles`, 5 complete lists over 4 options", f"{count:,}", seconds(time), "")
