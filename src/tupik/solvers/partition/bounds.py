"""A bound on the score that needs no search.

The largest sum is at least the mean, and the smallest at most. If no number is negative, more is known.
Among the j·k + r heaviest groups, the r fullest parts have r·(j + 1), and so at least the lightest so many.
The j heaviest groups lie in j parts at most, so the other parts share what is left at most. Likewise the
emptiest parts have at most the heaviest groups. Pairs are best made of opposite ends. With single members
and equal sizes, the heaviest has at least the lightest for company, and the lightest at most the heaviest.
"""

import numpy as np

from tupik.model.arrays import running_totals
from tupik.solvers.partition.teams import Teams


def least_score(teams: Teams) -> int:
    """No split scores less."""
    weights, parts = teams.weights, teams.parts
    totals = running_totals(weights)
    whole = int(totals[-1])
    low, high = whole // parts, -(-whole // parts)
    if len(weights) and weights.min() >= 0:
        ends = np.arange(1, len(weights) + 1)
        each, fullest = (ends - 1) // parts + 1, (ends - 1) % parts + 1
        high = max(high, int((-((totals[ends - each * fullest] - totals[ends]) // fullest)).max()))
        heavy = np.arange(min(parts - 1, len(weights)) + 1)
        low = min(low, int(((whole - totals[heavy]) // (parts - heavy)).min()))
        emptiest = parts - len(weights) % parts
        low = min(low, int(totals[len(weights) // parts * emptiest]) // emptiest)
        if teams.fewest == teams.most == 2 and teams.sizes.max() == 1:
            low, high = int((weights + weights[::-1]).min()), int((weights + weights[::-1]).max())
        elif teams.fewest and teams.sizes.max() == 1:
            high = max(high, int(weights[0]) + whole - int(totals[len(weights) - teams.fewest + 1]))
            low = min(low, int(weights[-1]) + int(totals[min(teams.most - 1, len(weights))]))
    return teams.score(low, high)
