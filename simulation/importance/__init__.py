"""Importance sampling: the biased noise distributions, and the pilot run that fits them."""
