"""What is done for a request: curves, default sweeps, targets and gains, and verdicts."""
