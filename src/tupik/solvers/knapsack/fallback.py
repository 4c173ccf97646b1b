"""A packing and a bound at once, with no kernel: what a stopped search falls back on."""

import numpy as np

from tupik.model.arrays import Flags, Ints, cross
from tupik.model.errors import LimitError
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Method, Problem

_SAMPLE = 50_000


def run_settling(method: Method, best: Best, watch: Watch) -> None:
    """Run a method. Whether it ends or is stopped, `best` then holds a packing and a true bound."""
    try:
        method(best.problem, best, watch)
    except (LimitError, MemoryError, KeyboardInterrupt):
        settle(best)
        raise


def settle(best: Best) -> None:
    """Give a stopped search at least a greedy packing and about the linear bound."""
    taken, bound = estimate(best.problem)
    best.offer(taken)
    best.tighten(bound)


def estimate(problem: Problem) -> tuple[Flags, int]:
    """A greedy packing and an upper bound.

    For any price λ ≥ 0 on weight, no packing is worth more than λ·capacity plus the sum of the
    positive p − λ·w. Floats only pick λ; the bound itself is computed in integers.
    """
    values, weights, capacity, _ = problem
    ratios = _logarithms(values) - _logarithms(weights)
    sample = np.arange(0, len(ratios), len(ratios) // _SAMPLE + 1)
    sample = sample[np.argsort(-ratios[sample])]
    filled = np.cumsum(weights[sample])
    share = int(filled[-1]) * capacity // int(weights.sum())
    pivot = sample[np.searchsorted(filled, share, side="right")]
    better = ratios > ratios[pivot]
    order = np.concatenate([np.flatnonzero(better), np.flatnonzero(~better)])
    taken = np.zeros(len(ratios), np.bool_)
    taken[order[np.cumsum(weights[order]) <= capacity]] = True
    value, weight = int(values[pivot]), int(weights[pivot])
    reduced = cross(values, weight, weights, value)
    return taken, (value * capacity + int(reduced[reduced > 0].sum())) // weight


def _logarithms(numbers: Ints) -> Ints:
    if numbers.dtype.hasobject:
        numbers = (numbers >> max(int(numbers.max()).bit_length() - 1000, 0)) | 1
    return np.log(numbers.astype(np.float64))
