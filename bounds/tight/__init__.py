"""The tight bound on the probability that BGMD's list misses the sent word (docs/tight.md)."""
