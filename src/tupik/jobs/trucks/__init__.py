"""Load trucks: the multiple knapsack."""
