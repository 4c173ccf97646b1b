"""Rules as plain tuples, and brute force over them. Nothing here imports the product."""

from collections import Counter
from itertools import product

from tests.oracles import dot, exact


def holds(rule, counts):
    """A rule is ("total", amounts, labels, low, high), ("conflicts", sets) or ("needs", pairs)."""
    if rule[0] == "conflicts":
        return all(sum(counts[item] > 0 for item in set(one)) <= 1 for one in rule[1])
    if rule[0] == "needs":
        return all(counts[b] or not counts[a] for a, b in rule[1])
    _, amounts, labels, low, high = rule
    sums = Counter()
    for amount, label, count in zip(amounts, labels or [0] * len(counts), counts, strict=True):
        sums[label] += exact(amount) * count
    return all(
        (low is None or exact(low) <= one) and (high is None or one <= exact(high)) for one in sums.values()
    )


def ranked_values(values, weights, capacity, quantities, rules):
    """The value of every choice that fits and obeys, best first."""
    choices = product(*(range(quantity + 1) for quantity in quantities or [1] * len(values)))
    allowed = (
        one
        for one in choices
        if all(holds(rule, one) for rule in rules) and dot(weights, one) <= exact(capacity)
    )
    return sorted((dot(values, one) for one in allowed), reverse=True)
