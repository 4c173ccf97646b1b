"""Cutting plans and several knapsacks: from the caller's numbers to the pattern engine, and back."""
