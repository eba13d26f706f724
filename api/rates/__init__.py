"""Calculate error rates, and choose a code by them: `bound` and `choose`."""
