"""The methods of the knapsack by name, and how "auto" chooses among the engines below this folder."""
