"""A packing and a bound at once, with no kernel: what a stopped search falls back on."""

import numpy as np

from tupik.model.arrays import Flags, Floats, Ints, cross
from tupik.model.errors import LimitError
from tupik.runtime.watch import Watch
from tupik.solvers.common.problem import Best, Method, Problem

_SAMPLE = 50_000
"""The most items that are sorted to guess the break item. More give a tighter bound, but a later stop."""

_FLOAT_BITS = 1000
"""Longer numbers are shifted down to this, which a float can hold."""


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
    log_ratios = _logarithms(values) - _logarithms(weights)
    pivot = _sampled_break_item(problem, log_ratios)

    # The items that beat the pivot go in first, and then the rest, until one does not fit.
    is_better = log_ratios > log_ratios[pivot]
    order = np.concatenate([np.flatnonzero(is_better), np.flatnonzero(~is_better)])
    taken = np.zeros(len(values), np.bool_)
    taken[order[np.cumsum(weights[order]) <= capacity]] = True

    # λ is the pivot's ratio. All is multiplied by the pivot's weight, so as to stay whole.
    pivot_value = int(values[pivot])
    pivot_weight = int(weights[pivot])
    reduced = cross(values, pivot_weight, weights, pivot_value)
    gains = int(reduced[reduced > 0].sum())
    return taken, (pivot_value * capacity + gains) // pivot_weight


def _sampled_break_item(problem: Problem, log_ratios: Floats) -> int:
    """The break item of an even sample, which has its share of the capacity."""
    count = len(log_ratios)
    sample = np.arange(0, count, count // _SAMPLE + 1)
    sample = sample[np.argsort(-log_ratios[sample])]
    filled = np.cumsum(problem.weights[sample])
    share = int(filled[-1]) * problem.capacity // int(problem.weights.sum())
    return int(sample[np.searchsorted(filled, share, side="right")])


def _logarithms(numbers: Ints) -> Floats:
    """About the logarithms of positive integers, less one constant if they are too long for floats."""
    if numbers.dtype.hasobject:
        shift = max(int(numbers.max()).bit_length() - _FLOAT_BITS, 0)
        numbers = (numbers >> shift) | 1  # none may become zero
    return np.log(numbers.astype(np.float64))
