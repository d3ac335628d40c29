"""An example plugin: a setting in which agents share one machine."""

import matroidpop as mp
from matroidpop.hookspecs import Key, Setting


def schedulable(pairs, deadlines):
    """Each agent may run one job of an hour. A set of jobs fits if the k-th most urgent is due at hour k or later."""
    for _, job in pairs:
        if not isinstance(deadlines, dict) or not isinstance(deadlines.get(job), int):
            raise mp.InputError(f"deadlines: the job {job!r} needs a whole number")

    def fits(chosen):
        due = sorted(deadlines[job] for _, job in chosen)
        return all(deadline >= hour for hour, deadline in enumerate(due, 1))

    return mp.Matroid.from_independence(pairs, fits)


@mp.hookimpl
def matroidpop_settings():
    deadlines = Key("deadlines", "the last hour for each job, as JSON", "FILE")
    yield Setting.from_matroid("deadlines", schedulable, keys=(deadlines,), optional=True)
