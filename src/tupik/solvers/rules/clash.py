"""Why the rules cannot all hold: a small set of their limits that already cannot.

Limits are dropped, half of a stretch at a time, for as long as what is left is proved infeasible. A
test that would take long keeps its limits, so the set always clashes, and is nearly always minimal.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

import numpy as np

from tupik.model.arrays import Flags, running_totals
from tupik.model.errors import InputError, LimitError
from tupik.runtime.watch import Watch
from tupik.solvers.rules.parts import Part

_TEST_SECONDS = 1.0
_ALL_SECONDS = 10.0
"""The time for one test, and for all. More may give a smaller set, but delays a verdict that is known."""


def narrowed(
    parts: list[Part], is_infeasible: Callable[[list[Part], Watch], bool], watch: Watch
) -> list[Part]:
    """Parts of the parts, which together are still infeasible."""
    # All limits are numbered in a row, so that each part has a stretch of them.
    limit_counts = np.array([len(part.starts) - 1 for part in parts], np.int64)
    offsets = running_totals(limit_counts).tolist()
    part_stretches = list(pairwise(offsets))

    def only(kept: Flags) -> list[Part]:
        cut = (part.only(kept[start:end]) for part, (start, end) in zip(parts, part_stretches, strict=True))
        return [part for part in cut if len(part.starts) > 1]

    kept = np.ones(offsets[-1], np.bool_)
    untried = part_stretches[::-1]  # a stack, with the first part on top
    patience = watch.within(_ALL_SECONDS)
    undecided: list[tuple[int, int]] = []  # without these, unlimited copies could not be searched
    with suppress(LimitError):
        while untried:
            patience.check()
            start, end = untried.pop()
            fewer = kept.copy()
            fewer[start:end] = False
            try:
                still_clashes = is_infeasible(only(fewer), patience.within(_TEST_SECONDS))
            except LimitError:
                still_clashes = False
            except InputError:
                still_clashes = False
                if end - start == 1:
                    undecided.append((start, end))

            if still_clashes:
                kept = fewer
                untried[:0] = undecided  # with fewer limits left, the test may be possible
                undecided = []
            elif end - start > 1:
                middle = (start + end) // 2
                untried += [(start, middle), (middle, end)]
    return only(kept)
