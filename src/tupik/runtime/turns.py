"""Several engines on one problem, in turns. Turns are measured in work, so a problem always takes the
same path.
"""

import heapq
from collections.abc import Callable, Iterator, Sequence

from tupik.runtime.watch import Watch


def take_turns(
    engines: Sequence[tuple[int, Iterator[int]]],
    is_over: Callable[[], bool],
    watch: Watch,
    head_start: int = 0,
) -> None:
    """Each engine yields the work of its turns, which counts so many times: the more, the less it runs.

    The first has a head start. One may end early, as long as another goes on.
    """
    queue = [(head_start * bool(place), place) for place in range(len(engines))]
    while not is_over():
        watch.check()
        spent, place = heapq.heappop(queue)
        weight, turns = engines[place]
        if (work := next(turns, None)) is not None:
            heapq.heappush(queue, (spent + weight * work, place))
