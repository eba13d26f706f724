"""Magnetic recording: the read-back signal, the equaliser and the BCJR detector.

The receiver is computed from the exact moments of the signal, once for each channel, rate and SNR.

1. The equaliser's 21 taps and a partial-response target of 3 taps, the first fixed at 1, are chosen
   together for the least mean squared error. For RS(255,239) near 16 dB the target is about (1,
   -0.33, -0.03) on the longitudinal channel and (1, 0.61, -0.02) on the perpendicular channel.
2. The trellis has 16 states, so a branch is a pattern of 5 bits. The pattern reaches 1 bit past the
   sample (2 on the perpendicular channel), since jitter also disturbs earlier samples. Each branch
   has its own mean, variance and linear prediction from the 6 samples before. Bits outside the
   pattern count as Gaussian noise.
3. BCJR gives the bit LLRs. To rule out underflow, no branch counts as less than exp(-70) times the
   likeliest of its step, which changes only LLRs of about 70 or more. Branch likelihoods are in
   single precision.
"""
