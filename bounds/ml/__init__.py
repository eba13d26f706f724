"""Bounds on maximum-likelihood decoding of a code, and on the best code of any kind.

In the union bound, the probability that w LLRs add up to less than 0 is Craig's integral on AWGN
and fading, and otherwise a convolution. A tie fails half the time, or always on the BEC. Where the
weights are estimated, the random-coding bound is added to the union over the code's extra
low-weight words. Where the lattice's error in the meta-converse would exceed 5%, at extreme SNRs, a
cruder bound from the Singleton bound stands in.
"""
