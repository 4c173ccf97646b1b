"""Brute force for containers. Nothing here imports the product."""

from functools import cache
from itertools import combinations, product

from tests.oracles import exact


def cheapest_plan(pieces, stock, kerf):
    """`stock` has (size, cost, count or None). None if there is no plan."""

    @cache
    def cheapest(left, counts):
        if not left:
            return 0
        costs = []
        for size in range(len(left)):
            for others in combinations(range(1, len(left)), size):
                length = left[0] + sum(left[at] + exact(kerf) for at in others)
                rest = tuple(piece for at, piece in enumerate(left) if at and at not in others)
                for at, (room, cost, _) in enumerate(stock):
                    if length <= exact(room) and counts[at] != 0:
                        used = tuple(count and count - (own == at) for own, count in enumerate(counts))
                        costs += [exact(cost) + more for more in [cheapest(rest, used)] if more is not None]
        return min(costs, default=None)

    return cheapest(tuple(sorted(map(exact, pieces))), tuple(count for _, _, count in stock))


def best_load(values, weights, capacities):
    reached = {tuple(map(exact, capacities)): 0}
    for value, weight in zip(map(exact, values), map(exact, weights), strict=True):
        for rooms, worth in list(reached.items()):
            for at in (at for at, room in enumerate(rooms) if weight <= room):
                after = tuple(sorted((*rooms[:at], rooms[at] - weight, *rooms[at + 1 :])))
                reached[after] = max(reached.get(after, worth + value), worth + value)
    return max(reached.values())


def is_allowed(homes, parts, equal_sizes, together, apart):
    sizes = [homes.count(part) for part in range(parts)]
    return (
        (not equal_sizes or max(sizes) - min(sizes) <= 1)
        and all(len({homes[member] for member in own}) == 1 for own in together)
        and all(len({homes[member] for member in own}) == len(own) for own in apart)
    )


def score(numbers, homes, parts, objective):
    sums = [0] * parts
    for number, home in zip(numbers, homes, strict=True):
        sums[home] += number
    return {"spread": max(sums) - min(sums), "largest": max(sums), "smallest": -min(sums)}[objective]


def best_score(numbers, parts, objective, equal_sizes, together, apart):
    every = product(*(range(min(at + 1, parts)) for at in range(len(numbers))))
    return min(
        (
            score(numbers, homes, parts, objective)
            for homes in every
            if is_allowed(homes, parts, equal_sizes, together, apart)
        ),
        default=None,
    )


def dead_ends(sizes, demands, capacity):
    """The copies of each item in every pattern that has no room for a further one."""
    for counts in product(*(range(demand + 1) for demand in demands)):
        room = capacity - sum(size * copies for size, copies in zip(sizes, counts, strict=True))
        left = [size for size, copies, demand in zip(sizes, counts, demands, strict=True) if copies < demand]
        if room >= 0 and all(size > room for size in left):
            yield counts
