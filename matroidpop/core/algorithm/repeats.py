"""Taking at once the rounds in which light agents chase each other among much heavier ones.

Such a chase raises one set of elements alike, turn after turn. It goes the same way until that set meets another level,
or until an element outside it stops blocking one inside.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import FAR, Array, mask_of
from ..margins import Margins
from .admissible import needs
from .steps import DEEPEST_REPEAT, Repeat, Step

LONGEST_TURN = 200  # moves


class Rise(NamedTuple):
    """A move, and what it comes to."""

    move: Step | Repeat
    raised: Array
    by: int
    depth: int = 0


def find_repeat(margins: Margins, levels: Array, latest: Sequence[Rise], ceiling: int) -> Rise | None:
    """The last few moves, if they can be taken again at least twice. Some of them may be repeats themselves."""
    rise = np.zeros(len(levels), np.int64)
    touched = np.zeros(0, np.int64)
    depth = 0
    for length, last in enumerate(reversed(latest[-LONGEST_TURN:]), 1):
        depth = max(depth, last.depth + 1)
        if depth > DEEPEST_REPEAT:
            break
        touched = np.append(touched, last.raised[rise[last.raised] == 0])
        rise[last.raised] += last.by
        amount = int(rise[touched[0]])
        if length > 1 and (rise[touched] == amount).all():
            further = room(margins, levels - rise, mask_of(touched, len(levels))) // amount - 1
            times = min(further, max(2, (ceiling - int(levels[touched].max())) // amount + 1))
            if times >= 2:
                return Rise(
                    Repeat(times, tuple(state.move for state in latest[-length:])), touched, times * amount, depth
                )
    return None


def room(margins: Margins, levels: Array, rising: Array, watched: Array | None = None) -> int:
    """How far `rising` can rise before it meets another level, or a `watched` element of it is no longer blocked."""
    moving = np.unique(levels[rising])
    resting = np.unique(levels[~rising])
    above = np.searchsorted(resting, moving, side="right")
    meeting = resting[above[above < len(resting)]] - moving[above < len(resting)]
    lacking = (needs(margins, np.where(rising, -FAR, levels)) - levels)[rising if watched is None else watched]
    return int(min(meeting.min(initial=FAR), lacking[lacking > 0].min(initial=FAR)))
