"""Engines for subset sum, where values equal weights and bounds prune nothing."""
