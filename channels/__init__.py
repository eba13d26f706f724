"""Channel models, which give LLRs to the simulator and reliability distributions to the bounds.

BPSK has noise variance σ² = N/(2K·Eb/N0). On AWGN the reliability x is the size of the received
sample, and its densities for a wrong and for a right bit are normal, with means -1 and +1. On
Rayleigh fading with a known gain, x is |LLR|, and the densities are σ²/(2ρ)·exp(-(ρ+1)x/2) and
σ²/(2ρ)·exp(-(ρ-1)x/2), with ρ = √(1+2σ²).
"""
