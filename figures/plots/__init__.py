"""Plots of error rates and decoding regions: what each chart shows, and how it is drawn."""
