"""The fast exact knapsack engines, with their bounds and reductions."""
