"""Bounds on maximum-likelihood decoding of a code, and on the best code of any kind."""
