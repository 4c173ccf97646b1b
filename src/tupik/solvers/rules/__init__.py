"""Knapsacks with rules: one general search, and faster engines for groups, for conflicts and for needs.

`statement` reads the rules into `parts`. `search` runs the engine that `engines` picks, and checks what it
has offered to the `leaders`.

The general engine, from the outside in: `general` grows cores, `tree` holds the search of one programme,
and `tree_kernel` is its loop. That calls `propagation`, `simplex`, `proof` and `branching`, on the arrays
of `tableau` and `levels`.
"""
