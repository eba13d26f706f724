"""The probability that Koetter-Vardy multiplicities fail the paper's condition.

The relative error depends on how one symbol's distribution is found:

- At infinite cost, lattices of 48 and 96 cells a side are extrapolated. The error is a quarter of
  the extrapolation, plus the change on a coarser FFT.
- At finite cost, the error is the spread of eight sets of Sobol points.
- With few LLR levels, every multiset of levels is listed. At infinite cost and N <= 64, the error
  includes the probability near the condition's boundary.
"""
