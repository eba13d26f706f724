"""Algebraic list decoding: re-encoding, interpolation and factorisation.

reference.py is the oracle: tests require the optimised decoder to give the same lists, choices and
statuses. The optimised decoder differs in five ways.

1. Up to K positions that keep the full multiplicity in all trials are re-encoded, and leave the
   interpolation. For RS(255,239), about 30 positions of 255 remain.
2. The trials share their interpolation, as the leaves of a binary tree.
3. A root is found from a few terms of its power series, and checked exactly by substitution. A
   quadratic that has no root is usually recognised first, from a few of its values.
4. Products are two table lookups without a branch, and syndromes are masked XORs that vectorise.
   Buffers are allocated once for a chunk of frames, and chunks run on all cores.
5. BM runs first. If BM's word passes Taipale and Pursley's test, it is the maximum-likelihood
   codeword; if it is also certain to be on the list, nothing else runs.
"""
