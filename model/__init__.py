"""Codes, channel settings, counts and exceptions: the values that the whole package shares."""
