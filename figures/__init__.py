"""Plots of results, the figures of the paper, and the check of the paper's claims."""
