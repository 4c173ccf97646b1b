"""Each job by trying everything. `sizes` and the like map an item's position to its number."""

from itertools import combinations, product


def subsets(items):
    items = list(items)
    return [subset for size in range(len(items) + 1) for subset in combinations(items, size)]


def total(numbers, items):
    return sum(numbers[item] for item in items)


def shares(items, count):
    """Every way to deal the items into so many parts."""
    for homes in product(range(count), repeat=len(items)):
        yield [
            [item for item, home in zip(items, homes, strict=True) if home == part] for part in range(count)
        ]


def best_value(items, values, weights, capacity):
    return max(total(values, subset) for subset in subsets(items) if total(weights, subset) <= capacity)


def least_cost(items, costs, amounts, need):
    return min(total(costs, subset) for subset in subsets(items) if total(amounts, subset) >= need)


def spread(numbers, parts):
    sums = [total(numbers, part) for part in parts]
    return max(sums) - min(sums)


def least_spread(items, numbers, count, is_allowed=lambda parts: True):
    return min(spread(numbers, parts) for parts in shares(items, count) if is_allowed(parts))


def best_load(items, values, weights, capacities):
    return max(
        total(values, items) - total(values, left)
        for left, *trucks in shares(items, len(capacities) + 1)
        if all(total(weights, truck) <= room for truck, room in zip(trucks, capacities, strict=True))
    )


def fewest_bars(items, fits):
    if not items:
        return 0
    first, *rest = items
    return 1 + min(
        fewest_bars([item for item in rest if item not in others], fits)
        for others in subsets(rest)
        if fits([first, *others])
    )


def earliest_end(work, durations, before):
    """`before` has each work's one predecessor, or None."""
    start = 0 if before[work] is None else earliest_end(before[work], durations, before)
    return start + durations[work]
