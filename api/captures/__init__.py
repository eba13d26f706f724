"""Measure a capture of received LLRs: the function `measure_capture`."""
