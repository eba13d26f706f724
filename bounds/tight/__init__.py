"""The tight bound on BGMD's list misses, which docs/tight.md derives."""
