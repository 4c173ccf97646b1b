"""Knapsacks with rules: one general search, and faster engines for groups and for conflicts."""
