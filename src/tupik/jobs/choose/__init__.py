"""Choose within a budget: the knapsack, with or without rules."""
