"""Every explanation of a few payments, by brute force."""

from itertools import combinations


def subsets(rows, least, most):
    return [subset for size in range(least, min(most, len(rows)) + 1) for subset in combinations(rows, size)]


def every_match(payments, invoices, grade_of, tolerance, longest):
    """`grade_of` takes a match's two sides, and gives its grade from 0, or None if it is not allowed."""
    paid, owed = range(len(payments)), range(len(invoices))
    shapes = [((one,), some) for one in paid for some in subsets(owed, 1, longest)]
    shapes += [(some, (one,)) for one in owed for some in subsets(paid, 2, longest)]
    matches = {}
    for left, right in shapes:
        distance = abs(sum(payments[row] for row in left) - sum(invoices[row] for row in right))
        if distance <= tolerance and grade_of(left, right) is not None:
            matches[left, right] = grade_of(left, right), distance
    return matches


def score(explanation, matches):
    tiers = [[0, 0, 0, 0] for _ in range(8)]
    for left, right in explanation:
        grade, distance = matches[left, right]
        for place, figure in enumerate([1, -(distance > 0), -max(len(left), len(right)), -distance]):
            tiers[grade][place] += figure * len(left)
    return tiers


def explanations(waiting, used, matches):
    if not waiting:
        yield frozenset()
        return
    yield from explanations(waiting[1:], used, matches)
    for left, right in matches:
        if left[0] == waiting[0] and set(left) <= set(waiting) and used.isdisjoint(right):
            for rest in explanations([row for row in waiting if row not in left], used | set(right), matches):
                yield rest | {(left, right)}


def best_explanations(count, matches):
    scored = [(score(each, matches), each) for each in explanations(list(range(count)), set(), matches)]
    best = max(tiers for tiers, _ in scored)
    return [each for tiers, each in scored if tiers == best]
