"""Compiling every kernel ahead of its use: for a wheel, for `tupik compile`, and behind the page."""
