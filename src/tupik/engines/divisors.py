"""Common divisors, which round capacities and bounds down for free."""

import math

import numpy as np

from tupik.model.arrays import Ints


def common_divisor(numbers: Ints) -> int:
    """The greatest common divisor; 0 if every number is. A few numbers usually settle it."""
    divisor = math.gcd(*numbers[:16].tolist())
    if divisor == 1 or (divisor and np.array_equal(numbers // divisor * divisor, numbers)):
        return divisor
    return int(np.gcd.reduce(numbers))
