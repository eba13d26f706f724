"""Plots of records: what each chart shows, and how matplotlib draws the chart."""
