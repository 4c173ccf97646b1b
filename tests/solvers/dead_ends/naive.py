"""Dead ends by trying every choice of counts. Nothing here imports the product."""

import random
from itertools import product

from tests.oracles import exact


def naive_dead_ends(weights, capacity, quantities=None):
    """The counts of every maximal packing, in the paper's order."""
    weights = [whole_if_possible(weight) for weight in weights]
    capacity = whole_if_possible(capacity)
    quantities = quantities or [1] * len(weights)
    ends = []
    for counts in product(*(range(quantity + 1) for quantity in quantities)):
        room = capacity - sum(weight * count for weight, count in zip(weights, counts, strict=True))
        left = (
            weight for weight, count, most in zip(weights, counts, quantities, strict=True) if count < most
        )
        if room >= 0 and all(weight > room for weight in left):
            ends.append(counts)
    order = sorted(range(len(weights)), key=lambda item: -weights[item])
    return sorted(ends, key=lambda counts: [counts[item] for item in order], reverse=True)


def whole_if_possible(number):
    fraction = exact(number)
    return fraction.numerator if fraction.denominator == 1 else fraction


def positions(counts):
    return tuple(item for item, count in enumerate(counts) for _ in range(count))


def instances(seed, number):
    """Weights, capacity and quantities, with ties, zeros, oversize items and integers of every width."""
    rng = random.Random(seed)
    for _ in range(number):
        plain = rng.random() < 0.5
        size = rng.randint(0, 10 if plain else 5)
        top = rng.choice([3, 10, 40, 1000, 2**48, 2**61, 2**90])
        factor = rng.choice([1, 1, 6])
        weights = [factor * rng.randint(0, top) for _ in range(size)]
        quantities = None if plain else [rng.choice([0, 1, 1, 2, 3, 6]) for _ in range(size)]
        everything = sum(w * q for w, q in zip(weights, quantities or [1] * size, strict=True))
        yield weights, rng.randint(-1, everything + everything // 8 + 1), quantities
