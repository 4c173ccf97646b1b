"""Bin packing, many-way partition and the multiple knapsack, beside CP-SAT, arc flow on HiGHS, and prtpy."""
