"""Exact failure probabilities on the BEC, the BSC and the burst channel.

On the BEC and the BSC, symbols are independent, so each value is a finite sum of positive terms,
taken in logarithms. The events on the BEC are:

- BM, GS, GMD and the genie, exact: more than N - K symbols hold an erasure.
- KV, exact: Σ 2^(-erased bits) is at most K - 1. Each symbol's loss is convolved in units of 2^-m.
- BGMD, exact: the condition fails, by the counts of symbols with one erased bit and with more.
- KV and BGMD, upper: there are more erasures than the radius [JN, Theorems 2 and 3].
- KV and BGMD, lower: so many symbols are hit that one erasure in each would fail [JN, Corollary 1].

The events on the BSC are:

- BM, GS and the genie, exact: there are more wrong symbols than the radius.
- BGMD, upper: there are more wrong symbols than the radius of the first trial.
- The optimal profile, exact: the ramp's score is too low, by the symbols past the ramp's end and
  the errors in the others.
- The optimal profile, upper: there are more wrong bits than the radius [JN, Theorem 4].
"""
