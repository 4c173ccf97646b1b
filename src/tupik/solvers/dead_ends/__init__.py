"""The paper's methods: walk, count and rank dead ends, and the windowed table."""
