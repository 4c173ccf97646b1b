"""A bound on the score that needs no search."""

import numpy as np

from tupik.model.arrays import running_totals
from tupik.solvers.partition.teams import Teams


def least_score(teams: Teams) -> int:
    """No split scores less."""
    return teams.score(*extremes(teams))


def extremes(teams: Teams) -> tuple[int, int]:
    """In any split, the smallest sum is at most `low`, and the largest at least `high`."""
    weights = teams.weights
    parts = teams.parts
    count = len(weights)
    totals = running_totals(weights)
    total = int(totals[-1])

    # The smallest sum is at most the mean, and the largest at least. Only that holds for negative numbers.
    low = total // parts
    high = -(-total // parts)
    if count == 0 or weights.min() < 0:
        return low, high

    # Among the j·k + r heaviest groups, the r fullest of the k parts have r·(j + 1), and so weigh at least
    # the lightest so many. One of them has its share of that.
    heaviest = np.arange(1, count + 1)
    groups_each = (heaviest - 1) // parts + 1
    fullest_parts = (heaviest - 1) % parts + 1
    least_loads = totals[heaviest] - totals[heaviest - groups_each * fullest_parts]
    shares = -(-least_loads // fullest_parts)
    high = max(high, int(shares.max()))

    # The j heaviest groups lie in j parts at most, so the other parts share what is left at most.
    set_aside = np.arange(min(parts - 1, count) + 1)
    shares = (total - totals[set_aside]) // (parts - set_aside)
    low = min(low, int(shares.min()))

    # The emptiest parts have no more groups than an even deal gives them, and at best the heaviest.
    emptiest_parts = parts - count % parts
    their_groups = count // parts * emptiest_parts
    low = min(low, int(totals[their_groups]) // emptiest_parts)

    # With equal sizes and single members, it is known how many groups share a part.
    if teams.fewest > 0 and teams.sizes.max() == 1:
        if teams.fewest == teams.most == 2:
            # Pairs are best made of opposite ends.
            pair_sums = weights + weights[::-1]
            low, high = int(pair_sums.min()), int(pair_sums.max())
        else:
            # The heaviest has at least the lightest for company, and the lightest at most the heaviest.
            lightest_company = total - int(totals[count - teams.fewest + 1])
            heaviest_company = int(totals[min(teams.most - 1, count)])
            high = max(high, int(weights[0]) + lightest_company)
            low = min(low, int(weights[-1]) + heaviest_company)
    return low, high
