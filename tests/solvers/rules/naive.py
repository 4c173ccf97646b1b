"""Rules as plain tuples, and brute force over them. Nothing here imports the product."""

from collections import Counter
from itertools import product

from tests.oracles import dot, exact


def holds(rule, counts):
    """A rule is ("total", amounts, labels, low, high), ("conflicts", sets) or ("needs", pairs)."""
    if rule[0] == "conflicts":
        return all(sum(counts[item] > 0 for item in set(members)) <= 1 for members in rule[1])
    if rule[0] == "needs":
        return all(counts[needed] or not counts[needing] for needing, needed in rule[1])
    _, amounts, labels, low, high = rule
    totals = Counter()
    for amount, label, count in zip(amounts, labels or [0] * len(counts), counts, strict=True):
        totals[label] += exact(amount) * count
    if low is not None and any(total < exact(low) for total in totals.values()):
        return False
    return high is None or all(total <= exact(high) for total in totals.values())


def ranked_values(values, weights, capacity, quantities, rules):
    """The value of every choice that fits and obeys, best first."""
    ranges = [range(quantity + 1) for quantity in quantities or [1] * len(values)]
    allowed = (
        counts
        for counts in product(*ranges)
        if all(holds(rule, counts) for rule in rules) and dot(weights, counts) <= exact(capacity)
    )
    return sorted((dot(values, counts) for counts in allowed), reverse=True)
