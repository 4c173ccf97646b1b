"""Items in exact order of value per weight."""

import numpy as np

from tupik.model.arrays import Ints, cross

_EXACT_IN_FLOAT = 1 << 53
"""A float holds every integer below this exactly."""


def by_ratio(values: Ints, weights: Ints) -> Ints:
    """Positions by falling value/weight, ties in their own order. Weights are positive.

    Dividing floats that hold their numbers exactly can make two ratios equal, but cannot swap them.
    So that order stands if its ties are true ones. Otherwise the keys are integers fine enough to
    tell any two ratios apart, which differ by at least 1/(w₁·w₂).
    """
    if len(weights) == 0:
        return np.zeros(0, np.int64)
    heaviest = int(weights.max())
    if max(int(np.abs(values).max()), heaviest) < _EXACT_IN_FLOAT:
        values = values.astype(np.int64)
        weights = weights.astype(np.int64)
        ratios = values / weights
        order = np.argsort(-ratios, kind="stable")
        tied = np.diff(ratios[order]) == 0
        first, second = order[:-1][tied], order[1:][tied]
        differences = cross(values[first], weights[second], values[second], weights[first])
        if not differences.any():
            return order
    fraction_bits = 2 * heaviest.bit_length()
    keys = (values.astype(object) << fraction_bits) // weights.astype(object)
    return np.argsort(-keys, kind="stable")
