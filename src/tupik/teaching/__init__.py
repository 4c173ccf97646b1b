"""The paper, worked through: steps, comparisons and its printed tables."""
