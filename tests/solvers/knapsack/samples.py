"""Small seeded problems of the shapes that each bound and reduction is for."""

import random
from fractions import Fraction

import numpy as np

from tupik.solvers.common.problem import Problem


def _item(shape, rng, top):
    weight = rng.randint(1, top)
    if shape == "clustered":
        centre = (8 * top >> rng.randint(0, 3)) + top // 5
        return centre + rng.randint(1, 6), centre + rng.randint(1, 6)
    if shape == "stepped":
        centre = rng.choice([0, 0, 5 * top, 10 * top])
        return centre + rng.randint(1, top), centre + weight
    if shape == "multiples":
        value, weight = rng.choice([(7, 5), (4, 3), (top, top - 1)])
        factor = rng.randint(1, 3)
        return value * factor, weight * factor
    return {
        "uncorrelated": (rng.randint(1, top), weight),
        "weak": (max(weight + rng.randint(-3, 3), 1), weight),
        "strong": (weight + top // 4, weight),
        "inverse": (weight, weight + top // 4),
        "almost": (weight + top // 4 + rng.randint(0, 2), weight),
        "levels": (weight + (top // 4) * (2 + (weight % 3 == 0)), weight),
        "ceiling": (3 * -(-weight // 3), weight),
        "even": (rng.randint(1, 4) * 6, 2 * weight),
        "proportional": (3 * weight, 2 * weight),
    }[shape]


SHAPES = ["uncorrelated", "weak", "strong", "inverse", "almost", "levels", "ceiling", "even", "proportional"]
SHAPES += ["clustered", "stepped", "multiples"]


def samples(count, seed, most_items=14, bits=0):
    """Yield (values, weights, capacity). With `bits`, numbers are that much longer, with noise at the end."""
    rng = random.Random(seed)
    for _ in range(count):
        shape = rng.choice(SHAPES)
        top = rng.choice([8, 30, 200])
        items = [_item(shape, rng, top) for _ in range(rng.randint(2, most_items))]
        noise = rng.choice([0, 1, 1 << bits]) if bits else 0
        values = [(value << bits) + rng.randint(0, noise) for value, _ in items]
        weights = [(weight << bits) + rng.randint(0, noise) for _, weight in items]
        yield values, weights, rng.randint(max(weights), sum(weights) - 1)


def linear_bound(values, weights, capacity):
    """The linear bound, by sorting and fractions."""
    room = capacity
    bound = 0
    for value, weight in sorted(zip(values, weights, strict=True), key=lambda item: -Fraction(*item)):
        part = min(room, weight)
        bound += Fraction(value * part, weight)
        room -= part
    return bound // 1


def as_problem(values, weights, capacity):
    kind = np.int64 if sum(values) + sum(weights) < 1 << 62 else object
    return Problem(np.array(values, kind), np.array(weights, kind), capacity)
