"""What the solvers share: the knapsack in exact integers, and the best answer so far with its bound."""
