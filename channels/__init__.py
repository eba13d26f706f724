"""Channel models, which give LLRs to the simulator and reliability distributions to the bounds."""
