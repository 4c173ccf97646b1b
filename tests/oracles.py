"""Naive answers to test against. Nothing here imports the product."""

from fractions import Fraction
from itertools import product


def exact(number):
    """A float means its shortest decimal."""
    return Fraction(str(number)) if isinstance(number, float) else Fraction(number)


def dot(numbers, counts):
    return sum(exact(number) * count for number, count in zip(numbers, counts, strict=True))


def best_value(values, weights, capacity, quantities=None):
    """The optimum over every choice of counts, or None if none fits."""
    choices = product(*(range(quantity + 1) for quantity in quantities or [1] * len(values)))
    fitting = (dot(values, counts) for counts in choices if dot(weights, counts) <= exact(capacity))
    return max(fitting, default=None)


def best_value_by_weight(values, weights, capacity):
    """The optimum of positive integer items, from the best value at every reachable weight."""
    reached = {0: 0}
    for value, weight in zip(values, weights, strict=True):
        for load, worth in list(reached.items()):
            if load + weight <= capacity and reached.get(load + weight, -1) < worth + value:
                reached[load + weight] = worth + value
    return max(reached.values())
