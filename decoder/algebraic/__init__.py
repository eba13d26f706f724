"""Algebraic list decoding: re-encoding, interpolation and factorisation."""
