"""Items in exact order of value per weight."""

import numpy as np

from tupik.model.arrays import Ints

_EXACT_IN_FLOAT = 1 << 52


def by_ratio(values: Ints, weights: Ints) -> Ints:
    """Positions by falling value/weight, ties in their own order. Weights are positive.

    Two unequal ratios differ by at least 1/(w₁·w₂). While value·weight stays under 2⁵², that is more
    than a float's rounding, so floats order them exactly. Larger numbers get integer keys that fine.
    """
    if len(weights) == 0:
        return np.zeros(0, np.int64)
    heaviest = int(weights.max())
    if int(np.abs(values).max()) * heaviest < _EXACT_IN_FLOAT:
        return np.argsort(-(values / weights).astype(np.float64), kind="stable")
    keys = (values.astype(object) << 2 * heaviest.bit_length()) // weights.astype(object)
    return np.argsort(-keys, kind="stable")
