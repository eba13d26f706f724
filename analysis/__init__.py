"""The analyses behind the commands: error-rate curves, required SNRs, gains and comparisons."""
