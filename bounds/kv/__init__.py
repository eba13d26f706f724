"""The probability that Koetter-Vardy multiplicities fail the paper's condition."""
