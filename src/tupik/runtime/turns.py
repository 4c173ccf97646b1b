"""Several engines on one problem, in turns.

Turns are measured in work and never in time, so a problem always takes the same path.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from tupik.runtime.watch import Watch


class Engine(NamedTuple):
    """A search that pauses. The engine that has been charged least has the next turn."""

    turns: Iterator[int]
    """Takes a turn, and yields its work. To yield 0 is to keep the turn, and to end is to drop out."""
    weight: int = 1
    """The charge for each unit of work: the more, the less the engine runs."""
    delay: int = 0
    """The charge that it starts with, which gives the others a head start."""


class Turn(NamedTuple):
    engine: Engine
    work: int


def in_turns(
    engines: Sequence[Engine], is_over: Callable[[], bool], watch: Watch | None = None
) -> Iterator[Turn]:
    """Run the engines until the search is over or all have ended. After each turn, yield it.

    Of two that have been charged alike, the one listed first goes first. A `watch` is checked before each
    turn. Engines that check it themselves need none here: under `epsilon` every check is a place to stop,
    and they know where to stop costs least.
    """
    queue = sorted((engine.delay, place) for place, engine in enumerate(engines))
    while queue and not is_over():
        if watch is not None:
            watch.check()
        charged, place = heapq.heappop(queue)
        engine = engines[place]
        work = next(engine.turns, None)
        if work is not None:
            heapq.heappush(queue, (charged + engine.weight * work, place))
            yield Turn(engine, work)


def take_turns(engines: Sequence[Engine], is_over: Callable[[], bool], watch: Watch | None = None) -> None:
    """`in_turns`, for a caller with nothing to do in between."""
    for _ in in_turns(engines, is_over, watch):
        pass
