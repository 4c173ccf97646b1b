"""Filling many containers with patterns: the engine behind cutting plans, several knapsacks and many parts.

`engine` runs the search on an `order`. `greedy` and `diving` find plans. `master` is the linear programme,
which steers in floats on a `grid`, and `prices` makes exact bounds of its duals. `tree` is the exact search,
with `listing` and `programme`. With several kinds of stock, `purchases` comes before it.
"""
