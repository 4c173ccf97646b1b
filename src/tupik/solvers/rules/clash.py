"""Why the rules cannot all hold: a small set of their limits that already cannot.

Limits are dropped, half of a stretch at a time, for as long as what is left is proved infeasible. A
test that would take long keeps its limits, so the set always clashes, and is nearly always minimal.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

import numpy as np

from tupik.model.arrays import Flags, running_totals
from tupik.model.errors import LimitError
from tupik.runtime.watch import Watch
from tupik.solvers.rules.statement import Part

_TEST_SECONDS = 1.0
_ALL_SECONDS = 10.0


def narrowed(
    parts: list[Part], is_infeasible: Callable[[list[Part], Watch], bool], watch: Watch
) -> list[Part]:
    """Parts of the parts, which together are still infeasible."""
    offsets = running_totals(np.array([len(part.starts) - 1 for part in parts], np.int64)).tolist()

    def only(kept: Flags) -> list[Part]:
        some = (
            part.only(kept[start:end]) for part, start, end in zip(parts, offsets, offsets[1:], strict=False)
        )
        return [part for part in some if len(part.starts) > 1]

    kept, stretches = np.ones(offsets[-1], np.bool_), list(pairwise(offsets))[::-1]
    patience = watch.within(_ALL_SECONDS)
    with suppress(LimitError):
        while stretches:
            patience.check()
            start, end = stretches.pop()
            fewer, clashes = kept.copy(), False
            fewer[start:end] = False
            with suppress(LimitError):
                clashes = is_infeasible(only(fewer), patience.within(_TEST_SECONDS))
            if clashes:
                kept = fewer
            elif end - start > 1:
                stretches += [(start, (start + end) // 2), ((start + end) // 2, end)]
    return only(kept)
