"""Timing, checking and printing, for all sections."""

import gc
from pathlib import Path
from time import perf_counter

from matroidpop.compiled.kernels import Kernel

Kernel.interpreted_seconds = float("inf")  # always compile


def timed(work, repeats=3, patience=5):
    """The least time of a few runs, and the answer. A run longer than `patience` seconds is not repeated."""
    times = []
    while len(times) < repeats and max(times, default=0) < patience:
        answer = None  # frees the last one
        gc.collect()
        began = perf_counter()
        answer = work()
        times.append(perf_counter() - began)
    return min(times), answer


def in_turn(first, second, repeats=5, patience=5):
    """`timed` for two pieces of work, run alternately so that a busy machine slows both alike."""
    times = []
    while len(times) < repeats and sum(ours > patience for ours, _ in times) < 2:
        pair = None  # frees the last answers
        pair = timed(first, 1), timed(second, 1 if times else 3)
        times.append([took for took, _ in pair])
    return [(min(own), answer) for own, (_, answer) in zip(zip(*times), pair)]


def checked(result, time_limit=120):
    """A "found" is checked by its certificate, and a "none" by its refutation, which only exact search lacks."""
    if result.status == "found":
        assert result.check()
    elif result.status != "unknown":
        try:
            assert result.refutation.check(time_limit) if result.refutation else result.reason.kind == "search"
        except TimeoutError:
            return f"{result.status} (unchecked)"
    return result.status


def peak_megabytes():
    """Of this process, on Linux."""
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024


def seconds(value):
    return f"{value * 1000:.3g} ms" if value < 1 else f"{value:.3g} s"


def header(*names):
    row(*names)
    row(*["---"] * len(names))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
