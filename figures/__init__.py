"""Plots of results, and the reproduction of the figures and claims of Jiang and Narayanan."""
