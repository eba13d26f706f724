"""Simulate error rates, and check bounds: `simulate`, `compare` and `merge_stores`."""
