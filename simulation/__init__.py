"""Estimate the frame error rate by Monte Carlo simulation, for comparison with the bounds."""
